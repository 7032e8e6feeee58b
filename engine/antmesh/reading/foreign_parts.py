"""Part files that are more than a column of numbers: Scotch's maps, and OpenFOAM's cellDecomposition."""

import re
from pathlib import Path

import numpy as np

from antmesh.arrays import Longs
from antmesh.errors import InputError
from antmesh.reading.columns import Column
from antmesh.reading.foam_files import FoamFile, is_foam
from antmesh.reading.numbers import cut_off, rows
from antmesh.reading.text import plain_text, read_bytes, wide_encoding

_MAP = re.compile(rb"\s*\d+[ \t]*\n\s*(?:\d+[ \t]+-?\d+[ \t]*(?:\n\s*|\Z)){2}")
"""A count, and then lines of a vertex and its part."""


def read_foreign(path: Path) -> Column | None:
    """The parts, which count from 0; None for any other file."""
    if not path.is_file():
        return None
    try:
        data = read_bytes(path)
        if is_foam(plain_text(data) if wide_encoding(data) else data):
            return Column(_decomposition(FoamFile(data)).astype(np.float64), str(path), "elements")
        if _MAP.match(text := plain_text(data)):
            return Column(_scotch_map(text).astype(np.float64), str(path))
    except InputError as error:
        raise InputError(f"Cannot read {path.name}: {error}") from None
    return None


def _decomposition(file: FoamFile) -> Longs:
    if file.header.get("class") != "labelList" or file.header.get("object") in ("owner", "neighbour"):
        raise InputError(
            "it is an OpenFOAM file, but not a list of parts. "
            "Run decomposePar -cellDist, and give constant/cellDecomposition."
        )
    return file.labels()


def _scotch_map(text: bytes) -> Longs:
    lines = rows(text, np.int64).filled()
    count = int(lines.values[0])
    if len(lines.sizes) != count + 1 or (lines.sizes[1:] != 2).any():
        raise cut_off(f"a vertex and a part on {count:,} lines", int((lines.sizes == 2).sum()))
    vertices, parts = lines.values[1:].reshape(-1, 2).T
    order = np.argsort(vertices)
    if vertices.min() not in (0, 1) or (np.diff(vertices[order]) != 1).any():
        raise InputError(
            "it is a Scotch map that does not list each vertex once, from 0 or 1. "
            "Map the whole graph, without labels."
        )
    return parts[order]
