"""Pairwise Kernighan-Lin, as in Figures 3.3 and 3.4 of the ABMGP thesis."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Bools, Ints, Longs
from antmesh.compiled.jit import helper, lean
from antmesh.compiled.rng import Random, permutation
from antmesh.graph.csr import Graph, edge_sources
from antmesh.graph.quotient import group_members, quotient
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.refine.borders import CUT, Borders, link_weight, move, survey
from antmesh.refine.heap import Heap, clear, heap_size, new_heap, pop, put

PATIENCE = 300
"""A pass ends after this many fruitless moves, however large the parts are."""
_HASTY_PATIENCE, _HASTY_SWEEPS = 20, 4
_RETRIES = 6
"""Ties fall differently in each sweep, so a fruitless one is repeated this many times in all."""
_LARGEST_STEM = 256
_SLICE_WORK = 100_000

Pair = tuple[int, int]


class Pairing(NamedTuple):
    floors: Longs
    limits: Longs
    hasty: bool
    stems: Bools
    """The vertices that leaves hang from."""
    members: Ints
    firsts: Ints
    """The vertices of each part as the sweep began, and where each part starts among them."""
    moved: Ints
    locked: Bools
    improved: Bools
    """Whether each part has changed in this sweep."""
    offers: Longs
    """How many gains have been queued. Of equal gains the latest wins, which keeps a pass local."""


def pairwise_kernighan_lin(
    graph: Graph,
    labels: Ints,
    floors: Longs,
    limits: Longs,
    random: Random,
    kl_ratio: int,
    hasty: bool = False,
    pins: Ints | None = None,
) -> Iterator[None]:
    """Improve `labels` in place until no pair of parts can be improved, pausing now and then.

    A pass makes at most n / `kl_ratio` swaps. Parts stay between their floors and limits, or come no
    further from them than they were. If `hasty`, there are only a few sweeps, and a pass starts from
    the border between its two parts and has patience in proportion to it.
    """
    count, k = len(labels), len(limits)
    borders, heaps = survey(graph, labels, k), (new_heap(count), new_heap(count))
    moved, locked, changed = np.empty(count, np.int32), np.zeros(count, np.bool_), np.ones(k, np.bool_)
    if pins is not None:
        locked |= pins >= 0
    stems, sweeps, retries = _stems(graph), 0, 0 if hasty else _RETRIES
    while changed.any() and not (hasty and sweeps == _HASTY_SWEEPS):
        sweeps += 1
        pairs = pairs_by_cut(graph, labels, changed)
        changed, done = np.zeros(k, np.bool_), 0
        members, firsts = _members_from_anywhere(labels, k, random)
        pairing = Pairing(
            floors, limits, hasty, stems, members, firsts, moved, locked, changed, np.zeros(1, np.int64)
        )
        while done < len(pairs):
            done += _optimize_pairs(graph, borders, pairing, heaps, pairs[done:], max(count // kl_ratio, 1))
            yield
        if retries and not changed.any():
            changed[:], retries = True, retries - 1


def _stems(graph: Graph) -> Bools:
    degrees, stems = np.diff(graph.starts), np.zeros(graph.vertex_count, np.bool_)
    stems[graph.neighbours[graph.starts[:-1][degrees == 1]]] = True
    return stems & (degrees <= _LARGEST_STEM)


def _members_from_anywhere(labels: Ints, k: int, random: Random) -> tuple[Ints, Ints]:
    """Each part's vertices, counted from a random one, so that ties do not fall the same way every time."""
    members, firsts = group_members(labels, k)
    parts, sizes = labels[members], np.diff(firsts)
    turns = permutation(random, len(labels))[:k]
    return members[firsts[parts] + (np.arange(len(labels)) + turns[parts]) % sizes[parts]], firsts


def pairs_by_cut(graph: Graph, labels: Ints, wanted: Bools) -> Ints:
    """The pairs of adjacent parts, one of them `wanted`, those with the most cut between them first."""
    parts = quotient(graph, labels, len(wanted))
    first, second = edge_sources(parts), parts.neighbours
    chosen = np.flatnonzero((first < second) & (wanted[first] | wanted[second]))
    chosen = chosen[np.argsort(-parts.edge_weights[chosen], kind="stable")]
    return np.column_stack([first[chosen], second[chosen]])


@lean
def _optimize_pairs(
    graph: Graph, borders: Borders, pairing: Pairing, heaps: tuple[Heap, Heap], pairs: Ints, swaps: int
) -> int:
    """Optimize a slice's worth of the pairs, and say how many."""
    pairing.offers[0] = 0
    for index in range(len(pairs)):
        if optimize(graph, borders, pairing, heaps, (pairs[index, 0], pairs[index, 1]), swaps):
            pairing.improved[pairs[index, 0]] = pairing.improved[pairs[index, 1]] = True
        if pairing.offers[0] > _SLICE_WORK:
            return index + 1
    return len(pairs)


@helper
def optimize(
    graph: Graph, borders: Borders, pairing: Pairing, heaps: tuple[Heap, Heap], pair: Pair, swaps: int
) -> bool:
    """One pass over two parts: swap the best vertices, each once, and keep the best prefix of the swaps.

    A swap is a move and the best move back, so g(a, b) = g_a + g_b - 2δ(a, b) needs no search over
    pairs. Where the limits leave room no move back is needed, and unequal weights may call for several.
    """
    patience = _HASTY_PATIENCE if pairing.hasty else PATIENCE
    for side in range(2):
        for index in range(pairing.firsts[pair[side]], pairing.firsts[pair[side] + 1]):
            vertex = natural(pairing.members[index])
            if not pairing.hasty or link_weight(graph, borders, vertex, pair[1 - side]):
                _queue(graph, borders, pairing, heaps, pair, vertex)
                patience += 1
        for index in range(pairing.firsts[pair[side]], pairing.firsts[pair[side] + 1]):
            vertex = natural(pairing.members[index])
            if pairing.stems[vertex] and link_weight(graph, borders, vertex, pair[1 - side]):
                _queue_leaves(graph, borders, pairing, heaps, pair, vertex)
    best_excess, best_cut = abs(_strain(borders, pairing, pair)), borders.totals[CUT]
    kept = gained = made = 0
    while made < 2 * swaps and made - (gained if pairing.hasty else kept) < min(patience, PATIENCE):
        side = _giving_side(borders, pairing, heaps, pair)
        if heap_size(heaps[side]) == 0 or borders.sizes[pair[side]] == 1:
            break
        vertex = pop(heaps[side])
        pairing.moved[made], pairing.locked[vertex] = vertex, True
        made += 1
        move(graph, borders, vertex, natural(pair[1 - side]))
        for edge in edges_of(graph, vertex):
            other = end_of(graph, edge)
            _queue(graph, borders, pairing, heaps, pair, other)
            if pairing.stems[other] and borders.labels[other] == pair[side]:
                _queue_leaves(graph, borders, pairing, heaps, pair, other)
        excess = abs(_strain(borders, pairing, pair))
        if excess < best_excess or (excess == best_excess and borders.totals[CUT] < best_cut):
            best_excess, best_cut, gained = excess, borders.totals[CUT], made
        if excess == best_excess and borders.totals[CUT] == best_cut:
            kept = made  # The longest of equally good prefixes, so that the next pass starts elsewhere.
    for index in range(made - 1, -1, -1):
        vertex = natural(pairing.moved[index])
        pairing.locked[vertex] = False
        if index >= kept:
            move(graph, borders, vertex, pair[0] + pair[1] - borders.labels[vertex])
    clear(heaps[0])
    clear(heaps[1])
    return gained > 0


@helper
def _queue(
    graph: Graph, borders: Borders, pairing: Pairing, heaps: tuple[Heap, Heap], pair: Pair, vertex: int
) -> None:
    """Queue the vertex by its gain, if it may move."""
    part = borders.labels[vertex]
    if pairing.locked[vertex] or (part != pair[0] and part != pair[1]):
        return
    link = link_weight(graph, borders, vertex, pair[0] + pair[1] - part)
    pairing.offers[0] += 1
    key = ((link - borders.inner[vertex]) << 31) + pairing.offers[0]
    put(heaps[0] if part == pair[0] else heaps[1], vertex, key)


@lean
def _queue_leaves(
    graph: Graph, borders: Borders, pairing: Pairing, heaps: tuple[Heap, Heap], pair: Pair, stem: int
) -> None:
    """A stem moves only after its leaves, and all leaves tie. So those at the border must come first."""
    for edge in edges_of(graph, stem):
        leaf = end_of(graph, edge)
        if graph.starts[leaf + 1] - graph.starts[leaf] == 1:
            _queue(graph, borders, pairing, heaps, pair, leaf)


@helper
def _strain(borders: Borders, pairing: Pairing, pair: Pair) -> int:
    """How far the two parts are out of bounds: above 0 if the first should give, below if take."""
    first, second = borders.weights[pair[0]], borders.weights[pair[1]]
    give = max(first - pairing.limits[pair[0]], 0) + max(pairing.floors[pair[1]] - second, 0)
    take = max(second - pairing.limits[pair[1]], 0) + max(pairing.floors[pair[0]] - first, 0)
    return give + take if give >= take else -give - take


@helper
def _giving_side(borders: Borders, pairing: Pairing, heaps: tuple[Heap, Heap], pair: Pair) -> int:
    strain = _strain(borders, pairing, pair)
    if strain != 0:
        return int(strain < 0)
    if heap_size(heaps[0]) == 0 or heap_size(heaps[1]) == 0:
        return int(heap_size(heaps[0]) == 0)
    return int(heaps[1].keys[1] > heaps[0].keys[1])
