"""Running kernels on several threads. No job may depend on another's timing, so neither do the results.

The threads are started for each call and joined before it returns: none works while a run is paused.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise, repeat
from time import perf_counter
from typing import Any, TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")

SLICE_SECONDS = 0.03
EDGES_A_THREAD = 200_000
"""A pass over fewer is not worth a thread."""


def spans(count: int, edges: int, most: int) -> list[tuple[int, int]]:
    """Even stretches of `count` items, as many as a pass over so many edges can use, up to `most`."""
    if edges < 2 * EDGES_A_THREAD:
        return [(0, count)]
    pieces = min(most, 1 << (edges // EDGES_A_THREAD).bit_length() - 1)
    return list(pairwise(count * piece // pieces for piece in range(pieces + 1)))


def at_once(function: Callable[[Item], Value], items: Sequence[Item], threads: int) -> list[Value]:
    """The function's value for each item. The items should be about equal in work."""
    threads = min(threads, len(items))
    if threads == 1:
        return [function(item) for item in items]
    values: list[Any] = [None] * len(items)
    errors: list[Exception] = []

    def work(first: int) -> None:
        try:
            values[first::threads] = [function(item) for item in items[first::threads]]
        except Exception as error:
            errors.append(error)

    others = [threading.Thread(target=work, args=(first,), daemon=True) for first in range(1, threads)]
    for thread in others:
        thread.start()
    try:
        work(0)
    finally:  # After Ctrl-C the caller goes on to read what the others were writing.
        for thread in others:
            thread.join()
    if errors:
        raise errors[0]
    return values


def side_by_side(jobs: Sequence[Iterator[int]], threads: int) -> Iterator[int]:
    """Step the jobs to their ends, and yield their ticks. On several threads they pause together."""
    if threads == 1 or len(jobs) == 1:
        yield from chain(*jobs)
        return
    waiting, seconds = deque(jobs), SLICE_SECONDS
    while waiting:
        deadlines = [perf_counter() + seconds] * min(threads, len(waiting))
        ticks = sum(at_once(lambda deadline: _take_turns(waiting, deadline), deadlines, threads))
        # Before a pause the threads wait for the slowest step, so where steps are long, pauses are rarer.
        seconds = min(max(seconds, 20 * (perf_counter() - deadlines[0])), 8 * SLICE_SECONDS)
        yield from repeat(1, ticks) if ticks else [0]


def _take_turns(waiting: deque[Iterator[int]], deadline: float) -> int:
    """A job that is paused goes to the back, so that all end at about the same time."""
    ticks = 0
    while True:
        try:
            job = waiting.popleft()
        except IndexError:
            return ticks
        for done in job:
            ticks += done
            if perf_counter() > deadline:
                waiting.append(job)
                return ticks
