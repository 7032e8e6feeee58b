"""Fiduccia-Mattheyses passes between two parts.

A move may overfill a part if the next ones empty it again, so this works with no room to spare.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import helper, kernel, lean
from antmesh.compiled.rng import Random, shuffle
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.refine.borders import CUT, Borders, link_weight, links_of, move, tidy
from antmesh.refine.heap import Heap, clear, heap_size, new_heap, pop, put

PASSES = 3
PAUSE_SEEDS = 4000


class Passes(NamedTuple):
    first_heap: Heap
    second_heap: Heap
    moved: Ints
    locks: Ints
    """The last pass that moved each vertex. One more entry counts the passes."""


@kernel
def new_passes(count: int) -> Passes:
    return Passes(new_heap(count), new_heap(count), np.empty(count, np.int32), np.zeros(count + 1, np.int32))


def interfaces(graph: Graph, borders: Borders, random: Random) -> tuple[Ints, Longs, Longs]:
    """The border vertices grouped by pair of parts: the vertices, each group's start, and its pair.

    A pair is first · k + second.
    """
    vertices, pairs = _list_links(graph, borders, random)
    order = pairs.argsort(kind="stable")
    pairs = pairs[order]
    starts = np.flatnonzero(np.diff(pairs, prepend=-1, append=-1))
    return vertices[order], starts, pairs[starts[:-1]]


def refine_pairs(
    graph: Graph, borders: Borders, limits: Longs, patience: int, random: Random
) -> Iterator[None]:
    """Passes between each two parts that touch, with a pause now and then."""
    passes, k = new_passes(graph.vertex_count), len(limits)
    vertices, starts, pairs = interfaces(graph, borders, random)
    for start, end, pair in zip(starts.tolist(), starts[1:].tolist(), pairs.tolist(), strict=False):
        seeds, (first, second) = vertices[start:end], divmod(pair, k)
        for _ in range(PASSES if len(seeds) > 3 else 0):
            if not pass_between(graph, borders, limits, passes, first, second, seeds, patience):
                break
        if start // PAUSE_SEEDS != end // PAUSE_SEEDS:
            yield


@kernel
def _list_links(graph: Graph, borders: Borders, random: Random) -> tuple[Ints, Longs]:
    border, count, k = borders.border[: tidy(borders)], 0, len(borders.weights)
    shuffle(random, border)
    for vertex in border:
        count += borders.link_counts[vertex]
    vertices, pairs, count = np.empty(count, np.int32), np.empty(count, np.int64), 0
    for vertex in border:
        for link in links_of(graph, borders, natural(vertex)):
            own, other = borders.labels[vertex], borders.link_parts[link]
            vertices[count], pairs[count] = vertex, min(own, other) * k + max(own, other)
            count += 1
    return vertices, pairs


@lean
def pass_between(
    graph: Graph,
    borders: Borders,
    limits: Longs,
    passes: Passes,
    first: int,
    second: int,
    seeds: Ints,
    patience: int,
) -> bool:
    """One pass from the seeds. True if it lowered the two parts' excess weight, or else the cut."""
    passes.locks[-1] += 1
    for clock in range(len(seeds)):
        _offer(graph, borders, passes, first, second, natural(seeds[clock]), clock)
    best = began = _excess(borders, limits, first, second), borders.totals[CUT]
    made, kept, gained_at, clock = 0, 0, 0, len(seeds)
    while made - gained_at < patience:
        source = _next_source(borders, limits, passes, first, second)
        if source < 0:
            break
        vertex = pop(passes.first_heap if source == first else passes.second_heap)
        move(graph, borders, vertex, first + second - source)
        passes.moved[made], passes.locks[vertex] = vertex, passes.locks[-1]
        made += 1
        reached = _excess(borders, limits, first, second), borders.totals[CUT]
        if reached <= best:
            gained_at = made if reached < best else gained_at
            best, kept = reached, made
        for edge in edges_of(graph, vertex):
            clock += 1
            _offer(graph, borders, passes, first, second, end_of(graph, edge), clock)
    clear(passes.first_heap)
    clear(passes.second_heap)
    for step in range(made - 1, kept - 1, -1):
        vertex = natural(passes.moved[step])
        move(graph, borders, vertex, first + second - borders.labels[vertex])
    return best < began


@helper
def _excess(borders: Borders, limits: Longs, first: int, second: int) -> int:
    return max(0, borders.weights[first] - limits[first]) + max(0, borders.weights[second] - limits[second])


@helper
def _next_source(borders: Borders, limits: Longs, passes: Passes, first: int, second: int) -> int:
    """An overfull part must give; otherwise the one with the better move, then the fuller. Or -1."""
    first_room, second_room = limits[first] - borders.weights[first], limits[second] - borders.weights[second]
    first_can = heap_size(passes.first_heap) > 0 and borders.sizes[first] > 1
    second_can = heap_size(passes.second_heap) > 0 and borders.sizes[second] > 1
    if min(first_room, second_room) < 0:
        first_can, second_can = (
            first_can and first_room <= second_room,
            second_can and second_room <= first_room,
        )
    if first_can and second_can:
        lead = (passes.first_heap.keys[1] >> 31) - (passes.second_heap.keys[1] >> 31)
        return first if lead > 0 or (lead == 0 and first_room < second_room) else second
    return first if first_can else second if second_can else -1


@helper
def _offer(
    graph: Graph, borders: Borders, passes: Passes, first: int, second: int, vertex: int, clock: int
) -> None:
    part = borders.labels[vertex]
    if (part == first) | (part == second) and passes.locks[vertex] != passes.locks[-1]:
        heap = passes.first_heap if part == first else passes.second_heap
        joined = link_weight(graph, borders, vertex, first + second - part)
        if joined or heap.places[vertex]:
            put(heap, vertex, ((joined - borders.inner[vertex]) << 31) + clock)
