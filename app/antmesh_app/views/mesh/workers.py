"""The threads that paint for every page of a server."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from bokeh.document import Document

Value = TypeVar("Value")

_workers = ThreadPoolExecutor(4, "antmesh-picture")


def hand_over(
    document: Document | None, work: Callable[[], Value], then: Callable[[Future[Value]], None]
) -> None:
    """Work on a thread, then call back with the document locked. Without a document, wait for it."""
    future = _workers.submit(work)
    if document is None:
        then(future)
        return
    loop = asyncio.get_running_loop()

    def come_back() -> None:
        if document.session_context is not None:
            document.add_next_tick_callback(partial(then, future))

    # A callback that another thread adds while Panel holds the document's events can get lost.
    future.add_done_callback(lambda _: loop.is_closed() or loop.call_soon_threadsafe(come_back))
