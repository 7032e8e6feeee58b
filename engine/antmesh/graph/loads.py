"""Several weights at once: tables with a row for each vertex or part, and a column for each load."""

import numpy as np
from numpy.typing import ArrayLike

from antmesh.arrays import Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import part_targets


def load_table(graph: Graph, loads: Longs | None) -> Longs:
    """`loads`, or else the graph's one weight as a column."""
    return graph.vertex_weights[:, None] if loads is None else loads


def sum_rows(loads: Longs, groups: Ints, count: int) -> Longs:
    """The loads of each group, leaving out group -1."""
    bins, sums = groups + 1, np.empty((count, loads.shape[1]), np.int64)
    for column in range(loads.shape[1]):
        sums[:, column] = np.bincount(bins, loads[:, column], count + 1)[1:]
    return sums


def load_targets(loads: Longs, k: int, sizes: ArrayLike | None) -> Longs:
    return np.column_stack([part_targets(int(total), k, sizes) for total in loads.sum(axis=0)])
