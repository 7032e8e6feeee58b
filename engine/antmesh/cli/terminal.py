"""Messages, progress bars, tables and Ctrl-C."""

import json
import signal
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event

from rich.console import Console, RenderableType
from rich.progress import (
    BarColumn,
    Progress,
    RenderableColumn,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
)
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from antmesh.compiled import progress


def say(message: str) -> None:
    # Names come from files, whose control characters must not reach the terminal.
    print(
        "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in message),
        file=sys.stderr,
    )


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


@contextmanager
def busy(text: str) -> Iterator[None]:
    """A spinner, on a terminal only."""
    with progress.terminal.covered(), Console(stderr=True).status(_Doing(text)):
        yield


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal only, so that logs stay clean. Its tasks have a `note` field."""
    console = Console(stderr=True)
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(30),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[note]}", markup=False),
        RenderableColumn(_Doing("")),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )
    with progress.terminal.covered(), bar:
        yield bar


@dataclass
class _Doing:
    """A text, or the compiler's progress while there is any."""

    text: str

    def __rich__(self) -> RenderableType:
        status = progress.status()
        if status is None or status.share is None:
            return Text(str(status or self.text))
        row = Table.grid(padding=(0, 1))
        row.add_row(Text(str(status)), ProgressBar(1, status.share, width=16))
        return row


@contextmanager
def interruption() -> Iterator[Event]:
    """The first Ctrl-C, or a batch system's SIGTERM, only sets this event. A second one is not caught."""
    asked = Event()
    before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def restore() -> None:
        for number, handler in before.items():
            signal.signal(number, handler)

    def note(*_: object) -> None:
        asked.set()
        restore()

    for number in before:
        signal.signal(number, note)
    try:
        yield asked
    finally:
        restore()


def print_json(record: object) -> None:
    print(json.dumps(record, indent=2))


def print_facts(title: str, facts: Mapping[str, str]) -> None:
    width = max(map(len, facts))
    print(title, *(f"  {name:<{width}}  {text}" for name, text in facts.items()), sep="\n")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [
        list(header),
        *([f"{cell:,}" if type(cell) is int else str(cell) for cell in row] for row in rows),
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("".join(cell.rjust(width + 2) for cell, width in zip(line, widths, strict=True)))
