"""A model as plain data, for saved runs. What is read back is checked like any other file."""

from dataclasses import replace
from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray

import antmesh
from antmesh import Model
from antmesh.graph.csr import Graph, to_matrix
from antmesh.limits import MAX_EDGE_WEIGHT, MAX_VERTEX_WEIGHT
from antmesh.mesh.lattices import Kind
from antmesh.mesh.original import Original

Arrays = dict[str, NDArray[Any]]


def pack_model(model: Model) -> tuple[dict[str, Any], Arrays]:
    """The graph is stored even beside a mesh: a replay depends on the order of its edges."""
    arrays: Arrays = {f"graph/{name}": array for name, array in model.graph._asdict().items()}
    if model.mesh is None:
        return {"name": model.name}, arrays | (
            {} if model.coordinates is None else {"points": model.coordinates}
        )
    mesh, source = model.mesh, model.mesh.source
    arrays["points"] = source.points
    for number, block in enumerate(source.cells):
        arrays |= _pack_cells(f"cells/{number}", block)
    fields = [name for name, blocks in source.cell_data.items() if all(map(_is_numeric, blocks))]
    for number, name in enumerate(fields):
        arrays |= {f"fields/{number}/{block}": values for block, values in enumerate(source.cell_data[name])}
    node_fields = [name for name, values in source.point_data.items() if _is_numeric(values)]
    arrays |= {f"node_fields/{number}": source.point_data[name] for number, name in enumerate(node_fields)}
    description = {
        "name": model.name,
        "cells": [block.type for block in source.cells],
        "fields": fields,
        "node_fields": node_fields,
        "options": {"nodal": model.nodal, "dimension": mesh.dimension, "weld": mesh.weld},
        "misshapen": model.original.misshapen if model.original else [],
    }
    return description, arrays


def unpack_model(description: dict[str, Any], arrays: Arrays) -> Model:
    name, graph = str(description["name"]), _checked_graph(arrays)
    if "cells" not in description:
        return antmesh.load(Model(name, graph), coordinates=arrays.get("points"))
    cells = [
        (kind, _unpack_cells(f"cells/{number}", arrays)) for number, kind in enumerate(description["cells"])
    ]
    source = meshio.Mesh(arrays["points"], cells)
    for number, field in enumerate(description["fields"]):
        blocks = [arrays[f"fields/{number}/{block}"] for block in range(len(cells))]
        source.cell_data[str(field)] = blocks
    for number, field in enumerate(description["node_fields"]):
        source.point_data[str(field)] = arrays[f"node_fields/{number}"]
    if "misshapen" not in description:
        source.cells = _in_present_order(source, name)
    model = antmesh.load(
        source, **{key: description["options"][key] for key in ("nodal", "dimension", "weld")}
    )
    if model.graph.vertex_count != graph.vertex_count:
        raise ValueError("the graph is not that of the mesh")
    original = Original(is_lost=True, misshapen=list(map(str, description.get("misshapen", ()))))
    return replace(model, name=name, graph=graph, warnings=(), offers=(), original=original)


def _in_present_order(source: meshio.Mesh, name: str) -> list[meshio.CellBlock]:
    """The first release left some cells' nodes in the order of their file. Its runs have no "misshapen"."""
    from antmesh.reading.formats import cells, gmsh, med

    def order(kind: Kind) -> Any:
        if name.lower().endswith("med") and kind.name in med.MED_TYPES:
            return np.argsort(med.med_order(kind))
        return gmsh.ORDERS.get(kind, slice(None)) if "gmsh:geometrical" in source.cell_data else slice(None)

    blocks = [
        meshio.CellBlock(block.type, block.data[:, order(kind)])
        if (kind := cells.kind_of(block)).width
        else block
        for block in source.cells
    ]
    return cells.upright_wedges(blocks, source.points)


def _is_numeric(values: Any) -> bool:
    return isinstance(values, np.ndarray) and values.dtype.kind in "biuf"


def _pack_cells(key: str, block: meshio.CellBlock) -> Arrays:
    if not block.type.startswith("polyhedron"):
        return {key: block.data}
    faces = [face for cell in block.data for face in cell]
    return {
        key: np.concatenate(faces),
        f"{key}/face_ends": np.cumsum([len(face) for face in faces]),
        f"{key}/cell_ends": np.cumsum([len(cell) for cell in block.data]),
    }


def _unpack_cells(key: str, arrays: Arrays) -> Any:
    if f"{key}/cell_ends" not in arrays:
        return arrays[key]
    faces, ends = np.split(arrays[key], arrays[f"{key}/face_ends"][:-1]), arrays[f"{key}/cell_ends"]
    return [faces[start:end] for start, end in zip([0, *ends[:-1]], ends, strict=True)]


def _checked_graph(arrays: Arrays) -> Graph:
    kinds = zip(Graph._fields, (np.int32, np.int32, np.int32, np.int64), strict=True)
    graph = Graph(*(arrays[f"graph/{name}"].astype(kind, casting="safe").ravel() for name, kind in kinds))
    matrix = to_matrix(graph).copy()
    matrix.check_format(full_check=True)
    matrix.sum_duplicates()
    weights = graph.vertex_weights
    sound = (
        matrix.nnz == len(graph.neighbours)
        and not matrix.diagonal().any()
        and (matrix != matrix.T).nnz == 0
        and graph.edge_weights.min(initial=1) >= 1
        and graph.edge_weights.sum(dtype=np.int64) <= 2 * MAX_EDGE_WEIGHT
        and weights.min() >= 0
        and 0 < weights.sum(dtype=np.float64) <= MAX_VERTEX_WEIGHT
    )
    if not sound:
        raise ValueError("not an undirected graph")
    return graph
