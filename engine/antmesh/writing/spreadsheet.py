"""CSV that a spreadsheet opens without running anything in it."""

import csv
import io
from collections.abc import Iterable

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_text(rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """The rows as CSV. Text that would be taken for a formula gets a leading apostrophe."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(map(_as_text, row) for row in rows)
    return text.getvalue()


def _as_text(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    cell = " ".join(cell.splitlines())
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell
