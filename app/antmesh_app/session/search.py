"""A tab's search for good settings, and its outcome in words."""

import math
from collections.abc import Mapping
from typing import Any

from antmesh import InputError
from antmesh.sweeps.racing import Heat, Verdict, race
from antmesh.sweeps.trials import Bench


class Search:
    def __init__(self, bench: Bench, params: Mapping[str, Any], defaults: Mapping[str, Any]) -> None:
        self._race, self._present = race(bench, params, defaults), bench.trial(params)
        self.heat: Heat | None = next(self._race)
        """None once it has ended."""
        self.verdict: Verdict | None = None
        self.text = ""

    def advance(self) -> None:
        try:
            while self.heat is not None and not self._runs_due:
                self.heat = next(self._race)
        except StopIteration as end:
            self.heat, self.verdict, self.text = None, end.value, describe(end.value)
        except InputError as error:
            self.heat, self.text = None, str(error)

    @property
    def seconds_left(self) -> float:
        """Of CPU time, roughly."""
        return (
            0 if self.heat is None else (self._runs_due + self.heat.runs_after) * self._present.seconds_a_run
        )

    @property
    def _runs_due(self) -> int:
        assert self.heat is not None
        limit = self.heat.cpu_limit
        return sum(not request.settled and request.trial.overran < limit for request in self.heat.requests)


def describe(verdict: Verdict) -> str:
    digits = 1 if verdict.cut < 1000 else 0
    gain, margin = (f"{size:,.{digits}f}" for size in (abs(verdict.gain), verdict.margin))
    cut = f"cut {gain} ± {margin} {'less' if verdict.gain >= 0 else 'more'}"
    fresh, (before, after) = f"On {verdict.seeds} fresh seeds", verdict.balanced
    balance = f" {after} runs were balanced, against {before}." * (before != after)
    if verdict.better:
        cut += f" ({abs(verdict.gain) / (verdict.cut or math.inf):.0%})"
        if verdict.equal_work:
            return f"{fresh} these {cut}, with {verdict.work:.0%} of the work.{balance}"
        harder = f"{fresh} the defaults {cut}, with {verdict.work:.1f} times the work"
        return f"Nothing is clearly better at equal work. {harder}.{balance}"
    text = f"The present settings are as good as {verdict.candidates} others"
    text += f", of which {verdict.dearer} dropped out for doing more work." if verdict.dearer else "."
    return text + f" {fresh} the best {cut}.{balance}" * bool(verdict.changes)
