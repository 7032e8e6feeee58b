"""What a sweep will run, checked in full before any of it starts."""

import hashlib
import itertools
import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from antmesh.api import start
from antmesh.errors import InputError
from antmesh.graph.csr import Graph
from antmesh.graph.model import Model
from antmesh.methods import run_class
from antmesh.reading.columns import protecting
from antmesh.reading.partitions import read_partition
from antmesh.reading.weights import weighted
from antmesh.runs.problem import pose

MAX_RUNS = 100_000
FIGURES = ("cut", "final_imbalance", "balanced", "seconds")

Row = dict[str, Any]

# The settings of the problem, as opposed to the method, that may be varied.
_VARIABLE = {"k": int, "imbalance": float, "time_limit": float}
_DEFAULTS = {
    "imbalance": 0.03,
    "time_limit": None,
    "threads": 1,
    "contiguous": False,
    "targets": None,
    "initial": None,
}


@dataclass(frozen=True, eq=False)
class Common:
    """What all of a sweep's runs share. It is all that a worker needs, besides its case."""

    graph: Graph
    method: str
    settings: dict[str, Any]

    def run(self, case: Row, stopped: Callable[[], bool] = lambda: False) -> Row | None:
        """The case with its run's figures, or None if it was stopped."""
        run_class(self.method).compile()  # Or the first run's seconds would count the compiler's.
        run = start(Model("sweep", self.graph), method=self.method, **(self.settings | case))
        while not run.done:
            if stopped():
                return None
            run.step()
        result = run.result()
        figures = result.cut, round(result.imbalance, 6), result.balanced, round(result.seconds, 4)
        return case | dict(zip(FIGURES, figures, strict=True))


class Cell(NamedTuple):
    """The runs of one combination of values, over the seeds that have finished."""

    values: tuple[Any, ...]
    cuts: list[int]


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
        model = protecting(weighted(model, fixed.pop("weights", None)), fixed.get("initial"))
        if "initial" in fixed:
            fixed["initial"] = read_partition(model, fixed["initial"])
        self.model, self.method, self.seeds = model, method, int(seeds)
        self._parameters = run_class(method).parameters
        self.vary = {name: self._values(name, values) for name, values in vary.items()}
        self.total = self.seeds * math.prod(map(len, self.vary.values()))
        if self.total > MAX_RUNS:
            raise InputError(f"That is {self.total:,} runs, and a sweep may have {MAX_RUNS:,}. Vary less.")
        shared = self._checked(_DEFAULTS | {"k": k} | fixed)
        self.common = Common(model.graph, method, {name: shared[name] for name in shared if name not in vary})

    @property
    def columns(self) -> list[str]:
        return [*self.vary, "seed", *FIGURES]

    def cases(self) -> list[Row]:
        """The varied values and seed of each run: seed by seed, so that every cell fills early."""
        combinations = itertools.product(range(1, self.seeds + 1), *self.vary.values())
        return [dict(zip(self.vary, values, strict=True), seed=seed) for seed, *values in combinations]

    def key(self, row: Row) -> tuple[Any, ...]:
        """What tells one of this sweep's runs from the others."""
        return row["seed"], *(row[name] for name in self.vary)

    def cells(self, rows: Iterable[Row]) -> list[Cell]:
        cuts: dict[tuple[Any, ...], list[int]] = {key: [] for key in itertools.product(*self.vary.values())}
        for row in rows:
            cuts[self.key(row)[1:]].append(row["cut"])
        return [Cell(values, found) for values, found in cuts.items()]

    def fingerprint(self) -> str:
        """A digest of the graph, the method and the fixed settings."""
        described = json.dumps(
            [self.method, self.common.settings], sort_keys=True, default=lambda array: array.tolist()
        )
        digest = hashlib.sha256(described.encode())
        for array in self.common.graph:
            digest.update(array.astype("<i8").tobytes())
        return digest.hexdigest()[:12]

    def parse(self, name: str, value: Any) -> Any:
        """A value of a varied setting in its own type, from text or a number."""
        if name not in _VARIABLE:
            return self._parameters.checked({name: value})[name]
        try:
            number = float(value)
        except (TypeError, ValueError):
            raise InputError(f"{name} must be a number, not {value!r}.") from None
        return int(number) if _VARIABLE[name] is int and number.is_integer() else number

    def _values(self, name: str, given: Iterable[object]) -> list[Any]:
        if name == "seed":
            raise InputError("The seed is varied by the number of seeds (--seeds), not by name.")
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"The values of {name} must be a list, such as [0, 1, 2], not {given!r}.")
        values = list(dict.fromkeys(self.parse(name, value) for value in given))
        if not values:
            raise InputError(f"{name} is to be varied, but has no values. List some, such as {name}=0,1,2.")
        return values

    def _checked(self, settings: dict[str, Any]) -> dict[str, Any]:
        """The settings in their own types, once every problem that they pose has been found sound."""
        asked = {name: settings.pop(name) for name in ("k", *_DEFAULTS)}
        varied = [name for name in self.vary if name in _VARIABLE]
        for values in itertools.product(*(self.vary[name] for name in varied)):
            problem = pose(self.model.graph, **(asked | dict(zip(varied, values, strict=True))))
        targets = None if asked["targets"] is None else np.asarray(asked["targets"], np.float64)
        posed = {name: getattr(problem, name) for name in asked} | {"targets": targets}
        return posed | self._parameters.checked(settings)
