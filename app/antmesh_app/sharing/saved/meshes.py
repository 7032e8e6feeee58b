"""All that was read of a mesh: its cells, fields and sets."""

from itertools import chain
from typing import Any

import numpy as np

from antmesh import InputError
from antmesh.limits import MAX_EDGES, MAX_VERTICES
from antmesh.mesh.polyhedra import Polyhedra, running_sum
from antmesh.reading.formats.cells import by_block
from antmesh.reading.formats.common import CellBlock, Mesh
from antmesh_app.sharing.saved.values import (
    Array,
    Arrays,
    Record,
    damaged,
    indices,
    pack_list,
    shaped,
    starts_of,
    typed,
    unpack_list,
)

_NAMED = "fields", "node_fields", "mesh_fields", "cell_sets", "node_sets"
_TABLES = {"baffles": 2, "periodic_cells": 2, "periodic_nodes": 3}
"""What readers add to a mesh, and its columns. The last two are a pair of solids or of nodes."""
_PER_BLOCK = 3


def pack_mesh(source: Mesh) -> tuple[Record, Arrays]:
    """A file that alternates shapes has a block every few cells, so nothing in the record is by block."""
    types = list(dict.fromkeys(block.type for block in source.cells))
    named = {
        "fields": _storable(source.cell_data),
        "node_fields": _storable({name: [values] for name, values in source.point_data.items()}),
        "mesh_fields": _storable({name: [values] for name, values in source.field_data.items()}),
        "cell_sets": {name: [members] for name, members in _cell_sets(source).items()},
        "node_sets": {name: [_within(each, len(source.points))] for name, each in source.point_sets.items()},
    }
    _check_size(len(source.cells), len(named["fields"]), len(named["cell_sets"]))
    arrays = {
        "points": source.points,
        "cell_types": np.array([types.index(block.type) for block in source.cells], np.int32),
        **pack_list("cells", chain.from_iterable(map(_block_arrays, source.cells))),
    }
    for key, each in named.items():
        arrays |= pack_list(key, chain.from_iterable(each.values()))
    arrays |= {
        key: np.reshape(getattr(source, key), (-1, width)).astype(np.int32)
        for key, width in _TABLES.items()
        if hasattr(source, key)
    }
    return {"cell_types": types} | {key: list(each) for key, each in named.items()}, arrays


def unpack_mesh(record: Record, arrays: Arrays) -> Mesh:
    """`load` checks the points and the cells' nodes. All else that is an index is checked here."""
    types, *names = (typed(record[key], list[str], key) for key in ("cell_types", *_NAMED))
    fields, node_fields, mesh_fields, cell_sets, node_sets = names
    points, kinds = arrays["points"], indices(arrays["cell_types"], len(types), "cell types")
    _check_size(count := len(kinds), len(fields), len(cell_sets))
    parts = iter(unpack_list("cells", arrays, _PER_BLOCK * count))
    cells = [_block(types[kind], next(parts), next(parts), next(parts), len(points)) for kind in kinds]
    total = sum(map(len, cells))

    def listed(key: str, names: list[str]) -> dict[str, Array]:
        return dict(zip(names, unpack_list(key, arrays, len(names)), strict=True))

    def sets(key: str, names: list[str], end: int) -> dict[str, Array]:
        return {
            name: indices(shaped(members, key, None), end, key).astype(np.int64)
            for name, members in listed(key, names).items()
        }

    values = unpack_list("fields", arrays, len(fields) * count)
    source = Mesh(
        points,
        cells,
        point_data=listed("node_fields", node_fields),
        cell_data={name: values[place * count : (place + 1) * count] for place, name in enumerate(fields)},
        field_data=listed("mesh_fields", mesh_fields),
        point_sets=sets("node_sets", node_sets, len(points)),
        cell_sets=by_block(sets("cell_sets", cell_sets, total), cells),
    )
    # Gmsh's cells may repeat, and so be more than the elements. Its reader gives no pairs of solids.
    solids = 0 if "gmsh:physical" in fields else sum(len(block) for block in cells if block.dim == 3)
    for key in _TABLES.keys() & arrays:
        table = indices(shaped(arrays[key], key, None, _TABLES[key]), 2**31, key).astype(np.int32)
        indices(table[:, -2:], len(points) if key == "periodic_nodes" else solids, key)
        setattr(source, key, table)
    return source


def _check_size(blocks: int, fields: int, sets: int) -> None:
    """meshio keeps an entry in each block for each field and set, however little is stored."""
    if blocks * (_PER_BLOCK + fields) > MAX_VERTICES or blocks * sets > MAX_EDGES:
        raise InputError(
            f"{blocks:,} blocks of cells with {fields:,} fields and {sets:,} sets are past the limit "
            "of a saved run. Keep the mesh and its partition instead."
        )


def _storable(fields: dict[str, list[Any]]) -> dict[str, list[Array]]:
    """Python objects are left out, as every export leaves them out."""
    kept = {}
    for name, blocks in fields.items():
        try:
            values = [np.asarray(block) for block in blocks]
        except ValueError:
            continue
        if all(each.dtype.kind in "biufcSU" for each in values):
            kept[name] = values
    return kept


def _cell_sets(source: Mesh) -> dict[str, Array]:
    """As positions among all the cells. meshio's own "gmsh:" entries are not sets of cells."""
    starts = running_sum([len(block) for block in source.cells])
    return {
        name: np.concatenate(
            [np.empty(0, np.int64)]
            + [
                _within(rows, len(block)) + start
                for rows, block, start in zip(blocks, source.cells, starts, strict=False)
                if rows is not None
            ]
        )
        for name, blocks in source.cell_sets.items()
        if not name.startswith("gmsh:") and len(blocks) == len(source.cells)
    }


def _within(members: Any, end: int) -> Array:
    members = np.asarray([] if members is None else members, np.int64).ravel()
    return members[(members >= 0) & (members < end)]


def _block_arrays(block: CellBlock) -> tuple[Array, Array, Array]:
    """Polyhedra have corners, and the sizes of faces and of cells. Others have nodes, and perhaps more."""
    if block.type.startswith("polyhedron"):
        faces = Polyhedra.of(block.data)
        return faces.corners, np.diff(faces.face_starts), np.diff(faces.cell_starts)
    nothing = np.empty(0, np.int64)
    return block.data, getattr(block, "all_nodes", nothing), nothing


def _block(kind: str, nodes: Array, second: Array, third: Array, node_count: int) -> CellBlock:
    if kind.startswith("polyhedron"):
        face_starts = starts_of(second, len(shaped(nodes, "polyhedra", None)), "faces")
        return CellBlock(kind, Polyhedra(starts_of(third, len(second), "polyhedra"), face_starts, nodes))
    if len(nodes) and not nodes.size:
        raise damaged("some of its cells have no nodes")
    block = CellBlock(kind, nodes)
    if second.size:
        block.all_nodes = indices(shaped(second, "mid-side nodes", len(nodes), None), node_count, "nodes")
    return block
