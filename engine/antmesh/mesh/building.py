"""From the cells that meshio read to checked elements."""

from collections import Counter
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Floats, Ints
from antmesh.compiled.jit import kernel
from antmesh.errors import InputError
from antmesh.limits import MAX_VERTICES
from antmesh.mesh.elements import Mesh
from antmesh.mesh.polyhedra import Polyhedra
from antmesh.mesh.shapes import CORNER_COUNTS, DIMENSIONS, KINDS, linear_shape
from antmesh.mesh.sides import Block

if TYPE_CHECKING:
    import meshio

_EXPORT_AGAIN = "Export the mesh again."
_TETRAHEDRON_AS = {5: (0, 1, 2, 2, 3), 6: (0, 1, 2, 3, 3, 3), 8: (0, 1, 2, 2, 3, 3, 3, 3)}
"""The ways to collapse a pyramid, a wedge and a hexahedron that leave the four faces of a tetrahedron."""


def build_mesh(source: "meshio.Mesh", dimension: int | None = None) -> Mesh:
    """The cells of one dimension, by default the highest, as elements."""
    points = checked_points(source.points)
    counts = count_by_dimension(source)
    dimension = _chosen_dimension(counts, dimension)
    check_size(counts[dimension], "elements")
    blocks, cell_elements, total = [], [], 0
    for cells in source.cells:
        block = _checked_block(cells, len(points)) if len(cells) else None
        if block is None or DIMENSIONS[_shape(cells)] != dimension:
            cell_elements.append(np.full(len(cells), -1, np.int32))
            continue
        blocks.append(block)
        cell_elements.append(np.arange(total, total + len(cells), dtype=np.int32))
        total += len(cells)
    mesh = Mesh(points, _merged(blocks), dimension, source, tuple(cell_elements))
    return _without_copies(mesh) if "gmsh:physical" in source.cell_data else mesh


def count_by_dimension(source: "meshio.Mesh") -> Counter[int]:
    counts: Counter[int] = Counter()
    for cells in source.cells:
        if len(cells) and (dimension := DIMENSIONS[_shape(cells)]):
            counts[dimension] += len(cells)
    return counts


def check_size(count: int, things: str) -> None:
    if count > MAX_VERTICES:
        raise InputError(f"it has {count:,} {things}, and the limit is {MAX_VERTICES:,}. Use a smaller one.")


def checked_points(given: Any) -> Floats:
    """Finite coordinates, three for each point."""
    given = np.asarray(given)
    if given.size == 0:
        raise InputError("it has no nodes. If they are in another file, open the one that includes both.")
    if given.ndim != 2 or given.shape[1] > 3 or given.dtype.kind not in "fiu":
        raise InputError(f"its nodes do not have one to three coordinates each. {_EXPORT_AGAIN}")
    check_size(len(given), "nodes")
    points = np.zeros((len(given), 3))
    with np.errstate(all="ignore"):
        points[:, : given.shape[1]] = given
    # The bound leaves room to square a length.
    if len(bad := np.flatnonzero(~(np.abs(points) < 1e150).all(axis=1))):
        where = f"node {bad[0] + 1:,} of {len(points):,} is at {tuple(points[bad[0]].tolist())}"
        raise InputError(f"{where}, which is not a finite position. Mend or remove that node.")
    return points


def _shape(cells: "meshio.CellBlock") -> str:
    if shape := linear_shape(cells.type):
        return shape
    raise InputError(f"it has cells of the unknown type {cells.type!r}. Export it with standard elements.")


def _chosen_dimension(counts: Counter[int], asked: int | None) -> int:
    if not counts:
        raise InputError("it has no elements. Mesh the geometry, and export the elements with the nodes.")
    if asked is None:
        return max(counts)
    if isinstance(asked, bool) or asked not in list(counts):
        present = " or ".join(f"{dimension} ({KINDS[dimension]})" for dimension in sorted(counts))
        raise InputError(f"it has no elements of dimension {asked!r}. Choose {present}.")
    return int(asked)


def _checked_block(cells: "meshio.CellBlock", node_count: int) -> Block:
    shape = _shape(cells)
    if shape == "polyhedron":
        faces = Polyhedra.of(cells.data)
        if not (np.diff(faces.cell_starts).all() and np.diff(faces.face_starts).all()):
            raise InputError(f"one of its polyhedra has no faces, or an empty one. {_EXPORT_AGAIN}")
        _check_numbers(cells, faces.corners, node_count)
        faces = replace(faces, corners=faces.corners.astype(np.int32, copy=False))
        return Block(shape, np.empty((len(cells), 0), np.int32), faces)
    if cells.data.ndim != 2 or cells.data.shape[1] < CORNER_COUNTS.get(shape, 3):
        raise InputError(f"its {cells.type} cells have too few nodes. {_EXPORT_AGAIN}")
    _check_numbers(cells, cells.data, node_count)
    corners = np.ascontiguousarray(cells.data[:, : CORNER_COUNTS.get(shape)], np.int32)
    return _with_tetrahedra(Block(shape, corners)) if DIMENSIONS[shape] == 3 else Block(shape, corners)


def _check_numbers(cells: "meshio.CellBlock", nodes: NDArray[Any], node_count: int) -> None:
    if nodes.dtype.kind not in "iu" and (nodes.dtype.kind != "f" or (nodes != np.floor(nodes)).any()):
        raise InputError(f"the node numbers of its {cells.type} cells are not whole. {_EXPORT_AGAIN}")
    if nodes.min() < 0 or nodes.max() >= node_count:
        raise InputError(
            f"a {cells.type} cell uses a node that is not among its {node_count:,} nodes. "
            f"The file may be cut off or edited. {_EXPORT_AGAIN}"
        )


def _with_tetrahedra(block: Block) -> Block:
    """A solid with four distinct corners is a tetrahedron, however they are repeated, as in abcdabcd."""
    if (collapse := _TETRAHEDRON_AS.get(block.corners.shape[1])) is None:
        return block
    rows, tetrahedra = _of_four_corners(block.corners)
    if len(rows) == 0:
        return block
    corners = block.corners.copy()
    corners[rows] = tetrahedra[:, collapse]
    return Block("tetra", tetrahedra) if len(rows) == len(corners) else Block(block.shape, corners)


@kernel
def _of_four_corners(corners: Ints) -> tuple[Ints, Ints]:
    """The rows that have just four distinct corners, and those corners."""
    rows, found = np.empty(len(corners), np.int32), np.empty((len(corners), 5), np.int32)
    count = 0
    for row in range(len(corners)):
        distinct = 0
        for column in range(corners.shape[1]):
            new = distinct < 5
            for earlier in range(distinct):
                new &= found[count, earlier] != corners[row, column]
            if new:
                found[count, distinct] = corners[row, column]
                distinct += 1
        if distinct == 4:
            rows[count] = row
            count += 1
    return rows[:count].copy(), found[:count, :4].copy()


def _merged(blocks: list[Block]) -> tuple[Block, ...]:
    merged = []
    for (shape, _), group in groupby(blocks, lambda block: (block.shape, block.corners.shape[1])):
        run = list(group)
        if len(run) > 1:
            faces = [block.faces for block in run if block.faces]
            corners = np.concatenate([block.corners for block in run])
            run[0] = Block(shape, corners, Polyhedra.joined(faces) if faces else None)
        merged.append(run[0])
    return tuple(merged)


def _without_copies(mesh: Mesh) -> Mesh:
    """Count an element once, though Gmsh 2.2 writes it again for each physical group that it is in."""
    groups = mesh.cell_field("gmsh:physical")
    if (groups == groups[0]).all() or any(block.faces for block in mesh.blocks):
        return mesh
    original = originals(mesh)
    original = np.where((groups[original] != groups).reshape(len(groups), -1).any(axis=1), original, -1)
    kept = original < 0
    if kept.all():
        return mesh
    number = np.cumsum(kept, dtype=np.int32) - 1
    number = np.append(np.where(kept, number, number[original]), np.int32(-1))
    masks = np.split(kept, np.cumsum([len(block.corners) for block in mesh.blocks])[:-1])
    blocks = [
        Block(b.shape, b.corners[mask]) for b, mask in zip(mesh.blocks, masks, strict=True) if mask.any()
    ]
    return replace(mesh, blocks=_merged(blocks), cell_elements=tuple(number[e] for e in mesh.cell_elements))


def originals(mesh: Mesh) -> Ints:
    """For each element, the first that has the same corners. A copy may face the other way."""
    starts, nodes = mesh.corners
    sizes = np.diff(starts)
    original = np.arange(len(sizes), dtype=np.int32)
    for size in np.unique(sizes):
        members = np.flatnonzero(sizes == size)
        rows = np.sort(nodes[starts[members, None] + np.arange(size)]).view(f"V{4 * size}").ravel()
        _, first, copy_of = np.unique(rows, return_index=True, return_inverse=True)
        original[members] = members[first[copy_of]]
    return original
