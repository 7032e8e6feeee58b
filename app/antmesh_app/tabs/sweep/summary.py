"""What a sweep's cuts say, and how far they can be trusted."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from antmesh.sweeps.plan import Cell, Sweep
from antmesh_app.widgets.controls import value_text

LEVEL = 0.05


class Spread(NamedTuple):
    mean: float
    deviation: float | None
    """The standard deviation over seeds; None for a single run."""

    @classmethod
    def of(cls, cuts: Sequence[float]) -> "Spread":
        return cls(float(np.mean(cuts)), float(np.std(cuts, ddof=1)) if len(cuts) > 1 else None)

    def texts(self) -> tuple[str, str]:
        digits = 1 if self.mean < 1000 else 0
        return f"{self.mean:,.{digits}f}", "" if self.deviation is None else f"± {self.deviation:,.{digits}f}"


def chance_of_noise(cells: Sequence[Cell]) -> float | None:
    """How often seeds alone would set the means this far apart (one-way ANOVA); None without enough runs."""
    groups = [np.array(cell.cuts, float) for cell in cells if cell.cuts]
    runs = sum(map(len, groups))
    if len(groups) < 2 or runs < 2 * len(groups):
        return None
    overall = np.concatenate(groups).mean()
    between = sum(len(group) * (group.mean() - overall) ** 2 for group in groups) / (len(groups) - 1)
    within = sum(((group - group.mean()) ** 2).sum() for group in groups) / (runs - len(groups))
    if within == 0:
        return 0.0 if between > 1e-9 else 1.0
    return float(fdtrc(len(groups) - 1, runs - len(groups), between / within))


def settings_text(sweep: Sweep, values: Sequence[object]) -> str:
    return ", ".join(f"{name} = {value_text(value)}" for name, value in zip(sweep.vary, values, strict=True))


def verdict(sweep: Sweep, cells: Sequence[Cell]) -> str:
    finished = [cell for cell in cells if cell.cuts]
    if not finished:
        return ""
    best = min(finished, key=lambda cell: (not cell.balanced, np.mean(cell.cuts)))
    kind = "balanced " * (best.balanced and not all(cell.balanced for cell in finished))
    figure = " ".join(filter(None, Spread.of(best.cuts).texts()))
    lowest, chance = (
        f"Lowest {kind}mean cut: {figure} at {settings_text(sweep, best.values)}.",
        chance_of_noise(cells),
    )
    if chance is None:
        return f"{lowest} There are too few runs to tell an effect from noise."
    odds = "p < 0.001" if chance < 0.001 else f"p = {chance:.2g}"
    if chance < LEVEL:
        return f"{lowest} The settings differ by more than the seeds explain ({odds})."
    return f"{lowest} The seeds alone could explain these differences ({odds})."
