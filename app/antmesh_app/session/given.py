"""Partitions that the page shows without having computed them: opened ones, and saved results."""

from dataclasses import replace
from typing import Any

from antmesh import Result, Run, Snapshot
from antmesh.arrays import Ints
from antmesh.graph.metrics import imbalance_of
from antmesh.report.demands import tally_demands
from antmesh.runs.outcome import assess
from antmesh.runs.snapshot import Load


def given_result(run: Run[Any], labels: Ints, load: Load | None = None) -> Result:
    """These labels exactly as they are, measured against the run's problem."""
    problem = run.problem if load is None else run.problem.reweighed(load.weights)
    outcome = assess(problem, labels)
    return Result(
        model=replace(run.model, graph=problem.graph, loads=problem.loads),
        labels=labels.copy(),
        k=problem.k,
        cut=outcome.cut,
        part_weights=outcome.weights,
        imbalance=imbalance_of(problem.part_loads(labels), problem.load_targets),
        balanced=outcome.balanced,
        warnings=(),
        method=run.method,
        seed=problem.seed,
        params=run.params.as_dict(),
        seconds=0.0,
        counts={},
        demands=tally_demands(
            labels, problem.graph.vertex_weights, problem.fixed, problem.together, problem.initial
        ),
        objective=problem.objective,
        migration=problem.migration,
    )


def saved_snapshot(first: Snapshot, result: Result, load: Load | None) -> Snapshot:
    return replace(
        first,
        level_labels=result.labels,
        clusters=None,
        cut=result.cut,
        part_weights=result.part_weights,
        imbalance=result.imbalance,
        load=load,
        phase="saved",
        message="This is the saved result. Play replays the run, with its slider changes.",
    )
