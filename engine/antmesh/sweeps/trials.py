"""Runs that are kept by their settings and seed, so that none is made twice."""

import hashlib
import pickle
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from threading import Lock
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from antmesh.arrays import Floats
from antmesh.graph.model import Model
from antmesh.methods import run_class
from antmesh.sweeps.common import Common
from antmesh.sweeps.measures import Row
from antmesh.sweeps.plan import Sweep

MOST_KEPT = 1000
"""Settings. With two dozen runs each, they take about 50 MB."""

_kept: OrderedDict[tuple[Any, ...], "Trial"] = OrderedDict()
_tokens: WeakKeyDictionary[Model, object] = WeakKeyDictionary()
"""Each stands for its model in a key, without keeping the model alive."""
_keeping = Lock()


@dataclass(eq=False)
class Trial:
    """One value for every parameter, and the runs that have been made with them."""

    params: Mapping[str, Any]
    rows: dict[int, Row] = field(default_factory=dict)
    """By seed."""
    seconds: float = 0.0
    """The CPU time of those runs."""
    overran: float = 0.0
    """The longest limit on CPU time that a run has been dropped at."""
    crashes: int = 0
    error: str | None = None
    """Why it cannot be run."""

    @property
    def seconds_a_run(self) -> float:
        return max(self.seconds / max(len(self.rows), 1), self.overran)


class Request(NamedTuple):
    trial: Trial
    seed: int

    @property
    def settled(self) -> bool:
        return self.seed in self.trial.rows or self.trial.error is not None


class Bench:
    """A model, a method and a problem, on which parameters are tried. Equal benches share their trials."""

    def __init__(self, model: Model, k: int, method: str, settings: Mapping[str, Any]) -> None:
        self._sweep = partial(Sweep, model, k, method, {}, settings=settings)
        self.parameters = run_class(method).parameters
        digest = hashlib.sha256(pickle.dumps((k, method, settings))).digest()
        with _keeping:
            self.key = _tokens.setdefault(model, object()), digest

    @cached_property
    def common(self) -> Common:
        return replace(self._sweep().common, traced=True)

    def trial(self, params: Mapping[str, Any]) -> Trial:
        key = *self.key, *sorted(params.items())
        with _keeping:
            trial = _kept.pop(key, None)
            if trial is None or trial.error is not None:
                trial = Trial(dict(params))
            _kept[key] = trial
            if len(_kept) > MOST_KEPT:
                _kept.popitem(last=False)
        return trial


def table_of(trials: Sequence[Trial], seeds: Sequence[int], figure: str) -> Floats:
    """A row for each seed and a column for each trial. A figure that a run never reached is infinite."""
    table = np.array([[trial.rows[seed][figure] for trial in trials] for seed in seeds], np.float64)
    return np.where(np.isnan(table), np.inf, table)


def scores(trials: Sequence[Trial], seeds: Sequence[int], figure: str) -> Floats:
    """That table, made fit to average: in logarithms, so that one dire run does not drown the rest.

    A run that failed is worse than any other. So is an unbalanced cut, the more so the more unbalanced.
    """
    figures = table_of(trials, seeds, figure)
    valid, excess = np.isfinite(figures), np.zeros_like(figures)
    known = figures[valid] if valid.any() else np.ones(1)
    logs = np.log(np.where(valid, figures, known.max()) + 0.01 * (known.mean() or 1))
    if figure == "cut":
        valid = table_of(trials, seeds, "balanced") > 0
        sandbox = "mean_imbalance" in trials[0].rows[seeds[0]]
        excess = np.log1p(table_of(trials, seeds, "mean_imbalance" if sandbox else "final_imbalance"))
    return np.where(valid, logs, logs.max() + 0.05 + excess)
