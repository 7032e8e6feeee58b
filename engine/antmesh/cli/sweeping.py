"""`antmesh sweep`."""

from pathlib import Path
from statistics import fmean, stdev
from threading import Event
from typing import Annotated

from typer import Exit, Option

from antmesh.cli import options, terminal
from antmesh.errors import InputError
from antmesh.methods import DEFAULT_METHOD, run_class
from antmesh.sweeps.job import SweepJob
from antmesh.sweeps.plan import Cell, Sweep

INTERRUPTED = 130


def sweep(
    file: options.File,
    k: options.Parts,
    output: Annotated[Path, Option("--output", "-o", metavar="OUT.csv", help="The CSV to write or resume.")],
    vary: Annotated[
        list[str] | None, Option(metavar="NAME=A,B,...", help="A parameter and its values. Repeatable.")
    ] = None,
    seeds: Annotated[int, Option(metavar="N", help="Run every combination with seeds 1 to N.")] = 1,
    method: options.Method = DEFAULT_METHOD,
    workers: Annotated[
        int | None, Option(metavar="N", help="Local runs at once. [default: all cores]")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None,
    imbalance: options.Imbalance = 0.03,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = 1,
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
    sandbox: Annotated[
        bool, Option("--sandbox", help="Follow a wandering hot spot, and take the mean cut and imbalance.")
    ] = False,
) -> None:
    """Run every combination of parameter values and seeds. Run it again to resume."""
    varied = options.parse_assignments("--vary", vary, "alpha=0,1,2")
    given = options.parse_assignments("--set", assignments, "alpha=1.5")
    params = run_class(method, sandbox).parameters.checked(given)
    if both := varied.keys() & given.keys():
        raise InputError(f"{min(both)} is in both --set and --vary. Keep one of them.")
    settings = {
        "imbalance": imbalance,
        "time_limit": time_limit,
        "threads": threads,
        "contiguous": contiguous,
        "weights": weights or None,
        "targets": options.parse_targets(targets),
        "migration": migration,
        "fixed": options.joined(fixed),
        "together": options.joined(together),
        "objective": objective,
        "initial": initial,
        "sandbox": sandbox,
    }
    model = options.open_model(file, nodal, dimension, weld, tolerance, periodic, hanging)
    values = {name: listed.split(",") for name, listed in varied.items()}
    job = SweepJob(Sweep(model, k, method, values, seeds, settings | params), workers, scheduler, output)
    if job.rows:
        terminal.say(f"Resuming: {output} already holds {len(job.rows):,} of the {job.total:,} runs.")
    with terminal.interruption() as interrupted:
        _follow(job.start(), interrupted)
    if job.failure is not None:
        raise job.failure if isinstance(job.failure, InputError) else Exit(1)
    if len(job.rows) < job.total:
        terminal.say(f"Interrupted after {len(job.rows):,} of {job.total:,} runs. Run it again to go on.")
        raise Exit(INTERRUPTED)
    terminal.say(f"Wrote {output}")
    _summarise(job)


def _follow(job: SweepJob, interrupted: Event) -> None:
    with terminal.progress_bar() as bar:
        task = bar.add_task(job.sweep.method, total=job.total, note="")
        while job.notices or not job.wait(0.1):
            if interrupted.is_set():
                job.cancel()
            while job.notices:
                terminal.say(job.notices.pop(0))
            finished = len(job.rows)
            bar.update(task, completed=finished, note=f"{finished:,} of {job.total:,} runs")


def _summarise(job: SweepJob) -> None:
    if unbalanced := sum(not row["balanced"] for row in job.rows):
        terminal.warn([f"{unbalanced:,} of the runs are not balanced, so their cuts do not compare."])
    headings = [*job.sweep.vary, "mean cut", "deviation", "lowest", "highest"]
    headings += ["imbalance"] * job.sweep.sandbox
    terminal.print_table(headings, (_figures(cell, job.sweep.sandbox) for cell in job.sweep.cells(job.rows)))


def _figures(cell: Cell, sandbox: bool) -> list[object]:
    cuts = cell.cuts
    deviation = f"{stdev(cuts):,.1f}" if len(cuts) > 1 else "-"
    figures = [*cell.values, f"{fmean(cuts):,.1f}", deviation, min(cuts), max(cuts)]
    if sandbox:
        imbalance = fmean(row["mean_imbalance"] for row in cell.rows)
        figures.append(f"{imbalance:.1%}{'' if cell.balanced else ' (too high)'}")
    return figures
