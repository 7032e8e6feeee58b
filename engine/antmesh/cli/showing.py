"""`antmesh serve` and `antmesh replay`. They import the page late, since Panel is slow to load."""

import gc
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from antmesh.cli import options, terminal
from antmesh.errors import InputError
from antmesh.writing import atomic

MOST_VALUES = 12


def serve(
    file: Annotated[Path | None, Argument(metavar="[FILE]", help="A mesh, graph or saved run.")] = None,
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="The port.")] = 5006,
    address: Annotated[
        str, Option(metavar="A", help="Where to listen; 0.0.0.0 is everywhere.")
    ] = "127.0.0.1",
    prefix: Annotated[str, Option(metavar="P", help="The path of the page, behind a proxy.")] = "",
    show: Annotated[bool, Option(help="Open the page in a browser.")] = True,
) -> None:
    """Open the dashboard."""
    gc.disable()  # Imports make many objects and no garbage.
    try:
        from antmesh_app.session import preparing

        preparing.warm_up()  # The compilers work while Panel is imported.
        from antmesh_app.shell.server import serve as serve_page
    finally:
        gc.freeze()
        gc.enable()
    serve_page(file, port, show, address, prefix)


def replay(
    file: Annotated[Path, Argument(metavar="FILE", help="A mesh, a graph, a sample's name or a saved run.")],
    output: Annotated[Path, Option("--output", "-o", metavar="OUT.html", help="The handout.")],
    k: Annotated[int | None, Option("-k", metavar="K", help="The number of parts.")] = None,
    method: Annotated[str | None, Option("--method", "-m", metavar="NAME", help="[default: maco]")] = None,
    imbalance: Annotated[float | None, Option(metavar="FRACTION", help="[default: 0.03]")] = None,
    seed: Annotated[int | None, Option(metavar="N", help="[default: 1]")] = None,
    sandbox: Annotated[
        bool, Option("--sandbox", help="Follow a moving load, for 40 seconds of play.")
    ] = False,
    preset: options.Preset = None,
    assignments: options.Assignments = None,
    vary: Annotated[
        str | None, Option(metavar="NAME=A,B,...", help="A run for each value, behind a slider.")
    ] = None,
) -> None:
    """Record a run as one HTML file, which plays without Python or a network."""
    from antmesh_app.sharing.handout.page import handout
    from antmesh_app.sharing.handout.recording import record_with, settings_for
    from antmesh_app.sharing.saved_runs import open_file

    if output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"A handout is a web page, so name it {output.stem}.html, not {output.name}.")
    with terminal.busy(f"Reading {file}"):
        opening = open_file(file)
    terminal.warn(opening.model.warnings + opening.warnings)
    atomic.check_writable([output], inputs := [file, *opening.model.files])
    asked = {"k": k, "method": method, "imbalance": imbalance, "seed": seed, "sandbox": sandbox or None}
    settings = settings_for(opening, {name: value for name, value in asked.items() if value is not None})
    settings.pose(opening.model)
    given = {"preset": preset, **options.parse_assignments("--set", assignments, "alpha=1.5")}
    varied, cases = None, [given]
    if vary is not None:
        ((varied, values),) = options.parse_assignments("--vary", [vary], "alpha=0,1,5").items()
        cases = [given | {varied: value} for value in values.split(",")]
    if len(cases) > MOST_VALUES or varied == "preset":
        raise InputError(
            f"--vary takes one of the method's parameters, and up to {MOST_VALUES} values of it."
        )
    held = [settings.kind.parameters.checked(case) for case in cases]
    with terminal.busy(f"Recording {settings.method}"):
        page = handout(opening.model, [record_with(opening, settings, case) for case in held], varied)
    with atomic.staged(output, inputs) as path:
        path.write_bytes(page)
    terminal.say(f"Wrote {output} ({len(page) / 1e6:.1f} MB)")
