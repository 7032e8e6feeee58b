"""How a figure responds to one parameter, while the others stay as they are."""

import math
from collections.abc import Mapping
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from antmesh.arrays import Floats
from antmesh.runs.parameters import Parameter
from antmesh.sweeps.significance import chance_of_luck, mean_and_margin
from antmesh.sweeps.trials import Bench, Trial, scores, table_of

POINTS = 5
LOOKS = 6, 16, 24
"""The numbers of seeds at which a curve is judged. Judging after every seed would find effects in noise."""
SEEDS = range(1, LOOKS[-1] + 1)
LEVEL = 0.05
"""The chance of a false effect, on any of a method's curves at any look."""


class Point(NamedTuple):
    value: float
    balanced: bool
    """Whether most of its runs are."""
    lower: float
    median: float
    upper: float
    """With `lower`, the quartiles. A run that never got there counts as infinite."""


class Response(NamedTuple):
    runs: int
    """How many seeds every point has."""
    points: list[Point]
    judged: bool
    good: tuple[float, float] | None
    """The stretch round the best value that is not clearly worse; None without a clear effect."""


def step_of(parameter: Parameter[Any]) -> float:
    """A power of ten that gives a real parameter's slider at least 50 stops."""
    if isinstance(parameter.default, int):
        return 1
    return 10.0 ** math.floor(math.log10((parameter.high - parameter.low) / 50))


def spread_values(parameter: Parameter[Any], default: Any) -> list[Any]:
    """Both ends, the default, and round values between, which crowd towards a default near the low end."""
    low, high, kind, step = parameter.low, parameter.high, type(parameter.default), step_of(parameter)
    share = (default - low) / (high - low)
    power = min(max(math.log(max(share, 1e-9)) / math.log(1 / 3), 1), 2)
    inner = list(low + (high - low) * np.linspace(0, 1, POINTS)[1:-1] ** power)
    if low < default < high:
        inner.remove(min(inner, key=lambda value: abs(value - default)))
    rounded = (round(round(float(f"{value:.2g}") / step) * step, 10) for value in inner)
    return sorted({kind(min(max(value, low), high)) for value in (low, high, default, *rounded)})


class Curve:
    def __init__(self, bench: Bench, params: Mapping[str, Any], name: str, default: Any) -> None:
        declared = bench.parameters.offered()
        self.name, self._others = name, {other: params[other] for other in params if other != name}
        self._trials = [
            bench.trial({**params, name: value}) for value in spread_values(declared[name], default)
        ]
        self._level = LEVEL / (len(LOOKS) * len(declared))

    def holds_for(self, params: Mapping[str, Any]) -> bool:
        return self._others.items() <= params.items()

    @property
    def trials(self) -> list[Trial]:
        """Without the values that the method refuses on this problem."""
        return [trial for trial in self._trials if trial.error is None]

    @property
    def error(self) -> str | None:
        return None if self.trials else self._trials[0].error

    @property
    def runs(self) -> int:
        trials = self.trials
        return next(
            seed - 1
            for seed in count(1)
            if seed not in SEEDS or not trials or any(seed not in trial.rows for trial in trials)
        )

    def response(self, figure: str) -> Response:
        """Of the seeds that every point has, so that no point is luckier than another."""
        trials, runs = self.trials, self.runs
        if not runs:
            return Response(0, [], False, None)
        figures, balanced = (table_of(trials, SEEDS[:runs], name) for name in (figure, "balanced"))
        values = [trial.params[self.name] for trial in trials]
        points = [
            Point(value, bool(2 * fair.sum() > runs), *_quartiles(column))
            for value, column, fair in zip(values, figures.T, balanced.T, strict=True)
        ]
        look = max((look for look in LOOKS if look <= runs), default=0)
        if not look:
            return Response(runs, points, False, None)
        scored = scores(trials, SEEDS[:look], figure)
        if chance_of_luck(scored) > self._level:
            return Response(runs, points, True, None)
        first, last = _good_stretch(scored)
        return Response(runs, points, True, (values[first], values[last]))


def _quartiles(column: Floats) -> list[float]:
    """As numpy's, which makes NaN of infinite figures."""
    ordered, places = np.sort(column), np.array([0.25, 0.5, 0.75]) * (len(column) - 1)
    pairs = zip(ordered[places.astype(int)], ordered[np.ceil(places).astype(int)], places % 1, strict=True)
    return [
        float(above if math.isinf(above) else below + (above - below) * share)
        for below, above, share in pairs
    ]


def _good_stretch(scored: Floats) -> tuple[int, int]:
    """Each column is compared with the best on one side only, and they share the level."""
    columns = scored.shape[1]
    first = last = best = int(scored.mean(axis=0).argmin())

    def close(column: int) -> bool:
        worse, margin = mean_and_margin(scored[:, column] - scored[:, best], 2 * LEVEL / (columns - 1))
        return worse <= margin

    while first > 0 and close(first - 1):
        first -= 1
    while last < columns - 1 and close(last + 1):
        last += 1
    return first, last
