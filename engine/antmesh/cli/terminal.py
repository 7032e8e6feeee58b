"""Messages, progress bars, tables and Ctrl-C."""

import json
import signal
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from threading import Event

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.text import Text


def say(message: str) -> None:
    # Names come from files, whose control characters must not reach the terminal.
    print(
        "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in message),
        file=sys.stderr,
    )


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


def busy(text: str) -> AbstractContextManager[object]:
    """A spinner, on a terminal only."""
    return Console(stderr=True).status(Text(text))


def progress_bar() -> Progress:
    """A bar on a terminal only, so that logs stay clean. Its tasks have a `note` field."""
    console = Console(stderr=True)
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(30),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[note]}", markup=False),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )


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
