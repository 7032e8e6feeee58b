"""A multilevel cycle with the supercolony's stronger refinement."""

import time
from collections.abc import Iterator

from antmesh.arrays import Longs
from antmesh.multilevel.contiguity import make_contiguous
from antmesh.multilevel.cycle import Cycle
from antmesh.refine.annealing import Cooling, anneal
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
            for offers in anneal(self.graph, self.labels, self.limits, self.cooling, self.random):
                self.offers += offers
                self.annealing_seconds += time.perf_counter() - began
                yield 1
                began = time.perf_counter()
        self.phase = "refining"
        borders = self.balanced(limits)
        yield from self.refine(borders, limits)
        if self.level == 0 and self.flow_depth:
            self.phase = "cutting by flows"
            for _ in cut_pairs(self.graph, borders, limits, self.flow_depth, self.random):
                yield 1
        if self.level == 0 and self.contiguous:
            make_contiguous(self.graph, self.labels, limits)
