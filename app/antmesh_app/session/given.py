"""Partitions that the page shows without having computed them: opened ones, and saved results."""

from dataclasses import replace
from typing import Any

from antmesh import Result, Run, Snapshot
from antmesh.arrays import Ints
from antmesh.graph.metrics import imbalance_of
from antmesh.runs.outcome import assess


def given_result(run: Run[Any], labels: Ints) -> Result:
    """These labels exactly as they are, measured against the run's problem."""
    outcome = assess(run.problem, labels)
    return Result(
        model=run.model,
        labels=labels.copy(),
        k=run.problem.k,
        cut=outcome.cut,
        part_weights=outcome.weights,
        imbalance=imbalance_of(outcome.weights, run.problem.targets),
        balanced=outcome.balanced,
        warnings=(),
        method=run.method,
        seed=run.problem.seed,
        params=run.params.as_dict(),
        seconds=0.0,
        counts={},
    )


def saved_snapshot(first: Snapshot, result: Result) -> Snapshot:
    return replace(
        first,
        level_labels=result.labels,
        clusters=None,
        cut=result.cut,
        part_weights=result.part_weights,
        imbalance=result.imbalance,
        phase="saved",
        message="This is the saved result. Play replays the run, with its slider changes.",
    )
