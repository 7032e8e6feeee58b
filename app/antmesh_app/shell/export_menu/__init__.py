"""The Export menu: every format that can hold the partition, made in the background."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from panel.viewable import Viewer

from antmesh.writing import saving
from antmesh_app.session.state import TabState
from antmesh_app.widgets.bundles import FileSender, script, styles

File = tuple[str, bytes]
MOST_GHOSTS = 3

_OWN, _CONVERTED = "Your file, with the parts", "Converted, with the parts"
_GROUPS = {
    "Partition": (".part", ".epart", ".npart", "cellDecomposition", ".tsv", ".graph"),
    _OWN: (),
    _CONVERTED: (),
    "Submeshes": (".zip", ".pvtu"),
    "Report and picture": (".json", ".csv", ".png"),
}


class ExportList(FileSender):
    _esm = script(__file__, "menu.js")
    _stylesheets = styles(__file__, "menu.css")


class ExportMenu(Viewer):
    """`extra` lists further items: a label, and what makes the file."""

    def __init__(self, state: TabState, extra: Iterable[tuple[str, Callable[[], File]]] = ()) -> None:
        super().__init__()
        self._state, self._extra = state, dict(extra)
        self._suffixes: dict[str, str] = {}
        self._ghosts = 1
        self._menu = ExportList(self._act, align="center")
        state.param.watch(self._list_formats, "model")
        self._list_formats()

    def __panel__(self) -> ExportList:
        return self._menu

    def _list_formats(self, *_: object) -> None:
        model = self._state.model
        formats, own = ([], []) if model is None else (saving.formats(model), saving.own_suffixes(model))
        self._suffixes = {
            f"{title} ({'.msh' if suffix == saving.PARTITIONED else suffix})": suffix
            for suffix, title in formats
        }
        groups: dict[str, list[str]] = {group: [] for group in _GROUPS}
        for label, suffix in self._suffixes.items():
            named = (group for group in _GROUPS if suffix in _GROUPS[group])
            groups[next(named, _OWN if suffix in own else _CONVERTED)].append(label)
        groups["This run"] = list(self._extra)
        listed = [
            {"title": title, "labels": labels, "ghosts": title == "Submeshes"}
            for title, labels in groups.items()
            if labels
        ]
        self._menu.content = {"groups": listed, "ghosts": self._ghosts, "most_ghosts": MOST_GHOSTS}

    def _act(self, action: str, value: Any) -> None:
        if action == "ghosts":
            self._ghosts = min(max(int(value), 0), MOST_GHOSTS)
            self._menu.content = self._menu.content | {"ghosts": self._ghosts}
        elif value in self._suffixes or value in self._extra:
            notes: list[str] = []
            make = self._extra.get(value) or partial(self._write, self._suffixes[value], self._ghosts, notes)
            self._state.background(make, partial(self._send, notes), f"Exporting: {value}")

    def _write(self, suffix: str, ghosts: int, notes: list[str]) -> File:
        return saving.download(self._state.result(), suffix, ghosts, notes.append)

    def _send(self, notes: list[str], file: File) -> None:
        self._menu.send_file(file)
        if notes:
            self._state.notify("\n".join(notes), "warning")
