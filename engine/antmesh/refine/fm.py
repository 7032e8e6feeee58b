"""Localised Fiduccia-Mattheyses search among a range of parts.

A search starts at one border vertex and spreads to the neighbours of what it moves. It always
makes the best move on offer, even at a loss, and in the end goes back to the lowest cut it saw.
Of a vertex outside its range it heeds only that it is outside, so searches in other ranges may run at once.
"""

from antmesh.arrays import Ints
from antmesh.compiled.jit import helper, lean
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.refine.front import Front, shift
from antmesh.refine.search import (
    LEVEL_MOVES,
    LOCKED,
    STIRRED,
    TRIED,
    Search,
    begin_search,
    is_free,
    log_move,
    offer,
    take_offer,
)

ENTRY_SHARE, ENTRY_EDGES = 0.3, 1.8
"""A search's first move may climb only this share of `climb`, plus this many mean edges' share."""

Parts = tuple[int, int]
"""The first of a range of parts, and the one after its last."""


@lean
def search_from(
    graph: Graph, front: Front, parts: Parts, search: Search, seeds: Ints, patience: int, climb: float
) -> None:
    """Search from each seed that this round has not yet moved, and strike it out as -1.

    Seeds lie in the range of parts, and one that touches another part is left for later. A search ends after
    `patience` losing moves without a gain, or when it would be more than `climb` times the moving vertex's
    edge weight above its best cut.
    """
    entry = climb * min(1.0, ENTRY_SHARE + ENTRY_EDGES * len(front.labels) / (1 + len(graph.neighbours)))
    whole = parts[1] - parts[0] == len(front.sizes)
    for index in range(len(seeds)):
        seed = natural(seeds[index])
        if search.marks[seed] & TRIED == 0 and _within_reach(front, seed, 0, entry):
            if not whole and _touches_others(graph, front, parts, seed):
                continue
            _search(graph, front, parts, search, seed, patience, climb)
        seeds[index] = -1


@helper
def _search(
    graph: Graph, front: Front, parts: Parts, search: Search, seed: int, patience: int, climb: float
) -> None:
    begin_search(search)
    offer(search, seed, -(2**31))
    above, made, kept, strain = 0, 0, 0, 0
    while search.queue[0] and strain < patience * LEVEL_MOVES:
        vertex, promised = take_offer(search)
        if search.marks[vertex] & LOCKED:
            continue
        source, target, joined = natural(front.labels[vertex]), 0, natural(front.outer[vertex])
        if joined - front.inner[vertex] >= promised:
            target, joined = _best_target(graph, front, parts, search.ties, vertex)
        gain = joined - front.inner[vertex]
        if target < 0 or front.sizes[source] == 1:
            continue
        if gain < promised:
            offer(search, vertex, gain)
            continue
        if above - gain > climb * (joined + front.inner[vertex]):
            break
        log_move(search, made, vertex, source)
        shift(graph, front, vertex, natural(target))
        made, above, strain = made + 1, above - gain, strain + (LEVEL_MOVES if gain < 0 else 1)
        if above <= 0:
            above, kept, strain = 0, made, 0 if above < 0 else strain
        for edge in edges_of(graph, vertex):
            other = end_of(graph, edge)
            part = front.labels[other]
            hopeful = (part != target) & _among(parts, part) & _within_reach(front, other, above, climb)
            if hopeful and is_free(graph, search, other):
                offer(search, other, front.outer[other] - front.inner[other])
    for step in range(made - 1, -1, -1):
        vertex = natural(search.moved[natural(step)])
        search.marks[vertex] ^= LOCKED
        if step >= kept:
            shift(graph, front, vertex, natural(search.sources[natural(step)]))
            continue
        for edge in edges_of(graph, vertex):
            other = end_of(graph, edge)
            if _among(parts, front.labels[other]):
                search.marks[other] |= STIRRED


@helper
def _best_target(graph: Graph, front: Front, parts: Parts, ties: Ints, vertex: int) -> tuple[int, int]:
    """The most strongly tied part that has room for the vertex, or -1, and the weight of that tie."""
    own, lowest, highest = front.labels[vertex], 2**31, -1
    for edge in edges_of(graph, vertex):
        part = front.labels[end_of(graph, edge)]
        lowest, highest = (
            min(lowest, 2**31 if part == own else part),
            max(highest, -1 if part == own else part),
        )
    weight = graph.vertex_weights[vertex]
    if lowest >= highest:
        fits = _among(parts, highest) and front.excess[natural(highest)] + weight <= 0
        return highest if fits else -1, natural(front.outer[vertex])
    for edge in edges_of(graph, vertex):
        ties[natural(front.labels[end_of(graph, edge)])] += graph.edge_weights[edge]
    ties[natural(own)], best, strongest = 0, -1, 0
    for edge in edges_of(graph, vertex):
        part = natural(front.labels[end_of(graph, edge)])
        tie, ties[part] = natural(ties[part]), 0
        fits = tie >= max(1, strongest) and _among(parts, part) and front.excess[part] + weight <= 0
        if fits and (tie > strongest or front.excess[part] < front.excess[best]):
            best, strongest = part, tie
    return best, strongest


@helper
def _within_reach(front: Front, vertex: int, above: int, climb: float) -> bool:
    inner, outer = front.inner[vertex], front.outer[vertex]
    return above + inner - outer <= climb * (inner + outer)


@helper
def _touches_others(graph: Graph, front: Front, parts: Parts, vertex: int) -> bool:
    inside = True
    for edge in edges_of(graph, vertex):
        inside &= _among(parts, front.labels[end_of(graph, edge)])
    return not inside


@helper
def _among(parts: Parts, part: int) -> bool:
    return (parts[0] <= part) & (part < parts[1])
