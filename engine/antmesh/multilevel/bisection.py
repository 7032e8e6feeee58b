"""The first partition of a coarse graph, by recursive multilevel bisection."""

from collections.abc import Callable, Iterator

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled.jit import helper, kernel
from antmesh.compiled.rng import Random, below, shuffle
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import overweight
from antmesh.graph.subgraph import subgraph
from antmesh.graph.walk import edges_of, end_of, natural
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
    hierarchy, targets = Hierarchy(graph), np.array([share * total, (1 - share) * total])
    while hierarchy.coarsen(random, SMALLEST, 3 * total // SMALLEST):
        pass
    top = hierarchy.graphs[-1]
    sides = np.zeros(top.vertex_count, np.int32)
    _improve(top, sides, targets, slack, tries, random)
    for level in range(len(hierarchy.parents), 0, -1):
        sides = hierarchy.project(level, sides)
        _improve(hierarchy.graphs[level - 1], sides, targets, slack, 0, random)
    return sides


@kernel
def _improve(graph: Graph, sides: Ints, targets: Floats, slack: float, tries: int, random: Random) -> None:
    """Refine `sides`; or, given `tries`, replace them by the best of that many grown and refined."""
    count = len(sides)
    limits, mean_weight = np.empty(2, np.int64), (targets[0] + targets[1]) / count
    for side in range(2):
        limits[side] = targets[side] + max(slack * targets[side], mean_weight)
    passes, best, patience = new_passes(count), (2**62, 0), min(8 + count // 16, 50)
    trial = np.empty(count, np.int32) if tries else sides
    for attempt in range(max(1, tries)):
        if tries:
            root = below(random, count)
            if attempt % 2:  # Start from an extremity: the last vertex that a full search reaches.
                root = _grow(graph, trial, np.inf, passes.moved, root)
            _grow(graph, trial, targets[0], passes.moved, root)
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


@helper
def _grow(graph: Graph, sides: Ints, target: float, queue: Ints, root: int) -> int:
    """Side 0 spreads breadth first, and leaps on when a body is used up. Returns its last vertex."""
    count = len(sides)
    for vertex in range(count):
        sides[vertex] = 1
    head, size, weight = 0, 0, 0
    while size == 0 or (weight < target and size < count - 1):
        if head == size:
            while sides[root] == 0:
                root = (root + 1) % count
            sides[root], queue[size], size = 0, root, size + 1
            weight += graph.vertex_weights[root]
        for edge in edges_of(graph, natural(queue[head])):
            other = end_of(graph, edge)
            if sides[other] and weight < target and size < count - 1:
                sides[other], queue[size], size = 0, other, size + 1
                weight += graph.vertex_weights[other]
        head += 1
    return natural(queue[size - 1])
