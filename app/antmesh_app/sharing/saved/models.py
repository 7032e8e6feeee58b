"""A model as plain data. What is read back is checked like any other file."""

from dataclasses import fields, replace

import numpy as np

import antmesh
from antmesh import Model
from antmesh.arrays import Longs
from antmesh.graph.csr import Graph, to_matrix
from antmesh.graph.model import Offer
from antmesh.limits import MAX_EDGE_WEIGHT, MAX_VERTEX_WEIGHT
from antmesh.mesh.building import check_size
from antmesh.reading.models import Options
from antmesh_app.sharing.saved.meshes import pack_mesh, unpack_mesh
from antmesh_app.sharing.saved.originals import pack_original, unpack_original
from antmesh_app.sharing.saved.values import (
    Array,
    Arrays,
    Record,
    damaged,
    indices,
    pack_texts,
    shaped,
    starts_of,
    typed,
    typed_fields,
    unpack_texts,
)


def pack_model(model: Model) -> tuple[Record, Arrays]:
    """The graph is stored even beside a mesh: a replay depends on the order of its edges."""
    record: Record = {key: getattr(model, key) for key in ("name", "warnings", "reading_warnings", "offers")}
    arrays: Arrays = {f"graph/{name}": array for name, array in model.graph._asdict().items()}
    for name in ("coordinates", "loads", "periodic_pairs"):
        if (array := getattr(model, name)) is not None:
            arrays[name] = array
    if model.vertex_names is not None:
        arrays |= pack_texts("vertex_names", model.vertex_names)
    if model.mesh is not None:
        record["options"] = {
            field.name: getattr(model if hasattr(model, field.name) else model.mesh, field.name)
            for field in fields(Options)
        }
        record["mesh"], more = pack_mesh(model.mesh.source)
        arrays |= more
    if model.original is not None:
        record["original"], more = pack_original(model.original)
        arrays |= more
    return record, arrays


def unpack_model(record: Record, arrays: Arrays) -> Model:
    name, graph = typed(record["name"], str, "name"), _checked_graph(arrays)
    count = graph.vertex_count
    if "mesh" in record:
        source = unpack_mesh(record["mesh"], arrays)
        model = antmesh.load(source, **checked_options(record["options"]))
        if model.graph.vertex_count != count:
            raise damaged("its graph is not that of its mesh")
        if "original" in record:
            model = replace(model, original=unpack_original(record["original"], arrays, source))
    else:
        points = arrays.get("coordinates")
        model = antmesh.load(Model(name, graph), coordinates=points)
    if (pairs := arrays.get("periodic_pairs")) is not None:
        pairs = indices(shaped(pairs, "periodic pairs", None, 2), count, "periodic pairs").astype(np.int32)
    return replace(
        model,
        name=name,
        graph=graph,
        loads=_checked_loads(arrays["loads"], graph) if "loads" in arrays else None,
        vertex_names=unpack_texts("vertex_names", arrays, count) if "vertex_names" in arrays else None,
        periodic_pairs=pairs,
        offers=tuple(
            Offer(typed(text, str, "offer"), checked_options(each)) for text, each in record["offers"]
        ),
        **{key: typed(record[key], tuple[str, ...], key) for key in ("warnings", "reading_warnings")},
    )


def checked_options(stored: Record) -> Record:
    """Keywords of `load` that say how a mesh becomes a graph. None of them can name a file."""
    options = typed_fields(stored, Options)
    for name, value in options.items():  # One at a time: an origin gathers those of several reloads.
        Options(**{name: value})
    return options


def checked_weights(array: Array, count: int, most: int = MAX_VERTEX_WEIGHT) -> Longs:
    weights = indices(shaped(array, "weights", count), most + 1, "weights").astype(np.int64)
    if not 0 < weights.sum(dtype=np.float64) <= most:
        raise damaged("its weights are out of range")
    return weights


def _checked_loads(array: Array, graph: Graph) -> Longs:
    columns = shaped(array, "weights", graph.vertex_count, None).T
    loads = np.column_stack([checked_weights(column, graph.vertex_count) for column in columns])
    if len(columns) < 2 or not np.array_equal(loads[:, 0], graph.vertex_weights):
        raise damaged("its weights are not those of its graph")
    return loads


def _checked_graph(arrays: Arrays) -> Graph:
    starts, neighbours, edge_weights, weights = (arrays[f"graph/{name}"] for name in Graph._fields)
    check_size(count := len(weights), "vertices")
    ends = len(shaped(neighbours, "edges", None))
    graph = Graph(
        starts_of(np.diff(shaped(starts, "edges", count + 1)), ends, "edges").astype(np.int32),
        indices(neighbours, count, "edges").astype(np.int32),
        indices(shaped(edge_weights, "edge weights", ends), 2**31, "edge weights", 1).astype(np.int32),
        checked_weights(weights, count),
    )
    matrix = to_matrix(graph).copy()
    matrix.sum_duplicates()
    if matrix.nnz != ends or matrix.diagonal().any() or (matrix != matrix.T).nnz:
        raise damaged("its graph is not an undirected one")
    if graph.edge_weights.sum(dtype=np.int64) > 2 * MAX_EDGE_WEIGHT:
        raise damaged("its edge weights are out of range")
    return graph
