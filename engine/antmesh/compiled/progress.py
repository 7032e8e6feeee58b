"""What is being compiled just now, for the page and the terminal."""

import sys
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple, TextIO


class Status(NamedTuple):
    title: str
    """Blank for a kernel that nobody compiled in advance."""
    done: int
    expected: int
    """0 if it is not known."""

    @property
    def share(self) -> float | None:
        return self.done / self.expected if self.expected else None

    def __str__(self) -> str:
        count = f"{self.done} of about {self.expected}" if self.expected else self.done
        return f"Compiling {self.title or 'a kernel'}, only this once: {count} functions"


@dataclass(eq=False)
class _Task:
    title: str
    expected: int
    done: int = 0
    finished: bool = False


_present: ContextVar[_Task | None] = ContextVar("task", default=None)
_tasks: list[_Task] = []
"""Those that found something to compile. They are kept until all have finished, so that no bar runs back."""
_earlier: Counter[str] = Counter()
"""What has been compiled under each title."""
_lock = threading.RLock()


def status() -> Status | None:
    with _lock:
        if not _tasks:
            return None
        titles = dict.fromkeys(each.title for each in _tasks if each.title and not each.finished)
        done = sum(each.done for each in _tasks)
        left = sum(max(each.expected - each.done, 1) for each in _tasks if not each.finished)
        return Status(" and ".join(titles), done, done + left if titles else 0)


@contextmanager
def task(title: str, expected: int) -> Iterator[None]:
    """What is compiled meanwhile counts towards about `expected` functions."""
    token = _present.set(own := _Task(title, max(expected - _earlier[title], expected // 4)))
    try:
        yield
    finally:
        _present.reset(token)
        with _lock:
            own.finished = True
            _earlier[title] += own.done
            if own in _tasks:
                if all(each.finished for each in _tasks):
                    _tasks.clear()
                terminal.show(status())


@contextmanager
def compiling() -> Iterator[None]:
    """A kernel was not in the cache."""
    own = _present.get()
    if own is None or own.finished:
        with task("", 0), compiling():
            yield
        return
    with _lock:
        if own not in _tasks:
            _tasks.append(own)
            terminal.show(status())
    yield


def advance() -> None:
    """A function has been compiled."""
    with _lock:
        if (own := _present.get()) in _tasks:
            own.done += 1
            terminal.show(status())


class _Terminal:
    """One line that is rewritten, on a terminal or in a notebook. A log gets one at each quarter."""

    def __init__(self) -> None:
        self.silent = False
        self._covers = self._width = 0
        self._quarter = -1

    @contextmanager
    def covered(self) -> Iterator[None]:
        """While something else has the terminal, and shows the status itself."""
        with _lock:
            self._rewrite("")
            self._covers += 1
        try:
            yield
        finally:
            with _lock:
                self._covers -= 1

    def show(self, now: Status | None) -> None:
        if self.silent:
            return
        with suppress(OSError, ValueError, AttributeError):  # Standard error may be closed or missing.
            if _stream() is not None:
                self._rewrite("" if now is None or self._covers else str(now))
            elif now is None:
                self._quarter = -1
            elif now.share is not None and int(4 * now.share) > self._quarter:
                self._quarter = int(4 * now.share)
                print(now, file=sys.stderr, flush=True)

    def _rewrite(self, line: str) -> None:
        if line or self._width:
            print(f"\r{line:<{self._width}}", end="" if line else "\r", file=_stream(), flush=True)
        self._width = len(line)


def _stream() -> TextIO | None:
    """A notebook would paint standard error red."""
    in_notebook = type(sys.stdout).__module__.startswith("ipykernel")
    return sys.stdout if in_notebook else sys.stderr if sys.stderr.isatty() else None


terminal = _Terminal()
