"""VTK's cell arrays as meshio's blocks, for legacy and XML files alike."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.errors import InputError
from antmesh.mesh.building import check_size
from antmesh.mesh.lattices import Kind
from antmesh.mesh.meshio_internals import num_nodes_per_cell, vtk_to_meshio_type
from antmesh.mesh.shapes import CORNER_COUNTS, linear_shape
from antmesh.reading.files import File
from antmesh.reading.formats.cells import (
    Array,
    Fields,
    assembled,
    cell_block,
    gather,
    kind_of,
    runs,
    upright_wedges,
)
from antmesh.reading.formats.common import CellBlock, Mesh
from antmesh.reading.numbers import cut_off

EMPTY, POLY_VERTEX, POLY_LINE, STRIP, POLYGON, PIXEL, VOXEL, POLYHEDRON = 0, 2, 4, 6, 7, 8, 11, 42
_QUADRATIC_POLYGON = 36
HIGHER_HEXAHEDRA = ("VTK_LAGRANGE_HEXAHEDRON", "VTK_BEZIER_HEXAHEDRON")
_PRISMS = {15: 5, 16: 6}
_REORDERED = {
    PIXEL: ("quad", [0, 1, 3, 2]),
    VOXEL: ("hexahedron", [0, 1, 3, 2, 4, 5, 7, 6]),
}
NAMES = vtk_to_meshio_type | {37: "pyramid19"}
GHOSTS, DUPLICATE = "vtkGhostType", 1
DEGREES, WEIGHTS = "HigherOrderDegrees", "RationalWeights"
_CHAINS = {POLY_VERTEX: 1, POLY_LINE: 2, STRIP: 3}
_BYTES_A_GRID_POINT = 100
_DAMAGED = "its cell arrays do not fit one another. It may be cut off or edited. Export it again."


class Cells(NamedTuple):
    """Cell i has the type `types[i]`, and `sizes[i]` of `nodes` from `starts[i]` on."""

    types: Array
    starts: Array
    sizes: Array
    nodes: Array


class Piece(NamedTuple):
    """A stretch of the file that has fields of its own."""

    copies: Array
    """How many of the mesh's cells each of its cells became."""
    node_count: int


def from_offsets(types: Array | int, ends: Array, nodes: Array) -> Cells:
    starts = np.append(0, ends)[:-1]
    return Cells(np.full(len(ends), types) if isinstance(types, int) else types, starts, ends - starts, nodes)


def in_sequence(groups: Sequence[Cells]) -> Cells:
    offsets = np.cumsum([0, *(len(group.nodes) for group in groups)])
    shifted = [
        group._replace(starts=group.starts + offset) for group, offset in zip(groups, offsets, strict=False)
    ]
    return Cells(*(np.concatenate(arrays) for arrays in zip(*shifted, strict=True)))


def structured(counts: Sequence[int]) -> Cells:
    """The lines, quads or hexahedra of a grid with these numbers of points, the first running fastest."""
    grid = np.arange(math.prod(counts)).reshape([count for count in reversed(counts) if count > 1])
    if grid.ndim == 0:
        return from_offsets(EMPTY, np.empty(0, np.int64), np.empty(0, np.int64))
    nodes = np.lib.stride_tricks.sliding_window_view(grid, (2,) * grid.ndim).ravel()
    width = 2**grid.ndim
    return from_offsets(
        (POLY_LINE, PIXEL, VOXEL)[grid.ndim - 1], np.arange(width, len(nodes) + 1, width), nodes
    )


def check_grid(file: File, counts: Sequence[int]) -> None:
    """A few numbers describe a grid of any size, so making it counts as unpacking."""
    if len(counts) != 3 or min(counts) < 1:
        raise InputError("its grid does not have three sizes of 1 or more. Export it again.")
    check_size(math.prod(counts), "nodes")
    file.reading.spend(_BYTES_A_GRID_POINT * math.prod(counts))


def grid_points(x: Array, y: Array, z: Array) -> Floats:
    check_size(len(x) * len(y) * len(z), "nodes")
    return np.stack(np.meshgrid(z, y, x, indexing="ij")[::-1], axis=-1).reshape(-1, 3)


def vtk_mesh(
    file: File,
    points: Array,
    cells: Cells,
    point_fields: Fields,
    cell_fields: Fields,
    faces: Mapping[int, list[Array]],
    is_old: bool = False,
) -> tuple[Mesh, Piece]:
    """`faces` holds those of each polyhedron. `is_old` is for files that need `upright_order`."""
    types, starts, sizes, nodes = cells
    if len(types) != len(starts):
        raise cut_off(f"{len(starts):,} cells", len(types))
    if len(starts) and (min(sizes.min(), starts.min()) < 0 or (starts + sizes).max() > len(nodes)):
        raise InputError(_DAMAGED)
    blocks, copies = [], np.ones(len(types), np.int32)
    ghosts, degrees = _ghosts(file, cell_fields, len(types)), cell_fields.get(DEGREES, np.empty(0))
    if degrees.shape != (len(types), 3):
        degrees = np.zeros((len(types), 3), np.int8)
    for run in runs(types, sizes, ghosts, *degrees.T):
        kind = int(types[run.start])
        if ghosts[run.start] or kind == EMPTY or (sizes[run.start] == 0 and kind != POLYHEDRON):
            copies[run] = 0
            continue
        if kind == POLYHEDRON:
            made = CellBlock(
                f"polyhedron{sizes[run.start]}", [faces[cell] for cell in range(run.start, run.stop)]
            )
        else:
            made = _block(kind, gather(nodes, starts[run], int(sizes[run.start])))
            if is_old:
                made.data = made.data[:, upright_order(kind_of(made), degrees[run.start])]
        if kind == _QUADRATIC_POLYGON:
            file.original.misshapen.append("its quadratic polygons were read by their corners")
        copies[run] = len(made) // (run.stop - run.start)
        blocks.append(made)
    if (copies[~ghosts] != 1).any():
        file.warn("Strips and polylines were split and empty cells dropped, so cells are numbered anew.")
    if (copies != 1).any():
        cell_fields = {
            name: rows.repeat(copies, 0) for name, rows in cell_fields.items() if len(rows) == len(copies)
        }
    mesh = assembled(points, upright_wedges(blocks, points), point_fields, cell_fields)
    return mesh, Piece(copies, len(points))


def upright_order(kind: Kind, degrees: Array | None = None) -> Array | slice:
    """Before version 2.1 of XML files and 5 of legacy ones, two edges of these hexahedra changed places."""
    if kind.name not in HIGHER_HEXAHEDRA:
        return slice(None)
    inner = [round(kind.width ** (1 / 3)) - 2] * 3 if degrees is None or not degrees.any() else degrees - 1
    x, y, z = map(int, inner)
    order, third = np.arange(kind.width), 8 + 4 * (x + y) + 2 * z
    if min(x, y, z) >= 0 and (x + 2) * (y + 2) * (z + 2) == kind.width:
        order[third : third + 2 * z] = np.roll(order[third : third + 2 * z], z)
    return order


def _ghosts(file: File, fields: Fields, count: int) -> Array:
    """Which cells are only copies of another piece's."""
    for name in (GHOSTS, "vtkGhostLevels"):
        if (marks := fields.get(name)) is not None and marks.shape == (count,):
            copies = marks.astype(np.int64) & DUPLICATE > 0 if name == GHOSTS else marks > 0
            if marks[~copies].any():
                file.warn(
                    "It has hidden cells, which count as elements. Remove them in ParaView, if need be."
                )
            return copies
    return np.zeros(count, bool)


def split_faces(stream: Array) -> list[Array]:
    """One polyhedron: the number of its faces, then each face's number of corners and those corners."""
    faces, place = [], 1
    for _ in range(int(stream[0])):
        end = place + 1 + int(stream[place]) if place < len(stream) else 0
        if not place < end <= len(stream):
            raise InputError(_DAMAGED)
        faces.append(stream[place + 1 : end])
        place = end
    return faces


def _block(kind: int, nodes: Array) -> CellBlock:
    width = nodes.shape[1]
    if kind in _CHAINS:
        links = np.lib.stride_tricks.sliding_window_view(nodes, min(_CHAINS[kind], width), axis=1).copy()
        if kind == STRIP:  # Every other triangle of a strip faces the other way.
            links[:, 1::2] = links[:, 1::2, ::-1]
        return cell_block("polygon", links.reshape(-1, links.shape[2]))
    if kind in (POLYGON, _QUADRATIC_POLYGON):
        return cell_block("polygon", nodes if kind == POLYGON else nodes[:, : width // 2])
    if kind in _PRISMS and width == 2 * _PRISMS[kind]:
        return CellBlock(f"polyhedron{width}", [_prism_faces(*np.split(row, 2)) for row in nodes])
    name, order = _REORDERED.get(kind, (NAMES.get(kind, ""), None))
    if (shape := linear_shape(name)) is None:
        raise InputError(
            f"it has cells of VTK type {kind}, which is not supported. Tetrahedralize it in ParaView."
        )
    if width < CORNER_COUNTS[shape]:
        raise InputError(f"a {name} cell has only {width} nodes. Export it again.")
    if order:
        return CellBlock(name, nodes[:, order])
    # Some writers call a cell linear and still list its mid-side nodes, which come after the corners.
    count = num_nodes_per_cell.get(name, width)
    if width >= count:
        return CellBlock(name, nodes[:, :count])
    return CellBlock(shape, nodes[:, : CORNER_COUNTS[shape]])


def _prism_faces(bottom: Longs, top: Longs) -> list[Array]:
    walls = np.column_stack([bottom, np.roll(bottom, -1), np.roll(top, -1), top])
    return [bottom[::-1], top, *walls]
