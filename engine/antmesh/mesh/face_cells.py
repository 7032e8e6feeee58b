"""Cells from faces that name the cell on each side, as finite-volume codes store a mesh."""

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import kernel, lean
from antmesh.mesh.polyhedra import Polyhedra, running_sum

STANDARD_SHAPES = {4: "tetra", 5: "pyramid", 6: "wedge", 8: "hexahedron"}
"""By their number of corners."""


def cells_of_faces(starts: Longs, corners: Ints, owners: Ints, neighbours: Ints) -> Polyhedra:
    """A face looks out of its owner. The first faces also have a neighbour."""
    cells = np.concatenate([owners, neighbours])
    cell_starts = running_sum(np.bincount(cells))
    return Polyhedra(cell_starts, *_gathered(starts, corners, cells, cell_starts))


def standard_corners(cells: Polyhedra) -> tuple[Ints, Ints] | None:
    """If every cell is one of `STANDARD_SHAPES`, its number of corners and a row that begins with them."""
    counts, rows = np.zeros(len(cells), np.int32), np.empty((len(cells), 8), np.int32)
    return (
        (counts, rows)
        if _recognise(cells.cell_starts, cells.face_starts, cells.corners, counts, rows)
        else None
    )


@kernel
def _gathered(starts: Longs, corners: Ints, cells: Ints, cell_starts: Longs) -> tuple[Longs, Ints]:
    face_count = len(starts) - 1
    free, sides = cell_starts.copy(), np.empty(len(cells), np.int32)
    face_starts = np.zeros(len(cells) + 1, np.int64)
    for side in range(len(cells)):
        cell = cells[side]
        face = side if side < face_count else side - face_count
        sides[free[cell]], face_starts[free[cell] + 1] = side, starts[face + 1] - starts[face]
        free[cell] += 1
    for place in range(len(cells)):
        face_starts[place + 1] += face_starts[place]
    gathered = np.empty(face_starts[-1], np.int32)
    for place in range(len(sides)):
        side = int(sides[place])
        first, turn = (starts[side], 1) if side < face_count else (starts[side - face_count + 1] - 1, -1)
        for step in range(face_starts[place + 1] - face_starts[place]):
            gathered[face_starts[place] + step] = corners[first + turn * step]
    return face_starts, gathered


@lean
def _recognise(cell_starts: Longs, starts: Longs, corners: Ints, counts: Ints, rows: Ints) -> bool:
    """Each shape is a base with a wall on each of its edges, and the walls end in a point or a lid."""
    for cell in range(len(counts)):
        first, end = cell_starts[cell], cell_starts[cell + 1]
        faces, total = end - first, starts[end] - starts[first]
        if faces == 4 and total == 12:
            around, count = 3, 4
        elif faces == 5 and total == 16:
            around, count = 4, 5
        elif faces == 5 and total == 18:
            around, count = 3, 6
        elif faces == 6 and total == 24:
            around, count = 4, 8
        else:
            return False
        base = first
        while base < end and starts[base + 1] - starts[base] != around:
            base += 1
        if base == end:
            return False
        for step in range(around):
            rows[cell, step], rows[cell, around + step] = corners[starts[base + 1] - 1 - step], -1
        if not _raise_walls(starts[first : end + 1], corners, rows[cell], around, count):
            return False
        counts[cell] = count
    return True


@lean
def _raise_walls(starts: Longs, corners: Ints, row: Ints, around: int, count: int) -> bool:
    """Fill in the corners above the base, and tell whether the walls agree on them."""
    pointed, walls = count == around + 1, 0
    for face in range(len(starts) - 1):
        first, size = starts[face], starts[face + 1] - starts[face]
        for step in range(size):
            for edge in range(around):
                following = edge + 1 if edge + 1 < around else 0
                if (
                    corners[first + step] == row[edge]
                    and corners[first + (step + 1) % size] == row[following]
                ):
                    if size != (3 if pointed else 4):
                        return False
                    for below, steps in ((following, 2), (edge, size - 1)):
                        above, node = (
                            around + (0 if pointed else below),
                            corners[first + (step + steps) % size],
                        )
                        if row[above] >= 0 and row[above] != node:
                            return False
                        row[above] = node
                    walls += 1
    for corner in range(count):
        for earlier in range(corner):
            if row[earlier] == row[corner]:
                return False
    return walls == around
