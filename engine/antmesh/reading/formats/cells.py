"""Putting cells and fields together into a `meshio.Mesh`, in the file's order."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Longs
from antmesh.errors import InputError
from antmesh.mesh.building import check_size, checked_points
from antmesh.mesh.lattices import QUADRATIC, Kind, handedness, mirror, places
from antmesh.mesh.meshio_internals import num_nodes_per_cell
from antmesh.mesh.shapes import CORNER_COUNTS, linear_shape
from antmesh.reading.formats.common import CellBlock, Mesh

Array = NDArray[Any]
Fields = Mapping[str, Array]

_FLAT_SHAPES = {1: "vertex", 2: "line", 3: "triangle", 4: "quad"}
_ALIKE_EVERYWHERE = {*QUADRATIC, "line4", "triangle7", "quad6"}


def cell_block(shape: str, nodes: Array) -> CellBlock:
    """Cells of a shape at any order. An order that meshio cannot name keeps only its corners."""
    width = nodes.shape[1]
    if shape == "polygon":
        return CellBlock(_FLAT_SHAPES.get(width, shape), nodes)
    if width > CORNER_COUNTS[shape] and f"{shape}{width}" in num_nodes_per_cell:
        return CellBlock(f"{shape}{width}", nodes)
    return CellBlock(shape, nodes[:, : CORNER_COUNTS[shape]])


def whole_block(shape: str, nodes: Array, format_name: str) -> CellBlock:
    """Like `cell_block`, but every node stays. Past the quadratic cells, each format has its own order."""
    name = f"{shape}{nodes.shape[1]}"
    if nodes.shape[1] <= CORNER_COUNTS.get(shape, nodes.shape[1]) or shape == "vertex":
        return cell_block(shape, nodes)
    return CellBlock(name if name in _ALIKE_EVERYWHERE else f"{format_name}_{name}", nodes)


def upright_wedges(cells: list[CellBlock], points: Array) -> list[CellBlock]:
    """VTK once wound wedges the other way, and its files do not say which they follow. Their volumes do."""
    wedges = [block for block in cells if is_turnable(block) and linear_shape(block.type) == "wedge"]
    nodes = np.concatenate([np.empty((0, 6), int), *(block.data[:, :6] for block in wedges)])
    sound = len(nodes) and points.shape[1:] == (3,) and nodes.min() >= 0 and nodes.max() < len(points)
    if not sound or handedness("wedge", nodes, points).sum() >= 0:
        return cells
    turned = {id(block): mirrored(block) for block in wedges}
    return [turned.get(id(block), block) for block in cells]


def kind_of(block: CellBlock) -> Kind:
    """A polyhedron counts as having no nodes."""
    return Kind(block.type, 0 if block.type.startswith("polyhedron") else block.data.shape[1])


def is_turnable(block: CellBlock) -> bool:
    return block.dim == 3 and len(block) > 0 and places(kind_of(block)) is not None


def mirrored(block: CellBlock) -> CellBlock:
    return CellBlock(block.type, block.data[:, mirror(kind_of(block))])


def in_blocks(cells: list[CellBlock], members: Array) -> Iterator[tuple[CellBlock, Array, Array]]:
    """Each block that has some of these cells, their rows in it, and their places among `members`."""
    starts = np.cumsum([0, *map(len, cells)])
    blocks = np.searchsorted(starts, members, "right") - 1
    order = np.argsort(blocks, kind="stable")
    for run in runs(blocks[order]):
        block = blocks[order[run.start]]
        yield cells[block], members[order[run]] - starts[block], order[run]


def runs(*keys: Array) -> Iterator[slice]:
    """The stretches over which none of the keys changes."""
    if len(keys[0]):
        changes = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
        for first, end in pairwise([0, *(np.flatnonzero(changes) + 1).tolist(), len(keys[0])]):
            yield slice(first, end)


def gather(values: Array, starts: Array, width: int) -> Array:
    """A row of `width` values from each start."""
    return np.lib.stride_tricks.sliding_window_view(values, width)[starts]


def polygon_blocks(values: Array, starts: Array, sizes: Array) -> list[CellBlock]:
    if len(sizes) and (sizes.min() < 1 or (starts + sizes).max() > len(values)):
        raise InputError("a face has no corners, or fewer than it promises. Export it again.")
    return [cell_block("polygon", gather(values, starts[run], int(sizes[run.start]))) for run in runs(sizes)]


def assembled(points: Array, cells: list[CellBlock], point_fields: Fields, cell_fields: Fields) -> Mesh:
    """Each field has a row for every point, or for every cell. One that has not is left out."""
    ends = np.cumsum([0, *map(len, cells)]).tolist()
    return Mesh(
        points,
        cells,
        point_data={name: values for name, values in point_fields.items() if len(values) == len(points)},
        cell_data={
            name: [values[first:end] for first, end in pairwise(ends)]
            for name, values in cell_fields.items()
            if len(values) == ends[-1]
        },
    )


def by_block(sets: Mapping[str, Array], cells: list[CellBlock]) -> dict[str, list[Array | None]]:
    """Sets of rising cell numbers as meshio keeps them: block by block, with None for no member."""
    starts = np.cumsum([0, *map(len, cells)])
    split: dict[str, list[Array | None]] = {}
    for name, members in sets.items():
        split[name] = [None] * len(cells)
        blocks = np.searchsorted(starts, members, "right") - 1
        for run in runs(blocks):
            split[name][blocks[run.start]] = members[run] - starts[blocks[run.start]]
    return split


def positions(numbers: Array, wanted: Array) -> Longs:
    """Where each wanted number is among `numbers`, at its last mention; -1 where it is not."""
    if len(numbers) == 0:
        return np.full(wanted.shape, -1)
    order = np.argsort(numbers, kind="stable")
    found = order[np.searchsorted(numbers[order], wanted, "right") - 1]
    return np.where(numbers[found] == wanted, found, -1)


def missing_node(number: object) -> InputError:
    return InputError(
        f"an element uses node {number}, which it does not define. The file may be cut off or edited. "
        "Export it again, or open the file that includes both its nodes and its elements."
    )


def joined(meshes: Sequence[Mesh], field: str) -> Mesh:
    """Meshes that each number their own nodes, as one. The cell field `field` counts them from 1."""
    numbered = [(number, mesh) for number, mesh in enumerate(meshes, 1) if len(mesh.points) or mesh.cells]
    if len(numbered) <= 1:
        return numbered[0][1] if numbered else Mesh(np.empty((0, 3)), [])
    meshes = [mesh for _, mesh in numbered]
    sizes = [len(mesh.points) for mesh in meshes]
    check_size(sum(sizes), "nodes")
    offsets = np.cumsum([0, *sizes[:-1]]).tolist()
    cells = [
        _shifted(block, offset, len(mesh.points))
        for mesh, offset in zip(meshes, offsets, strict=True)
        for block in mesh.cells
    ]
    cell_fields = [
        {name: arrays[index] for name, arrays in mesh.cell_data.items()}
        | {field: np.full(len(block), number)}
        for number, mesh in numbered
        for index, block in enumerate(mesh.cells)
    ]
    by_mesh = completed([mesh.point_data for mesh in meshes], sizes)
    return Mesh(
        np.concatenate([checked_points(mesh.points) for mesh in meshes]),
        cells,
        point_data={name: np.concatenate(arrays) for name, arrays in by_mesh.items()},
        cell_data=completed(cell_fields, [len(block) for block in cells]),
        field_data={name: value for mesh in meshes for name, value in mesh.field_data.items()},
        **_joined_sets(meshes, offsets),
    )


def _joined_sets(meshes: Sequence[Mesh], offsets: list[int]) -> dict[str, Any]:
    """Sets of one name become one set."""
    of_points: dict[str, list[Array]] = {}
    for mesh, offset in zip(meshes, offsets, strict=True):
        for name, members in mesh.point_sets.items():
            of_points.setdefault(name, []).append(members + offset)
    of_cells = {
        name: [members for mesh in meshes for members in mesh.cell_sets.get(name, [None] * len(mesh.cells))]
        for name in dict.fromkeys(name for mesh in meshes for name in mesh.cell_sets)
    }
    return {
        "point_sets": {name: np.concatenate(each) for name, each in of_points.items()},
        "cell_sets": of_cells,
    }


def completed(fields: Sequence[Fields], sizes: Sequence[int]) -> dict[str, list[Array]]:
    """Every field for every block, blank where a block lacks it. One of uneven width is left out."""
    complete = {}
    for name, sample in {name: values for block in fields for name, values in block.items()}.items():
        pairs = zip(fields, sizes, strict=True)
        arrays = [block[name] if name in block else blank(sample, size) for block, size in pairs]
        if all(array.shape[1:] == sample.shape[1:] for array in arrays):
            complete[name] = arrays
    return complete


def blank(like: Array, count: int) -> Array:
    return np.full((count, *like.shape[1:]), np.nan if like.dtype.kind == "f" else 0, like.dtype)


def _shifted(block: CellBlock, offset: int, node_count: int) -> CellBlock:
    def shift(nodes: Array) -> Array:
        # After the shift, a number out of range could pass for a node of the next mesh.
        if len(bad := nodes[(nodes < 0) | (nodes >= node_count)]):
            raise missing_node(bad[0])
        return nodes.astype(np.int64) + offset

    if block.type.startswith("polyhedron"):
        return CellBlock(block.type, [[shift(face) for face in faces] for faces in block.data])
    shifted = CellBlock(block.type, shift(block.data))
    if hasattr(block, "all_nodes"):
        shifted.all_nodes = shift(block.all_nodes)
    return shifted
