"""The arguments and options that several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from antmesh.cli import terminal
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.methods import METHODS, run_class
from antmesh.reading.loading import load

File = Annotated[str, Argument(metavar="FILE", help="A mesh, a graph or the name of a sample.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]

Nodal = Annotated[bool, Option("--nodal", help="Use the graph of the nodes, not that of the elements.")]
Dimension = Annotated[
    int | None, Option(metavar="1|2|3", help="Take beams, surface elements or solids. [default: the highest]")
]
Weld = Annotated[bool, Option("--weld", help="Join nodes that lie at the same place.")]
Tolerance = Annotated[
    float | None, Option(metavar="SHARE", help="Weld within this share of the shortest edge at a node.")
]
Periodic = Annotated[bool, Option("--periodic", help="Join across periodic sides, from Gmsh or OpenFOAM.")]
Hanging = Annotated[bool, Option("--hanging", help="Join elements that meet at hanging nodes.")]
Coordinates = Annotated[Path | None, Option(metavar="XYZ", help="Where to draw each vertex of a graph.")]

Parts = Annotated[int, Option("-k", metavar="K", help="The number of parts.")]
Method = Annotated[str, Option("--method", "-m", metavar="NAME", help=f"One of: {', '.join(METHODS)}.")]
Imbalance = Annotated[float, Option(metavar="FRACTION", help="How far a part may exceed its target.")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="Fit a run to this much time.")]
Threads = Annotated[int, Option(metavar="N", help="Threads for one run, where the method can use several.")]
Contiguous = Annotated[bool, Option("--contiguous", help="Keep each part in one piece.")]
Weights = Annotated[
    list[str] | None, Option(metavar="FILE|FIELD", help="A weight for each element. Repeat it for several.")
]
Fixed = Annotated[
    list[str] | None,
    Option(metavar="FILE|FIELD|SET=PART", help="A part for each element, or -1; or sets, as inlet=0,wall=3."),
]
Together = Annotated[
    list[str] | None,
    Option(metavar="FILE|FIELD|SETS", help="A group for each element, or -1; or sets. None is split."),
]
Objective = Annotated[str, Option(metavar="cut|volume", help="What to minimise.")]
Migration = Annotated[
    float | None, Option(metavar="PRICE", help="The cut that moving a unit of weight from --initial costs.")
]
Targets = Annotated[str | None, Option(metavar="A,B,...", help="The relative size of each part.")]
Initial = Annotated[str | None, Option(metavar="FILE|FIELD", help="A partition to start from and improve.")]
Preset = Annotated[str | None, Option(metavar="published", help="Run the method as its paper has it.")]
Assignments = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="Set a method's parameter. Repeatable.")
]

Outputs = Annotated[
    list[Path] | None,
    Option(
        "--output",
        "-o",
        metavar="OUT",
        help="Write x.part, a mesh such as x.vtu, submeshes as 'x-{part}.vtu' or x.pvtu, x.graph, x.json, "
        "x.csv or x.png. Repeatable.",
    ),
]
Partitioned = Annotated[
    bool, Option("--partitioned", help="Give a .msh output partitions of Gmsh's own, beside its part field.")
]
Ghosts = Annotated[int, Option(metavar="LAYERS", help="Layers of ghost elements round each submesh.")]


def open_model(
    file: str,
    nodal: bool,
    dimension: int | None,
    weld: bool,
    tolerance: float | None,
    periodic: bool,
    hanging: bool,
    coordinates: Path | None = None,
) -> Model:
    with terminal.busy(f"Reading {file}"):
        model = load(
            file,
            nodal=nodal,
            dimension=dimension,
            weld=weld or None,
            tolerance=tolerance,
            periodic=periodic,
            hanging=hanging,
            coordinates=coordinates,
        )
    terminal.warn(model.warnings)
    return model


def parse_assignments(flag: str, given: Iterable[str] | None, example: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in given or ():
        name, equals, value = assignment.partition("=")
        name = name.strip().replace("-", "_")
        if not (name and equals):
            raise InputError(
                f"{flag} takes a name and a value, such as {flag} {example}, not {assignment!r}."
            )
        if name in values:
            raise InputError(f"{flag} names {name} twice. Keep one of them.")
        values[name] = value
    return values


def parse_parameters(method: str, given: Iterable[str] | None, preset: str | None = None) -> dict[str, Any]:
    values = parse_assignments("--set", given, "alpha=1.5")
    return run_class(method).parameters.checked({"preset": preset, **values})


def joined(repeats: list[str] | None) -> str | None:
    """A flag that names sets may be repeated, or list them."""
    return ",".join(repeats) if repeats else None


def parse_targets(given: str | None) -> list[float] | None:
    try:
        return None if given is None else [float(size) for size in given.split(",")]
    except ValueError:
        raise InputError(f"--targets takes a size for each part, such as 1,1,2, not {given!r}.") from None
