"""What a method needs to work its way down a stack of coarser graphs, with or without a clock."""

import math
from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled import rng
from antmesh.multilevel.coarsen import Hierarchy
from antmesh.runs.run import Params, Run

_OVERHEAD = 4
"""Passing through a level without searching it takes about this many times as long as making it."""
_USABLE = 0.97


class LevelledRun(Run[Params]):
    _hierarchy: Hierarchy
    _coarsening_seconds = 0.0
    _deadline = _last_moment = math.inf
    """When the present level should end, and when it must, even at the cost of the finer ones' reserve."""

    def _coarsen(self, smallest: int) -> Iterator[int]:
        """Build the levels. An initial partition survives on all of them."""
        problem, began = self.problem, self.seconds
        self._hierarchy = hierarchy = problem.hierarchy(problem.initial)
        heaviest = max(2, int(1.5 * problem.targets.sum() / smallest))
        self._phase, self._message = "coarsening", "Neighbours are merged in pairs, level after level."
        while hierarchy.coarsen(self._random, smallest, heaviest):
            yield 0
        self._coarsening_seconds = self.seconds - began

    def _random_partition(self, level: int) -> Ints:
        """The vertices in a random order, dealt out in proportion to the targets."""
        count, targets = self._hierarchy.graphs[level].vertex_count, self.problem.targets.clip(1)
        places = (rng.permutation(self._random, count) + 0.5) * (targets.sum() / count)
        return np.searchsorted(targets.cumsum(), places).astype(np.int32)

    def _level_limits(self, level: int) -> Longs:
        """On a coarse level a part may be over its target by a cluster, or none could move."""
        if level == 0:
            return self.problem.limits
        heaviest = self._hierarchy.graphs[level].vertex_weights.max()
        return self.problem.limits.clip(self.problem.targets + heaviest)

    def _allot_time(self, level: int, growth: float, boost: float = 1) -> None:
        """Give this level its share of the time left: shares go by size^growth, and this one's by `boost`."""
        sizes = [graph.vertex_count for graph in self._hierarchy.graphs]
        reserve = _OVERHEAD * self._coarsening_seconds * sum(sizes[: level + 1]) / sum(sizes)
        share = boost / (boost + sum((size / sizes[level]) ** growth for size in sizes[:level]))
        self._deadline = self.seconds + share * (_USABLE * self._seconds_left() - reserve)
        self._last_moment = self.seconds + share * (_USABLE * self._seconds_left() - reserve / _OVERHEAD)

    def _pass_seconds(self, level: int) -> float:
        """About how long it takes to go over a level once, judging by how long coarsening took."""
        share = self._hierarchy.graphs[level].vertex_count / self.problem.graph.vertex_count
        return 0.5 * share * self._coarsening_seconds

    def _level_seconds(self) -> float:
        """What is left of this level's time; infinite without a time limit."""
        return self._deadline - self.seconds

    def _offer_level(self, level: int, labels: Ints) -> None:
        clusters = self._hierarchy.clusters(level)
        self._offer(labels if clusters is None else labels.take(clusters))

    def _schedule_progress(self) -> float:
        return self.ticks / self.expected_ticks

    def _expected_sizes(self, smallest: int) -> list[int]:
        """The vertices of each level: counted once they are built, and guessed before."""
        if self._phase not in ("ready", "coarsening") and hasattr(self, "_hierarchy"):
            return [graph.vertex_count for graph in self._hierarchy.graphs]
        sizes = [self.problem.graph.vertex_count]
        while sizes[-1] > smallest:
            sizes.append(int(0.55 * sizes[-1]))
        return sizes
