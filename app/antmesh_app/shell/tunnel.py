"""Carries a page's requests and its socket over a notebook's own connection, to a server in the kernel."""

import asyncio
from collections import defaultdict
from pathlib import Path
from typing import Any

from anywidget import AnyWidget
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect
from traitlets import Unicode

SILENCE_SECONDS = 600
"""A page speaks every few seconds. One that has not for this long has gone without closing its socket."""
_GATHERING_SECONDS = 0.01


class Tunnel(AnyWidget):
    """`loop` is the server's. Each display of the widget is a page of its own, told apart by its `id`.

    A socket's messages travel in batches: `texts`, in which None stands for the next of the buffers.
    An empty batch closes the socket.
    """

    _esm = Path(__file__).with_name("tunnel.js").read_text(encoding="utf-8")
    query = Unicode().tag(sync=True)

    def __init__(self, server: str, query: str, loop: asyncio.AbstractEventLoop) -> None:
        super().__init__(query=query)
        self._server = server
        self._outboxes: dict[str, asyncio.Queue[str | bytes | None]] = defaultdict(asyncio.Queue)
        self.on_msg(
            lambda _, order, buffers: loop.call_soon_threadsafe(loop.create_task, self._obey(order, buffers))
        )

    async def _obey(self, order: dict[str, Any], buffers: list[memoryview]) -> None:
        if order["kind"] == "get":
            reply = await AsyncHTTPClient().fetch(_request(self._server + order["path"]), raise_error=False)
            self.send({"id": order["id"], "type": reply.headers.get("Content-Type", "")}, [reply.body])
        elif order["kind"] == "open":
            await self._relay(order["id"], order["protocols"])
        elif order["id"] in self._outboxes:
            binary = map(bytes, buffers)
            for part in [next(binary) if text is None else text for text in order["texts"]] or [None]:
                self._outboxes[order["id"]].put_nowait(part)

    async def _relay(self, page: str, protocols: list[str]) -> None:
        outbox, inbox = self._outboxes[page], list[str | bytes | None]()

        def deliver(part: str | bytes | None) -> None:
            # A frame comes in dozens of parts, and Jupyter drops messages beyond a thousand a second.
            if not inbox:
                asyncio.get_running_loop().call_later(_GATHERING_SECONDS, flush)
            inbox.append(part)

        def flush() -> None:
            texts = [part if isinstance(part, str) else None for part in inbox if part is not None]
            buffers = [part for part in inbox if isinstance(part, bytes)]
            self.send({"id": page, "texts": texts, "closed": inbox[-1] is None}, buffers)
            inbox.clear()

        request = _request(self._server.replace("http", "ws", 1) + "ws")
        socket = await websocket_connect(
            request, on_message_callback=deliver, subprotocols=protocols, max_message_size=2**31
        )
        try:
            while (message := await asyncio.wait_for(outbox.get(), SILENCE_SECONDS)) is not None:
                await socket.write_message(message, binary=isinstance(message, bytes))
        finally:
            del self._outboxes[page]
            socket.close()


def _request(url: str) -> HTTPRequest:
    """A first start compiles for longer than any usual timeout."""
    return HTTPRequest(url, connect_timeout=SILENCE_SECONDS, request_timeout=SILENCE_SECONDS)
