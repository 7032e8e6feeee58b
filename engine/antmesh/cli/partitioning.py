"""`antmesh partition`."""

import time
from threading import Event
from typing import Annotated, Any

from typer import Option

from antmesh.api import start
from antmesh.cli import options, terminal
from antmesh.cli.outputs import check_outputs, write_outputs
from antmesh.compiled import crew
from antmesh.methods import DEFAULT_METHOD, run_class
from antmesh.report.figures import figures_of
from antmesh.runs.posing import pose_on, read_settings
from antmesh.runs.run import Run
from antmesh.writing.display import headline, worded_totals
from antmesh.writing.reports import as_record

SECONDS_BETWEEN_NOTES = 0.2


def partition(
    file: options.File,
    k: options.Parts,
    method: options.Method = DEFAULT_METHOD,
    imbalance: options.Imbalance = 0.03,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same partition.")] = 1,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = 1,
    preset: options.Preset = None,
    assignments: options.Assignments = None,
    contiguous: options.Contiguous = False,
    weights: options.Weights = None,
    targets: options.Targets = None,
    initial: options.Initial = None,
    migration: options.Migration = None,
    fixed: options.Fixed = None,
    together: options.Together = None,
    objective: options.Objective = "cut",
    nodal: options.Nodal = False,
    dimension: options.Dimension = None,
    weld: options.Weld = False,
    tolerance: options.Tolerance = None,
    periodic: options.Periodic = False,
    hanging: options.Hanging = False,
    coordinates: options.Coordinates = None,
    outputs: options.Outputs = None,
    ghosts: options.Ghosts = 1,
    partitioned: options.Partitioned = False,
    json: options.Json = False,
) -> None:
    """Split a mesh or graph into K parts. Ctrl-C keeps the best partition so far."""
    params = options.parse_parameters(method, assignments, preset)
    settings: dict[str, Any] = {
        "imbalance": imbalance,
        "seed": seed,
        "time_limit": time_limit,
        "threads": threads,
        "contiguous": contiguous,
        "targets": options.parse_targets(targets),
        "migration": migration,
        "fixed": options.joined(fixed),
        "together": options.joined(together),
        "objective": objective,
        "weights": weights or None,
        "initial": initial,
    }
    with crew.followed_by(run_class(method).compile):
        model = options.open_model(file, nodal, dimension, weld, tolerance, periodic, hanging, coordinates)
    model, settings = read_settings(model, settings)
    pose_on(model, k, **settings)
    check_outputs(model, k, outputs or [], ghosts, partitioned)
    with terminal.busy(f"Preparing {method}"):
        run = start(model, k, method, **settings, **params)
        run.compile(run.problem)
    with terminal.interruption() as interrupted:
        _drive(run, interrupted)
        result = run.result()
        if not run.done:
            terminal.say("Interrupted: keeping the best partition so far.")
        terminal.warn(result.warnings)
        write_outputs(result, outputs or [], ghosts, partitioned)
    if json:
        terminal.print_json(as_record(result) | {"interrupted": not run.done})
        return
    terminal.print_facts(headline(result), worded_totals(figures_of(result)))
    if not outputs:
        terminal.say("Nothing was saved. To keep the partition, add -o NAME.part or -o NAME.vtu.")


def _drive(run: Run[Any], interrupted: Event) -> None:
    with terminal.progress_bar() as bar:
        task, due = bar.add_task(run.method, total=1, note=""), 0.0
        while not run.done and not interrupted.is_set():
            run.step()
            if not bar.disable and (now := time.perf_counter()) >= due:
                snapshot = run.snapshot()
                cut = (
                    f"cut {snapshot.cut:,}"
                    if snapshot.best_cut is None
                    else f"best cut {snapshot.best_cut:,}"
                )
                bar.update(task, completed=snapshot.progress, note=f"{cut}, {snapshot.phase}")
                # A large graph's snapshot takes a while, and must not slow the search.
                due = now + max(SECONDS_BETWEEN_NOTES, 100 * (time.perf_counter() - now))
