"""Corridors that join a stray piece to its part, for pieces that cannot be given away."""

import numpy as np

from antmesh.arrays import Bools, Ints
from antmesh.compiled.jit import kernel
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.multilevel.priced.ledger import Ledger, may_leave, transfer
from antmesh.multilevel.terms import PINNED
from antmesh.refine.borders import Borders
from antmesh.refine.heap import clear, heap_size, new_heap, pop, put

BORDER, INTERIOR, NECK = 1, 6, 200
"""What a corridor pays for a vertex. Along the borders of other parts it cuts none of them in two."""


@kernel
def build_bridges(graph: Graph, borders: Borders, ledger: Ledger, strays: Ints, mainland: Bools) -> None:
    """From each of the vertices `strays`, take the cheapest path to its own part's `mainland`."""
    labels, count = borders.labels, len(mainland)
    heap, before, seen = new_heap(count), np.empty(count, np.int32), np.zeros(count, np.int32)
    budget = 20 * count + 100_000
    for number in range(len(strays)):
        root, end = natural(strays[number]), -1
        part, before[root], seen[root] = labels[root], -1, number + 1
        put(heap, root, 0)
        while heap_size(heap) and end < 0 and budget > 0:
            reached, vertex = heap.keys[1], pop(heap)
            end, budget = vertex if mainland[vertex] and labels[vertex] == part else -1, budget - 1
            for edge in edges_of(graph, vertex):
                other, price = end_of(graph, edge), 0
                if seen[other] > number:
                    continue
                if labels[other] != part:
                    if ledger.stays[other] == PINNED or borders.sizes[labels[other]] == 1:
                        continue
                    price = BORDER if borders.link_counts[other] else INTERIOR
                    price += 0 if may_leave(graph, borders, ledger, other) else NECK
                before[other], seen[other] = vertex, number + 1
                put(heap, other, reached - price)
        clear(heap)
        while end >= 0:
            if labels[end] != part and borders.sizes[labels[end]] > 1:
                transfer(graph, borders, ledger, end, part)
            mainland[end], end = True, int(before[end])
