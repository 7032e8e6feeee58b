"""Vertex weights from a field, an array or a file."""

from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.reading.columns import check_fits, field_names, protecting, read_column, refuse_any

MAX_TOTAL = 10**14
"""Sums up to this are exact in floating point, with room for any imbalance."""
_FINE_ENOUGH = 1000
"""Rounding weights of this mean moves their sum by 0.05% at most."""


def read_weights(model: Model, source: Any) -> Longs:
    """A whole weight for each graph vertex. Fractions, such as areas, are scaled by a power of ten."""
    return _columns(model, source, wide=False)[0]


def read_loads(model: Model, source: Any) -> Longs:
    """A column for each weight, from a table or a list of fields, files and arrays. Each is scaled alone."""
    return np.column_stack([each for one in _sources(model, source) for each in _columns(model, one, True)])


def weighted(model: Model, source: Any) -> Model:
    """The model with these weights; the same model if `source` is None."""
    if source is None:
        return model
    loads = read_loads(model, source)
    graph = model.graph._replace(vertex_weights=loads[:, 0].copy())
    model = protecting(model, *_sources(model, source))
    return replace(model, graph=graph, loads=loads if loads.shape[1] > 1 else None)


def _sources(model: Model, source: Any) -> list[Any]:
    """A list is of several sources, unless it holds a number or a row for each vertex."""
    if isinstance(source, str):
        fields, names = field_names(model), [name.strip() for name in source.split(",")]
        return names if source not in fields and set(names) <= set(fields) else [source]
    if isinstance(source, list | tuple) and source:
        columns = len(source) != model.graph.vertex_count and isinstance(source[0], list | tuple | np.ndarray)
        if isinstance(source[0], str | PathLike) or (columns and len(source[0]) == model.graph.vertex_count):
            return [
                each for one in source for each in (_sources(model, one) if isinstance(one, str) else [one])
            ]
    return [source]


def _columns(model: Model, source: Any, wide: bool) -> list[Longs]:
    column = read_column(model, source, "weights", wide)
    check_fits(model, column, "weights")
    refuse_any(column, (column.values < 0) | (column.values > 1e100), "A weight must be from 0 to 1e100.")
    table = column.values.reshape(len(column.values), -1).T
    for number in np.flatnonzero(table.max(axis=1) < 1e-100)[:1]:
        place = f" in column {number + 1}" * (len(table) > 1)
        raise InputError(f"{column.origin}: every weight is 0{place}, which leaves nothing to balance.")
    return [_whole(weights) for weights in table]


def _whole(weights: Floats) -> Longs:
    while weights.sum() > MAX_TOTAL:
        weights = weights / 10
    while weights.mean() < _FINE_ENOUGH and not np.allclose(weights, np.rint(weights), rtol=1e-6, atol=0):
        weights = weights * 10
    return np.rint(weights).astype(np.int64)
