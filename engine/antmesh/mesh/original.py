"""What exports need of the file that a mesh came from, beyond its cells and fields."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from antmesh.arrays import Longs

FRONT, BACK = -1, -2
"""The sides of a shell that are the whole element."""


class SideSet(NamedTuple):
    name: str
    number: int
    """0 if the file gives none."""
    cells: Longs
    """Positions among all the file's cells."""
    sides: Longs
    """For each, a row of `side_table`, or FRONT or BACK."""


@dataclass(eq=False, repr=False)
class Original:
    """Readers fill it in. It is held in memory, since an upload leaves the disk and a file may change."""

    format: str = ""
    """The name of the reader's module."""
    is_text: bool = False
    layout: Any = None
    """Where the reader found the cells, if a partition can be added to the file. Only then are bytes kept."""
    data: bytes = b""
    includes: dict[str, bytes | None] = field(default_factory=dict)
    """The files that it names, by those names. None if one name led to two different files."""
    stamps: dict[Path, tuple[int, int] | None] = field(default_factory=dict)
    """The size and time of each file on disk, when it was read."""
    is_lost: bool = False
    """Whether the mesh is from a saved run of version 1, which kept only its cells and fields."""
    repeats_cells: bool = False
    """Whether it lists a cell again for each further group, as Gmsh 2.2 does."""
    unread: list[str] = field(default_factory=list)
    """What the file holds and the mesh does not, so that a conversion must drop it."""
    misshapen: list[str] = field(default_factory=list)
    """Why the mesh's shape is not quite the file's, so that it must not be converted."""
    side_sets: list[SideSet] = field(default_factory=list)
    node_set_numbers: dict[str, int] = field(default_factory=dict)
    block_types: dict[int, str] = field(default_factory=dict)
    """Exodus's name for the elements of each block."""
    has_shells: bool = False
    """Whether its surface elements are meant to lie in space, even if they are all in one plane."""

    def leaves(self, *things: str) -> None:
        self.unread += [thing for thing in dict.fromkeys(things) if thing not in self.unread]

    def changed_files(self) -> list[Path]:
        """One that is gone has not changed."""
        return [path for path, known in self.stamps.items() if stamp(path) not in (known, None)]


def stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns
