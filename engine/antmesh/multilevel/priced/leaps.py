"""Leaps to any part, for loads that no price can draw across a border."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats
from antmesh.compiled.jit import helper, lean
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of
from antmesh.multilevel.priced.ledger import Ledger, gain_of, transfer
from antmesh.multilevel.priced.search import key_of
from antmesh.multilevel.terms import PINNED, Terms
from antmesh.refine.borders import Borders, link_weight, links_of
from antmesh.refine.heap import Heap, heap_size, pop, put

_WORTHLESS = 1e-6


class Mixtures(NamedTuple):
    """Loads along axes in which they are not correlated.

    A part with too much of one kind of vertex may find no room for it, since the others are full of
    another kind. Along these axes the kinds count apart, so evening them out passes such a deadlock.
    """

    vertices: Floats
    surpluses: Floats
    """Of each part, over its share."""


NO_MIXTURES = Mixtures(np.empty((0, 0)), np.empty((0, 0)))


def mixtures(terms: Terms, ledger: Ledger) -> Mixtures:
    loads, held = terms.loads * ledger.units, (ledger.excess + terms.limits) * ledger.units
    spreads, axes = np.linalg.eigh(np.einsum("ij,ik->jk", loads, loads) / len(loads))
    axes = axes / np.sqrt(spreads + 1e-3 * spreads.max())
    shares = terms.limits / terms.limits.sum(axis=0).clip(1)
    return Mixtures(loads @ axes, (held - shares * held.sum(axis=0)) @ axes)


@lean
def leap(graph: Graph, borders: Borders, ledger: Ledger, mixed: Mixtures, heap: Heap) -> None:
    """Move vertices out of heavy parts, cheapest first: to lower the excess, or to even out `mixed`."""
    for vertex in range(len(borders.labels)):
        if _relief(ledger, vertex, borders.labels[vertex]):
            _offer(graph, borders, ledger, mixed, heap, vertex)
    while heap_size(heap):
        promised, vertex = heap.keys[1], pop(heap)
        target, key = _best_leap(graph, borders, ledger, mixed, vertex)
        if target >= 0 and key < promised:
            put(heap, vertex, key)
        elif target >= 0:
            for axis in range(mixed.vertices.shape[1]):
                mixed.surpluses[borders.labels[vertex], axis] -= mixed.vertices[vertex, axis]
                mixed.surpluses[target, axis] += mixed.vertices[vertex, axis]
            transfer(graph, borders, ledger, vertex, target)
            for edge in edges_of(graph, vertex):
                if heap.places[end_of(graph, edge)]:
                    _offer(graph, borders, ledger, mixed, heap, end_of(graph, edge))


@helper
def _offer(graph: Graph, borders: Borders, ledger: Ledger, mixed: Mixtures, heap: Heap, vertex: int) -> None:
    target, key = _best_leap(graph, borders, ledger, mixed, vertex)
    if target >= 0:
        put(heap, vertex, key)


@lean
def _best_leap(
    graph: Graph, borders: Borders, ledger: Ledger, mixed: Mixtures, vertex: int
) -> tuple[int, int]:
    """The part where the vertex does least harm, a linked one if any helps, or -1; and the move's key."""
    source = borders.labels[vertex]
    if ledger.stays[vertex] == PINNED or borders.sizes[source] == 1 or not _relief(ledger, vertex, source):
        return -1, 0
    best, least = -1, -_harm(ledger, mixed, vertex, source, -1) - _WORTHLESS
    for link in links_of(graph, borders, vertex):
        harm = _harm(ledger, mixed, vertex, borders.link_parts[link], 1)
        if harm < least:
            best, least = borders.link_parts[link], harm
    for part in range(len(borders.sizes) if best < 0 else 0):
        harm = _harm(ledger, mixed, vertex, part, 1)
        if harm < least and part != source:
            best, least = part, harm
            if harm == 0:
                break
    if best < 0:
        return -1, 0
    gain = gain_of(borders, ledger, vertex, best, link_weight(graph, borders, vertex, best))
    return best, key_of(gain / _relief(ledger, vertex, source) if gain < 0 else gain)


@helper
def _relief(ledger: Ledger, vertex: int, part: int) -> float:
    """How much of the part's excess would leave with the vertex."""
    relief = 0.0
    for kind in range(len(ledger.units)):
        relief += min(ledger.loads[vertex, kind], max(0, ledger.excess[part, kind])) * ledger.units[kind]
    return relief


@helper
def _harm(ledger: Ledger, mixed: Mixtures, vertex: int, part: int, sign: int) -> float:
    """How the part's excess, or its squared surplus, grows as the vertex enters (1) or leaves (-1)."""
    harm = 0.0
    for axis in range(mixed.vertices.shape[1]):
        change = sign * mixed.vertices[vertex, axis]
        harm += change * (2 * mixed.surpluses[part, axis] + change)
    for kind in range(0 if len(mixed.vertices) else len(ledger.units)):
        excess = ledger.excess[part, kind]
        harm += (max(0, excess + sign * ledger.loads[vertex, kind]) - max(0, excess)) * ledger.units[kind]
    return harm
