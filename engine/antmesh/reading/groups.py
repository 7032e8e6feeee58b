"""Pins and groups, from an array, a file, a field or the mesh's named sets."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse

from antmesh.arrays import Ints
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.limits import MAX_PARTS
from antmesh.reading.columns import check_fits, file_of, read_column, refuse_any, vertex_words
from antmesh.reading.sets import set_members, set_names


def read_fixed(model: Model, source: Any) -> Ints:
    """A part for each graph vertex, or -1.

    Sets are given as `{"inlet": 0}`, `"inlet=0,outlet=3"` or a list of such texts. A name without a
    part goes to the part of its place in the list.
    """
    if not isinstance(source, Mapping) and (words := _set_words(model, source)) is None:
        return _whole_numbers(model, source, "pins", MAX_PARTS)
    pins = source.items() if isinstance(source, Mapping) else map(_pin, words, range(len(words)))  # type: ignore[arg-type]
    fixed = np.full(model.graph.vertex_count, -1, np.int32)
    for name, part in pins:
        pin_members(model, fixed, name, part)
    return fixed


def pin_members(model: Model, fixed: Ints, name: str, part: Any) -> None:
    """Add a set to the pins so far."""
    if isinstance(part, bool) or not isinstance(part, Integral) or not 0 <= int(part) < MAX_PARTS:
        raise InputError(f"The set {name!r} must be pinned to a part from 0, not to {part!r}.")
    members = set_members(model, name)
    if (torn := members[(fixed[members] >= 0) & (fixed[members] != part)]).size:
        other = fixed[torn[0]]
        raise InputError(
            f"The set {name!r} pins {vertex_words(model, torn[fixed[torn] == other])} to part {part}, "
            f"but an earlier set to part {other}. Pin sets that overlap to the same part."
        )
    fixed[members] = part


def read_groups(model: Model, source: Any) -> Ints:
    """A group for each graph vertex, or -1. Each named set is a group, and sets that overlap are one."""
    from scipy.sparse.csgraph import connected_components  # Slow to import, and seldom needed.

    names = _set_words(model, source)
    if names is None:
        return _whole_numbers(model, source, "groups", 2**31)
    count, sets = model.graph.vertex_count, [set_members(model, name) for name in names]
    members, starts = np.concatenate(sets), np.cumsum([0, *map(len, sets)])
    table = sparse.csr_array((np.ones(len(members), np.bool_), members, starts), (len(sets), count))
    groups = np.full(count, -1, np.int32)
    groups[members] = connected_components(table @ table.T)[1].repeat(np.diff(starts))
    return groups


def _set_words(model: Model, source: Any) -> list[str] | None:
    """The texts in `source`, if it speaks of sets. A field comes before a set, and a set before a file."""
    if isinstance(source, list | tuple) and source and all(isinstance(word, str) for word in source):
        return list(source)
    if not isinstance(source, str) or (path := file_of(model, source)) is None:
        return None
    names = set_names(model)
    if source in names:
        return [source]
    return [word.strip() for word in source.split(",")] if names and not path.is_file() else None


def _pin(word: str, place: int) -> tuple[str, object]:
    name, equals, part = (each.strip() for each in word.rpartition("="))
    return (name, int(part) if part.isdecimal() else part) if equals else (word, place)


def _whole_numbers(model: Model, source: Any, noun: str, end: int) -> Ints:
    if getattr(source, "dtype", None) == np.bool_:
        raise InputError(f"The {noun} are true and false. Give numbers, such as np.where(mask, 0, -1).")
    column = read_column(model, source, noun)
    check_fits(model, column, noun)
    values = column.values
    wrong = (values < -1) | (values >= end) | (values != np.floor(values))
    refuse_any(column, wrong, f"The {noun} are whole numbers from 0 to {end - 1:,}, or -1 for none.")
    return values.astype(np.int32)
