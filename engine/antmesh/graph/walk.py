"""Walking a graph in a hot loop.

numba tests every signed index for being negative. These helpers tell the compiler that none is.
"""

import numpy as np

from antmesh.compiled.jit import inlined
from antmesh.graph.csr import Graph


@inlined
def natural(index: int) -> int:
    """The same number, which must not be negative."""
    return np.int64(np.uint32(index))  # type: ignore[return-value]


@inlined
def edges_of(graph: Graph, vertex: int) -> range:
    return range(np.int64(np.uint32(graph.starts[vertex])), np.int64(np.uint32(graph.starts[vertex + 1])))


@inlined
def end_of(graph: Graph, edge: int) -> int:
    return np.int64(np.uint32(graph.neighbours[np.uint32(edge)]))  # type: ignore[return-value]
