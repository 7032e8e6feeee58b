"""Starting a run, running one to its end, and judging a partition from elsewhere."""

from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from antmesh.errors import InputError
from antmesh.methods import DEFAULT_METHOD, run_class
from antmesh.reading.columns import protecting
from antmesh.reading.loading import load
from antmesh.reading.partitions import open_partition
from antmesh.report.demands import tally_demands
from antmesh.report.figures import measure
from antmesh.result import Report, Result
from antmesh.runs.demands import check_method
from antmesh.runs.posing import pose_on, read_settings
from antmesh.runs.run import Run


def start(
    source: Any,
    k: int,
    method: str = DEFAULT_METHOD,
    *,
    imbalance: float = 0.03,
    seed: int = 1,
    time_limit: float | None = None,
    threads: int = 1,
    contiguous: bool = False,
    weights: Any = None,
    targets: ArrayLike | None = None,
    initial: Any = None,
    fixed: Any = None,
    together: Any = None,
    objective: str = "cut",
    migration: float | None = None,
    endless: bool = False,
    sandbox: bool = False,
    **params: object,
) -> Run[Any]:
    """A run that has not yet taken a step.

    `source` is a model or anything that `load` takes. `weights` is an array, a file or the name of
    a cell field, or several of those; `initial` is one of those or a result. `targets` gives the parts'
    relative sizes. `fixed` and `together` give each vertex a part or a group, or -1, and also take the
    mesh's sets. `migration` is the price, in `objective`, of moving a unit of weight away from `initial`.
    An `endless` run is never done, and follows `reweigh`; in a `sandbox` a hot spot moves the weights.
    Further keywords set the method's parameters, or choose `preset="published"`.
    """
    kind = run_class(method, sandbox)
    kind.parameters.checked(params)
    model, problem = pose_on(
        load(source),
        k,
        imbalance=imbalance,
        seed=seed,
        time_limit=time_limit,
        threads=threads,
        contiguous=contiguous,
        targets=targets,
        weights=weights,
        initial=initial,
        fixed=fixed,
        together=together,
        objective=objective,
        migration=migration,
        endless=endless or sandbox,
    )
    check_method(method, problem.demands)
    if time_limit is not None:
        kind.compile(problem)  # Compiling must not eat the time that was meant for the search.
    return kind(model, problem, params)


def partition(source: Any, k: int, method: str = DEFAULT_METHOD, **settings: Any) -> Result:
    """Split a mesh or graph into `k` parts. It takes the same settings as `start`."""
    if settings.get("endless") or settings.get("sandbox"):
        raise InputError("An endless run never finishes. Use antmesh.start, and step it.")
    run = start(source, k, method, **settings)
    while not run.done:
        run.step()
    return run.result()


def evaluate(
    source: Any,
    partition: Any,
    *,
    k: int | None = None,
    weights: Any = None,
    targets: ArrayLike | None = None,
    fixed: Any = None,
    together: Any = None,
    initial: Any = None,
) -> Report:
    """The figures of a partition of `source`, which is a model or anything that `load` takes.

    `partition` is a part file, a mesh file with a `part` field, the name of a cell field, an array or
    a result. `k` is needed only where the first or last parts are empty. With `fixed`, `together` or
    `initial` it also counts the misplaced vertices, the split groups or the weight that has moved.
    """
    asked = {"weights": weights, "fixed": fixed, "together": together, "initial": initial}
    model, asked = read_settings(load(source), asked)
    model = protecting(model, partition)
    labels, k, notes = open_partition(model, partition, k)
    demands = tally_demands(labels, model.graph.vertex_weights, **asked)
    return Report(**vars(replace(measure(model, labels, k, targets), warnings=notes, demands=demands)))
