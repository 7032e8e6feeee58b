"""Filling parts that ended very light. Limits only cap a part, so the others' spare room can starve one."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled import rng
from antmesh.graph.csr import Graph, from_edges, to_matrix
from antmesh.graph.quotient import quotient
from antmesh.multilevel.polishing import refine
from antmesh.refine.borders import move, survey

LIGHT = 0.5
"""A part is light below this much of its share, less the imbalance that was allowed."""
FLOORS = 0.75, 0.5


def light_parts(weights: Longs, targets: Longs, imbalance: float) -> Longs:
    return np.flatnonzero(weights < (LIGHT - imbalance) * _shares(weights, targets))


def fuller(graph: Graph, labels: Ints, light: Longs, targets: Longs) -> Iterator[Ints]:
    """Partitions in which the nearest parts have topped up the light ones, fullest first."""
    parts = quotient(graph, labels, len(targets))
    for floor in FLOORS:
        filled, floors = labels.copy(), floor * _shares(parts.vertex_weights, targets)
        refine(graph, filled, _topped_up(parts, light, floors), rng.seeded(0))
        yield filled


@cache
def compile_filling() -> None:
    """Few runs need it or trade single vertices, so both are compiled in advance only against the clock."""
    path, labels = from_edges(12, range(11), range(1, 12)), (np.arange(12) > 0).astype(np.int32)
    next(fuller(path, labels, np.zeros(1, np.int64), np.full(2, 6)))
    move(path, survey(path, labels, 2), 1, 0)


def _shares(weights: Longs, targets: Longs) -> Floats:
    return targets * (weights.sum() / max(1, targets.sum()))


def _topped_up(parts: Graph, light: Longs, floors: Floats) -> Longs:
    from scipy.sparse.csgraph import breadth_first_order  # Slow to import, and seldom needed.

    weights, least, touching = parts.vertex_weights.copy(), np.ceil(floors).astype(np.int64), to_matrix(parts)
    for part in light:
        nearest = breadth_first_order(touching, part, return_predecessors=False)[1:]
        spare = (weights - least)[nearest].clip(0)
        given = np.diff(spare.cumsum().clip(0, least[part] - weights[part]), prepend=0)
        weights[nearest] -= given
        weights[part] += given.sum()
    return weights
