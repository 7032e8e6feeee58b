"""The named sets of an Abaqus deck, which exports keep. A fault in one never stops the mesh."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Longs
from antmesh.reading.numbers import numbers as parse_numbers

_WORD = re.compile(rb'"[^"\n]*"|[^\s,]+')
_NUMBER = re.compile(rb"(?<![^\s,])\d{1,17}(?![^\s,])")


class Definition(NamedTuple):
    """One addition to a set."""

    name: str
    ranges: Longs
    """Rows of first number, last number and step."""
    others: tuple[str, ...] = ()
    """The sets that it takes in."""


def listed(name: str, numbers: Longs, others: tuple[str, ...] = ()) -> Definition:
    return Definition(name, np.column_stack([numbers, numbers, np.ones_like(numbers)]), others)


def definition(name: str, data: bytes, generated: bool) -> Definition:
    if generated:
        lines = [[*map(int, _NUMBER.findall(line)), 1][:3] for line in data.split(b"\n")]
        return Definition(name, np.array([line for line in lines if len(line) == 3], np.int64).reshape(-1, 3))
    others = tuple(word.decode().strip('"') for word in _WORD.findall(_NUMBER.sub(b"", data)))
    return listed(name, parse_numbers(b" ".join(_NUMBER.findall(data)), np.int64), others)


def resolved(definitions: Sequence[Definition], numbers: Longs) -> dict[str, Longs]:
    """The positions in `numbers` of each set's members. Names ignore case, and keep their first spelling."""
    order = np.argsort(numbers, kind="stable")
    rising = numbers[order]
    members: dict[str, Longs] = {}
    spellings: dict[str, str] = {}
    for name, ranges, others in definitions:
        firsts, ends = np.searchsorted(rising, ranges[:, 0]), np.searchsorted(rising, ranges[:, 1], "right")
        single = ranges[:, 0] == ranges[:, 1]
        found = [order[firsts[single & (ends > firsts)]]]
        for first, end, (start, _, step) in zip(firsts[~single], ends[~single], ranges[~single], strict=True):
            found.append(order[first:end][(rising[first:end] - start) % max(step, 1) == 0])
        found += [members[key] for key in {name.upper(), *map(str.upper, others)} if key in members]
        members[name.upper()] = np.unique(np.concatenate(found))
        spellings.setdefault(name.upper(), name)
    # Abaqus/CAE starts the names of the sets that it makes for itself with an underscore.
    return {spellings[key]: found for key, found in members.items() if len(found) and key[:1] != "_"}
