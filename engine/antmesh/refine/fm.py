"""Localised Fiduccia-Mattheyses search among all parts.

A search starts at one border vertex and spreads to the neighbours of what it moves. It always
makes the best move on offer, even at a loss, and in the end goes back to the lowest cut it saw.
"""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Bools, Ints, Longs
from antmesh.compiled.jit import helper, kernel, lean
from antmesh.compiled.rng import Random, shuffle
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.refine.borders import CUT, Borders, best_link, move_inline, tidy
from antmesh.refine.heap import Heap, clear, heap_size, new_heap, pop, put

SEARCHES, ROUND_BEGAN, MOVES = 0, 1, 2
HUB_EDGES = 48
"""A vertex with more edges is dear to move, so it is tried only once a round."""


class Search(NamedTuple):
    heap: Heap
    moved: Ints
    sources: Ints
    """With `moved`, the log of the present search."""
    tried: Ints
    """The last search that moved each vertex, whether or not the move was kept."""
    stirred: Bools
    """Whether a move was kept next to the vertex, so that it is worth another search."""
    counters: Longs


@kernel
def new_search(count: int) -> Search:
    moved, sources = np.empty(count, np.int32), np.empty(count, np.int32)
    tried, stirred = np.zeros(count, np.int32), np.ones(count, np.bool_)
    return Search(new_heap(count), moved, sources, tried, stirred, np.zeros(3, np.int64))


@kernel
def begin_round(borders: Borders, search: Search, random: Random) -> Ints:
    """The border vertices to search from, in random order."""
    seeds, count = np.empty(tidy(borders), np.int32), 0
    for index in range(len(seeds)):
        vertex = natural(borders.border[index])
        seeds[count] = vertex
        count += search.stirred[vertex]
        search.stirred[vertex] = False
    search.counters[ROUND_BEGAN] = search.counters[SEARCHES]
    shuffle(random, seeds[:count])
    return seeds[:count]


@lean
def search_from(
    graph: Graph, borders: Borders, limits: Longs, search: Search, seeds: Ints, patience: int, climb: float
) -> None:
    """Search from each seed that this round has not yet moved.

    A search ends after `patience` moves without a gain, or when it would be more than `climb`
    times the moving vertex's edge weight above its best cut.
    """
    for index in range(len(seeds)):
        seed = natural(seeds[index])
        if search.tried[seed] <= search.counters[ROUND_BEGAN]:
            _search(graph, borders, limits, search, seed, patience, climb)


@helper
def _search(
    graph: Graph, borders: Borders, limits: Longs, search: Search, seed: int, patience: int, climb: float
) -> None:
    search.counters[SEARCHES] += 1
    heap, number = search.heap, search.counters[SEARCHES]
    best, made, kept, gained_at, clock = borders.totals[CUT], 0, 0, 0, 0
    vertex, promised = seed, -(2**31)
    while True:
        target, joined = best_link(graph, borders, vertex, limits)
        gain, source = joined - borders.inner[vertex], borders.labels[vertex]
        if target >= 0 and gain < promised:
            put(heap, vertex, gain << 31)
        elif target >= 0 and borders.sizes[source] > 1:
            if borders.totals[CUT] - gain - best > climb * (joined + borders.inner[vertex]):
                break
            search.moved[made], search.sources[made], search.tried[vertex] = vertex, source, number
            move_inline(graph, borders, vertex, natural(target))
            made += 1
            if borders.totals[CUT] <= best:
                gained_at = made if borders.totals[CUT] < best else gained_at
                best, kept = borders.totals[CUT], made
            if made - gained_at >= patience:
                break
            clock = _offer_neighbours(graph, borders, limits, search, vertex, clock)
        if heap_size(heap) == 0:
            break
        promised, vertex = heap.keys[1] >> 31, pop(heap)
    clear(heap)
    search.counters[MOVES] += made
    for step in range(made - 1, kept - 1, -1):
        move_inline(graph, borders, natural(search.moved[step]), natural(search.sources[step]))
    for step in range(kept):
        for edge in edges_of(graph, natural(search.moved[step])):
            search.stirred[end_of(graph, edge)] = True


@helper
def _offer_neighbours(
    graph: Graph, borders: Borders, limits: Longs, search: Search, vertex: int, clock: int
) -> int:
    """Queue the neighbours that now gain more by moving. Among equal gains the latest goes first."""
    for edge in edges_of(graph, vertex):
        other = end_of(graph, edge)
        if borders.labels[other] == borders.labels[vertex]:
            continue
        hub = graph.starts[other + 1] - graph.starts[other] > HUB_EDGES
        if search.tried[other] > (search.counters[ROUND_BEGAN] if hub else search.counters[SEARCHES] - 1):
            continue
        target, joined = best_link(graph, borders, other, limits)
        if target >= 0:
            clock += 1
            put(search.heap, other, ((joined - borders.inner[other]) << 31) + clock)
    return clock
