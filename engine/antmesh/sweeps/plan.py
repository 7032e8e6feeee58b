"""What a sweep will run, checked in full before any of it starts."""

import copy
import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np

from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.methods import run_class
from antmesh.runs.demands import check_method
from antmesh.runs.posing import pose_on, read_settings
from antmesh.sweeps.common import Common
from antmesh.sweeps.measures import Row, extra_figures

MAX_RUNS = 100_000
FIGURES = ("cut", "final_imbalance", "balanced", "seconds", "work", "work_to_good")
SANDBOX_FIGURES = ("cut", "mean_imbalance", "balanced", "seconds", "work")

# The settings of the problem, as opposed to the method, that may be varied.
_VARIABLE = {"k": int, "imbalance": float, "time_limit": float, "migration": float}
_DEFAULTS = {
    "imbalance": 0.03,
    "time_limit": None,
    "threads": 1,
    "contiguous": False,
    "targets": None,
    "initial": None,
}
# These are settings only where they are asked for, so that sweeps from before them can be resumed.
_DEMANDS = {"fixed": None, "together": None, "objective": "cut", "migration": 0.0}


class Cell(NamedTuple):
    """The runs of one combination of values, over the seeds that have finished."""

    values: tuple[Any, ...]
    rows: list[Row]

    @property
    def cuts(self) -> list[float]:
        return [row["cut"] for row in self.rows]

    @property
    def balanced(self) -> bool:
        """Whether most of its runs are. If not, its cuts do not compare with the others."""
        return 2 * sum(row["balanced"] for row in self.rows) > len(self.rows)


class Sweep:
    """One run for every combination of the values in `vary` and every seed from 1 to `seeds`.

    `settings` are the keywords of `antmesh.start` that stay fixed.
    """

    def __init__(
        self,
        model: Model,
        k: int,
        method: str,
        vary: Mapping[str, Iterable[object]],
        seeds: int = 1,
        settings: Mapping[str, Any] | None = None,
    ) -> None:
        if not isinstance(seeds, int | np.integer) or seeds < 1:
            raise InputError(f"seeds must be a whole number from 1, not {seeds!r}.")
        fixed = {name: value for name, value in (settings or {}).items() if value is not None}
        self.sandbox = bool(fixed.pop("sandbox", False))
        if fixed.pop("endless", False) and not self.sandbox:
            raise InputError("An endless run has no final cut. Use sandbox=True, which measures a stretch.")
        model, fixed = read_settings(model, fixed)
        self.model, self.method, self.seeds = model, method, int(seeds)
        self.parameters = run_class(method, self.sandbox).parameters
        self.vary = {name: self._values(name, values) for name, values in vary.items()}
        self.total = self.seeds * math.prod(map(len, self.vary.values()))
        if self.total > MAX_RUNS:
            raise InputError(f"That is {self.total:,} runs, and a sweep may have {MAX_RUNS:,}. Vary less.")
        shared = self._checked(_DEFAULTS | {"k": k} | fixed)
        shared |= {"sandbox": True} if self.sandbox else {}
        unvaried = {name: shared[name] for name in shared if name not in vary}
        self.common = Common(replace(model, original=None), method, unvaried)  # Workers export nothing.

    @property
    def columns(self) -> list[str]:
        extras = extra_figures(self.common.settings | self.vary)
        return [*self.vary, "seed", *(SANDBOX_FIGURES if self.sandbox else FIGURES), *extras]

    def cases(self) -> list[Row]:
        """The varied values and seed of each run: seed by seed, so that every cell fills early."""
        combinations = itertools.product(range(1, self.seeds + 1), *self.vary.values())
        return [dict(zip(self.vary, values, strict=True), seed=seed) for seed, *values in combinations]

    def key(self, row: Row) -> tuple[Any, ...]:
        """What tells one of this sweep's runs from the others."""
        return row["seed"], *(row[name] for name in self.vary)

    def cells(self, rows: Iterable[Row]) -> list[Cell]:
        cells = {key: Cell(key, []) for key in itertools.product(*self.vary.values())}
        for row in rows:
            cells[self.key(row)[1:]].rows.append(row)
        return list(cells.values())

    def fixing(self, params: Mapping[str, Any]) -> Self:
        """The same sweep with these parameters fixed too."""
        other = copy.copy(self)
        other.common = replace(self.common, settings={**self.common.settings, **params})
        return other

    def parse(self, name: str, value: Any) -> Any:
        """A value of a varied setting in its own type, from text or a number."""
        if name not in _VARIABLE:
            return self.parameters.checked({name: value})[name]
        try:
            number = float(value)
        except (TypeError, ValueError):
            raise InputError(f"{name} must be a number, not {value!r}.") from None
        return int(number) if _VARIABLE[name] is int and number.is_integer() else number

    def _values(self, name: str, given: Iterable[object]) -> list[Any]:
        if name == "seed":
            raise InputError("The seed is varied by the number of seeds (--seeds), not by name.")
        if name == "preset":
            raise InputError("A preset cannot be varied. Run one sweep with it and one without.")
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"The values of {name} must be a list, such as [0, 1, 2], not {given!r}.")
        values = list(dict.fromkeys(self.parse(name, value) for value in given))
        if not values:
            raise InputError(f"{name} is to be varied, but has no values. List some, such as {name}=0,1,2.")
        return values

    def _checked(self, settings: dict[str, Any]) -> dict[str, Any]:
        """The settings in their own types, once every problem that they pose has been found sound."""
        asked = {name: settings.pop(name) for name in ("k", *_DEFAULTS)}
        asked |= {name: settings.pop(name) for name in _DEMANDS if name in settings}
        varied = [name for name in self.vary if name in _VARIABLE]
        for values in itertools.product(*(self.vary[name] for name in varied)):
            case = dict(zip(varied, values, strict=True))
            problem = pose_on(self.model, endless=self.sandbox, **(asked | case))[1]
            check_method(self.method, problem.demands)
        targets = None if asked["targets"] is None else np.asarray(asked["targets"], np.float64)
        posed = {name: getattr(problem, name) for name in asked} | {"targets": targets}
        posed = {
            name: value
            for name, value in posed.items()
            if name not in _DEMANDS or np.any(value != _DEMANDS[name])
        }
        return posed | self.parameters.checked(settings)
