"""Polyhedra as flat arrays, so that a million of them need no Python loop."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import kernel


@dataclass(frozen=True, eq=False, repr=False)
class Polyhedra(Sequence[list[Ints]]):
    """It also serves as meshio's form of a block: a list of cells, each a list of faces."""

    cell_starts: Longs
    """Cell i has the faces from `cell_starts[i]` up to `cell_starts[i + 1]`."""
    face_starts: Longs
    corners: NDArray[Any]
    """Face f has the corners `corners[face_starts[f] : face_starts[f + 1]]`, anticlockwise from outside."""

    @classmethod
    def of(cls, cells: Sequence[Sequence[Any]]) -> "Polyhedra":
        if isinstance(cells, Polyhedra):
            return cells
        faces = [face for cell in cells for face in cell]
        return cls(
            running_sum([len(cell) for cell in cells]),
            running_sum([len(face) for face in faces]),
            np.concatenate(faces) if faces else np.empty(0, np.int32),
        )

    @classmethod
    def joined(cls, blocks: Sequence["Polyhedra"]) -> "Polyhedra":
        return cls(
            running_sum(np.concatenate([np.diff(block.cell_starts) for block in blocks])),
            running_sum(np.concatenate([np.diff(block.face_starts) for block in blocks])),
            np.concatenate([block.corners for block in blocks]),
        )

    @cached_property
    def nodes(self) -> tuple[Longs, Ints]:
        """Where each cell's nodes start, and those nodes, each once."""
        return _distinct(self.face_starts[self.cell_starts], self.corners.astype(np.int32, copy=False))

    def renumbered(self, numbers: NDArray[Any]) -> "Polyhedra":
        return replace(self, corners=numbers[self.corners])

    def __len__(self) -> int:
        return len(self.cell_starts) - 1

    def __getitem__(self, index: Any) -> Any:
        """One cell's faces, or the `Polyhedra` that a slice or an array picks."""
        if isinstance(index, int | np.integer):
            cell = range(len(self))[index]
            starts = self.face_starts[self.cell_starts[cell] : self.cell_starts[cell + 1] + 1]
            return [self.corners[first:end] for first, end in pairwise(starts.tolist())]
        cell_starts, faces = stretches(self.cell_starts, np.arange(len(self))[index])
        face_starts, places = stretches(self.face_starts, faces)
        return Polyhedra(cell_starts, face_starts, self.corners[places])

    def __iter__(self) -> Iterator[list[Ints]]:
        return map(self.__getitem__, range(len(self)))


def running_sum(sizes: Any) -> Longs:
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


def stretches(starts: Longs, chosen: Longs) -> tuple[Longs, Longs]:
    """The chosen rows laid end to end: their new starts, and the old place of each entry."""
    sizes = starts[chosen + 1] - starts[chosen]
    packed = running_sum(sizes)
    return packed, np.repeat(starts[chosen] - packed[:-1], sizes) + np.arange(packed[-1])


@kernel
def _distinct(starts: Longs, corners: Ints) -> tuple[Longs, Ints]:
    packed, nodes = np.zeros(len(starts), np.int64), np.empty(len(corners), np.int32)
    last_cell = np.full(corners.max() + 1 if len(corners) else 0, -1, np.int32)
    count = 0
    for cell in range(len(starts) - 1):
        for place in range(starts[cell], starts[cell + 1]):
            node = corners[place]
            if last_cell[node] != cell:
                last_cell[node], nodes[count] = cell, node
                count += 1
        packed[cell + 1] = count
    return packed, nodes[:count].copy()
