"""Positions for the vertices of a graph: a .xyz file, or an array."""

from typing import Any

import numpy as np

from antmesh.arrays import Floats
from antmesh.errors import InputError
from antmesh.mesh.building import checked_points
from antmesh.reading.files import File
from antmesh.reading.numbers import rows, uncommented


def read_coordinates(file: File, count: int) -> Floats:
    """One line a vertex, with two or three numbers; or Scotch's form, with a header and vertex numbers."""
    text = uncommented(file.text, b"%#")
    text = text.replace(b",", b".").replace(b";", b" ") if b";" in text else text.replace(b",", b" ")
    heading, _, rest = text.lstrip().partition(b"\n")
    lines = rows(rest if heading.lstrip(b'"').lower().startswith(b"x") else text).filled()
    sizes = lines.sizes
    if len(sizes) == count + 2 and (sizes[:2] == 1).all() and lines.values[1] == count:
        table = lines.part(2, count).columns(0, sizes[2:].max())
        return checked_coordinates(table[np.argsort(table[:, 0]), 1:], count)
    return checked_coordinates(lines.columns(0, sizes.max(initial=0)), count)


def checked_coordinates(given: Any, count: int) -> Floats:
    try:
        points = np.asarray(given, np.float64)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.shape not in ((count, 2), (count, 3)):
        found = " × ".join(f"{length:,}" for length in points.shape)
        raise InputError(
            f"the coordinates are {found}. Give two or three for each of the {count:,} vertices."
        )
    return checked_points(points)
