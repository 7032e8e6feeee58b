"""The localised FM search of `refine.fm`, by the ledger's gains and within all of its limits."""

from antmesh.arrays import Ints
from antmesh.compiled.jit import helper, lean
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.multilevel.priced.ledger import Ledger, gain_of, has_room, may_leave, transfer
from antmesh.multilevel.terms import PINNED
from antmesh.refine.borders import Borders, links_of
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

_CLOCK_BITS = 20


@lean
def search_by_ledger(
    graph: Graph, borders: Borders, ledger: Ledger, search: Search, seeds: Ints, patience: int, climb: float
) -> None:
    for index in range(len(seeds)):
        seed = natural(seeds[index])
        if search.marks[seed] & TRIED == 0:
            _search(graph, borders, ledger, search, seed, patience, climb)


@lean
def best_move(graph: Graph, borders: Borders, ledger: Ledger, vertex: int) -> tuple[int, float, int]:
    """The linked part with room that it gains most by joining, or -1; that gain; and the link's weight."""
    best, most, joined = -1, -PINNED, 0
    if ledger.stays[vertex] != PINNED:
        for link in links_of(graph, borders, vertex):
            part, weight = natural(borders.link_parts[link]), natural(borders.link_weights[link])
            if has_room(ledger, vertex, part):
                gain = gain_of(borders, ledger, vertex, part, weight)
                if gain > most or (gain == most and borders.weights[part] < borders.weights[best]):
                    best, most, joined = part, gain, weight
    return best, most, joined


@helper
def key_of(gain: float) -> int:
    """A heap's key, with its low bits free to break ties."""
    return _rounded(gain) << _CLOCK_BITS


@helper
def _rounded(gain: float) -> int:
    return int(min(max(gain * 256, -(2.0**42)), 2.0**42))


@helper
def _search(
    graph: Graph, borders: Borders, ledger: Ledger, search: Search, seed: int, patience: int, climb: float
) -> None:
    begin_search(search)
    offer(search, seed, -(2**43))
    above, made, kept, strain = 0.0, 0, 0, 0
    while search.queue[0] and strain < patience * LEVEL_MOVES:
        vertex, promised = take_offer(search)
        if search.marks[vertex] & LOCKED:
            continue
        target, gain, joined = best_move(graph, borders, ledger, vertex)
        if target >= 0 and _rounded(gain) < promised:
            offer(search, vertex, _rounded(gain))
        elif target >= 0 and above - gain > climb * (joined + borders.inner[vertex]):
            break
        elif target >= 0 and may_leave(graph, borders, ledger, vertex):
            log_move(search, made, vertex, borders.labels[vertex])
            transfer(graph, borders, ledger, vertex, target)
            made, above, strain = made + 1, above - gain, strain + (LEVEL_MOVES if gain < 0 else 1)
            if above <= 0:
                above, kept, strain = 0.0, made, 0 if above < -1e-9 else strain
            for edge in edges_of(graph, vertex):
                other = end_of(graph, edge)
                if borders.labels[other] != target and is_free(graph, search, other):
                    part, gain, _ = best_move(graph, borders, ledger, other)
                    if part >= 0:
                        offer(search, other, _rounded(gain))
    for step in range(made - 1, -1, -1):
        vertex = natural(search.moved[step])
        search.marks[vertex] ^= LOCKED
        if step >= kept:
            transfer(graph, borders, ledger, vertex, natural(search.sources[step]))
            continue
        for edge in edges_of(graph, vertex):
            search.marks[end_of(graph, edge)] |= STIRRED
