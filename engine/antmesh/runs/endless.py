"""A run that may go on for ever, following weights that change under it."""

import copy
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.graph.metrics import imbalance_of, part_weights
from antmesh.graph.model import Model
from antmesh.multilevel.coarsen import Stage
from antmesh.reading.weights import read_weights
from antmesh.runs.outcome import Outcome, bound, repair
from antmesh.runs.problem import Problem
from antmesh.runs.run import Params, Run
from antmesh.runs.snapshot import Snapshot

EPOCH_TICKS = 55


class RoamingRun(Run[Params]):
    """With `endless`, the colonies roam: from the initial partition, or else from where `_search` ends.

    New weights cut that search short. A roaming run keeps all of its state in attributes, never in a
    generator, so that `copy.deepcopy` gives its twin.
    """

    can_be_endless = True

    def __init__(self, model: Model, problem: Problem, given: Mapping[str, object]) -> None:
        super().__init__(model, problem, given)
        self._roaming = self._weights_changed = False
        self._newcomers: Ints | None = None
        """Labels that the colonies are to take over at the next step."""
        if problem.endless and problem.initial is not None:
            self._hand_over(problem.initial.copy())

    @abstractmethod
    def _inhabit(self, labels: Ints) -> None:
        """Take over these labels of the original graph, under the present weights, and set `_stage`.

        It is called again when a region is scrambled; what the colonies have learnt should stay.
        """

    @abstractmethod
    def _follow_weights(self) -> None:
        """`problem` has new weights, targets and limits."""

    @abstractmethod
    def _roam(self) -> int:
        """One slice of work, as `_search` would yield it."""

    @property
    def epoch_ticks(self) -> int:
        """The ticks that the colonies are given for each small move of a sandbox's hot spot."""
        return EPOCH_TICKS

    @property
    def progress(self) -> float:
        return 0.0 if self.problem.endless else super().progress

    def reweigh(self, weights: Any) -> None:
        if not self.problem.endless:
            return super().reweigh(weights)
        self._take_weights(read_weights(self.model, weights))

    def snapshot(self) -> Snapshot:
        snapshot, problem = super().snapshot(), self.problem
        if not problem.endless or snapshot.level_labels.min() < 0:
            return snapshot
        # The stage still has the old weights until the next step.
        weights = part_weights(problem.graph, snapshot.labels, problem.k)
        imbalance = imbalance_of(weights, problem.targets)
        return replace(snapshot, part_weights=weights, imbalance=imbalance, best_cut=None)

    def branch(self) -> Self:
        if not self._roaming and self._newcomers is None:
            return super().branch()
        shared = self.model, self.problem, *self.problem.graph
        return copy.deepcopy(self, {id(each): each for each in shared} | {id(self._slices): iter(())})

    def _take_weights(self, weights: Longs) -> None:
        if not self._roaming and self._newcomers is None:
            self._hand_over(self._best_with_present().labels)
        self.problem = self.problem.reweighed(weights)
        self.model, self._weights_changed = replace(self.model, graph=self.problem.graph), True

    def _hand_over(self, labels: Ints) -> None:
        labels = bound(self.problem, labels)
        self._newcomers, self._stage = labels, Stage(self.problem.graph, labels)

    def _present_labels(self) -> Ints:
        _, labels, clusters, _, _ = self._stage
        return labels.copy() if clusters is None else labels.take(clusters)

    def _slice(self) -> int:
        problem = self.problem
        if not problem.endless:
            return super()._slice()
        if problem.is_trivial:  # There is nothing to fight over.
            self._hand_over(np.arange(problem.graph.vertex_count, dtype=np.int32) % problem.k)
            return min(self._allowance, EPOCH_TICKS)
        if not self._roaming and self._newcomers is None:
            ticks = super()._slice()
            if not self.done:
                return ticks
            self.done = False
            self._hand_over(self._stage.labels)
        if self._newcomers is not None:
            self._inhabit(self._newcomers.copy())
        elif self._weights_changed:
            self._follow_weights()
        self._roaming, self._newcomers, self._weights_changed, self._best = True, None, False, None
        return self._roam()

    def _best_with_present(self) -> Outcome:
        if self._roaming or self._newcomers is not None:
            return repair(self.problem, self._present_labels())
        return super()._best_with_present()
