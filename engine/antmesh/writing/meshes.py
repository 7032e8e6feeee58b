"""The user's own mesh with its parts as a field: whole, or cut into one submesh a part."""

import warnings
from collections.abc import Iterator
from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from antmesh.arrays import Bools, Ints
from antmesh.graph.model import Model, element_parts, node_parts
from antmesh.mesh import owners
from antmesh.mesh.elements import Mesh, cell_nodes
from antmesh.reading.partitions import FIELD
from antmesh.report.layers import halo
from antmesh.writing.reshaping import only_blocks, rebuilt

Fields = dict[str, list[NDArray[Any]]]
"""For each name, the values on each block of cells."""

SET_PREFIX = "set_"
MAX_SET_BYTES = 2**28
# What meshio keeps of a file's structure. It means nothing once cells or nodes are rearranged.
_BOOKKEEPING = ("gmsh:dim_tags", "gmsh:bounding_entities")


def labelled_mesh(model: Model, labels: Ints) -> meshio.Mesh:
    """Every cell and field of the file, and `part`. A boundary cell goes with the element that it lies on."""
    assert model.mesh is not None
    whole = _labelled(model, model.mesh, labels, owners.hosts(model.mesh), with_nodes=model.nodal)
    return only_blocks(whole, [index for index, block in enumerate(whole.cells) if len(block)])


def submeshes(model: Model, labels: Ints, ghosts: int) -> Iterator[tuple[int, meshio.Mesh]]:
    """Each part that has elements, with its ghost layers and its places in the whole mesh."""
    mesh = model.mesh
    assert mesh is not None
    hosts, parts = owners.hosts(mesh), element_parts(model, labels)
    whole = _labelled(model, mesh, labels, hosts, with_nodes=True)
    _add(whole.cell_data, "global_element", hosts)
    _add(whole.point_data, "global_node", np.arange(len(mesh.points), dtype=np.int32))
    _add(whole.cell_data, "ghost", hosts)
    nodes = owners.node_matrix(mesh) if model.nodal else None
    for part in np.unique(parts).tolist():
        layers = (
            halo(model.graph, parts, part, ghosts) if nodes is None else _round(nodes, parts == part, ghosts)
        )
        whole.cell_data["ghost"] = _on_cells(layers, hosts)
        yield part, _selected(whole, [block >= 0 for block in whole.cell_data["ghost"]])


def _labelled(model: Model, mesh: Mesh, labels: Ints, hosts: list[Ints], with_nodes: bool) -> meshio.Mesh:
    source = mesh.source
    point_data, cell_data = _own_fields(source)
    _add(cell_data, FIELD, _on_cells(element_parts(model, labels), hosts))
    if with_nodes:
        _add(point_data, FIELD, node_parts(model, labels))
    cells = (
        source.cells if mesh.welded is None else [_renumbered(block, mesh.welded) for block in source.cells]
    )
    return rebuilt(source, points=mesh.points, cells=cells, point_data=point_data, cell_data=cell_data)


def _on_cells(values: Ints, hosts: list[Ints]) -> list[Ints]:
    padded = np.append(values, np.int32(-1))
    return [padded[elements] for elements in hosts]


def _add(fields: dict[str, Any], name: str, values: Any) -> None:
    """A field of the file's own that has this name, such as a deck's part numbers, is kept under another."""
    if name in fields:
        fields.setdefault(f"original_{name}", fields[name])
    fields[name] = values


def _own_fields(source: meshio.Mesh) -> tuple[dict[str, NDArray[Any]], Fields]:
    """The file's numeric fields, and each of its sets as a field of 0 and 1."""
    on_points = _writable({name: [values] for name, values in source.point_data.items()})
    on_cells = _writable(source.cell_data)
    sizes = [len(block) for block in source.cells]
    if len(source.point_sets) * len(source.points) + len(source.cell_sets) * sum(sizes) > MAX_SET_BYTES:
        warnings.warn("The mesh's sets are left out: there are too many to write as fields.", stacklevel=1)
    else:
        on_points |= _as_fields(
            {name: [nodes] for name, nodes in source.point_sets.items()}, [len(source.points)]
        )
        on_cells |= _as_fields(source.cell_sets, sizes)
    return {name: blocks[0] for name, blocks in on_points.items()}, on_cells


def _writable(fields: Fields) -> Fields:
    kept = {}
    for name, blocks in fields.items():
        if name in _BOOKKEEPING:
            continue
        blocks = [np.asarray(block) for block in blocks]
        widths = {block.size // len(block) for block in blocks if len(block)}
        if len(widths) != 1 or 0 in widths or any(block.dtype.kind not in "biuf" for block in blocks):
            warnings.warn(f"The field {name!r} is left out: it is not a table of numbers.", stacklevel=1)
            continue
        width, kind = widths.pop(), np.result_type(np.uint8, *(block for block in blocks if len(block)))
        kept[name] = [block.reshape((-1, width) if width > 1 else -1).astype(kind) for block in blocks]
    return kept


def _as_fields(sets: dict[str, list[Any]], sizes: list[int]) -> Fields:
    return {
        f"{SET_PREFIX}{name}": [_mask(size, members) for size, members in zip(sizes, blocks, strict=True)]
        for name, blocks in sets.items()
        if name not in _BOOKKEEPING and len(blocks) == len(sizes)
    }


def _mask(size: int, members: Any) -> NDArray[np.uint8]:
    return np.isin(np.arange(size), [] if members is None else members).astype(np.uint8)


def _round(nodes: sparse.csr_array, inside: Bools, depth: int) -> Ints:
    """Like `halo`, but elements are neighbours when they share a node, as a nodal solver needs."""
    layers = np.where(inside, 0, -1).astype(np.int32)
    for layer in range(1, depth + 1):
        layers[(layers < 0) & (nodes @ (nodes.T @ (layers >= 0) > 0) > 0)] = layer
    return layers


def _selected(whole: meshio.Mesh, masks: list[Bools]) -> meshio.Mesh:
    kept = [(index, np.flatnonzero(mask)) for index, mask in enumerate(masks) if mask.any()]
    blocks = [_rows(whole.cells[index], rows) for index, rows in kept]
    nodes = owners.distinct(np.concatenate([cell_nodes(block).ravel() for block in blocks]).astype(np.int64))
    local = np.empty(len(whole.points), np.int32)
    local[nodes] = np.arange(len(nodes))
    return rebuilt(
        whole,
        points=whole.points[nodes],
        cells=[_renumbered(block, local) for block in blocks],
        point_data={name: values[nodes] for name, values in whole.point_data.items()},
        cell_data={
            name: [field[index][rows] for index, rows in kept] for name, field in whole.cell_data.items()
        },
    )


def _rows(block: meshio.CellBlock, rows: NDArray[np.int64]) -> meshio.CellBlock:
    ragged = block.type.startswith("polyhedron")
    return meshio.CellBlock(block.type, [block.data[row] for row in rows] if ragged else block.data[rows])


def _renumbered(block: meshio.CellBlock, numbers: Ints) -> meshio.CellBlock:
    if block.type.startswith("polyhedron"):
        return meshio.CellBlock(block.type, [[numbers[face] for face in faces] for faces in block.data])
    return meshio.CellBlock(block.type, numbers[block.data.astype(np.int64)])
