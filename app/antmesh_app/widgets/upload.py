"""A button that takes files. The libraries' own say nothing of an empty file, or of one that is too large."""

from collections.abc import Callable
from typing import Any

from antmesh import InputError
from antmesh.limits import MAX_UPLOAD_BYTES
from antmesh_app.session.state import TabState
from antmesh_app.widgets import Component
from antmesh_app.widgets.bundles import script


class Upload(Component):
    _esm = script(__file__, "upload.js")

    def __init__(
        self,
        state: TabState,
        label: str,
        tooltip: str,
        receive: Callable[[dict[str, bytes]], object],
        multiple: bool = False,
        **params: Any,
    ) -> None:
        content = {"label": label, "title": tooltip, "multiple": multiple, "most": MAX_UPLOAD_BYTES}
        super().__init__(
            self._hear, content=content, **{"sizing_mode": "stretch_width", "margin": (4, 0), **params}
        )
        self._state, self._receive = state, receive
        self._sizes: dict[str, int] = {}
        self._arrived: dict[str, bytearray] = {}

    def _hear(self, action: str, value: Any) -> None:
        if action == "begin":
            self._sizes = {str(name): int(size) for name, size in value}
            self._arrived = {name: bytearray() for name in self._sizes}
        elif action == "chunk" and sum(map(len, self._arrived.values())) < MAX_UPLOAD_BYTES:
            self._arrived[value["name"]] += bytes(value["data"])
        elif action == "end":
            arrived, self._arrived = self._arrived, {}
            try:
                self._receive(_whole(arrived, self._sizes))
            except InputError as error:
                self._state.report(error)
        self._send_msg({"heard": action})


def _whole(arrived: dict[str, bytearray], sizes: dict[str, int]) -> dict[str, bytes]:
    total, largest = sum(sizes.values()), max(sizes, key=sizes.__getitem__)
    if total > MAX_UPLOAD_BYTES:
        what = largest if len(sizes) == 1 else f"The upload of {largest} and the rest"
        raise InputError(
            f"{what} is {-(-total >> 20):,} MB, over the limit of {MAX_UPLOAD_BYTES >> 20} MB for an upload. "
            "Zip it, or open it with `antmesh serve FILE`."
        )
    if not total:
        raise InputError(f"{largest} is empty. Save it again, or choose another file.")
    for name, data in arrived.items():
        if len(data) != sizes[name]:
            raise InputError(f"{name} could not be read by the browser. If it is a folder, zip it.")
    return {name: bytes(data) for name, data in arrived.items()}
