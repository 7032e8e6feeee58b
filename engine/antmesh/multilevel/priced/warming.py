"""Compiling this folder's kernels before a clock starts."""

from functools import cache

import numpy as np

from antmesh.compiled import rng
from antmesh.graph.csr import from_edges
from antmesh.multilevel.priced.books import Books
from antmesh.multilevel.priced.mending import mend
from antmesh.multilevel.terms import PINNED, Terms
from antmesh.refine.search import first_marks, new_search


@cache
def compile_prices() -> None:
    """Mend a path whose ends are pinned to one part. That is hopeless, so everything is tried."""
    import scipy.optimize  # noqa: F401

    graph, ends = from_edges(6, range(5), range(1, 6)), np.arange(6) % 5 == 0
    homes, stays = ends.astype(np.int32) - 1, np.where(ends, PINNED, 0)
    terms = Terms(np.ones((6, 1), np.int64), np.full((2, 1), 3), np.ones(1, np.int64), homes, stays, None)
    labels = np.zeros(6, np.int32)
    list(Books(graph, terms, labels.copy(), False).leap())
    mend(graph, terms, labels, True, rng.seeded(0))
    Books(graph, terms, labels, False).search_from(new_search(first_marks(6), 2), labels, 1, 1.0)


def prices_are_compiled() -> bool:
    return compile_prices.cache_info().currsize > 0
