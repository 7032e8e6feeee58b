"""Fission, fusion and refinement. Each fills an array in place, and pauses wherever it may be slow."""

from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.rng import Random, below
from antmesh.graph.csr import Graph
from antmesh.graph.quotient import group_members, quotient
from antmesh.graph.subgraph import subgraph
from antmesh.multilevel.balance import rebalance
from antmesh.multilevel.cycle import Cycle, Effort
from antmesh.runs.problem import part_limits, part_targets

BALANCE_STEPS = (0.0, 0.01, 0.03, 0.05)

_FRAGMENT_IMBALANCE = 0.03
_QUICK_EDGES = 20_000
"""A graph with fewer edges than this is partitioned without a pause."""


def choose_part_count(k: int, spread: int, most: int, random: Random) -> int:
    """A binomial number centred on k, drawn again until it is from 2 to `most`."""
    while True:
        count = k - spread + sum(below(random, 2) for _ in range(2 * spread))
        if 2 <= count <= most:
            return count


def fission(
    graph: Graph, labels: Ints, nucleons: Ints, fragments: int, random: Random, effort: Effort
) -> Iterator[int]:
    """Split each part into `fragments`, or into its vertices if it has fewer. Yields the parts done.

    `nucleons` gets each vertex's fragment. Until its turn comes, a part is one fragment.
    """
    members, starts = group_members(labels, int(labels.max()) + 1)
    counts = np.diff(starts).clip(max=fragments)
    firsts = counts.cumsum() - counts
    nucleons[:] = firsts[labels]
    for part, count in enumerate(counts.tolist()):
        vertices = members[starts[part] : starts[part + 1]]
        pieces = np.arange(len(vertices), dtype=np.int32)
        if count < len(vertices):
            atom = subgraph(graph, vertices)
            limits = part_limits(part_targets(int(atom.vertex_weights.sum()), count), _FRAGMENT_IMBALANCE)
            for _ in _multilevel(atom, pieces, limits, random, effort):
                yield part
        nucleons[vertices] += pieces
        yield part + 1


def fusion(
    graph: Graph, nucleons: Ints, labels: Ints, limits: Longs, random: Random, effort: Effort
) -> Iterator[None]:
    """Merge the fragments into parts, by partitioning the graph that has a vertex for each."""
    fragments = quotient(graph, nucleons, int(nucleons.max()) + 1)
    # Whole fragments seldom add up to the limits, and refinement will even the parts out.
    room = limits + int(fragments.vertex_weights.mean() / 2)
    atoms = np.empty(fragments.vertex_count, np.int32)
    yield from _multilevel(fragments, atoms, room, random, effort)
    labels[:] = atoms.take(nucleons)


def balance_steps(targets: Longs, imbalance: float, stepwise: bool) -> list[Longs]:
    """The limits of each refinement in turn."""
    tighter = [step for step in BALANCE_STEPS if stepwise and step < imbalance]
    return [part_limits(targets, step) for step in [*tighter, imbalance]]


def refinement(
    graph: Graph, labels: Ints, steps: list[Longs], random: Random, effort: Effort
) -> Iterator[None]:
    for limits in steps:
        rebalance(graph, labels, limits)
        cycle = Cycle(graph, limits, random, effort, labels)
        yield from _paused(graph, cycle.descend())
        labels[:] = cycle.labels


def _multilevel(graph: Graph, labels: Ints, limits: Longs, random: Random, effort: Effort) -> Iterator[None]:
    cycle = Cycle(graph, limits, random, effort)
    yield from _paused(graph, cycle.steps())
    labels[:] = cycle.labels


def _paused(graph: Graph, steps: Iterator[int]) -> Iterator[None]:
    slow = graph.vertex_count + graph.edge_count > _QUICK_EDGES
    return (None for _ in steps if slow)
