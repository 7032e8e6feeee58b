"""The threads that paint for every page of a server."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from bokeh.document import Document

Value = TypeVar("Value")

_workers = ThreadPoolExecutor(4, "antmesh-picture")
_waiting: dict[Document, list[Callable[[], None]]] = {}


def collect(document: Document, keep_next: bool) -> None:
    """Call back for the work that was kept, and say whether to keep what ends before the next call.

    On a busy server a frame waits for its page's tick, as a message of its own costs more than painting it.
    """
    for then in _waiting.pop(document, ()):
        then()
    if keep_next:
        _waiting[document] = []


def forget(document: Document) -> None:
    """Its page has closed."""
    _waiting.pop(document, None)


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
        if document in _waiting:
            _waiting[document].append(partial(then, future))
        elif document.session_context is not None:
            document.add_next_tick_callback(partial(then, future))

    # A callback that another thread adds while Panel holds the document's events can get lost.
    future.add_done_callback(lambda _: loop.is_closed() or loop.call_soon_threadsafe(come_back))
