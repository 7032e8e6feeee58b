"""A sweep's CSV: one row a run, added as it ends, so that an interrupted sweep can go on from it."""

import csv
from collections.abc import Iterable
from pathlib import Path

from antmesh.errors import InputError
from antmesh.sweeps.plan import Row, Sweep
from antmesh.writing.atomic import check_writable, staged
from antmesh.writing.spreadsheet import csv_text

VERSION = "v1"

_TRUTH = {"true": True, "false": False}


class Table:
    """Every row ends with a stamp: the format's version, and the fingerprint of the sweep."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self.stamp = f"{VERSION}-{sweep.fingerprint()}"
        self._header = [*sweep.columns, "sweep"]
        self._places = {sweep.key(case): place for place, case in enumerate(sweep.cases())}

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
        check_writable([path], self.sweep.model.files)
        text = path.read_text("utf-8-sig", errors="replace") if path.exists() else ""
        try:
            lines = [line for line in csv.reader(text.splitlines()) if any(line)]
            if not lines:
                return []
            header, *body = lines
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
        return [*(row[name] for name in self.sweep.columns), self.stamp]

    def _is_torn(self, line: list[str]) -> bool:
        """Whether the sweep was killed while it wrote this line."""
        return len(line) < len(self._header) or len(line[-1]) < len(self.stamp)

    def _parse(self, header: list[str], line: list[str]) -> Row:
        try:
            cells = dict(zip(header, line, strict=True))
            row = {name: self.sweep.parse(name, cells[name]) for name in self.sweep.vary}
            row |= {"seed": int(cells["seed"]), "cut": int(cells["cut"])}
            row |= {name: float(cells[name]) for name in ("final_imbalance", "seconds")}
            row["balanced"] = _TRUTH[cells["balanced"].lower()]
        except (KeyError, ValueError):
            raise InputError(f"the row {','.join(line)[:80]!r} cannot be read") from None
        if not cells["sweep"].startswith(f"{VERSION}-"):
            raise InputError(f"it is not in format {VERSION}, so a newer antmesh may have written it")
        if cells["sweep"] != self.stamp:
            raise InputError("it was made with another graph, method, k or fixed setting")
        if self.sweep.key(row) not in self._places:
            run = ", ".join(f"{name}={row[name]}" for name in (*self.sweep.vary, "seed"))
            raise InputError(f"it holds a run ({run}) that this sweep does not have")
        return row
