"""What `Borders` does not count: each load of each part, the parts that each net spans, and homes."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled.jit import helper, lean
from antmesh.graph.csr import Graph
from antmesh.graph.loads import sum_rows
from antmesh.graph.walk import natural
from antmesh.multilevel.chains import DETOUR_VERTICES, holds_together
from antmesh.multilevel.terms import Terms
from antmesh.refine.borders import Borders, move_inline

_NONE = np.empty(0, np.int32)


class Spans(NamedTuple):
    """A net's record is the number of parts that it spans, then each such part and its members there.

    It has room for two at least, so that the usual nets are read without a branch. A spare slot holds -1.
    """

    starts: Ints
    nets: Ints
    """With `starts`, where the records of each vertex's nets begin. Empty if the cut is what counts."""
    records: Ints


class Detours(NamedTuple):
    """Room for `holds_together` to work in. It has no marks where parts may fall apart."""

    marks: Ints
    queue: Ints
    work: Longs


class Ledger(NamedTuple):
    loads: Longs
    excess: Longs
    """Each load of each part, less its limit."""
    units: Floats
    """One over each load of a typical vertex."""
    homes: Ints
    stays: Floats
    spans: Spans
    detours: Detours
    volume: int
    """As it was when the ledger was opened."""


def open_ledger(terms: Terms, labels: Ints, keep_whole: bool) -> Ledger:
    excess = sum_rows(terms.loads, labels, len(terms.limits)) - terms.limits
    marks = np.zeros(len(labels) * keep_whole, np.int32)
    detours = Detours(marks, np.empty(DETOUR_VERTICES, np.int32), np.zeros(2, np.int64))
    spans = Spans(_NONE, _NONE, _NONE)
    if (nets := terms.nets) is not None:
        lengths = 1 + 2 * np.bincount(nets.indices).clip(2, max(2, len(terms.limits)))
        firsts, records = lengths.cumsum() - lengths, np.full(lengths.sum(), -1, np.int32)
        records[firsts] = 0
        spans = Spans(nets.indptr.astype(np.int32), firsts.astype(np.int32).take(nets.indices), records)
    volume = _count_members(spans, labels)
    return Ledger(
        terms.loads, excess, 1 / terms.typical_loads(), terms.homes, terms.stays, spans, detours, volume
    )


@helper
def gain_of(borders: Borders, ledger: Ledger, vertex: int, target: int, joined: int) -> float:
    """How far the cost falls if the vertex moves to `target`, into which its edges weigh `joined`."""
    source, home = borders.labels[vertex], ledger.homes[vertex]
    gain = ledger.stays[vertex] if home == target else -ledger.stays[vertex] if home == source else 0.0
    if len(ledger.spans.starts):
        return gain + _spans_saved(ledger.spans, vertex, source, target)
    return gain + joined - borders.inner[vertex]


@helper
def has_room(ledger: Ledger, vertex: int, part: int) -> bool:
    for kind in range(len(ledger.units)):
        load = ledger.loads[vertex, kind]
        if load and ledger.excess[part, kind] + load > 0:
            return False
    return True


@helper
def may_leave(graph: Graph, borders: Borders, ledger: Ledger, vertex: int) -> bool:
    """Whether its part would still have a vertex and, where that is asked, be in no more pieces."""
    if borders.sizes[borders.labels[vertex]] == 1:
        return False
    return not (len(ledger.detours.marks) and _is_neck(graph, borders.labels, ledger.detours, vertex))


@lean
def _is_neck(graph: Graph, labels: Ints, detours: Detours, vertex: int) -> bool:
    return holds_together(graph, labels, detours, vertex)


@lean
def transfer(graph: Graph, borders: Borders, ledger: Ledger, vertex: int, target: int) -> None:
    transfer_inline(graph, borders, ledger, natural(vertex), natural(target))


@helper
def transfer_inline(graph: Graph, borders: Borders, ledger: Ledger, vertex: int, target: int) -> None:
    source, spans = borders.labels[vertex], ledger.spans
    move_inline(graph, borders, vertex, target)
    for kind in range(len(ledger.units)):
        ledger.excess[source, kind] -= ledger.loads[vertex, kind]
        ledger.excess[target, kind] += ledger.loads[vertex, kind]
    if len(spans.starts):
        for place in range(natural(spans.starts[vertex]), natural(spans.starts[vertex + 1])):
            _leave(spans.records, natural(spans.nets[place]), source)
            _enter(spans.records, natural(spans.nets[place]), target)


@helper
def _spans_saved(spans: Spans, vertex: int, source: int, target: int) -> int:
    saved, records = 0, spans.records
    for place in range(natural(spans.starts[vertex]), natural(spans.starts[vertex + 1])):
        net = natural(spans.nets[place])
        saved += _saves(records, net + 1, source, target) + _saves(records, net + 3, source, target) - 1
        for slot in range(2, records[net]):
            saved += _saves(records, natural(net + 1 + 2 * slot), source, target)
    return saved


@helper
def _saves(records: Ints, slot: int, source: int, target: int) -> int:
    """1 if the net spans the target already, or if it is to lose the source."""
    return int((records[slot] == target) | ((records[slot] == source) & (records[slot + 1] == 1)))


@lean
def _count_members(spans: Spans, labels: Ints) -> int:
    """Fill the records, and return the volume."""
    volume = 0
    for vertex in range(len(spans.starts) - 1):
        for place in range(natural(spans.starts[vertex]), natural(spans.starts[vertex + 1])):
            net = natural(spans.nets[place])
            before = max(1, spans.records[net])
            _enter(spans.records, net, labels[vertex])
            volume += spans.records[net] - before
    return volume


@helper
def _enter(records: Ints, net: int, part: int) -> None:
    slot, end = natural(net + 1 + 2 * (records[net + 3] == part)), natural(net + 1 + 2 * records[net])
    while slot < end and records[slot] != part:
        slot = natural(slot + 2)
    if slot < end:
        records[slot + 1] += 1
    else:
        records[end], records[end + 1], records[net] = part, 1, records[net] + 1


@helper
def _leave(records: Ints, net: int, part: int) -> None:
    slot = natural(net + 1 + 2 * (records[net + 3] == part))
    while records[slot] != part:
        slot = natural(slot + 2)
    records[slot + 1] -= 1
    if records[slot + 1] == 0:
        records[net] -= 1
        last = natural(net + 1 + 2 * records[net])
        records[slot], records[slot + 1] = records[last], records[last + 1]
        records[last] = -1
