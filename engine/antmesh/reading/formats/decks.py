"""What Abaqus and Nastran decks have in common: includes, local axes, and no mark of being complete."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from antmesh.arrays import Floats
from antmesh.errors import InputError
from antmesh.mesh.elements import cell_nodes
from antmesh.reading.files import File
from antmesh.reading.formats.common import Mesh

_DEEPEST_INCLUDE = 16
_MOST_MISSING = 100


class Deck:
    """A file with all that it includes."""

    def __init__(self, file: File, include: re.Pattern[bytes], name_in: Callable[[bytes], str]) -> None:
        self.file, self._include, self._name_in = file, include, name_in
        self.folders = {file.path.parent: file}
        """A file from each folder that the deck reaches into."""
        self.missing: dict[str, None] = {}

    def expanded(self, text: bytes, *holders: File) -> bytes:
        """`text` with each include replaced by its file. `holders` are the includes that led here."""

        chain = (*holders, self.file)
        # A name may be meant from the folder of any file that led here.
        beside = list({holder.path.parent: holder for holder in reversed(chain)}.values())[::-1]

        def included(found: re.Match[bytes]) -> bytes:
            name = self._name_in(found[0])
            if name in self.missing or not any(holder.find(name) for holder in beside):
                self.missing[name] = None
                if len(self.missing) > _MOST_MISSING:
                    raise self.file.lacks(name)
                return b""
            file = beside[0].include(name, *beside[1:])
            if len(chain) > _DEEPEST_INCLUDE:
                raise InputError(f"{file.name} includes itself, or is nested too deep. Remove that include.")
            self.folders.setdefault(file.path.parent, file)
            return self.expanded(file.text, file, *holders).rstrip(b"\n")

        return self._include.sub(included, text)

    @contextmanager
    def blaming_missing_files(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            if self.missing:
                raise self.file.lacks(next(iter(self.missing))) from None
            raise

    def checked(self, mesh: Mesh) -> Mesh:
        """A missing include may hold only loads or materials. Spare nodes show that it held elements."""
        used = np.zeros(len(mesh.points), bool)
        for block in mesh.cells:
            used[cell_nodes(block)] = True
        spare = len(used) - np.count_nonzero(used)
        if self.missing and (not mesh.cells or spare > len(used) / 10):
            raise self.file.lacks(next(iter(self.missing)))
        if self.missing:
            names = ", ".join(self.missing)
            self.file.warn(f"Included files are missing: {names}. Any elements in them are left out.")
        elif spare > len(used) / 4:
            self.file.warn(
                f"{spare:,} of the {len(used):,} nodes are in no element. The file may be cut off."
            )
        return mesh


def unit(vector: Floats) -> Floats:
    if not (length := np.linalg.norm(vector)) > 0:
        raise InputError(
            "the points that define an axis or a coordinate system coincide or are in line. Mend them."
        )
    return vector / length


def from_cylindrical(points: Floats) -> Floats:
    """From radius, angle in degrees, and height."""
    radius, angle = points[:, 0], np.radians(points[:, 1])
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), points[:, 2]])


def from_spherical(radius: Floats, azimuth: Floats, elevation: Floats) -> Floats:
    rise = np.radians(elevation)
    return from_cylindrical(np.column_stack([radius * np.cos(rise), azimuth, radius * np.sin(rise)]))
