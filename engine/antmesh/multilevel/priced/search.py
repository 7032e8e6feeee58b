"""The localised FM search of `refine.fm`, by the ledger's gains and within all of its limits."""

from antmesh.arrays import Ints
from antmesh.compiled.jit import helper, lean
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.multilevel.priced.ledger import Ledger, gain_of, has_room, may_leave, transfer
from antmesh.multilevel.terms import PINNED
from antmesh.refine.borders import Borders, links_of
from antmesh.refine.fm import HUB_EDGES, MOVES, ROUND_BEGAN, SEARCHES, Search
from antmesh.refine.heap import clear, heap_size, pop, put

_CLOCK_BITS = 20


@lean
def search_by_ledger(
    graph: Graph, borders: Borders, ledger: Ledger, search: Search, seeds: Ints, patience: int, climb: float
) -> None:
    for index in range(len(seeds)):
        seed = natural(seeds[index])
        if search.tried[seed] <= search.counters[ROUND_BEGAN]:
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
    return int(min(max(gain * 256, -(2.0**42)), 2.0**42)) << _CLOCK_BITS


@helper
def _search(
    graph: Graph, borders: Borders, ledger: Ledger, search: Search, seed: int, patience: int, climb: float
) -> None:
    search.counters[SEARCHES] += 1
    heap, number = search.heap, search.counters[SEARCHES]
    above, made, kept, gained_at, clock = 0.0, 0, 0, 0, 0
    vertex, promised = seed, -(2**62)
    while made - gained_at < patience:
        target, gain, joined = best_move(graph, borders, ledger, vertex)
        if target >= 0 and key_of(gain) < promised:
            put(heap, vertex, key_of(gain))
        elif target >= 0 and above - gain > climb * (joined + borders.inner[vertex]):
            break
        elif target >= 0 and may_leave(graph, borders, ledger, vertex):
            search.moved[made], search.sources[made], search.tried[vertex] = (
                vertex,
                borders.labels[vertex],
                number,
            )
            transfer(graph, borders, ledger, vertex, target)
            made, above = made + 1, above - gain
            if above <= 0:
                above, kept, gained_at = 0.0, made, made if above < -1e-9 else gained_at
            for edge in edges_of(graph, vertex):
                other, clock = end_of(graph, edge), (clock + 1) % (1 << _CLOCK_BITS)
                hub = graph.starts[other + 1] - graph.starts[other] > HUB_EDGES
                spent = search.tried[other] > (search.counters[ROUND_BEGAN] if hub else number - 1)
                if not spent and borders.labels[other] != target:
                    part, gain, _ = best_move(graph, borders, ledger, other)
                    if part >= 0:
                        put(heap, other, key_of(gain) + clock)
        if heap_size(heap) == 0:
            break
        promised, vertex = heap.keys[1] >> _CLOCK_BITS << _CLOCK_BITS, pop(heap)
    clear(heap)
    search.counters[MOVES] += made
    for step in range(made - 1, kept - 1, -1):
        transfer(graph, borders, ledger, natural(search.moved[step]), natural(search.sources[step]))
    for step in range(kept):
        for edge in edges_of(graph, natural(search.moved[step])):
            search.stirred[end_of(graph, edge)] = True
