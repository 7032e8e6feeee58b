"""`antmesh info` and `antmesh evaluate`."""

from collections import Counter
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from antmesh import api
from antmesh.cli import options, terminal
from antmesh.cli.outputs import check_outputs, write_outputs
from antmesh.graph.model import Model
from antmesh.graph.pieces import count_pieces
from antmesh.reading.columns import field_names
from antmesh.report.figures import Columns
from antmesh.writing.display import headline, worded_totals
from antmesh.writing.reports import as_record, rows_of

HEAVIEST_INTERFACES = 10


def info(
    file: options.File,
    nodal: options.Nodal = False,
    dimension: options.Dimension = None,
    weld: options.Weld = False,
    tolerance: options.Tolerance = None,
    periodic: options.Periodic = False,
    hanging: options.Hanging = False,
    json: options.Json = False,
) -> None:
    """Describe a mesh and its graph."""
    model = options.open_model(file, nodal, dimension, weld, tolerance, periodic, hanging)
    facts = _facts(model)
    if json:
        terminal.print_json({"source": model.name, **facts, "warnings": model.warnings})
    else:
        terminal.print_facts(model.name, {name: _worded(fact) for name, fact in facts.items() if fact != []})


def evaluate(
    file: options.File,
    partition: Annotated[
        str,
        Argument(metavar="PARTITION", help="A METIS, Scotch or OpenFOAM part file, a mesh, or a field."),
    ],
    k: Annotated[
        int | None, Option("-k", metavar="K", help="The number of parts, if some are empty.")
    ] = None,
    weights: options.Weights = None,
    targets: options.Targets = None,
    fixed: options.Fixed = None,
    together: options.Together = None,
    initial: Annotated[
        str | None, Option(metavar="FILE|FIELD", help="An earlier partition, to count the weight that moved.")
    ] = None,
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
    """Report on a partition from any tool, or convert it."""
    sizes = options.parse_targets(targets)
    model = options.open_model(file, nodal, dimension, weld, tolerance, periodic, hanging, coordinates)
    asked = {"fixed": options.joined(fixed), "together": options.joined(together), "initial": initial}
    report = api.evaluate(model, partition, k=k, weights=weights or None, targets=sizes, **asked)
    check_outputs(report.model, report.k, outputs or [], ghosts, partitioned)
    terminal.warn(report.warnings)
    write_outputs(report, outputs or [], ghosts, partitioned)
    if json:
        terminal.print_json(as_record(report))
        return
    terminal.print_facts(headline(report), worded_totals(report))
    _print_rows("Parts", report.parts, report.k)
    if count := len(report.interfaces["cut"]):
        title = f"The {HEAVIEST_INTERFACES} heaviest of {count:,} interfaces"
        _print_rows(
            title if count > HEAVIEST_INTERFACES else "Interfaces", report.interfaces, HEAVIEST_INTERFACES
        )


def _print_rows(title: str, table: Columns, most: int) -> None:
    print(f"\n{title}")
    rows = rows_of({name: column[:most] for name, column in table.items()})
    terminal.print_table([name.replace("_", " ") for name in table], (list(row.values()) for row in rows))


def _facts(model: Model) -> dict[str, Any]:
    graph, mesh = model.graph, model.mesh
    facts: dict[str, Any] = {}
    if mesh is not None:
        shapes: Counter[str] = Counter()
        for block in mesh.blocks:
            shapes[block.shape] += len(block.corners)
        facts = {
            "dimension": mesh.dimension,
            "elements": mesh.element_count,
            "shapes": dict(shapes),
            "nodes": len(mesh.points),
            "fields": field_names(model),
            "graph": "nodal" if model.nodal else "dual",
        }
    return facts | {
        "vertices": graph.vertex_count,
        "edges": graph.edge_count,
        "components": count_pieces(graph, np.zeros(graph.vertex_count, np.int32)),
        "weight": int(graph.vertex_weights.sum()),
    }


def _worded(fact: object) -> str:
    if isinstance(fact, dict):
        return ", ".join(f"{count:,} {name}" for name, count in fact.items())
    if isinstance(fact, list):
        return ", ".join(name if name.isprintable() else repr(name) for name in fact)
    return f"{fact:,}" if isinstance(fact, int) else str(fact)
