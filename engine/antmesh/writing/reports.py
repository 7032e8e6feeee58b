"""A report as plain data, for JSON and CSV."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from antmesh.graph.model import Model
from antmesh.mesh.elements import NODE_ID
from antmesh.report.figures import Columns, figures_of
from antmesh.report.partition import Found, Partition
from antmesh.writing.spreadsheet import csv_text

VERSION = 2


def as_record(partition: Partition) -> dict[str, Any]:
    report = figures_of(partition)
    model, totals = report.model, report.totals()
    del totals["interfaces"]  # Here that name is their table's.
    return {
        "version": VERSION,
        "source": model.name,
        "vertices": model.graph.vertex_count,
        "edges": model.graph.edge_count,
        "k": report.k,
        **totals,
        **(_run_of(partition) if isinstance(partition, Found) else {}),
        "warnings": [*model.warnings, *report.warnings],
        "parts": rows_of(report.parts),
        "interfaces": rows_of(report.interfaces),
    }


def as_csv(partition: Partition) -> str:
    """A row for each part, and a last one of totals."""
    report = figures_of(partition)
    total = {name: int(column.sum()) for name, column in report.parts.items()} | report.totals()
    total |= {"part": "total", "neighbours": total["max_neighbours"]}
    columns = [*report.parts, "imbalance", "lightest", *report.demands]
    rows = ([report.model.name, *map(row.get, columns), VERSION] for row in (*rows_of(report.parts), total))
    return csv_text([["source", *columns, "version"], *rows])


def as_named_parts(partition: Partition) -> str:
    """Each graph vertex's part, beside the name or number that it has in the user's file."""
    model, mesh = partition.model, partition.model.mesh
    names: Sequence[object]
    if mesh is None:
        title, names = "vertex", model.vertex_names or range(1, len(partition.labels) + 1)
    elif model.nodal:
        title, names = "node", np.ravel(mesh.source.point_data.get(NODE_ID, range(len(mesh.points)))).tolist()
    else:
        title, names = "element", mesh.element_ids.tolist()
    columns = {**_numbering_scopes(model), title: names, "part": partition.labels.tolist()}
    return csv_text([tuple(columns), *zip(*columns.values(), strict=True)], "\t")


def _numbering_scopes(model: Model) -> dict[str, Sequence[object]]:
    """A deck's numbers are unique only within an instance or a superelement, so say which that is."""
    mesh, scopes = model.mesh, dict[str, Sequence[object]]()
    for name in ("instance", "superelement"):
        if mesh is not None and name in mesh.field_names and (field := mesh.cell_field(name)).ndim == 1:
            by_node = np.zeros(len(mesh.points), field.dtype)
            by_node[mesh.nodes.nodes] = np.repeat(field, np.diff(mesh.nodes.starts))
            scopes[name] = (by_node if model.nodal else field).tolist()
    return scopes


def rows_of(table: Columns) -> list[dict[str, Any]]:
    rows = zip(*(column.tolist() for column in table.values()), strict=True)
    return [dict(zip(table, row, strict=True)) for row in rows]


def _run_of(result: Found) -> dict[str, Any]:
    names = "balanced", "method", "seed", "params", "objective", "migration", "seconds"
    return {name: getattr(result, name) for name in names}
