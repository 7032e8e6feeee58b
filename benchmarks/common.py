"""What the benchmarks share: their arguments, finding files, and Markdown tables."""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import antmesh
from antmesh.methods import METHODS


def method_parser(description: str | None) -> argparse.ArgumentParser:
    """Arguments that name a method and set its parameters."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("method", choices=METHODS)
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="a parameter")
    return parser


def given_params(arguments: argparse.Namespace) -> dict[str, Any]:
    return dict(setting.split("=", 1) for setting in arguments.set)


def models_in(sources: Iterable[str]) -> Iterator[antmesh.Model]:
    """The named files and samples, and the files in the named folders that can be read."""
    for source in sources:
        if not Path(source).is_dir():
            yield antmesh.load(source)
            continue
        for path in sorted(Path(source).iterdir()):
            try:
                yield antmesh.load(path)
            except antmesh.InputError:
                print(f"(skipped {path.name})")


def print_heading(*titles: str) -> None:
    print_row(*titles)
    print("|" + "---|" * len(titles))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
