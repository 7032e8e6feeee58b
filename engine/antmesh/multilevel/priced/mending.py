"""Making any labelling honour its terms: pins first, then balance, then whole parts."""

from collections.abc import Generator, Iterator

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.graph.loads import sum_rows
from antmesh.graph.pieces import count_pieces, label_pieces
from antmesh.multilevel.balance import INCOMPLETE, fault_of, rebalance
from antmesh.multilevel.filling import adopt_orphans, fill_parts
from antmesh.multilevel.priced.books import Books
from antmesh.multilevel.priced.bridges import build_bridges
from antmesh.multilevel.terms import Terms

ATTEMPTS = 6
SLOWNESS = 1, 4
ROUGH_LEEWAY = 3
"""On a coarse level, whole parts are worth being this many vertices too heavy."""
NEEDED_SHARE = 0.1
"""Under several loads, a piece with this share of one of its part's limits is there for a reason."""


def mend(graph: Graph, terms: Terms, labels: Ints, contiguous: bool, random: Random) -> None:
    """All of it, in place. A valid partition is left alone."""
    complete(graph, terms, labels)
    if contiguous or terms.excess(labels):
        for _ in settle(graph, terms, labels, contiguous, random, finest=True):
            pass


def settle(
    graph: Graph, terms: Terms, labels: Ints, contiguous: bool, random: Random, finest: bool
) -> Generator[int, None, Books]:
    """Balance complete labels, and join their parts if that is asked. It pauses, counting no ticks."""
    books = Books(graph, terms, labels, contiguous)
    yield from _balance(books, random, contiguous, finest)
    changed = finest and not books.balanced and _pack(graph, terms, labels)
    if contiguous and count_pieces(graph, labels) > len(terms.limits):
        yield from _join(graph, terms, labels, random, finest)
        changed = True
    return Books(graph, terms, labels, contiguous) if changed else books


def complete(graph: Graph, terms: Terms, labels: Ints) -> None:
    """Give pinned vertices their parts, every other vertex some part, and every part a vertex."""
    pinned = terms.pinned
    np.copyto(labels, terms.homes, where=pinned)
    if fault_of(graph, labels, np.zeros(len(terms.limits), np.int64)) != INCOMPLETE:
        return
    graph, limits = terms.blended(graph)
    fill_parts(graph, labels, limits)
    np.copyto(labels, terms.homes, where=pinned)
    empty = np.flatnonzero(np.bincount(labels, minlength=len(limits)) == 0)
    if len(empty):
        order = np.argsort(~pinned, kind="stable")
        spare = np.delete(order, np.unique(labels[order], return_index=True)[1])
        spare = spare[~pinned[spare]][: len(empty)]
        labels[spare] = empty[: len(spare)]


def _balance(books: Books, random: Random, contiguous: bool, finest: bool) -> Iterator[int]:
    """Leaps make stray pieces. So whole parts drain for longer, and leave what remains to a finer level."""
    for slowness in SLOWNESS[: 1 + contiguous]:
        yield from books.drain(random, slowness)
    if finest or not contiguous:
        yield from books.leap()


def _rank(graph: Graph, terms: Terms, labels: Ints, finest: bool) -> tuple[int, int]:
    return (terms if finest else terms.lent(ROUGH_LEEWAY)).excess(labels), count_pieces(graph, labels)


def _pack(graph: Graph, terms: Terms, labels: Ints) -> bool:
    """Fit one awkward weight as a run without terms would, if that helps. Pins count against the limits."""
    if terms.loads.shape[1] > 1:
        return False
    packed, pinned, weights = labels.copy(), terms.pinned, terms.loads[:, 0]
    room = terms.limits - sum_rows(terms.loads[pinned], terms.homes[pinned], len(terms.limits))
    rebalance(graph._replace(vertex_weights=weights * ~pinned), packed, room[:, 0].clip(0))
    complete(graph, terms, packed)
    if better := terms.excess(packed) < terms.excess(labels):
        labels[:] = packed
    return better


def _join(graph: Graph, terms: Terms, labels: Ints, random: Random, finest: bool) -> Iterator[int]:
    """Give stray pieces away or build bridges to them, and restore the balance.

    On the `finest` level the result is never less balanced than what was given.
    """
    best, trial, improved_at = _rank(graph, terms, labels, finest), labels.copy(), -1
    fewest = max(len(terms.limits), count_pieces(graph, np.zeros_like(labels)))
    for attempt in range(ATTEMPTS if finest else ATTEMPTS // 2):
        if best[1] <= fewest or attempt - improved_at > 2:
            return
        books = _gather_strays(graph, terms, trial, NEEDED_SHARE / 2**attempt)
        yield from _balance(books, random, True, finest)
        if (rank := _rank(graph, terms, trial, finest)) < best:
            best, labels[:], improved_at = rank, trial, attempt


def _gather_strays(graph: Graph, terms: Terms, labels: Ints, needed_share: float) -> Books:
    count, pieces = label_pieces(graph, labels)
    members = np.empty(count, np.int32)
    members[pieces] = np.arange(len(labels))
    owners, loads = labels[members], sum_rows(terms.loads, pieces, count)
    heaviest_first = np.argsort(-(loads @ terms.scales), kind="stable")
    main = np.zeros(count, np.bool_)
    main[heaviest_first[np.unique(owners[heaviest_first], return_index=True)[1]]] = True
    needed = np.bincount(pieces[terms.pinned], minlength=count) > 0
    if loads.shape[1] > 1:
        needed |= (loads > needed_share * terms.limits[owners]).any(axis=1)
    absorbed = np.where((main | needed)[pieces], labels, -1)
    adopt_orphans(graph, absorbed)
    np.copyto(labels, absorbed, where=absorbed >= 0)
    books = Books(graph, terms, labels, keep_whole=True)
    build_bridges(graph, books.borders, books.ledger, members[needed & ~main], main[pieces])
    return books
