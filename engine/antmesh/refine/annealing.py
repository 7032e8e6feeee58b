"""Annealing the borders: random moves, of which the costly ones are made ever more rarely.

Balance is kept by prices rather than by a ban. A part over its limit charges for weight, so the
borders keep flowing even when no part has room, and weight can travel round cycles of parts.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Bools, Floats, Ints
from antmesh.compiled.jit import helper, lean
from antmesh.compiled.rng import Random, next_word
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.refine.front import Front, relabel

SLICE_OFFERS = 100_000
HUB_EDGES = 32
"""A vertex with more edges is offered a move less often, in proportion."""
CROWDED_EDGES, HUBS_SKEW = 20, 1.4
"""A graph is crowded if the end of a typical edge has that many edges, or that many times the mean."""
PRICE_MEMORY = 0.05
"""The share of a part's surcharge that stays in its price after a sweep."""
_DRAWS = 4096
_EXPONENTIAL = -np.log((np.arange(_DRAWS) + 0.5) / _DRAWS)


class Cooling(NamedTuple):
    """Temperature and stiffness each go geometrically from their first value to their last."""

    sweeps: int
    hot: float
    cold: float = 0.15
    """Both are shares of the temperature at which borders dissolve."""
    soft: float = 0.03
    stiff: float = 0.3
    """How steeply a part's price rises as it goes over its limit."""


class Melt(NamedTuple):
    border: Ints
    """Every vertex with an outer edge, and some that have lost theirs. The last entry counts them."""
    listed: Bools
    prices: Floats


def anneal(graph: Graph, front: Front, cooling: Cooling, random: Random) -> Iterator[int]:
    """Anneal in place, yielding the moves offered in each slice. Parts may end a little overweight."""
    melting = melting_point(graph)
    surcharge = melting / max(float(graph.vertex_weights.mean()), 1e-9) ** 2
    listed, border, sweep = front.outer > 0, np.empty(graph.vertex_count + 2, np.int32), 0
    border[-1] = size = np.count_nonzero(listed)
    border[:size] = listed.nonzero()[0]
    melt = Melt(border, listed, np.zeros(len(front.sizes)))
    while sweep < cooling.sweeps and border[-1]:
        sweep, offers = _cool(graph, front, melt, cooling, melting, surcharge, sweep, random)
        yield offers


def cooling_for(graph: Graph) -> Cooling | None:
    """A brief annealing, where it does more than FM in the same time: where edges end at crowded vertices."""
    ends = graph.neighbours[:: 1 + len(graph.neighbours) // 1000]
    most = min(CROWDED_EDGES, HUBS_SKEW * len(graph.neighbours) / graph.vertex_count)
    crowded = (graph.starts[ends + 1] - graph.starts[ends]).sum() > most * len(ends)
    return Cooling(25, 0.4, 0.1, 0.04, 0.6) if crowded else None


def melting_point(graph: Graph) -> float:
    """About where borders dissolve: a fit to the Ising model's critical points on common lattices."""
    degree = len(graph.neighbours) / graph.vertex_count
    return (
        0.42 * max(min(degree, (10 * degree) ** 0.5) - 1.3, 0.5) * graph.edge_weights.mean()
        if degree
        else 1.0
    )


@lean
def _cool(
    graph: Graph,
    front: Front,
    melt: Melt,
    cooling: Cooling,
    melting: float,
    surcharge: float,
    sweep: int,
    random: Random,
) -> tuple[int, int]:
    """A slice of the sweeps. Returns the next sweep, and how many moves were offered."""
    offers = 0
    while sweep < cooling.sweeps and offers < SLICE_OFFERS:
        progress = sweep / max(1, cooling.sweeps - 1)
        temperature = melting * cooling.hot * (cooling.cold / cooling.hot) ** progress
        stiffness = surcharge * cooling.soft * (cooling.stiff / cooling.soft) ** progress
        offers += _sweep(graph, front, melt, temperature, stiffness, random)
        for part in range(len(melt.prices)):
            melt.prices[part] = max(0.0, melt.prices[part] + PRICE_MEMORY * stiffness * front.excess[part])
        sweep += 1
    return sweep, offers


@helper
def _sweep(
    graph: Graph, front: Front, melt: Melt, temperature: float, stiffness: float, random: Random
) -> int:
    """Offer each border vertex to one of the parts beside it, by Metropolis's rule."""
    offers, state = 0, next_word(random)
    for index in range(melt.border[-1]):
        vertex = natural(melt.border[index])
        melt.border[offers], melt.listed[vertex] = vertex, front.outer[vertex] > 0
        offers += front.outer[vertex] > 0
    size = offers
    for index in range(offers):
        vertex = natural(melt.border[index])
        state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        source, weight = natural(front.labels[vertex]), graph.vertex_weights[vertex]
        refund = max(0.0, melt.prices[source] + stiffness * (front.excess[source] - 0.5 * weight))
        credit = temperature * _EXPONENTIAL[_twelve_bits(state, 52)] + weight * refund - front.inner[vertex]
        # Most offers fail here, even supposing that all the outer edges lead to one free part.
        if credit + front.outer[vertex] <= 0 or front.outer[vertex] == 0:
            continue
        edges = graph.starts[vertex + 1] - graph.starts[vertex]
        if edges * _twelve_bits(state, 28) >= HUB_EDGES * _DRAWS or front.sizes[source] == 1:
            continue
        target, joined = _draw_target(graph, front, vertex, _twelve_bits(state, 40))
        price = max(0.0, melt.prices[target] + stiffness * (front.excess[target] + 0.5 * weight))
        if credit + joined > weight * price:
            size = _move(graph, front, melt, vertex, target, joined, size)
    melt.border[-1] = size
    return offers


@helper
def _twelve_bits(state: np.uint64, lowest: int) -> int:
    """One step of a cheap generator serves three draws."""
    return (np.int64(state) >> lowest) & (_DRAWS - 1)  # type: ignore[return-value]


@helper
def _draw_target(graph: Graph, front: Front, vertex: int, salt: int) -> tuple[int, int]:
    """The neighbouring part that `salt` puts first, and the weight of the vertex's edges into it."""
    own, first, last = front.labels[vertex], 2**31, -1
    for edge in edges_of(graph, vertex):
        part = front.labels[end_of(graph, edge)]
        first = min(first, 2**31 if part == own else part ^ salt)
        last = max(last, -1 if part == own else part ^ salt)
    target, joined = natural(first ^ salt), 0
    if first == last:
        return target, natural(front.outer[vertex])
    for edge in edges_of(graph, vertex):
        joined += graph.edge_weights[edge] * (front.labels[end_of(graph, edge)] == target)
    return target, joined


@helper
def _move(graph: Graph, front: Front, melt: Melt, vertex: int, target: int, joined: int, size: int) -> int:
    """A `shift` that lists the neighbours in the same pass. Returns the new size of the border."""
    source = natural(front.labels[vertex])
    relabel(graph, front, vertex, target, joined)
    for edge in edges_of(graph, vertex):
        other = end_of(graph, edge)
        part = front.labels[other]
        change = graph.edge_weights[edge] * (np.int64(part == target) - np.int64(part == source))
        front.inner[other] += change
        front.outer[other] -= change
        melt.border[natural(size)] = other
        size += not melt.listed[other]
        melt.listed[other] = True
    return size
