"""A partitioned model as grids: whole, or cut into one submesh a part."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from antmesh.arrays import Bools, Ints, Longs
from antmesh.graph.model import Model, element_parts, node_parts
from antmesh.mesh import owners
from antmesh.mesh.elements import Mesh, cell_nodes, first_copies
from antmesh.mesh.lattices import Kind
from antmesh.mesh.original import Original
from antmesh.mesh.polyhedra import Polyhedra
from antmesh.mesh.shapes import CORNER_COUNTS, linear_shape
from antmesh.reading.formats.cells import Array
from antmesh.reading.formats.vtk_cells import DUPLICATE, GHOSTS
from antmesh.reading.partitions import FIELD
from antmesh.report.layers import halo
from antmesh.writing.editing import Parts, Tell, displaced
from antmesh.writing.grid import Fields, Grid, Table, gathered
from antmesh.writing.groups import PHYSICAL, with_groups

# These tell of a file's structure, and mean nothing once its cells or nodes are rearranged.
_BOOKKEEPING = ("gmsh:dim_tags", GHOSTS, "vtkGhostLevels")


def parts_of(model: Model, labels: Ints, hosts: Ints | None = None) -> Parts:
    """A boundary cell goes with the element that it lies on."""
    assert model.mesh is not None
    hosts = owners.hosts(model.mesh) if hosts is None else hosts
    return Parts(_on_cells(element_parts(model, labels), hosts), labels if model.nodal else None)


def kinds_of(mesh: Mesh) -> list[Kind]:
    return list(dict.fromkeys(_kind(block) for block in mesh.source.cells if len(block)))


def tables_of(mesh: Mesh, only: Kind | None = None) -> tuple[list[Table], Ints]:
    kinds = ((_kind(block), block) for block in mesh.source.cells if len(block))
    return gathered(
        Table(kind, _as_integers(cell_nodes(block)) if kind.width else Polyhedra.of(block.data))
        for kind, block in kinds
        if only in (None, kind)
    )


def labelled(model: Model, labels: Ints, tell: Tell, for_pieces: bool = False) -> Grid:
    """Every cell, field and group of the mesh, and `part`. Pieces also need their places in the whole."""
    mesh, original = model.mesh, model.original or Original()
    assert mesh is not None
    source, hosts = mesh.source, owners.hosts(mesh)
    tables, kinds = tables_of(mesh)
    grid = Grid(
        mesh.points,
        tables if mesh.welded is None else [table.renumbered(mesh.welded) for table in tables],
        kinds,
        _numeric(source.cell_data, tell),
        _numeric({name: [values] for name, values in source.point_data.items()}, tell),
        groups=[],
        node_groups=[],
        side_sets=original.side_sets,
        space=max(source.points.shape[1], 2),
        original=original,
    )
    grid = with_groups(grid, source)
    if mesh.welded is not None:
        moved = [
            group._replace(members=owners.distinct(mesh.welded[group.members])) for group in grid.node_groups
        ]
        grid = replace(grid, node_groups=moved)
    _add(grid.cell_fields, FIELD, parts_of(model, labels, hosts).cells)
    if model.nodal or for_pieces:
        _add(grid.node_fields, FIELD, node_parts(model, labels))
    if for_pieces:
        _add(grid.cell_fields, "global_element", hosts)
        _add(grid.cell_fields, "ghost", np.zeros(len(hosts), np.int32))
        _add(grid.node_fields, "global_node", np.arange(len(mesh.points), dtype=np.int32))
    return _without_copies(grid, mesh) if PHYSICAL in grid.cell_fields else grid


def submeshes(
    whole: Grid, model: Model, labels: Ints, ghosts: int, tell: Tell, as_one: bool = False
) -> Iterator[tuple[int, Grid]]:
    """Each part that has elements, with its ghost layers. `as_one` is for pieces that VTK puts together."""
    mesh, parts = model.mesh, element_parts(model, labels)
    assert mesh is not None
    hosts, nodes = whole.cell_fields["global_element"], owners.node_matrix(mesh)
    cells, elements = _contacts(whole, mesh, nodes)
    loose = hosts < 0
    if as_one:
        node_owners = _node_owners(whole, int(parts.min()))
    elif loose.any():
        tell(f"Cells that touch no element are in no submesh: there are {np.count_nonzero(loose):,}.")
    for index, part in enumerate(np.flatnonzero(np.bincount(parts)).tolist()):
        layers = (
            _round(nodes, parts == part, ghosts) if model.nodal else halo(model.graph, parts, part, ghosts)
        )
        near, takes_rest = _nearest(hosts, cells, elements, layers), as_one and index == 0
        depths = np.append(layers, np.int32(0 if takes_rest else -1))[near]
        kept = depths >= 0
        piece = whole.only_cells(kept)
        piece.cell_fields.update(global_element=near[kept], ghost=depths[kept])
        used = piece.used_nodes()
        if takes_rest:
            used |= ~whole.used_nodes()
        piece = piece.only_nodes(used)
        if as_one:
            owner = piece.cell_fields[FIELD]
            piece.cell_fields[GHOSTS] = (DUPLICATE * ((owner != part) & (owner >= 0))).astype(np.uint8)
            piece.node_fields[GHOSTS] = (DUPLICATE * (node_owners[used] != part)).astype(np.uint8)
        yield part, piece


def _kind(block: Any) -> Kind:
    if block.type.startswith("polyhedron"):
        return Kind("polyhedron", 0)
    nodes = cell_nodes(block)
    return Kind(block.type if nodes is block.data else f"partial_{linear_shape(block.type)}", nodes.shape[1])


def _as_integers(nodes: Array) -> Array:
    return nodes if nodes.dtype.kind == "i" else nodes.astype(np.int64)


def _on_cells(values: Ints, hosts: Ints) -> Ints:
    return np.append(values, np.int32(-1))[hosts]


def _add(fields: Fields, name: str, values: Array) -> None:
    if name in fields:
        fields[displaced(name, fields)] = fields[name]
    fields[name] = values


def _numeric(fields: dict[str, list[Any]], tell: Tell) -> Fields:
    kept = {}
    for name in (name for name in fields if name not in _BOOKKEEPING):
        blocks = [np.asarray(block) for block in fields[name] if len(block)]
        widths = {block.size // len(block) for block in blocks}
        if len(widths) != 1 or 0 in widths or any(block.dtype.kind not in "biuf" for block in blocks):
            tell(f"The field {name!r} is left out: it is not a table of numbers.")
            continue
        width, kind = widths.pop(), np.result_type(np.uint8, *{block.dtype for block in blocks})
        kind = kind if kind.kind != "f" or kind.itemsize == 4 else np.dtype(np.float64)
        kept[name] = np.concatenate(
            [block.reshape((-1, width) if width > 1 else -1) for block in blocks], dtype=kind
        )
    return kept


def _without_copies(grid: Grid, mesh: Mesh) -> Grid:
    """Gmsh 2.2 lists a cell again for each further group that it is in."""
    first, elements = np.arange(len(grid.kinds)), np.concatenate(mesh.cell_elements)
    if np.count_nonzero(elements >= 0) > mesh.element_count:
        first[elements >= 0] = first_copies(elements)[elements[elements >= 0]]
    tags = grid.cell_fields[PHYSICAL].reshape(len(first), -1)[:, 0]
    for table, cells in grid.by_kind() if grid.original.repeats_cells else ():
        if table.dimension != mesh.dimension:
            rows = np.ascontiguousarray(np.sort(table.nodes, axis=1))
            _, seen, alike = np.unique(rows.view(f"V{rows[0].nbytes}").ravel(), True, True)
            first[cells] = np.where(tags[cells[seen[alike]]] != tags[cells], cells[seen[alike]], cells)
    if (kept := first == np.arange(len(first))).all():
        return grid
    groups = [
        group._replace(
            members=owners.distinct(first[group.members]), is_tag=group.is_tag and kept[group.members].all()
        )
        for group in grid.groups
    ]
    return replace(grid, groups=groups).only_cells(kept)


def _contacts(grid: Grid, mesh: Mesh, nodes: sparse.csr_array) -> tuple[Longs, Longs]:
    """Each boundary cell with each element that has all its nodes. One between two elements has two."""
    pairs = [np.empty((2, 0), np.int64)]
    for table, cells in grid.by_kind():
        if table.dimension < mesh.dimension:
            corners = table.nodes[:, : CORNER_COUNTS.get(table.kind.shape)]
            own = owners.cell_matrix(mesh, corners)
            shared = (nodes @ own.T).tocoo()
            whole = shared.data == np.diff(own.indptr)[shared.col]
            pairs.append(np.array([cells[shared.col[whole]], shared.row[whole]]))
    cells, elements = np.hstack(pairs)
    return cells, elements


def _nearest(hosts: Ints, cells: Longs, elements: Longs, layers: Ints) -> Ints:
    """For each cell, the element in the lowest layer among those that it lies on."""
    inside = np.flatnonzero(layers[elements] >= 0)
    inside = inside[np.lexsort((elements[inside] != hosts[cells[inside]], layers[elements[inside]]))]
    chosen = inside[np.unique(cells[inside], return_index=True)[1]]
    near = hosts.copy()
    near[cells[chosen]] = elements[chosen]
    return near


def _node_owners(grid: Grid, first: int) -> Ints:
    """Each node's part, where that part has a cell with the node; else some part that has."""
    wanted, parts = grid.node_fields[FIELD], grid.cell_fields[FIELD]
    found, agrees = np.full(len(wanted), first, np.int32), np.zeros(len(wanted), np.bool_)
    for table, cells in grid.by_kind():
        sizes = table.kind.width or np.diff(table.nodes.face_starts[table.nodes.cell_starts])
        nodes, users = table.used.ravel(), np.repeat(np.maximum(parts[cells], first), sizes)
        found[nodes] = users
        agrees[nodes[wanted[nodes] == users]] = True
    return np.where(agrees, wanted, found)


def _round(nodes: sparse.csr_array, inside: Bools, depth: int) -> Ints:
    """Like `halo`, but elements are neighbours when they share a node, as a nodal solver needs."""
    layers = np.where(inside, 0, -1).astype(np.int32)
    for layer in range(1, depth + 1):
        layers[(layers < 0) & (nodes @ (nodes.T @ (layers >= 0) > 0) > 0)] = layer
    return layers
