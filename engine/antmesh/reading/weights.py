"""Vertex weights from a field, an array or a file."""

from dataclasses import replace
from typing import Any

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.reading.columns import protecting, read_column, refuse_any, vertex_place, wrong_length

MAX_TOTAL = 10**14
"""Sums up to this are exact in floating point, with room for any imbalance."""
_FINE_ENOUGH = 1000
"""Rounding weights of this mean moves their sum by 0.05% at most."""


def read_weights(model: Model, source: Any) -> Longs:
    """A whole weight for each graph vertex. Fractions, such as areas, are scaled by a power of ten."""
    column = read_column(model, source, "weights")
    if column.place not in (None, vertex_place(model)):
        graph = "nodal" if column.place == "nodes" else "dual"
        raise InputError(f"{column.origin} is on the {column.place}. It can weigh the {graph} graph only.")
    if len(column.values) != model.graph.vertex_count:
        raise wrong_length(model, column, "weights")
    refuse_any(column, (column.values < 0) | (column.values > 1e100), "A weight must be from 0 to 1e100.")
    if column.values.max() < 1e-100:
        raise InputError(f"{column.origin}: every weight is 0, which leaves nothing to balance.")
    return _whole(column.values)


def weighted(model: Model, source: Any) -> Model:
    """The model with these weights; the same model if `source` is None."""
    if source is None:
        return model
    graph = model.graph._replace(vertex_weights=read_weights(model, source))
    return replace(protecting(model, source), graph=graph)


def _whole(weights: Floats) -> Longs:
    while weights.sum() > MAX_TOTAL:
        weights = weights / 10
    while weights.mean() < _FINE_ENOUGH and not np.allclose(weights, np.rint(weights), rtol=1e-6, atol=0):
        weights = weights * 10
    return np.rint(weights).astype(np.int64)
