"""Balancing as bin packing, for vertex weights that no single move can make fit."""

import heapq

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import overweight, part_weights
from antmesh.refine.borders import Borders, move, survey

CANDIDATES = 400
"""How many of a part's vertices, the most loosely attached, are tried in a swap."""
PARTNERS = 64
REPACKED = 20_000
"""How many of the heaviest vertices a repacking places."""


def can_fit(graph: Graph, limits: Longs) -> bool:
    """False where the weights plainly cannot meet the limits."""
    weights = graph.vertex_weights
    unit = max(1, int(np.gcd.reduce(weights)))
    return bool(weights.max() <= limits.max() and (limits // unit * unit).sum() >= weights.sum())


def shed_by_swaps(graph: Graph, labels: Ints, limits: Longs) -> None:
    """Swap vertices of heavy parts for lighter ones of parts that have room for the difference."""
    borders = survey(graph, labels, len(limits))
    order = np.lexsort((borders.inner, borders.link_counts == 0, labels))
    members = [group[:CANDIDATES] for group in np.split(order, np.cumsum(borders.sizes)[:-1])]
    for part in np.flatnonzero(borders.weights > limits):
        while borders.weights[part] > limits[part]:
            if not _swap(graph, borders, limits, members, int(part)):
                break


def _swap(graph: Graph, borders: Borders, limits: Longs, members: list[Longs], part: int) -> bool:
    """Make the swap that sheds the most, between loosely attached vertices; False if there is none."""
    room, weights = limits - borders.weights, graph.vertex_weights
    partners = [other for other in np.argsort(-room, kind="stable")[:PARTNERS] if room[other] > 0]
    if not partners or not len(members[part]):
        return False
    theirs = np.concatenate([members[other] for other in partners])
    offered, first = np.unique(weights[members[part]], return_index=True)
    heaviest_fit = np.searchsorted(offered, weights[theirs] + room[borders.labels[theirs]], "right") - 1
    just_enough = np.searchsorted(offered, weights[theirs] - room[part])
    match = np.minimum(heaviest_fit, just_enough)
    shed = np.where(match < 0, 0, np.minimum(offered[match] - weights[theirs], -room[part]))
    if shed.max(initial=0) <= 0:
        return False
    ours = members[part][first[match]]
    best = np.argmax(shed / (1.0 + borders.inner[ours] + borders.inner[theirs]))
    leaving, coming, other = int(ours[best]), int(theirs[best]), int(borders.labels[theirs[best]])
    move(graph, borders, leaving, other)
    move(graph, borders, coming, part)
    members[part][members[part] == leaving] = coming
    members[other][members[other] == coming] = leaving
    return True


def repacked(graph: Graph, labels: Ints, limits: Longs, loyal: bool) -> Ints:
    """Heaviest first, each vertex goes to the roomiest part; if `loyal`, only when its own is full."""
    packed, room = labels.copy(), limits.tolist()
    roomiest = [(-space, part) for part, space in enumerate(room)]
    heapq.heapify(roomiest)
    for vertex in np.argsort(-graph.vertex_weights, kind="stable")[:REPACKED].tolist():
        part, weight = int(labels[vertex]), int(graph.vertex_weights[vertex])
        if not loyal or room[part] < weight:
            while -roomiest[0][0] != room[roomiest[0][1]]:
                heapq.heapreplace(roomiest, (-room[roomiest[0][1]], roomiest[0][1]))
            packed[vertex] = part = roomiest[0][1]
        room[part] -= weight
    return packed


def excess_of(graph: Graph, labels: Ints, limits: Longs) -> int:
    return int(overweight(part_weights(graph, labels, len(limits)), limits))
