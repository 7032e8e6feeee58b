"""A report as plain data, for JSON and CSV."""

from typing import Any

from antmesh.io.spreadsheet import csv_text
from antmesh.report.evaluation import report_on
from antmesh.report.figures import Columns, Report
from antmesh.result import Result

VERSION = 1


def as_record(partition: Result | Report) -> dict[str, Any]:
    report = report_on(partition)
    model, totals = report.model, report.totals()
    del totals["interfaces"]  # Here that name is their table's.
    return {
        "version": VERSION,
        "source": model.name,
        "vertices": model.graph.vertex_count,
        "edges": model.graph.edge_count,
        "k": report.k,
        **totals,
        **(_run_of(partition) if isinstance(partition, Result) else {}),
        "warnings": [*model.warnings, *report.warnings],
        "parts": rows_of(report.parts),
        "interfaces": rows_of(report.interfaces),
    }


def as_csv(partition: Result | Report) -> str:
    """A row for each part, and a last one of totals."""
    report = report_on(partition)
    total = {name: int(column.sum()) for name, column in report.parts.items()} | report.totals()
    total |= {"part": "total", "neighbours": total["max_neighbours"]}
    columns = [*report.parts, "imbalance"]
    rows = ([report.model.name, *map(row.get, columns), VERSION] for row in (*rows_of(report.parts), total))
    return csv_text([["source", *columns, "version"], *rows])


def rows_of(table: Columns) -> list[dict[str, Any]]:
    rows = zip(*(column.tolist() for column in table.values()), strict=True)
    return [dict(zip(table, row, strict=True)) for row in rows]


def _run_of(result: Result) -> dict[str, Any]:
    return {name: getattr(result, name) for name in ("balanced", "method", "seed", "params", "seconds")}
