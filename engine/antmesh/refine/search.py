"""The bookkeeping of localised searches: what is worth a search, what is on offer, and what has moved."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import helper, lean
from antmesh.compiled.rng import Random, shuffle
from antmesh.graph.csr import Graph
from antmesh.graph.walk import natural

LOCKED, TRIED, STIRRED = 1, 2, 4
"""A vertex's marks: moved by the present search, moved in this round, and next to a move that was kept."""
HUB_EDGES = 48
"""A vertex with more edges is dear to move, so it is tried only once a round."""
LEVEL_MOVES = 9
"""This many moves that lose nothing try a search's patience as much as one that loses."""
_OFFER_BITS = 15
_MOST_OFFERS = 1 << _OFFER_BITS

Marks = NDArray[np.uint8]


class Search(NamedTuple):
    marks: Marks
    queue: Longs
    """A binary max-heap of offers, from slot 1. Slot 0 holds its size. A vertex may be in it many times."""
    offered: Ints
    """The vertex of each offer of the present search. The last entry counts them."""
    moved: Ints
    sources: Ints
    """With `moved`, the log of the present search."""
    ties: Ints
    """A zero for each part."""


def new_search(marks: Marks, k: int) -> Search:
    """Every move needs an offer, so the log is no longer than the queue."""
    offered, moved, sources = (np.empty(_MOST_OFFERS + 1, np.int32) for _ in range(3))
    return Search(marks, np.empty(_MOST_OFFERS + 1, np.int64), offered, moved, sources, np.zeros(k, np.int32))


def first_marks(count: int) -> Marks:
    return np.full(count, STIRRED, np.uint8)


def begin_round(outer: Ints, search: Search, random: Random) -> Ints:
    """The stirred vertices that have an `outer` edge, in random order."""
    seeds = np.empty(len(outer), np.int32)
    return seeds[: _choose_seeds(outer, search.marks, seeds, random)]


@lean
def _choose_seeds(outer: Ints, marks: Marks, seeds: Ints, random: Random) -> int:
    count = 0
    for vertex in range(len(outer)):
        if marks[vertex]:
            seeds[natural(count)] = vertex
            count += (marks[vertex] >= STIRRED) & (outer[vertex] > 0)
            marks[vertex] = 0
    shuffle(random, seeds[:count])
    return count


@helper
def begin_search(search: Search) -> None:
    search.queue[0], search.offered[_MOST_OFFERS] = 0, 0


@helper
def is_free(graph: Graph, search: Search, vertex: int) -> bool:
    hub = graph.starts[vertex + 1] - graph.starts[vertex] > HUB_EDGES
    return search.marks[vertex] & (LOCKED | TRIED * hub) == 0


@helper
def offer(search: Search, vertex: int, gain: int) -> None:
    """Among equal gains the latest offer goes first."""
    number = natural(search.offered[_MOST_OFFERS])
    if number < _MOST_OFFERS:
        search.offered[number], search.offered[_MOST_OFFERS] = vertex, number + 1
        search.queue[0] += 1
        queue, slot, key = search.queue, natural(search.queue[0]), (gain << _OFFER_BITS) + number
        while slot > 1 and queue[slot >> 1] < key:
            queue[slot] = queue[slot >> 1]
            slot >>= 1
        queue[slot] = key


@helper
def take_offer(search: Search) -> tuple[int, int]:
    """The best offer's vertex, and the gain that it promised."""
    queue, size = search.queue, natural(search.queue[0])
    top, key, slot = queue[1], queue[size], 1
    while 2 * slot < size:
        child = natural(2 * slot)
        child += queue[child + 1] > queue[child]
        if queue[child] <= key:
            break
        queue[natural(slot)], slot = queue[child], child
    queue[natural(slot)], queue[0] = key, size - 1
    return natural(search.offered[top & (_MOST_OFFERS - 1)]), top >> _OFFER_BITS


@helper
def log_move(search: Search, step: int, vertex: int, source: int) -> None:
    search.moved[natural(step)], search.sources[natural(step)] = vertex, source
    search.marks[vertex] |= LOCKED | TRIED
