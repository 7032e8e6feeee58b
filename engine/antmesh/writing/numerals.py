"""Tables of numbers as text. Python's own formatting would take most of a large export's time."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Floats, Longs
from antmesh.compiled.jit import helper, lean

_ROWS_AT_ONCE = 2**14
_WIDEST = 28
_REACH = 280
"""The powers of ten, either side of 1, whose products neither overflow nor lose digits."""
_ZERO, _MINUS, _POINT, _EXPONENT, _SPACE, _NEWLINE = b"0-.e \n"
_TENS = 10 ** np.arange(19, dtype=np.int64)
_PAIRS = np.frombuffer(b"%02d" * 100 % tuple(range(100)), np.uint8).copy()


def lines(*columns: NDArray[Any]) -> Iterator[bytes]:
    """A line for each row. Integers must come before reals, which read back exactly."""
    for first in range(0, len(columns[0]), _ROWS_AT_ONCE):
        chunks = [column[first : first + _ROWS_AT_ONCE] for column in columns]
        whole = _table([chunk for chunk in chunks if chunk.dtype.kind != "f"], len(chunks[0]), np.int64)
        reals = _table([chunk for chunk in chunks if chunk.dtype.kind == "f"], len(chunks[0]), np.float64)
        text = np.empty(_WIDEST * (whole.size + reals.size), np.uint8)
        if (size := _print(whole, reals, _powers(), text)) >= 0:
            yield text[:size].tobytes()
        else:
            rows = zip(whole.tolist(), reals.tolist(), strict=True)
            yield "".join(" ".join(map(repr, start + end)) + "\n" for start, end in rows).encode()


def as_text(*columns: NDArray[Any]) -> bytes:
    return b"".join(lines(*columns))


def _table(columns: list[NDArray[Any]], count: int, kind: type) -> NDArray[Any]:
    return np.ascontiguousarray(np.column_stack([np.empty((count, 0), np.uint8), *columns]), kind)


@cache
def _powers() -> Floats:
    """Each power of ten as the sum of two floats."""
    exact = (Fraction(10) ** power for power in range(-_REACH, _REACH + 1))
    return np.array([(float(power), float(power - Fraction(float(power)))) for power in exact])


@lean
def _print(whole: Longs, reals: Floats, powers: Floats, text: NDArray[np.uint8]) -> int:
    """The length of the text, or -1 if a real is out of reach."""
    place = 0
    for row in range(len(whole)):
        for column in range(whole.shape[1]):
            place = _print_digits(whole[row, column], 0, text, place)
            text[place], place = _SPACE, place + 1
        for column in range(reals.shape[1]):
            value = reals[row, column]
            if value != 0 and not 1e-250 < abs(value) < 1e250:
                return -1
            digits, decimals = _decimal(abs(value), powers)
            is_plain = 0 <= decimals <= 20
            place = _print_digits(-digits if value < 0 else digits, decimals * is_plain, text, place)
            if not is_plain:
                text[place] = _EXPONENT
                place = _print_digits(-decimals, 0, text, place + 1)
            text[place], place = _SPACE, place + 1
        text[place - 1] = _NEWLINE
    return place


@helper
def _decimal(value: float, powers: Floats) -> tuple[int, int]:
    """Its digits, and how many of them follow the point: up to 15 if those are enough, and else 17."""
    if value < 1e15 and value == np.floor(value):
        return int(value), 0
    decimals = 16 - int(np.floor(np.log10(value)))
    high, low = powers[_REACH + decimals, 0], powers[_REACH + decimals, 1]
    # Dekker's product: the halves of two floats multiply without rounding.
    a, b, product = _upper_half(value), _upper_half(high), value * high
    rest = a * b - product + a * (high - b) + (value - a) * b + (value - a) * (high - b) + value * low
    digits = int(product) + int(np.rint(rest + (product - np.floor(product))))
    shorter = (digits + 50) // 100
    if 2 <= decimals <= 24 and shorter / powers[_REACH + decimals - 2, 0] == value:
        digits, decimals = shorter, decimals - 2
    while digits % 10 == 0:
        digits, decimals = digits // 10, decimals - 1
    return digits, decimals


@helper
def _upper_half(value: float) -> float:
    scaled = value * (2.0**27 + 1)
    return scaled - (scaled - value)


@helper
def _print_digits(number: int, decimals: int, text: NDArray[np.uint8], place: int) -> int:
    if number < 0:
        text[place], place = _MINUS, place + 1
    left, hundred, count = np.uint64(abs(number)), np.uint64(100), 1
    while count < len(_TENS) and abs(number) >= _TENS[count]:
        count += 1
    end = place + max(count, decimals + 1)
    for last in range(end - 1, place, -2):
        pair, left = np.uint64(2) * (left % hundred), left // hundred
        text[np.uint64(last - 1)], text[np.uint64(last)] = _PAIRS[pair], _PAIRS[pair + np.uint64(1)]
    if (end - place) % 2:
        text[place] = np.uint64(_ZERO) + left
    if decimals == 0:
        return end
    for digit in range(end, end - decimals, -1):
        text[digit] = text[digit - 1]
    text[end - decimals] = _POINT
    return end + 1
