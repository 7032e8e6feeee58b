"""Balancing by chains: a heavy part passes weight to a neighbour, which passes it on until there is room."""

from typing import Any, NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import helper, kernel
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.refine.borders import LISTED, Borders, link_weight, links_of, move
from antmesh.refine.heap import Heap, clear, heap_size, new_heap, pop, put

HOP_COST, LOSS_COST = 1, 8
"""A chain is priced by the cut that it adds, and then by its length."""
DETOUR_VERTICES = 200
"""How far to look for a way round a vertex before taking its part to depend on it."""
_UNREACHED, _SETTLED, _UNLISTED = 2**62, -1, -2


class Chains(NamedTuple):
    heads: Ints
    """With `after` and `before`, each part's border vertices as a linked list."""
    after: Ints
    before: Ints
    costs: Longs
    carriers: Ints
    """The vertex that enters each part on the cheapest chain to it."""
    senders: Ints
    marks: Ints
    queue: Ints
    work: Longs
    """Vertices looked at, and the last mark used."""


@kernel
def shed_along_chains(graph: Graph, borders: Borders, limits: Longs, keep_whole: bool) -> None:
    """Lighten the parts that are over their limits. With `keep_whole`, no move splits a piece."""
    count, k = len(borders.labels), len(limits)
    chains = Chains(
        np.full(k, -1, np.int32),
        np.empty(count, np.int32),
        np.full(count, _UNLISTED, np.int32),
        np.empty(k, np.int64),
        np.empty(k, np.int32),
        np.empty(k, np.int32),
        np.zeros(count, np.int32),
        np.empty(DETOUR_VERTICES, np.int32),
        np.zeros(2, np.int64),
    )
    for index in range(borders.totals[LISTED]):
        _enlist(chains, borders, natural(borders.border[index]))
    heap, budget = new_heap(max(count, k)), 100 * len(graph.neighbours) + 1_000_000
    for part in range(k):
        failures = 0
        while borders.weights[part] > limits[part] and failures < 8 and chains.work[0] < budget:
            before = borders.weights[part]
            sink = _cheapest_chain(graph, borders, limits, chains, heap, part, keep_whole)
            if sink < 0:
                break
            amount = min(before - limits[part], limits[sink] - borders.weights[sink])
            # From the far end, so that each hop fills the room that the last one made.
            while sink != part and amount > 0:
                amount = _hop(graph, borders, limits, chains, heap, sink, amount, keep_whole)
                sink = natural(chains.senders[sink])
            failures = failures + 1 if borders.weights[part] == before else 0


@helper
def _cheapest_chain(
    graph: Graph, borders: Borders, limits: Longs, chains: Chains, heap: Heap, source: int, keep_whole: bool
) -> int:
    """Dijkstra's search over the parts, to the first with room for the vertex that enters it; or -1."""
    for part in range(len(limits)):
        chains.costs[part] = _UNREACHED
    chains.costs[source] = 0
    put(heap, source, 0)
    while heap_size(heap):
        part, owed = pop(heap), 1
        if part != source:
            room = max(0, limits[part] - borders.weights[part])
            owed = graph.vertex_weights[chains.carriers[part]] - room
            if owed <= 0:
                clear(heap)
                return part
        reached, chains.costs[part] = chains.costs[part], _SETTLED
        vertex = chains.heads[part] if part != source or borders.sizes[part] > 1 else -1
        while vertex >= 0:
            chains.work[0] += 1
            for link in links_of(graph, borders, vertex):
                other = natural(borders.link_parts[link])
                loss = max(0, borders.inner[vertex] - borders.link_weights[link])
                cost = reached + HOP_COST + LOSS_COST * loss
                if cost >= chains.costs[other] or graph.vertex_weights[vertex] < owed:
                    continue
                if keep_whole and holds_together(graph, borders.labels, chains, natural(vertex)):
                    break
                chains.costs[other], chains.carriers[other], chains.senders[other] = cost, vertex, part
                put(heap, other, -cost)
            vertex = chains.after[vertex]
    return -1


@helper
def _hop(
    graph: Graph,
    borders: Borders,
    limits: Longs,
    chains: Chains,
    heap: Heap,
    target: int,
    amount: int,
    keep_whole: bool,
) -> int:
    """Move about `amount` of weight into `target` from its sender, best gain first; return how much."""
    source, moved = chains.senders[target], 0
    ceiling = limits[target]
    if borders.weights[target] + amount > ceiling:  # It was overweight before it made this room.
        ceiling = borders.weights[target] + amount
    vertex = chains.heads[source] if amount > graph.vertex_weights[chains.carriers[target]] else -1
    while vertex >= 0:
        _offer(graph, borders, chains, heap, natural(vertex), target)
        vertex = chains.after[vertex]
    put(heap, natural(chains.carriers[target]), _UNREACHED)
    while heap_size(heap) and moved < amount:
        vertex = pop(heap)
        weight = graph.vertex_weights[vertex]
        if borders.weights[target] + weight > ceiling or borders.sizes[source] == 1:
            continue
        if keep_whole and (
            link_weight(graph, borders, vertex, target) == 0
            or holds_together(graph, borders.labels, chains, vertex)
        ):
            continue
        _delist(chains, source, vertex)
        move(graph, borders, vertex, target)
        _enlist(chains, borders, vertex)
        moved += weight
        for edge in edges_of(graph, vertex):
            other = end_of(graph, edge)
            if borders.labels[other] == source:
                _enlist(chains, borders, other)
                _offer(graph, borders, chains, heap, other, target)
    clear(heap)
    return moved


@helper
def _offer(graph: Graph, borders: Borders, chains: Chains, heap: Heap, vertex: int, target: int) -> None:
    """Among equal gains the earliest offer wins, so that a border advances evenly."""
    chains.work[0] += 1
    joined = link_weight(graph, borders, vertex, target)
    if joined:
        put(heap, vertex, ((joined - borders.inner[vertex]) << 30) - (chains.work[0] & 0x3FFFFFFF))


@helper
def holds_together(graph: Graph, labels: Ints, chains: Any, vertex: int) -> bool:
    """Whether the vertex may be the only way between its neighbours in its own part.

    Of `chains` it needs only `marks`, `queue` and `work`.
    """
    chains.work[1] += 2
    wanted, seen, missing, size = chains.work[1] - 1, chains.work[1], 0, 0
    for edge in edges_of(graph, vertex):
        other = end_of(graph, edge)
        if labels[other] == labels[vertex]:
            chains.marks[other], chains.queue[0], size = wanted, other, 1
            missing += 1
    if missing <= 1:
        return False
    chains.marks[vertex] = chains.marks[chains.queue[0]] = seen
    head = 0
    while head < size:
        for edge in edges_of(graph, natural(chains.queue[head])):
            other = end_of(graph, edge)
            if labels[other] == labels[vertex] and chains.marks[other] != seen:
                missing -= chains.marks[other] == wanted
                chains.marks[other] = seen
                if size < DETOUR_VERTICES:
                    chains.queue[size] = other
                    size += 1
        if missing == 1:
            return False
        head += 1
    return True


@helper
def _enlist(chains: Chains, borders: Borders, vertex: int) -> None:
    if chains.before[vertex] == _UNLISTED:
        part = borders.labels[vertex]
        head = chains.heads[part]
        chains.before[vertex], chains.after[vertex], chains.heads[part] = -1, head, vertex
        if head >= 0:
            chains.before[head] = vertex


@helper
def _delist(chains: Chains, part: int, vertex: int) -> None:
    before, after = chains.before[vertex], chains.after[vertex]
    if before >= 0:
        chains.after[before] = after
    else:
        chains.heads[part] = after
    if after >= 0:
        chains.before[after] = before
    chains.before[vertex] = _UNLISTED
