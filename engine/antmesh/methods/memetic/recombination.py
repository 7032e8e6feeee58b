"""The backbone-based recombination operator, BRO."""

from collections.abc import Sequence

import numpy as np

from antmesh.arrays import Bools, Ints, Longs
from antmesh.compiled.jit import kernel
from antmesh.compiled.rng import Random, below, uniform
from antmesh.graph.csr import Graph
from antmesh.graph.distance import renumbered

_DRAWS = 64


def recombine(graph: Graph, parents: Sequence[Ints], limits: Longs, random: Random) -> tuple[Ints, Bools]:
    """An offspring of the parents, the last of which is the reference, and their backbone."""
    *others, reference = parents
    agreeing = np.zeros(len(reference), np.int32)
    for other in others:
        agreeing += renumbered(other, reference, len(limits)) == reference
    return _inherit(graph, reference, agreeing, len(others), limits, random), agreeing == len(others)


@kernel
def _inherit(
    graph: Graph, reference: Ints, agreeing: Ints, others: int, limits: Longs, random: Random
) -> Ints:
    """A vertex keeps its part in the reference with probability c / (p - 1), or else goes where it fits."""
    offspring, room = np.empty(len(reference), np.int32), limits.copy()
    for vertex in range(len(reference)):
        offspring[vertex] = -1
        if uniform(random) * others < agreeing[vertex]:
            offspring[vertex] = reference[vertex]
            room[reference[vertex]] -= graph.vertex_weights[vertex]
    for vertex in range(len(reference)):
        if offspring[vertex] < 0:
            part = below(random, len(room))
            for _ in range(_DRAWS):
                if room[part] >= graph.vertex_weights[vertex]:
                    break
                other = below(random, len(room))
                part = other if room[other] > room[part] else part
            offspring[vertex] = part
            room[part] -= graph.vertex_weights[vertex]
    return offspring
