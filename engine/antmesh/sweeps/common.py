"""One run of a sweep, wherever it is made."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from antmesh.api import partition, start
from antmesh.graph.model import Model
from antmesh.methods import run_class
from antmesh.report.figures import figures_of
from antmesh.sweeps.measures import Row, extra_figures, final_figures, follow, mean_figures

_REFERENCE = "multilevel"


@dataclass(frozen=True, eq=False)
class Common:
    """What all of a sweep's runs share. It is all that a worker needs, besides its case."""

    model: Model
    method: str
    settings: dict[str, Any]
    traced: bool = False
    """Whether a row also has the run's `ticks` and `cuts` as it went, and its `cpu_seconds`."""
    _references: dict[tuple[int, float], int] = field(default_factory=dict, repr=False)

    @property
    def sandbox(self) -> bool:
        return self.settings.get("sandbox", False)

    def compile(self) -> None:
        run_class(self.method, self.sandbox).compile()
        if not self.sandbox:
            run_class(_REFERENCE).compile()

    def run(self, case: Row, stopped: Callable[[], bool] = lambda: False) -> Row | None:
        """The case with its run's figures, or None if it was stopped."""
        self.compile()  # Or the first run's seconds would count the compiler's.
        settings = self.settings | case
        run = start(self.model, method=self.method, **settings)
        run.compile(run.problem)
        began = time.thread_time()
        if (looks := follow(run, stopped)) is None:
            return None
        spent = time.thread_time() - began
        row = (
            mean_figures(run, looks) if self.sandbox else final_figures(run, looks, self._reference(settings))
        )
        if (extras := extra_figures(settings)) and not self.sandbox:
            totals = figures_of(run.result()).totals()
            row |= {name: totals.get(name, 0) for name in extras}
        if self.traced:
            ticks, _, cuts, *_ = np.array(looks).T
            row |= {"ticks": ticks.astype(np.int64), "cuts": cuts.astype(np.float32), "cpu_seconds": spent}
        return case | row

    def _reference(self, settings: dict[str, Any]) -> int:
        """The multilevel method's cut of the same problem. One seed gives every run the same bar."""
        key = settings["k"], settings["imbalance"]
        if key not in self._references:
            asked = {name: settings[name] for name in ("k", "imbalance", "contiguous", "targets")}
            asked |= {name: settings[name] for name in ("fixed", "together") if name in settings}
            self._references[key] = partition(self.model, method=_REFERENCE, **asked).cut
        return self._references[key]
