"""Minimum cuts between pairs of parts.

A corridor round the border of two parts is cut anew by a maximum flow. While that cut leaves one
side too light, the side takes one more vertex and the flow is raised again.
"""

from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Bools, Ints, Longs
from antmesh.compiled.jit import helper, kernel, lean
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import cut_weight
from antmesh.graph.subgraph import extract
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.refine.borders import CUT, Borders, move
from antmesh.refine.heap import Heap, clear, heap_size, new_heap, pop, put
from antmesh.refine.network import FREE, SINK, SOURCE, Network, maximise_flow, new_network
from antmesh.refine.pair_fm import interfaces

WIDEST_SHARE = 0.4
"""A corridor takes no more than this share of either part's vertices."""
LARGEST_CORRIDOR = 40_000
MOST_RAISES = 40
RAISED_EDGES = 1_000_000
"""A large corridor is raised fewer times, so that the edges of all its flows stay below this."""
PASSES = 3
PAUSE_VERTICES = 10_000


def cut_pairs(
    graph: Graph, borders: Borders, limits: Longs, depth: int, random: Random, pinned: Bools | None = None
) -> Iterator[None]:
    """Cut each two parts that touch again, within about `depth` layers, with a pause now and then.

    A border that moved has a new corridor, and so is cut once more.
    """
    seen, since_pause, settled = np.zeros(graph.vertex_count, np.int32), 0, set()
    for _ in range(PASSES):
        vertices, starts, pairs = interfaces(graph, borders, random)
        before = borders.totals[CUT]
        for group, pair in enumerate(pairs.tolist()):
            seeds = vertices[starts[group] : starts[group + 1]]
            if pair in settled or not 5 < len(seeds) < LARGEST_CORRIDOR:
                continue
            layers = min(depth, LARGEST_CORRIDOR // len(seeds))
            parts = np.array(divmod(pair, len(limits)))
            if not _cut_pair(graph, borders, limits, parts, seeds, layers, seen, pinned):
                settled.add(pair)
            since_pause += layers * len(seeds)
            if since_pause > PAUSE_VERTICES:
                since_pause = 0
                yield
        if borders.totals[CUT] == before:
            return


def _cut_pair(
    graph: Graph,
    borders: Borders,
    limits: Longs,
    parts: Longs,
    seeds: Ints,
    depth: int,
    seen: Ints,
    pinned: Bools | None,
) -> bool:
    members, sides, roles = _corridor(graph, borders, parts, seeds, depth, seen)
    if pinned is not None:
        np.copyto(roles, sides, where=pinned[members])
    corridor, room = extract(graph, members, seen), limits[parts] - borders.weights[parts]
    reached = np.empty(len(members), np.int32)
    found = _balanced_cut(
        corridor, new_network(corridor, roles), sides, room, reached, new_heap(len(members))
    )
    # Called even with nothing to move, so that it is never first compiled against a time limit.
    _move_all(graph, borders, members, parts[reached if found else sides])
    return found


@kernel
def _corridor(
    graph: Graph, borders: Borders, parts: Longs, seeds: Ints, depth: int, seen: Ints
) -> tuple[Ints, Ints, Ints]:
    """The vertices near the seeds, nearest first on each side, with their sides and their roles."""
    labels, most = borders.labels, borders.sizes[parts[0]] + borders.sizes[parts[1]]
    members, sides, roles = np.empty(most, np.int32), np.empty(most, np.int32), np.empty(most, np.int32)
    size = 0
    for side in range(2):
        part, first = parts[side], size
        for seed in seeds:
            if labels[seed] == part:
                members[size], seen[seed] = seed, 1
                size += 1
        head, last = first, first + min(depth * (size - first), int(WIDEST_SHARE * borders.sizes[part]))
        while head < min(size - 1, last):
            for edge in edges_of(graph, natural(members[head])):
                other = end_of(graph, edge)
                if labels[other] == part and not seen[other]:
                    members[size], seen[other] = other, 1
                    size += 1
            head += 1
        for index in range(first, size):
            sides[index], roles[index] = side, FREE if index < head else side
            seen[members[index]] = 0
    return members[:size], sides[:size], roles[:size]


@lean
def _balanced_cut(
    graph: Graph, network: Network, sides: Ints, room: Longs, reached: Ints, heap: Heap
) -> bool:
    """Look for a cut below that of `sides` that fits the room. If found, `reached` holds its sides."""
    count, present = len(sides), cut_weight(graph, sides)
    for _ in range(min(MOST_RAISES, 1 + RAISED_EDGES // (1 + len(graph.neighbours)))):
        if maximise_flow(graph, network) >= present:
            return False
        # A side is heavy enough when the rest of the corridor fits into the other part.
        source_lack, sink_lack = -room[SINK], -room[SOURCE]
        for vertex in range(count):
            reached[vertex] = SINK if network.heights[vertex] < count else FREE
            weight = graph.vertex_weights[vertex]
            source_lack += weight * (sides[vertex] == SOURCE)
            sink_lack += weight * (sides[vertex] == SINK) - weight * (reached[vertex] == SINK)
        for vertex in range(count):
            if reached[vertex] == FREE and (network.roles[vertex] == SOURCE or network.excess[vertex] > 0):
                source_lack -= _spread(graph, network, reached, SOURCE, vertex)
        side, lack = (SOURCE, source_lack) if source_lack >= sink_lack else (SINK, sink_lack)
        lack, blocked = _widen(graph, network, sides, reached, heap, side, lack)
        if -lack > room[SOURCE] + room[SINK]:
            return False
        for vertex in range(count):
            if reached[vertex] == side:
                network.roles[vertex] = side
            elif lack <= 0:
                reached[vertex] = 1 - side
        if lack <= 0 or blocked < 0:
            return lack <= 0
        network.roles[blocked] = side
    return False


@helper
def _spread(graph: Graph, network: Network, reached: Ints, side: int, root: int) -> int:
    """Give the side `root` and all that spare capacity ties to it. Returns their weight.

    They are left in the network's queue, ended by -1.
    """
    queue, size, head, weight = network.queue, 1, 0, 0
    queue[0], reached[root] = root, side
    while head < size:
        vertex = natural(queue[head])
        head, weight = head + 1, weight + graph.vertex_weights[vertex]
        for edge in edges_of(graph, vertex):
            other = end_of(graph, edge)
            if reached[other] == FREE and network.spare[network.reverse[edge] if side == SINK else edge] > 0:
                reached[other], queue[size] = side, other
                size += 1
    queue[min(size, len(queue) - 1)] = -1
    return weight


@helper
def _widen(
    graph: Graph, network: Network, sides: Ints, reached: Ints, heap: Heap, side: int, lack: int
) -> tuple[int, int]:
    """Grow a side without raising the flow, staying near the old border, until it lacks no weight.

    Returns what it still lacks, and a vertex that it can take only by raising the flow, or -1.
    """
    size, blocked, best = 0, -1, -len(sides)
    for vertex in range(len(sides)):
        network.queue[size] = vertex
        size += reached[vertex] == side
    while lack > 0:
        for index in range(size):
            if network.queue[index] < 0:
                break
            for edge in edges_of(graph, natural(network.queue[index])):
                other = end_of(graph, edge)
                depth = other if sides[other] == side else -other
                if reached[other] == FREE:
                    put(heap, other, depth)
                elif reached[other] != side and network.roles[other] == FREE and depth > best:
                    blocked, best = other, depth
        root = -1
        while heap_size(heap) and (root < 0 or reached[root] != FREE):
            root = pop(heap)
        if root < 0 or reached[root] != FREE:
            break
        lack, size = lack - _spread(graph, network, reached, side, root), len(sides)
    clear(heap)
    return lack, blocked


@lean
def _move_all(graph: Graph, borders: Borders, vertices: Ints, parts: Longs) -> None:
    for index in range(len(vertices)):
        if borders.labels[vertices[index]] != parts[index]:
            move(graph, borders, natural(vertices[index]), parts[index])
