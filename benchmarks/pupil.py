"""A browser tab that draws nothing: it takes every frame at its real size, and answers as the page does."""

import asyncio
import json
import re
import uuid
from collections import Counter
from collections.abc import Iterator
from typing import Any

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

PICTURE = [484, 283, 1]
"""The territory's size in a window of 1280×720."""
DRAWING_SECONDS = 1 / 60
"""A browser acknowledges a frame when it next draws."""


class Pupil:
    def __init__(self) -> None:
        self.frames: Counter[str] = Counter()
        self.bytes = self.ticks = 0
        self.phase = ""
        self._sources: dict[str, str] = {}

    async def open(self, url: str, query: str = "") -> None:
        html = (await AsyncHTTPClient().fetch(f"{url}?{query}", request_timeout=300)).body.decode()
        token = re.findall(r'"token":\s*"([^"]+)"', html)[0]
        address = f"{url.replace('http', 'ws', 1)}ws"
        self._socket = await websocket_connect(address, subprotocols=["bokeh", token], compression_options={})
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        models = list(_models(await self._receive()))
        self._sources = {
            model["id"]: name
            for model in models
            if model["name"] == "ColumnDataSource"
            and (name := model["attributes"].get("name")) in ("territory", "habitat")
        }
        parts = [(model["attributes"].get("class_name"), model["id"]) for model in models]
        self._transport = dict(parts)["Transport"]
        self._event("document_ready")
        for stage in (number for kind, number in parts if kind == "MeshStage"):
            self._act(stage, "resize", PICTURE)
        self._listening = asyncio.create_task(self._listen())

    def press(self, action: str) -> None:
        self._act(self._transport, action, None)

    def close(self) -> None:
        self._listening.cancel()
        self._socket.close()

    async def _listen(self) -> None:
        while True:
            for event in (await self._receive()).get("events", ()):
                if event["kind"] == "ColumnDataChanged" and event["model"]["id"] in self._sources:
                    self.frames[self._sources[event["model"]["id"]]] += 1
                    number = dict(event["data"]["entries"])["frame"][:1]
                    drawn = {"kind": "ModelChanged", "model": event["model"], "attr": "tags", "new": number}
                    asyncio.get_running_loop().call_later(DRAWING_SECONDS, self._patch, drawn)
                elif event.get("attr") == "content":
                    content = dict(event["new"].get("entries", ()))
                    self.phase = content.get("phase", self.phase)
                    if "reached" in content:
                        self.ticks = int(re.sub(r"\D", "", content["text"]))

    async def _receive(self) -> Any:
        header, _, content = [await self._read() for _ in range(3)]
        for _ in range(2 * json.loads(header).get("num_buffers", 0)):
            await self._read()
        return json.loads(content)

    async def _read(self) -> str | bytes:
        if (part := await self._socket.read_message()) is None:
            raise ConnectionError("The server closed the connection.")
        self.bytes += len(part)
        return part

    def _act(self, component: str, action: str, value: Any) -> None:
        self._event("data_event", model={"id": component}, data=_map(action=action, value=value))

    def _event(self, name: str, **values: Any) -> None:
        event = {"type": "event", "name": name, "values": _map(**values)}
        self._patch({"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event})

    def _patch(self, event: Any) -> None:
        self._send("PATCH-DOC", {"events": [event]})

    def _send(self, kind: str, content: Any) -> None:
        if self._socket.protocol and not self._socket.protocol.is_closing():
            for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
                self._socket.write_message(json.dumps(part))


def _map(**entries: Any) -> dict[str, Any]:
    return {"type": "map", "entries": list(entries.items())}


def _models(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict) and value.get("type") == "object" and "attributes" in value:
        yield value
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _models(part)
