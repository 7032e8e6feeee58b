"""Nastran's small, large and free fields, as lists of words."""

import re
from collections.abc import Callable, Iterator

from antmesh.errors import InputError
from antmesh.reading.numbers import excerpt

_SMALL = [slice(column, column + 8) for column in range(8, 72, 8)]
_LARGE = [slice(column, column + 16) for column in range(8, 72, 16)]
_PADDING = [""] * 24


def cards(text: str, wanted: Callable[[str], object]) -> Iterator[list[str]]:
    """Each wanted card: its name, and then its fields, with enough blank ones after them."""
    card: list[str] | None = None
    for line in text.upper().split("\n"):
        line = line.partition("$")[0].rstrip().expandtabs(8)
        if not line or line.startswith(("#", "//")):
            continue
        start, comma, _ = line.partition(",")
        free = bool(comma) and (len(start) < 10 or start.strip().isalnum())
        mark = (start if free else line[:8]).strip()
        if mark and mark[0] not in "+*":
            if card:
                _refuse_copies(mark, line)
                yield card + _PADDING
            name = mark.rstrip("* ")
            if " " in name and wanted(name.split()[0].rstrip("*")):
                raise InputError(f"the card {excerpt(line)} is out of its columns. Align it, or use commas.")
            card = [name] if wanted(name) else None
        if card:
            card += _fields(line, free, large="*" in (mark[:1], mark[-1:]))
    if card:
        yield card + _PADDING


def real(word: str) -> float:
    """Nastran may leave the E out of an exponent, as in 1.5-3."""
    try:
        return float(word or 0)
    except ValueError:
        try:
            return float(re.sub(r"(?<=[\d.])(?=[-+])", "E", word.replace(" ", "").replace("D", "E")))
        except ValueError:
            raise InputError(f"{excerpt(word)} is not a number. Check that card's columns.") from None


def integer(word: str) -> int:
    if word.isdecimal() and len(word) < 18:
        return int(word)
    if not re.fullmatch(r"(?:\+\d{1,17})?", word):
        _refuse_copies(word, word)
        raise InputError(
            f"{excerpt(word)} is not a node, element or system number. Check that card's columns."
        )
    return int(word or 0)


def _fields(line: str, free: bool, large: bool) -> list[str]:
    columns = _LARGE if large else _SMALL
    if not free:
        return [line[column].strip() for column in columns]
    words = [word.strip() for word in line.split(",")[1:]]
    if len(words) == len(columns) + 1 and not re.fullmatch(r"-?[\d.].*", words[-1]):
        words.pop()  # It only names the continuation.
    elif words and re.fullmatch(r"[+*]|\+[A-Z].*", words[-1]):
        words.pop()
    return words + [""] * (-len(words) % len(columns))


def _refuse_copies(word: str, line: str) -> None:
    if word.startswith(("=", "*")):
        raise InputError(
            f"it repeats cards with {excerpt(line)}, which is not supported. "
            "Have Nastran write them out with ECHO=PUNCH, and open that file."
        )
