"""Benlic and Hao's local search: two border neighbourhoods in a token ring, with tabu and perturbation."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Bools, Ints, Longs
from antmesh.compiled.jit import helper, lean
from antmesh.compiled.rng import Random, below
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import overweight
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.refine.borders import CUT, Borders, move_inline, survey, tidy
from antmesh.refine.buckets import Buckets, empty_buckets, lowest_head, refile

ITERATION, EXCESS, BEST_CUT, BEST_EXCESS, CHANGED, LOW_CUT, STALLED, NEIGHBOURHOOD, PERTURBATIONS = range(9)
"""The places in `Search.tally`."""

_WHEEL = 4096
"""The longest tenure."""
_MOST_LOOKED_AT, _MOST_TIES = 24, 8
_FREE, _LAST = -2, -1


class Settings(NamedTuple):
    tenure: int
    """A vertex that has moved stays for one to two times this many iterations."""
    patience: int
    """Iterations without improvement before a perturbation."""
    strength: int
    """The vertices that a perturbation moves."""
    penalty: float
    """The cut that a unit of weight beyond the limits is worth."""


class Search(NamedTuple):
    borders: Borders
    buckets: Buckets
    limits: Longs
    frequencies: Ints
    """How often each vertex has moved."""
    wheel: Ints
    waiting: Ints
    """The tabu vertices as lists, one for each iteration that frees some: its first, and each one's next."""
    best: Ints
    changed: Ints
    differs: Bools
    """The vertices that have moved since `best` was brought up to date, as a list and as a mask."""
    tally: Longs


def begin_search(graph: Graph, labels: Ints, limits: Longs) -> Search:
    """A search that moves the vertices in `labels`, and keeps the best partition that it meets in `best`."""
    count, borders = len(labels), survey(graph, labels, len(limits))
    search = Search(
        borders=borders,
        buckets=empty_buckets(graph, len(limits)),
        limits=limits,
        frequencies=np.zeros(count, np.int32),
        wheel=np.full(_WHEEL, _LAST, np.int32),
        waiting=np.full(count, _FREE, np.int32),
        best=labels.copy(),
        changed=np.empty(count, np.int32),
        differs=np.zeros(count, np.bool_),
        tally=np.zeros(PERTURBATIONS + 1, np.int64),
    )
    search.tally[[EXCESS, BEST_EXCESS]] = overweight(borders.weights, limits)
    search.tally[[BEST_CUT, LOW_CUT]] = borders.totals[CUT]
    _file_border(graph, search)
    return search


@lean
def _file_border(graph: Graph, search: Search) -> None:
    for index in range(tidy(search.borders)):
        _release(graph, search, natural(search.borders.border[index]))


@lean
def local_search(graph: Graph, search: Search, settings: Settings, random: Random, iterations: int) -> None:
    """Each neighbourhood is searched until it fails to lower the cut, and then hands over to the other."""
    tally, totals = search.tally, search.borders.totals
    for _ in range(iterations):
        tally[ITERATION] += 1
        _expire(graph, search)
        before, target = totals[CUT], -1
        # Move 1 brings a vertex from a heavier part. Move 2 does that, then brings any to a second part.
        for second in range(1 + tally[NEIGHBOURHOOD]):
            target = _receiving_part(search, random, target)
            vertex = highest_gain_vertex(graph, search, target, second == 1)
            if vertex >= 0:
                _move(graph, search, vertex, target, 1 + settings.tenure + below(random, settings.tenure + 3))
                _keep_if_best(search, settings.penalty)
        tally[NEIGHBOURHOOD] ^= totals[CUT] >= before
        tally[STALLED] = 0 if totals[CUT] < tally[LOW_CUT] else tally[STALLED] + 1
        tally[LOW_CUT] = min(tally[LOW_CUT], totals[CUT])
        if tally[STALLED] >= settings.patience:
            perturb(graph, search, random, settings.strength)


@lean
def perturb(graph: Graph, search: Search, random: Random, strength: int) -> None:
    """Move random vertices, on a border or not, from heavier parts to random lighter ones."""
    borders, tally = search.borders, search.tally
    for _ in range(strength):
        target = _receiving_part(search, random, -1)
        for _ in range(_MOST_LOOKED_AT):
            vertex = below(random, len(borders.labels))
            source = borders.labels[vertex]
            if (
                source != target
                and borders.sizes[source] > 1
                and _room(search, source) <= _room(search, target)
            ):
                _move(graph, search, vertex, target, 0)
                break
    tally[LOW_CUT], tally[STALLED] = borders.totals[CUT], 0
    tally[PERTURBATIONS] += 1


@helper
def _receiving_part(search: Search, random: Random, other_than: int) -> int:
    """A random part that is not over its limit, which stands for the paper's "not the heaviest"."""
    part, k = 0, len(search.limits)
    for _ in range(_MOST_LOOKED_AT):
        part = below(random, k)
        if part != other_than and _room(search, part) >= 0:
            break
    return part


@helper
def highest_gain_vertex(graph: Graph, search: Search, target: int, from_any: bool) -> int:
    """The border vertex that gains most by joining `target`, or -1.

    Unless `from_any`, it must fit there or come from a fuller part. Ties go to the one that has moved
    least often, and then to the one that evens out the two parts best.
    """
    borders, buckets, room = search.borders, search.buckets, _room(search, target)
    head, lowest = natural(buckets.tops[target]), lowest_head(buckets, target)
    while head > lowest and buckets.after[head] == head:
        head -= 1
    buckets.tops[target] = head
    chosen, chosen_rank, looked_at, ties = -1, 2**62, 0, 0
    while chosen < 0 and head >= lowest and looked_at < _MOST_LOOKED_AT:
        link = natural(buckets.after[head])
        while link != head and looked_at < _MOST_LOOKED_AT and ties < _MOST_TIES:
            vertex = natural(buckets.holders[link])
            source, weight = natural(borders.labels[vertex]), graph.vertex_weights[vertex]
            if (from_any or weight <= room or _room(search, source) < room) and borders.sizes[source] > 1:
                unevenness = min(abs(_room(search, source) - room + 2 * weight), 2**30)
                rank = (natural(search.frequencies[vertex]) << 31) + unevenness
                chosen, chosen_rank = (vertex, rank) if rank < chosen_rank else (chosen, chosen_rank)
                ties += 1
            link = natural(buckets.after[link])
            looked_at += 1
        head -= 1
    return chosen


@lean
def _move(graph: Graph, search: Search, vertex: int, target: int, tenure: int) -> None:
    """Move a vertex, and make it tabu for `tenure` iterations."""
    vertex, target = natural(vertex), natural(target)
    borders, tally, source = search.borders, search.tally, natural(search.borders.labels[vertex])
    tally[EXCESS] += min(_room(search, source), 0) + min(_room(search, target), 0)
    move_inline(graph, borders, vertex, target)
    tally[EXCESS] -= min(_room(search, source), 0) + min(_room(search, target), 0)
    search.frequencies[vertex] += 1
    if not search.differs[vertex]:
        search.differs[vertex], search.changed[tally[CHANGED]] = True, vertex
        tally[CHANGED] += 1
    if tenure > 0:
        turn = (tally[ITERATION] + min(tenure, _WHEEL - 1)) & (_WHEEL - 1)
        search.waiting[vertex], search.wheel[turn] = search.wheel[turn], vertex
    _refile_unless_tabu(graph, search, vertex)
    for edge in edges_of(graph, vertex):
        _refile_unless_tabu(graph, search, end_of(graph, edge))


@helper
def _refile_unless_tabu(graph: Graph, search: Search, vertex: int) -> None:
    links = natural(search.borders.link_counts[vertex]) * (search.waiting[vertex] == _FREE)
    refile(graph, search.borders, search.buckets, vertex, links)


@helper
def _release(graph: Graph, search: Search, vertex: int) -> None:
    search.waiting[vertex] = _FREE
    _refile_unless_tabu(graph, search, vertex)


@helper
def _expire(graph: Graph, search: Search) -> None:
    turn = search.tally[ITERATION] & (_WHEEL - 1)
    while search.wheel[turn] != _LAST:
        vertex = natural(search.wheel[turn])
        search.wheel[turn] = search.waiting[vertex]
        _release(graph, search, vertex)


@helper
def _keep_if_best(search: Search, penalty: float) -> None:
    tally, cut = search.tally, search.borders.totals[CUT]
    if cut + penalty * tally[EXCESS] <= tally[BEST_CUT] + penalty * tally[BEST_EXCESS]:
        for index in range(tally[CHANGED]):
            vertex = natural(search.changed[index])
            search.best[vertex], search.differs[vertex] = search.borders.labels[vertex], False
        tally[BEST_CUT], tally[BEST_EXCESS], tally[CHANGED] = cut, tally[EXCESS], 0


@helper
def _room(search: Search, part: int) -> int:
    return search.limits[part] - search.borders.weights[part]
