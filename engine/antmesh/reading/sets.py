"""A mesh's named sets and physical groups, as sets of graph vertices."""

import numpy as np
from scipy import sparse

from antmesh.arrays import Longs
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.mesh.elements import Mesh, cell_nodes
from antmesh.mesh.owners import node_matrix
from antmesh.reading.columns import field_names

_PHYSICAL = "gmsh:physical"


def set_names(model: Model) -> list[str]:
    if model.mesh is None:
        return []
    source = model.mesh.source
    names = [*source.cell_sets, *_physical_groups(model.mesh), *source.point_sets]
    return [name for name in dict.fromkeys(names) if not name.startswith("gmsh:")]


def set_members(model: Model, name: str) -> Longs:
    """The set's own elements, and those that have one of its sides or nodes; or all of its nodes."""
    mesh, names = model.mesh, set_names(model)
    if mesh is None or name not in names:
        known = (f" Its {kind}: {', '.join(each)}." for kind, each in _choices(model).items() if each)
        raise InputError(
            f"{model.name} has no set {name!r}, and no such file or field either.{''.join(known)}"
        )
    found: list[np.ndarray] = [np.empty(0, np.int64)]
    for block, elements, cells in zip(mesh.source.cells, mesh.cell_elements, _cells(mesh, name), strict=True):
        if len(cells) and model.nodal:
            found.append(cell_nodes(block)[cells].ravel())
        elif len(cells):
            found.append(elements[cells] if elements[0] >= 0 else _users(mesh, cell_nodes(block)[cells]))
    if len(found) == 1 and len(nodes := np.asarray(mesh.source.point_sets.get(name, ()), np.int64)):
        found.append(nodes if model.nodal else _users(mesh, nodes[:, None]))
    members = np.unique(np.concatenate(found))
    if not len(members):
        raise InputError(f"The set {name!r} of {model.name} has no element in the graph. Choose another.")
    return members


def _choices(model: Model) -> dict[str, list[str]]:
    return {"sets": set_names(model), "fields": field_names(model)}


def _physical_groups(mesh: Mesh) -> dict[str, np.ndarray]:
    """Gmsh's names, each with its tag and its dimension."""
    named = mesh.source.field_data if _PHYSICAL in mesh.source.cell_data else {}
    return {name: value for name, value in named.items() if np.shape(value) == (2,)}


def _cells(mesh: Mesh, name: str) -> list[Longs]:
    """For each block of the file, its cells that are in the set."""
    source = mesh.source
    listed = source.cell_sets.get(name) or [None] * len(source.cells)
    cells = [np.asarray([] if each is None else each, np.int64) for each in listed]
    if (group := _physical_groups(mesh).get(name)) is not None:
        for index, (block, tags) in enumerate(zip(source.cells, source.cell_data[_PHYSICAL], strict=True)):
            if block.dim == group[1]:
                cells[index] = np.union1d(cells[index], np.flatnonzero(tags == group[0]))
    return cells


def _users(mesh: Mesh, rows: np.ndarray) -> Longs:
    """The elements that have all the nodes of any row. A baffle has one on each side."""
    nodes = rows.ravel() if mesh.welded is None else mesh.welded[rows.ravel()]
    places = np.arange(len(rows)).repeat(rows.shape[1]), nodes
    wanted = sparse.csr_array((np.ones(len(nodes), np.bool_), places), (len(rows), len(mesh.points)))
    shared = (wanted @ node_matrix(mesh).T).tocoo()
    return shared.col[shared.data == np.diff(wanted.indptr)[shared.row]].astype(np.int64)
