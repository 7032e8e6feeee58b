"""An endless run under a load that moves, and that a viewer may meddle with."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from numbers import Integral, Real
from typing import Any

import numpy as np

from antmesh.compiled import rng
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.multilevel.cycle import Cycle, Effort
from antmesh.runs.demands import check_method
from antmesh.runs.endless import RoamingRun
from antmesh.runs.hot_spot import MOST_STRENGTH, PAINT_STRENGTH, HotSpot
from antmesh.runs.parameters import Parameter, Parameters
from antmesh.runs.problem import Problem
from antmesh.runs.run import UNLIMITED_TICKS, Change, Run
from antmesh.runs.snapshot import Snapshot

GESTURES = ("drag", "paint", "erase", "scramble")
"""Each is made at a vertex, and covers a share of all the vertices."""
_HELD_EPOCHS = 12
"""A spot that was dragged rests this long, so that it does not creep from under the pointer."""
_WARM_UP_EPOCHS = 12


class SpotParameters(Parameters):
    spot_speed = Parameter(1.0, 0, 4, "How fast the hot spot wanders; at 0 it stands still.")
    spot_strength = Parameter(
        4.0, 0, MOST_STRENGTH, "The extra load at the hot spot's centre, in multiples of the usual."
    )


class Sandbox(RoamingRun[Any]):
    """Goes before a method's class. Without an initial partition it starts from a multilevel one.

    The load changes once an epoch, so that the run depends on its ticks and `changes` alone.
    """

    def __init__(self, model: Model, problem: Problem, given: Mapping[str, object]) -> None:
        check_method(self.method, problem.demands)
        self._spot = HotSpot(model)
        self._load = self._spot.load(self.parameters(problem, given).as_dict()["spot_strength"])
        problem = replace(problem.reweighed(self._load.weights), endless=True)
        if problem.initial is None:
            labels = np.zeros(model.graph.vertex_count, np.int32)
            if problem.k > 1:
                core, random = problem.core, rng.seeded(problem.seed, 1)
                labels = problem.spread(
                    Cycle(core.graph, core.limits, random, Effort(), terms=core.terms).finish()
                )
            problem = replace(problem, initial=labels)
        super().__init__(replace(model, graph=problem.graph), problem, given)
        self._epoch_end, self._resting = self.epoch_ticks, 0

    def reweigh(self, weights: Any) -> None:
        raise InputError("A sandbox makes its own weights. Start the run with endless=True instead.")

    def apply(self, name: str, value: Any) -> None:
        """Set a parameter, or make a gesture, whose value is a vertex and a share of the vertices."""
        if name not in GESTURES:
            return super().apply(name, value)
        vertex, share = checked_gesture(name, value, self.problem.graph.vertex_count)
        self._note_changes()
        self.changes.append(Change(self.ticks, name, (vertex, share)))
        if name == "scramble":
            labels, region = self._present_labels(), self._spot.region(vertex, share)
            labels[region] = self._scrambled(labels[region])
            self._hand_over(labels)
            return
        if name == "drag":
            self._spot.drag_to(vertex)
            self._resting = _HELD_EPOCHS
        else:
            self._spot.paint(self._spot.region(vertex, share), PAINT_STRENGTH * (name == "paint"))
        self._lay_load()

    def snapshot(self) -> Snapshot:
        return replace(super().snapshot(), load=self._load)

    def _scrambled(self, labels: np.ndarray) -> np.ndarray:
        """Random parts. Each part that was there keeps a vertex, or it might lose its last."""
        scrambled = (rng.permutation(self._random, len(labels)) % self.problem.k).astype(np.int32)
        parts, firsts = np.unique(labels, return_index=True)
        scrambled[firsts] = parts
        return scrambled

    def _lay_load(self) -> None:
        load = self._spot.load(self.params.spot_strength)
        if not np.array_equal(load.weights, self._load.weights):
            self._take_weights(load.weights)
        self._load = load

    def _slice(self) -> int:
        if self.ticks == self._epoch_end:
            self._epoch_end, self._resting = self.ticks + self.epoch_ticks, max(0, self._resting - 1)
            if self.params.spot_speed and not self._resting:
                self._spot.wander(self.params.spot_speed)
            self._lay_load()
        self._allowance = min(self._allowance, self._epoch_end - self.ticks)
        return super()._slice()

    @classmethod
    def _warm_up(cls, model: Model, problem: Problem) -> None:
        run = cls(model, problem, cls.warm_up_params)
        run.apply("scramble", (0, 0.1))
        while run.ticks < _WARM_UP_EPOCHS * run.epoch_ticks:
            run.step(UNLIMITED_TICKS)
            run.snapshot()


def checked_gesture(name: str, value: Any, vertex_count: int) -> tuple[int, float]:
    match value:
        case [Integral() as vertex, Real() as share] if (
            0 <= int(vertex) < vertex_count and 0 <= float(share) <= 1
        ):
            return int(vertex), float(share)
    raise InputError(f"{name} takes a vertex below {vertex_count:,} and a share from 0 to 1, not {value!r}.")


@cache
def sandbox_class(kind: type[Run[Any]]) -> type[Run[Any]]:
    """The method's run in a sandbox, with the hot spot's parameters beside its own."""
    if not kind.can_be_endless:
        raise InputError(f"{kind.method} cannot follow a moving load. Choose maco or abmgp.")
    parameters = type(kind.parameters.__name__, (SpotParameters, kind.parameters), {})
    return type(f"{kind.__name__}InSandbox", (Sandbox, kind), {"parameters": parameters})
