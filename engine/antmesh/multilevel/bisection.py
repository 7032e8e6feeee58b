"""The first partition of a coarse graph, by recursive multilevel bisection."""

from collections.abc import Callable, Iterator

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled.jit import helper, kernel
from antmesh.compiled.rng import Random, below, shuffle
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import overweight
from antmesh.graph.pieces import label_pieces
from antmesh.graph.subgraph import subgraph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.multilevel.clustering import cluster
from antmesh.multilevel.coarsen import Hierarchy
from antmesh.refine.borders import CUT, survey, tidy
from antmesh.refine.pair_fm import new_passes, pass_between

SMALLEST = 50
PASSES = 4

Halver = Callable[[Graph, Ints, float, float], Ints]
"""Takes the place of `bisect`. After the graph it is told which vertices of the whole those are."""


def bisections(
    graph: Graph, labels: Ints, limits: Longs, tries: int, random: Random, halve: Halver | None = None
) -> Iterator[None]:
    """Fill `labels`, pausing after each split. A group of parts not yet split bears its first number."""
    bounds = [0, *np.maximum(limits, 1).cumsum().tolist()]
    slack = max(0.0, bounds[-1] / max(1, int(graph.vertex_weights.sum())) - 1)
    labels[:] = 0
    groups = [(graph, np.arange(graph.vertex_count, dtype=np.int32), 0, len(limits))]
    for group, vertices, low, high in groups:
        middle = (low + high + ((high - low) % 2 and below(random, 2))) // 2
        share = (bounds[middle] - bounds[low]) / (bounds[high] - bounds[low])
        allowed = slack / (high - low - 1).bit_length()
        sides = (
            halve(group, vertices, share, allowed) if halve else bisect(group, share, allowed, tries, random)
        )
        labels[vertices] = low + sides * (middle - low)
        for side, (first, end) in enumerate([(low, middle), (middle, high)]):
            if end - first > 1:
                members = (sides == side).nonzero()[0].astype(np.int32)
                if len(members) > 1:
                    groups.append((subgraph(group, members), vertices[members], first, end))
        yield


def bisect(graph: Graph, share: float, slack: float, tries: int, random: Random) -> Ints:
    """Sides 0 and 1, with about `share` of the weight on side 0."""
    total = int(graph.vertex_weights.sum())
    targets = np.array([share * total, (1 - share) * total])
    packed, rooms = _packed(graph, targets)
    if packed is not None and (rooms >= -slack * targets).all():
        return packed
    hierarchy = Hierarchy(graph, packed)
    while hierarchy.coarsen(random, SMALLEST, 3 * total // SMALLEST, cluster):
        pass
    top = hierarchy.graphs[-1]
    sides = np.ones(top.vertex_count, np.int32)
    reached = _improve(top, sides, targets, slack, tries, 0, random)
    if packed is not None:
        topped_up = hierarchy.restrict(len(hierarchy.parents), packed)
        if _improve(top, topped_up, targets, slack, tries, int(rooms.argmax()), random) <= reached:
            sides = topped_up
    for level in range(len(hierarchy.parents), 0, -1):
        sides = hierarchy.project(level, sides)
        _improve(hierarchy.graphs[level - 1], sides, targets, slack, 0, 0, random)
    return sides


def _packed(graph: Graph, targets: Floats) -> tuple[Ints | None, Floats]:
    """Sides made of whole bodies, heaviest first, and the room left in each. None for a single body."""
    count, bodies = label_pieces(graph, np.zeros(graph.vertex_count, np.int32))
    if count == 1:
        return None, targets
    weights, sides, rooms = (
        np.bincount(bodies, graph.vertex_weights),
        np.empty(count, np.int32),
        targets.copy(),
    )
    for place, body in enumerate(np.argsort(-weights, kind="stable")):
        # The second goes opposite the first, so that neither side stays empty.
        sides[body] = side = rooms.argmax() if place != 1 else targets.argmax() ^ 1
        rooms[side] -= weights[body]
    return sides[bodies], rooms


@kernel
def _improve(
    graph: Graph, sides: Ints, targets: Floats, slack: float, tries: int, grower: int, random: Random
) -> tuple[int, int]:
    """Refine `sides`; or, given `tries`, grow one of them that many times and keep the best, refined.

    Returns the excess weight and the cut.
    """
    count = len(sides)
    limits, mean_weight = np.empty(2, np.int64), (targets[0] + targets[1]) / count
    for side in range(2):
        limits[side] = targets[side] + max(slack * targets[side], mean_weight)
    passes, best, patience = new_passes(count), (2**62, 0), min(8 + count // 16, 50)
    given, trial = np.empty(count, np.int32), np.empty(count, np.int32)
    for vertex in range(count):
        given[vertex] = trial[vertex] = sides[vertex]
    for attempt in range(max(1, tries)):
        root = below(random, count)
        # Every second try starts from an extremity: the last vertex that a full search reaches.
        for full in range(attempt % 2 if tries else -1, -1, -1):
            root = _grow(graph, given, trial, grower, np.inf if full else targets[grower], passes.moved, root)
        borders = survey(graph, trial, len(limits))
        for _ in range(PASSES):
            seeds = borders.border[: tidy(borders)]
            shuffle(random, seeds)
            if not pass_between(graph, borders, limits, passes, 0, 1, seeds, patience):
                break
        reached = overweight(borders.weights, limits), borders.totals[CUT]
        if reached < best:
            best = reached
            for vertex in range(count):
                sides[vertex] = trial[vertex]
    return best


@helper
def _grow(graph: Graph, given: Ints, sides: Ints, grower: int, target: float, queue: Ints, root: int) -> int:
    """A side spreads breadth first, and leaps on when a body is used up. Returns its last vertex."""
    count, weight, spare = len(sides), 0, -1
    for vertex in range(count):
        sides[vertex] = given[vertex]
        weight += graph.vertex_weights[vertex] * (given[vertex] == grower)
        spare += given[vertex] != grower
    head, size, empty = 0, 0, spare == count - 1
    while size < spare and (weight < target or (empty and size == 0)):
        if head == size:
            while sides[root] == grower:
                root = (root + 1) % count
            sides[root], queue[size], size = grower, root, size + 1
            weight += graph.vertex_weights[root]
        for edge in edges_of(graph, natural(queue[head])):
            other = end_of(graph, edge)
            if sides[other] != grower and weight < target and size < spare:
                sides[other], queue[size], size = grower, other, size + 1
                weight += graph.vertex_weights[other]
        head += 1
    return natural(queue[size - 1]) if size else root
