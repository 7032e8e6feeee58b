"""The report on a partition, wherever it came from."""

from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from antmesh.io.columns import protecting
from antmesh.io.loading import load
from antmesh.io.partitions import open_partition
from antmesh.io.weights import weighted
from antmesh.report.figures import Report, measure
from antmesh.result import Result


def evaluate(
    source: Any,
    partition: Any,
    *,
    k: int | None = None,
    weights: Any = None,
    targets: ArrayLike | None = None,
) -> Report:
    """The figures of a partition of `source`, which is a model or anything that `load` takes.

    `partition` is a part file, a mesh file with a `part` field, the name of a cell field, an array or
    a result. `k` is needed only where the first or last parts are empty.
    """
    model = protecting(weighted(load(source), weights), partition)
    labels, k, notes = open_partition(model, partition, k)
    return replace(measure(model, labels, k, targets), warnings=notes)


def report_on(partition: Result | Report) -> Report:
    if isinstance(partition, Report):
        return partition
    report = measure(partition.model, partition.labels, partition.k)
    # Only the result knows the targets that it was asked to meet.
    return replace(report, imbalance=partition.imbalance, warnings=partition.warnings)
