"""Lines of numbers, parsed without a Python loop."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Longs
from antmesh.errors import InputError

_FORTRAN_EXPONENTS = bytes.maketrans(b"dD", b"ee")
_WHOLE = rb"[-+]?\d{1,18}"
SPOILT_NUMBER = (
    r"#(?:(?<=\d\.#)(?:INF|IND|[QS]NAN|J|IO|R)"  # As Microsoft's C library prints them.
    r"|(?:¡|¿)?(?:DIV/0|DEEL/0|DZIEL/0|ДЕЛ/0|VALUE|VALEUR|VALORE?|WAARDE|WERT|ЗНАЧ|REF|RIF|VERW|BEZUG|ССЫЛКА"
    r"|NAME|NAAM|NOM|NOME|NOMBRE|ИМЯ|NUM|GETAL|ZAHL|ЧИСЛО|NULL?|NULO|SPILL|CALC|FIELD|ERROR)[!?]"
    r"|(?:N/[ABD]|NV|Н/Д)(?=[\s,;\"|]|$))"
)
"""What a spreadsheet or a program writes for a number that it could not work out. It starts no comment."""
_REAL = rb"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?|nan|inf(?:inity)?)"


class NotANumber(InputError):
    """It spoils only its own array, so a reader may go on without a field that has one."""


class Rows(NamedTuple):
    """Row i is `values[starts[i] : starts[i + 1]]`."""

    values: NDArray[Any]
    starts: Longs

    @property
    def sizes(self) -> Longs:
        return np.diff(self.starts)

    def filled(self) -> "Rows":
        """Without the empty rows."""
        return Rows(self.values, np.append(self.starts[:-1][self.sizes > 0], self.starts[-1]))

    def part(self, first: int, count: int) -> "Rows":
        if count < 0 or first + count >= len(self.starts):
            raise cut_off(f"{count:,} lines", max(0, len(self.starts) - 1 - first))
        return Rows(self.values, self.starts[first : first + count + 1])

    def columns(self, first: int, count: int) -> NDArray[Any]:
        """Those columns of every row."""
        if (shortest := self.sizes.min(initial=first + count)) < first + count:
            raise InputError(
                f"a line has {shortest} numbers where {first + count} were expected. "
                "The file may be cut off or edited. Export it again."
            )
        return self.values[self.starts[:-1, None] + np.arange(first, first + count)]


def numbers(text: bytes, dtype: type = np.float64) -> NDArray[Any]:
    """Every number in a text that holds only numbers and white space."""
    if not text or text.isspace():
        return np.empty(0, dtype)
    plain = text.translate(_FORTRAN_EXPONENTS) if b"D" in text or b"d" in text else text
    try:
        values: NDArray[Any] = np.fromstring(plain, dtype, sep=" ")
    except ValueError:
        raise _not_a_number(text, dtype) from None
    # NumPy reads a lone sign as 0, and clips an integer that is too long.
    if dtype is np.int64 and (_has_lone_sign(text) or max(-int(values.min()), values.max()) >= 10**18):
        raise _not_a_number(text, dtype)
    return values


def rows(text: bytes, dtype: type = np.float64) -> Rows:
    """The numbers of each line, empty lines included."""
    values = numbers(text, dtype)
    letters = np.frombuffer(text, np.uint8)
    inside = letters > ord(" ")
    inside[1:] &= ~inside[:-1]
    words = np.flatnonzero(inside)
    if len(words) != len(values):
        raise _not_a_number(text, dtype)
    ends = np.searchsorted(words, np.flatnonzero(letters == ord("\n")))
    last = [] if text.endswith(b"\n") or not text else [len(words)]
    return Rows(values, np.concatenate([[0], ends, last]).astype(np.int64))


def whole(values: NDArray[Any], what: str) -> Longs:
    """Numbers that were parsed as floats, as the integers that they must be."""
    if values.dtype.kind == "f" and len(
        bad := values[~(np.abs(values) < 2**53) | (values != np.floor(values))]
    ):
        raise InputError(f"{what} must be whole numbers, but one is {bad[0]:g}. Mend it, or export it again.")
    return values.astype(np.int64, copy=False)


def whole_if_so(values: NDArray[Any]) -> NDArray[Any]:
    """For an array that is declared to hold integers, and may not."""
    return (
        values.astype(np.int64) if ((np.abs(values) < 2**53) & (values == np.floor(values))).all() else values
    )


def uncommented(text: bytes, marks: bytes) -> bytes:
    """Without what follows any of these characters on a line."""
    if not any(mark in text for mark in marks):
        return text
    return re.sub(b"[%b](?!(?<=#)%b).*" % (re.escape(marks), SPOILT_NUMBER[1:].encode()), b"", text)


def cut_off(promised: str, found: int) -> InputError:
    return InputError(
        f"it promises {promised} but holds {found:,}. It may be cut off. Copy or export it again."
    )


def excerpt(text: bytes | str) -> str:
    """A piece of a file, short and safe enough to put in a message."""
    shown = text[:200].decode(errors="replace") if isinstance(text, bytes) else text
    shown = shown.strip()
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def _has_lone_sign(text: bytes) -> bool:
    return (b"-" in text or b"+" in text) and bool(re.search(rb"[-+](?!\d)", text))


def _not_a_number(text: bytes, dtype: type) -> InputError:
    pattern, kind = (_WHOLE, "a whole number") if dtype is np.int64 else (_REAL, "a number")
    found = re.search(rb"(?i)(?<!\S)(?!(?>" + pattern + rb")(?!\S))\S+", text)
    if found is None:
        return NotANumber("it has stray characters among its numbers. Export it again.")
    start = max(text.rfind(b"\n", 0, found.start()) + 1, found.start() - 30)
    line = text[start : start + 200].partition(b"\n")[0]
    return NotANumber(f"{excerpt(found[0])} is not {kind}, in the line {excerpt(line)}. Mend that line.")
