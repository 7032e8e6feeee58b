"""A partition that knows the gain of every move, and keeps that up to date as vertices move."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Bools, Ints, Longs
from antmesh.compiled.jit import helper, kernel, lean
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural

CUT, LISTED = 0, 1


class Borders(NamedTuple):
    """A link is the total weight of a vertex's edges into one other part.

    A vertex has no more links than edges, so they are stored in its edges' slots. Moving it along
    a link gains that link's weight less its `inner` weight.
    """

    labels: Ints
    weights: Longs
    sizes: Ints
    """How many vertices each part holds."""
    inner: Ints
    link_counts: Ints
    link_parts: Ints
    link_weights: Ints
    border: Ints
    """Every vertex with a link, and until `tidy` some that have lost theirs."""
    listed: Bools
    totals: Longs
    """The CUT, and how many vertices are LISTED in `border`."""


@kernel
def survey(graph: Graph, labels: Ints, k: int) -> Borders:
    """The borders of a partition. They share `labels`, so that moves show in it."""
    count, slots = len(labels), len(graph.neighbours)
    borders = Borders(
        labels,
        np.zeros(k, np.int64),
        np.zeros(k, np.int32),
        np.empty(count, np.int32),
        np.zeros(count, np.int32),
        np.empty(slots, np.int32),
        np.empty(slots, np.int32),
        np.empty(count, np.int32),
        np.zeros(count, np.bool_),
        np.zeros(2, np.int64),
    )
    _count_links(graph, borders)
    return borders


@helper
def _count_links(graph: Graph, borders: Borders) -> None:
    labels, cut = borders.labels, 0
    for vertex in range(len(labels)):
        part, inner = natural(labels[vertex]), 0
        borders.weights[part] += graph.vertex_weights[vertex]
        borders.sizes[part] += 1
        for edge in edges_of(graph, vertex):
            other, weight = natural(labels[end_of(graph, edge)]), natural(graph.edge_weights[edge])
            if other == part:
                inner += weight
            else:
                cut += weight
                _strengthen(graph, borders, vertex, other, weight)
        borders.inner[vertex] = inner
    borders.totals[CUT] = cut // 2


@helper
def links_of(graph: Graph, borders: Borders, vertex: int) -> range:
    first = natural(graph.starts[vertex])
    return range(first, first + natural(borders.link_counts[vertex]))


@helper
def link_weight(graph: Graph, borders: Borders, vertex: int, part: int) -> int:
    for link in links_of(graph, borders, vertex):
        if borders.link_parts[link] == part:
            return natural(borders.link_weights[link])
    return 0


@helper
def best_link(graph: Graph, borders: Borders, vertex: int, limits: Longs) -> tuple[int, int]:
    """The most strongly linked part that has room for the vertex, or -1, and the link's weight."""
    best, strongest, most_room = -1, 0, 0
    for link in links_of(graph, borders, vertex):
        part, weight = natural(borders.link_parts[link]), natural(borders.link_weights[link])
        room = limits[part] - borders.weights[part] - graph.vertex_weights[vertex]
        if room >= 0 and (weight > strongest or (weight == strongest and room > most_room)):
            best, strongest, most_room = part, weight, room
    return best, strongest


@helper
def move_inline(graph: Graph, borders: Borders, vertex: int, target: int) -> None:
    """`move`, for the few hottest loops: it is quicker to run, and slower to compile."""
    source, inner = natural(borders.labels[vertex]), natural(borders.inner[vertex])
    joined = link_weight(graph, borders, vertex, target)
    if joined:
        _weaken(graph, borders, vertex, target, joined)
    if inner:
        _strengthen(graph, borders, vertex, source, inner)
    borders.inner[vertex], borders.labels[vertex] = joined, target
    borders.totals[CUT] += inner - joined
    borders.weights[source] -= graph.vertex_weights[vertex]
    borders.weights[target] += graph.vertex_weights[vertex]
    borders.sizes[source] -= 1
    borders.sizes[target] += 1
    for edge in edges_of(graph, vertex):
        other, weight = end_of(graph, edge), natural(graph.edge_weights[edge])
        part = borders.labels[other]
        if part == source:
            borders.inner[other] -= weight
        else:
            _weaken(graph, borders, other, source, weight)
        if part == target:
            borders.inner[other] += weight
        else:
            _strengthen(graph, borders, other, target, weight)


@lean
def move(graph: Graph, borders: Borders, vertex: int, target: int) -> None:
    """Move a vertex to another part."""
    move_inline(graph, borders, natural(vertex), natural(target))


@lean
def tidy(borders: Borders) -> int:
    """Drop from `border` the vertices that have no link left, and count the rest."""
    size = 0
    for index in range(borders.totals[LISTED]):
        vertex = natural(borders.border[index])
        linked = borders.link_counts[vertex] > 0
        borders.border[size], borders.listed[vertex] = vertex, linked
        size += linked
    borders.totals[LISTED] = size
    return size


@helper
def _strengthen(graph: Graph, borders: Borders, vertex: int, part: int, weight: int) -> None:
    link = natural(graph.starts[vertex])
    end = link + natural(borders.link_counts[vertex])
    while link < end:
        if borders.link_parts[link] == part:
            borders.link_weights[link] += weight
            return
        link += 1
    borders.link_parts[end], borders.link_weights[end] = part, weight
    borders.link_counts[vertex] += 1
    if not borders.listed[vertex]:
        borders.listed[vertex], borders.border[borders.totals[LISTED]] = True, vertex
        borders.totals[LISTED] += 1


@helper
def _weaken(graph: Graph, borders: Borders, vertex: int, part: int, weight: int) -> None:
    first = link = natural(graph.starts[vertex])
    while borders.link_parts[link] != part:
        link += 1
    borders.link_weights[link] -= weight
    if borders.link_weights[link] == 0:
        borders.link_counts[vertex] -= 1
        last = first + natural(borders.link_counts[vertex])
        borders.link_parts[link] = borders.link_parts[last]
        borders.link_weights[link] = borders.link_weights[last]
