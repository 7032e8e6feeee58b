"""The `antmesh` command. Results go to standard output; progress and warnings to standard error."""

import sys
import warnings
from typing import Annotated

import typer

import antmesh
from antmesh.cli import terminal
from antmesh.cli.inspecting import evaluate, info
from antmesh.cli.partitioning import partition
from antmesh.cli.showing import replay, serve
from antmesh.cli.sweeping import sweep
from antmesh.errors import InputError
from antmesh.reading.samples import SAMPLES

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog=f"Wherever a FILE is asked for, a sample's name will do: {', '.join(SAMPLES)}.",
)
for command in (serve, info, partition, evaluate, sweep, replay):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"antmesh {antmesh.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Partition finite-element meshes and graphs, with ant colonies and their rivals."""


def main(arguments: list[str] | None = None) -> None:
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: terminal.warn([str(message)])
        try:
            app(arguments, prog_name="antmesh")
        except InputError as error:
            terminal.say(f"Error: {error}")
            sys.exit(2)
