"""Reading the bytes that an `Original` kept. Names lead to its includes, and never to the disk."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from antmesh.errors import InputError
from antmesh.limits import MAX_FILES, MAX_UPLOAD_BYTES
from antmesh.mesh.original import Original
from antmesh.mesh.polyhedra import Polyhedra
from antmesh.reading import loading
from antmesh.reading.detection import FORMATS, detect, read_file
from antmesh.reading.files import File, Reading
from antmesh.reading.isolation import read_isolated

_GROWTH = 4
"""A file from disk may be larger than an upload, and the arrays in it may be packed."""


@dataclass(eq=False)
class KeptFile(File):
    includes: Mapping[str, bytes | None] = field(repr=False)

    def find(self, name: str) -> Path | None:
        return None if self.includes.get(name) is None else self.path

    def include(self, name: str, *also_beside: File) -> File:
        if (data := self.includes.get(name)) is None or len(self.reading.paths) >= MAX_FILES:
            raise self.lacks(name)
        self.reading.spend(len(data))
        self.reading.paths.append(self.path)
        return KeptFile(self.path, data, self.reading, self.includes)


def layout_of(original: Original, mesh: Any) -> Any:
    """Where its file holds the cells of this `meshio.Mesh`. None if today's reader finds any others."""
    suffix = next((kind.suffixes.partition(" ")[0] for kind in FORMATS if kind.module == original.format), "")
    size = sum(len(data or b"") for data in (original.data, *original.includes.values()))
    with TemporaryDirectory(prefix="antmesh-") as scratch:
        root = Path(scratch, "empty")
        reading = Reading(Path(scratch), root, MAX_UPLOAD_BYTES + _GROWTH * size)
        file = KeptFile(root / f"kept{suffix}", original.data, reading, original.includes)
        try:
            if detect(file).module != original.format:
                return None
            found = read_isolated(file) if loading.needs_isolation(file) else read_file(file)
        except InputError:
            return None
    layout = reading.original.layout
    return layout if layout is not None and _have_same_cells(found, mesh) else None


def _have_same_cells(first: Any, second: Any) -> bool:
    def nodes(block: Any) -> Any:
        return Polyhedra.of(block.data).corners if block.type.startswith("polyhedron") else block.data

    return (len(first.points), len(first.cells)) == (len(second.points), len(second.cells)) and all(
        len(one) == len(other) and np.array_equal(nodes(one), nodes(other))
        for one, other in zip(first.cells, second.cells, strict=True)
    )
