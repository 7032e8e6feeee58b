"""Connected pieces of a graph's parts."""

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.jit import kernel
from antmesh.graph.csr import Graph


@kernel
def label_pieces(graph: Graph, labels: Ints) -> tuple[int, Ints]:
    """How many connected pieces the parts form, and the piece of each vertex.

    SciPy's components would need a copy of the graph without its cut edges, and searches ask often.
    """
    pieces = np.full(len(labels), -1, np.int32)
    stack = np.empty(len(labels), np.int32)
    count = 0
    for root in range(len(labels)):
        if pieces[root] >= 0:
            continue
        pieces[root], stack[0], size = count, root, 1
        while size:
            size -= 1
            vertex = stack[size]
            for edge in range(graph.starts[vertex], graph.starts[vertex + 1]):
                other = graph.neighbours[edge]
                if pieces[other] < 0 and labels[other] == labels[root]:
                    pieces[other], stack[size] = count, other
                    size += 1
        count += 1
    return count, pieces


def count_pieces(graph: Graph, labels: Ints) -> int:
    return int(label_pieces(graph, labels)[0])
