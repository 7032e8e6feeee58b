"""Stepping one run to its end, and what is measured on the way. Nothing here depends on the clock."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from antmesh.graph.metrics import cut_weight, imbalance_of
from antmesh.runs.run import Run

GOOD = 1.1
"""A good cut is at most this many times that of the multilevel method."""
SLACK = 0.03
"""A partition that is still on the move counts as balanced this far beyond the allowed imbalance."""
EPOCHS = 100
"""The stretch of a sandbox that is measured."""
_LOOKS = 50
# Elsewhere work is counted in ticks. Here a tick holds more work when there are more ants, for example.
_WORK_COUNTS = {"maco": "ant steps", "abmgp": "activations", "memetic": "iterations"}

Row = dict[str, Any]


class Look(NamedTuple):
    ticks: int
    work: int
    cut: float
    """NaN while some vertex is nobody's, or some part is empty."""
    imbalance: float
    best_cut: float
    """Of the finished, balanced partitions; infinite before the first."""


def work_unit(kind: type[Run[Any]]) -> str:
    """What a method's work is counted in, in the singular."""
    return _WORK_COUNTS.get(kind.method, f"{kind.tick_name}s")[:-1]


def cost_figure(method: str) -> str:
    """The figure of a traced row by which different parameters' work can be compared."""
    return "work" if method in _WORK_COUNTS else "cpu_seconds"


def follow(run: Run[Any], stopped: Callable[[], bool]) -> list[Look] | None:
    """About fifty looks at the run, evenly spread; None if it was stopped. A sandbox's are its epochs."""
    looks: list[Look] = []
    epoch_ticks = getattr(run, "epoch_ticks", 0) if run.problem.endless else 0
    while len(looks) < EPOCHS if epoch_ticks else not run.done:
        until = run.ticks + (epoch_ticks or 1 + max(run.expected_ticks, run.ticks) // _LOOKS)
        while run.ticks < until and not run.done:
            if stopped():
                return None
            run.step(until - run.ticks)
        looks.append(_look(run))
    return looks


def final_figures(run: Run[Any], looks: list[Look], reference_cut: int) -> Row:
    result, most = run.result(), run.problem.imbalance + SLACK
    bar = GOOD * reference_cut
    good = (
        look.work for look in looks if look.best_cut <= bar or (look.cut <= bar and look.imbalance <= most)
    )
    return {
        "cut": result.cut,
        "final_imbalance": round(result.imbalance, 6),
        "balanced": result.balanced,
        "seconds": round(result.seconds, 4),
        "work": looks[-1].work,
        "work_to_good": next(good, None),
    }


def extra_figures(settings: Mapping[str, Any]) -> list[str]:
    """The totals of a report that a sweep also records, since its runs trade the cut for them."""
    return ["volume"] * (settings.get("objective") == "volume") + ["moved"] * ("migration" in settings)


def mean_figures(run: Run[Any], looks: list[Look]) -> Row:
    """Those of the colonies' own partitions, which nothing has repaired."""
    whole = [look.cut for look in looks if not math.isnan(look.cut)]
    imbalance = float(np.mean([look.imbalance for look in looks]))
    return {
        "cut": round(float(np.mean(whole or run.snapshot().cut)), 2),
        "mean_imbalance": round(imbalance, 6),
        "balanced": len(whole) == len(looks) and imbalance <= run.problem.imbalance + SLACK,
        "seconds": round(run.seconds, 4),
        "work": looks[-1].work,
    }


def _look(run: Run[Any]) -> Look:
    """A snapshot would copy the method's scene too, which on a small mesh costs as much as the run."""
    (graph, labels, *_), k = run._stage, run.problem.k
    counted = _WORK_COUNTS.get(run.method)
    work = int(run._counts.get(counted, 0) if counted else run.ticks)
    if len(labels) == run.problem.graph.vertex_count:
        graph = run.problem.graph  # The stage's weights may be an epoch old.
    weights = np.bincount(labels + 1, graph.vertex_weights, k + 1)[1:]
    whole = labels.min() >= 0 and weights.all()
    imbalance = imbalance_of(weights, run.problem.targets) if len(weights) == k else math.inf
    best = run._best.cut if run._best is not None and run._best.balanced else math.inf
    return Look(run.ticks, work, cut_weight(graph, labels) if whole else math.nan, imbalance, best)
