"""Fusion-Fission as a resumable run: Algorithm 1 of the paper, with `multilevel` in place of pMETIS."""

from collections import Counter, deque
from collections.abc import Generator, Iterator, Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.graph.distance import distance, renumbered
from antmesh.graph.metrics import cut_weight, overweight, part_weights
from antmesh.graph.model import Model
from antmesh.methods.fusion_fission.operators import (
    balance_steps,
    choose_part_count,
    fission,
    fusion,
    refinement,
)
from antmesh.methods.fusion_fission.parameters import FusionFissionParameters
from antmesh.methods.fusion_fission.scene import FusionFissionScene
from antmesh.multilevel.balance import rebalance
from antmesh.multilevel.coarsen import Stage
from antmesh.multilevel.cycle import Cycle
from antmesh.runs.gauges import Gauge, Rate, Readings
from antmesh.runs.problem import Problem, part_limits, part_targets
from antmesh.runs.run import Run

_TICKS_AN_ITERATION = 4
"""Fission half done, fission done, fusion, refinement."""
_DIVERSITY = Gauge(
    "diversity", "The share of the vertices on which the last iteration's outcome and start differ."
)
_RECORDS = Gauge(
    "records beaten", "The share of the iterations that beat the best with their number of parts."
)


class Record(NamedTuple):
    """The best partition found with some number of parts."""

    excess: int
    cut: int
    labels: Ints


class FusionFissionRun(Run[FusionFissionParameters]):
    method = "fusion-fission"
    parameters = FusionFissionParameters
    gauges = _DIVERSITY, _RECORDS
    warm_up_params: ClassVar[Mapping[str, object]] = {"iterations": 2}

    def __init__(self, model: Model, problem: Problem, given: Mapping[str, object]) -> None:
        super().__init__(model, problem, given)
        self.records: dict[int, Record] = {}
        """For every number of parts visited."""
        self._visits: Counter[int] = Counter()
        self._history: deque[int] = deque(maxlen=100)
        self._iteration, self._parts_before, self._parts = 0, problem.k, problem.k
        self._before = self._nucleons = self._stage.labels
        self._step, self._records_beaten = "start", 0
        self._last_change: tuple[Ints, Ints] | None = None
        """The partitions before and after the last finished iteration."""

    def _search(self) -> Iterator[int]:
        problem = self.problem
        labels = yield from self._first_partition()
        self._before = self._nucleons = labels
        self._record(labels)
        yield 1
        while problem.time_limit is not None or self._iteration < self.params.iterations:
            self._iteration += 1
            self._counts["iterations"] = self._iteration
            spread = self.params.spread
            if problem.time_limit is None and self._iteration == self.params.iterations:
                spread = 0  # Only a partition into k parts can still be of use.
            parts = choose_part_count(problem.k, spread, problem.graph.vertex_count, self._random)
            self._parts_before, self._parts = self._parts, parts
            yield from self._split(labels)
            labels = yield from self._merge_and_refine()

    def _first_partition(self) -> Generator[int, None, Ints]:
        problem = self.problem
        self._phase, self._message = "starting", "The multilevel method makes the first partition."
        cycle = Cycle(problem.graph, problem.limits, self._random, self.params.effort(), problem.initial)
        for _ in cycle.steps():
            self._stage = cycle.stage()
            yield 0
        rebalance(problem.graph, cycle.labels, problem.limits)
        self._stage = Stage(problem.graph, cycle.labels)
        return cycle.labels

    def _split(self, labels: Ints) -> Iterator[int]:
        fragments, halfway = self._parts * self.params.fragments, self._parts_before // 2
        self._before, self._nucleons = labels, np.empty_like(labels)
        self._announce(
            "fission", f"Each of the {self._parts_before} parts is split into {fragments} fragments."
        )
        last = 0
        for done in fission(
            self.problem.graph, labels, self._nucleons, fragments, self._random, self.params.effort()
        ):
            yield int(last < done and done in (halfway, self._parts_before))
            last = done

    def _merge_and_refine(self) -> Generator[int, None, Ints]:
        problem, graph, labels = self.problem, self.problem.graph, np.empty_like(self._before)
        steps = balance_steps(self._targets(), problem.imbalance, self.params.stepwise)
        for _ in fusion(graph, self._nucleons, labels, steps[-1], self._random, self.params.effort()):
            yield 0
        if np.ptp(steps[-1]) == 0:
            labels = _numbered_like(labels, self._before, self._parts)
        self._stage = Stage(graph, labels)
        self._announce("fusion", f"The fragments are merged into {self._parts} parts.")
        yield 1
        for _ in refinement(graph, labels, steps, self._random, self.params.effort()):
            yield 0
        self._announce("refinement", f"FM has evened out the {self._parts} parts and smoothed their borders.")
        self._record(labels)
        self._last_change = self._before, labels
        yield 1
        return labels

    def _targets(self) -> Longs:
        """Unequal targets are for k parts alone."""
        if self._parts == self.problem.k:
            return self.problem.targets
        return part_targets(int(self.problem.graph.vertex_weights.sum()), self._parts)

    def _record(self, labels: Ints) -> None:
        graph, parts = self.problem.graph, self._parts
        limits = part_limits(self._targets(), self.problem.imbalance)
        excess = overweight(part_weights(graph, labels, parts), limits)
        found = Record(int(excess), int(cut_weight(graph, labels)), labels)
        self._visits[parts] += 1
        self._history.append(parts)
        if parts not in self.records or found[:2] < self.records[parts][:2]:
            self._records_beaten += parts in self.records
            self.records[parts] = found
        if parts == self.problem.k:
            self._offer(labels)

    def _announce(self, step: str, message: str) -> None:
        self._step = self._phase = step
        self._message = message

    @property
    def expected_ticks(self) -> int:
        return 1 + _TICKS_AN_ITERATION * self.params.iterations

    def _schedule_progress(self) -> float:
        return self.ticks / self.expected_ticks

    def _readings(self) -> Readings:
        revisits = self._visits.total() - len(self.records)
        found: Readings = {_RECORDS.name: Rate(self._records_beaten, revisits)}
        if self._last_change is not None:
            before, after = self._last_change
            parts = 1 + int(max(before.max(), after.max()))
            found[_DIVERSITY.name] = distance(before, after, parts) / len(after)
        return found

    def _scene(self) -> FusionFissionScene | None:
        if not self.records:
            return None
        counts = sorted(self.records)
        return FusionFissionScene(
            step=self._step,
            before=self._before.copy(),
            nucleons=self._nucleons.copy(),
            parts_before=self._parts_before,
            parts_after=self._parts,
            k=self.problem.k,
            counts=np.array(counts, np.int32),
            best_cuts=np.array([self.records[count].cut for count in counts], np.int64),
            visits=np.array([self._visits[count] for count in counts], np.int32),
            history=np.array(self._history, np.int32),
            iteration=self._iteration,
        )


def _numbered_like(labels: Ints, before: Ints, parts: int) -> Ints:
    """Parts keep the numbers, and so the colours, of those that they overlap most."""
    return renumbered(labels, np.where(before < parts, before, np.int32(-1)), parts)
