"""A sweep's CSV: one row a run, added as it ends, so that an interrupted sweep can go on from it."""

import csv
import hashlib
import json
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Self

from antmesh.errors import InputError
from antmesh.sweeps.measures import Row
from antmesh.sweeps.plan import Sweep
from antmesh.writing.atomic import check_writable, staged
from antmesh.writing.spreadsheet import csv_text

VERSION = 2

_TRUTH = {"true": True, "false": False}
_ADDED_IN_2 = "work", "work_to_good"
_IMPLIED_IN_1 = {"maco": {"geometric": False}}
"""What runs did before there was a parameter for it."""
_READERS: dict[str, Callable[[str], object]] = {
    "seed": int,
    "balanced": lambda text: _TRUTH[text.lower()],
    "work": int,
    "volume": int,
    "moved": int,
    "work_to_good": lambda text: int(text) if text else None,
}


class Table:
    """Every row ends with a stamp: the format's version, and the fingerprint of the sweep."""

    def __init__(self, sweep: Sweep, version: int = VERSION) -> None:
        self._columns, self._version, implied = sweep.columns, version, {}
        if version == 1:
            self._columns = [name for name in sweep.columns if name not in _ADDED_IN_2]
            known = sweep.parameters.declared().keys() - sweep.vary.keys()
            implied = {
                name: value for name, value in _IMPLIED_IN_1.get(sweep.method, {}).items() if name in known
            }
        self.sweep = sweep.fixing(implied | sweep.common.settings) if implied else sweep
        self.stamp = f"v{version}-{self._fingerprint(implied)}"
        self._header = [*self._columns, "sweep"]
        self._places = {sweep.key(case): place for place, case in enumerate(sweep.cases())}

    @classmethod
    def of(cls, sweep: Sweep, path: Path | None) -> Self:
        """A file that was begun in version 1 goes on in it, so that its runs stay alike."""
        if path is None:
            return cls(sweep)
        check_writable([path], sweep.model.files)
        return cls(sweep, 1 if re.search(r"\bv1-[0-9a-f]|seconds,sweep\s*$", _text_of(path)) else VERSION)

    def text(self, rows: Iterable[Row]) -> str:
        """The whole table, in the order of the plan rather than that in which runs ended."""
        ordered = sorted(rows, key=lambda row: self._places[self.sweep.key(row)])
        return csv_text([self._header, *map(self._cells, ordered)])

    def write(self, path: Path, rows: Iterable[Row]) -> None:
        with staged(path, self.sweep.model.files) as file:
            file.write_text(self.text(rows), "utf-8", newline="")

    def append(self, path: Path, row: Row) -> None:
        with path.open("a", encoding="utf-8", newline="") as stream:
            stream.write(csv_text([self._cells(row)]))

    def read(self, path: Path) -> list[Row]:
        """The runs that the file holds already. A file with anything else in it is refused."""
        text = _text_of(path)
        try:
            lines = [line for line in csv.reader(text.splitlines()) if any(line)]
            if not lines:
                return []
            header, *body = lines
            if (stamp := re.search(r"\bv(\d+)-[0-9a-f]{12}\b", text)) and int(stamp[1]) > VERSION:
                raise InputError(f"it is in format v{stamp[1]}, so a newer antmesh wrote it")
            if sorted(header) != sorted(self._header):
                raise InputError(f"its columns are not {', '.join(self._header)}")
            if body and not text.endswith("\n") and self._is_torn(body[-1]):
                body.pop()
            rows = [self._parse(header, line) for line in body]
        except (InputError, csv.Error) as cause:
            raise InputError(
                f"{path} is not from this sweep: {cause}. Choose another name, or delete it to start afresh."
            ) from None
        return list({self.sweep.key(row): row for row in rows}.values())

    def _cells(self, row: Row) -> list[object]:
        return [*(row[name] for name in self._columns), self.stamp]

    def _is_torn(self, line: list[str]) -> bool:
        """Whether the sweep was killed while it wrote this line."""
        return len(line) < len(self._header) or len(line[-1]) < len(self.stamp)

    def _fingerprint(self, implied: Mapping[str, object]) -> str:
        """A digest of the graph, the method and the fixed settings; from version 2, of the geometry too."""
        model, given = self.sweep.model, self.sweep.common.settings.items()
        settings = {name: value for name, value in given if name not in implied or value != implied[name]}
        described = json.dumps(
            [self.sweep.method, settings], sort_keys=True, default=lambda array: array.tolist()
        )
        digest = hashlib.sha256(described.encode())
        for array in model.graph if model.loads is None else (*model.graph, model.loads):
            digest.update(array.astype("<i8").tobytes())
        points = model.coordinates if model.mesh is None else model.mesh.points
        if self._version > 1 and points is not None:
            digest.update(points.astype("<f8").tobytes())
        return digest.hexdigest()[:12]

    def _parse(self, header: list[str], line: list[str]) -> Row:
        readers = _READERS | {"cut": float if self.sweep.sandbox else int}
        readers |= {name: partial(self.sweep.parse, name) for name in self.sweep.vary}
        try:
            cells = dict(zip(header, line, strict=True))
            row = {name: readers.get(name, float)(cells[name]) for name in self._columns}
        except (KeyError, ValueError):
            raise InputError(f"the row {','.join(line)[:80]!r} cannot be read") from None
        if cells["sweep"] != self.stamp:
            raise InputError("it was made with another mesh, method, k or fixed setting")
        if self.sweep.key(row) not in self._places:
            run = ", ".join(f"{name}={row[name]}" for name in (*self.sweep.vary, "seed"))
            raise InputError(f"it holds a run ({run}) that this sweep does not have")
        return row


def _text_of(path: Path) -> str:
    return path.read_text("utf-8-sig", errors="replace") if path.exists() else ""
