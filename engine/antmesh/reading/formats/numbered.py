"""A mesh from tables in which cells name their nodes by number."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Longs
from antmesh.errors import InputError
from antmesh.mesh.elements import ELEMENT_ID, NODE_ID
from antmesh.mesh.shapes import CORNER_COUNTS
from antmesh.reading.formats.cells import Array, Fields, cell_block, completed, missing_node, positions, runs
from antmesh.reading.formats.common import CellBlock, Mesh

UPRIGHTS_FIRST = {
    ("wedge", 15): [*range(9), 12, 13, 14, 9, 10, 11],
    ("hexahedron", 20): [*range(12), *range(16, 20), *range(12, 16)],
}
"""meshio's order, for formats that list the middles of the upright edges before those of the top."""
_FEWER_NODES = {("quad", 9): 8}


class Table(NamedTuple):
    shape: str
    nodes: Array
    """In meshio's order, with 0 for a mid-side node that is left out."""
    fields: Fields


def table(shape: str, nodes: Array, ids: Array, fields: Fields | None = None) -> Table:
    return Table(shape, nodes, {ELEMENT_ID: ids, **(fields or {})})


def numbered_mesh(node_ids: Longs, points: Array, tables: Sequence[Table]) -> Mesh:
    node_ids, points = _each_once(node_ids, points)
    wanted = [each.nodes.ravel() for each in tables]
    found = positions(node_ids, np.concatenate([np.empty(0, np.int64), *wanted]))
    cells, fields = [], []
    for each, places in zip(tables, np.split(found, np.cumsum([*map(len, wanted)], dtype=int)), strict=False):
        for run, block in _blocks(each, places.reshape(each.nodes.shape)):
            cells.append(block)
            fields.append({name: values[run] for name, values in each.fields.items()})
    return Mesh(points, cells, {NODE_ID: node_ids}, completed(fields, [*map(len, cells)]))


def node_sets(mesh: Mesh, numbers: Mapping[str, Array]) -> dict[str, Array]:
    return {
        name: found
        for name, each in numbers.items()
        if len(found := np.flatnonzero(np.isin(mesh.point_data[NODE_ID], each)))
    }


def _each_once(node_ids: Longs, points: Array) -> tuple[Longs, Array]:
    if (np.diff(node_ids) > 0).all():
        return node_ids, points
    _, first, same = np.unique(node_ids, return_index=True, return_inverse=True)
    moved = (points != points[first[same]]).any(axis=1) & (first[same] != np.arange(len(points)))
    if moved.any():
        raise InputError(f"node {node_ids[moved][0]} is defined twice, at different places. Renumber one.")
    first.sort()
    return node_ids[first], points[first]


def _blocks(cells: Table, places: Longs) -> Iterator[tuple[slice, CellBlock]]:
    """A cell with only some of its mid-side nodes is linear, and keeps the others in `all_nodes`."""
    width: int = places.shape[1]
    corners = CORNER_COUNTS.get(cells.shape, width)
    if width < corners:
        raise InputError(f"a {cells.shape} has only {width} nodes. It may be cut off. Export it again.")
    absent = cells.nodes == 0
    absent[:, :corners] = False
    if len(unknown := cells.nodes[(places < 0) & ~absent]):
        raise missing_node(unknown[0])
    counts = np.where(absent.any(axis=1), absent.argmax(axis=1), width)
    whole = np.isin(counts, (corners, _FEWER_NODES.get((cells.shape, width), width), width))
    counts[~whole | (counts + absent.sum(axis=1) < width)] = 0
    for run in runs(counts):
        block = cell_block(cells.shape, places[run, : counts[run.start] or corners])
        if block.data.shape[1] != counts[run.start]:
            block.all_nodes = np.where(absent[run], places[run, :1], places[run])
        yield run, block
