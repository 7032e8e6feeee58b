"""A multilevel cycle with the supercolony's stronger refinement."""

import time
from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Longs
from antmesh.methods.supercolony.partition import ranked
from antmesh.multilevel.contiguity import make_contiguous
from antmesh.multilevel.cycle import Cycle
from antmesh.multilevel.priced.books import Books
from antmesh.refine.annealing import Cooling, anneal
from antmesh.refine.borders import Borders
from antmesh.refine.flows import cut_pairs


class TemperedCycle(Cycle):
    """Anneals before FM on every level, and ends with minimum cuts between the pairs of parts."""

    cooling = Cooling(0, 1.0)
    flow_depth = 0
    offers = 0
    """The moves that annealing has weighed."""
    annealing_seconds = 0.0

    def improve(self, limits: Longs) -> Iterator[int]:
        if self.cooling.sweeps:
            self.phase = "annealing"
            began = time.perf_counter()
            for offers in self._anneal():
                self.offers += offers
                self.annealing_seconds += time.perf_counter() - began
                yield 1
                began = time.perf_counter()
        self.phase = "refining"
        borders = yield from self.balanced(limits)
        yield from self.refine(borders, limits)
        if self.level == 0 and self.flow_depth:
            self.phase = "cutting by flows"
            yield from self._cut_pairs(borders, limits)
        if self.level == 0 and self.contiguous and not self.terms:
            make_contiguous(self.graph, self.labels, limits)

    def _cut_pairs(self, borders: Borders, limits: Longs) -> Iterator[int]:
        """Flows know only the cut, one weight and pins, so under other terms their work may be undone."""
        graph, terms, before = self.graph, self.terms, self.labels.copy() if self.terms else self.labels
        for _ in cut_pairs(graph, borders, limits, self.flow_depth, self.random, terms and terms.pinned):
            yield 1
        if terms and not np.array_equal(before, self.labels):
            old, new = (
                ranked(graph, each, limits, self.contiguous, terms).rank for each in (before, self.labels)
            )
            if new > old:
                self.labels[:] = before

    def _anneal(self) -> Iterator[int]:
        if self.terms:
            return Books(self.graph, self.terms, self.labels, self.contiguous).anneal(
                self.cooling, self.random
            )
        return anneal(self.graph, self.labels, self.limits, self.cooling, self.random)
