"""A whole sweep in one call, for scripts and notebooks."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from antmesh.methods import DEFAULT_METHOD
from antmesh.reading.loading import load
from antmesh.sweeps.job import SweepJob
from antmesh.sweeps.plan import Sweep

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    source: Any,
    k: int,
    method: str = DEFAULT_METHOD,
    *,
    vary: Mapping[str, Iterable[object]] | None = None,
    seeds: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    output: str | PathLike[str] | None = None,
    **settings: Any,
) -> "pd.DataFrame":
    """A row for every combination of the values in `vary` and every seed from 1 to `seeds`.

    It runs on `workers` local cores, or on the Dask `scheduler`. `output` is a CSV to write or resume.
    Further keywords stay fixed, and are those of `start`. With `sandbox=True`, the figures are means
    over a fixed stretch of the hot spot's path.
    """
    import pandas as pd

    plan = Sweep(load(source), k, method, vary or {}, seeds, settings)
    job = SweepJob(plan, workers, scheduler, output).start()
    try:
        while not job.wait(0.1):  # A wait without end would be deaf to Ctrl-C on Windows.
            pass
    finally:
        job.cancel()
    if job.failure is not None:
        raise job.failure
    rows = {plan.key(row): row for row in job.rows}
    table = pd.DataFrame([rows[plan.key(case)] for case in plan.cases()], columns=plan.columns)
    return table if plan.sandbox else table.astype({"work_to_good": float})
