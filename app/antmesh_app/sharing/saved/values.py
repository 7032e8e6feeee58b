"""The plain values and the arrays of a saved run, and the checks on what is read back."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import fields
from itertools import islice, pairwise
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

from antmesh import InputError
from antmesh.arrays import Longs
from antmesh.mesh.polyhedra import running_sum

Array = NDArray[Any]
Arrays = dict[str, Array]
Record = dict[str, Any]


def damaged(cause: str) -> InputError:
    return InputError(f"it is damaged: {cause}. Save the run again.")


def plain_fields(given: Any, apart: Iterable[str]) -> Record:
    """A dataclass's values, but for those that are stored in another way or not at all."""
    return {field.name: getattr(given, field.name) for field in fields(given) if field.name not in apart}


def typed_fields(stored: Record, kind: type, apart: Iterable[str] = ()) -> Record:
    """Keywords for the dataclass `kind`. Its annotations say what each may hold."""
    hints = {name: hint for name, hint in get_type_hints(kind).items() if name not in apart}
    for name in stored.keys() - hints:
        raise InputError(f"it has {name[:40]!r}, which this release does not know. Upgrade antmesh.")
    return {name: typed(value, hints[name], name) for name, value in stored.items()}


def typed(value: Any, hint: Any, name: str) -> Any:
    """A value from JSON as `hint` describes it. `Any` stands for a switch or a number."""
    kind, inner = get_origin(hint), get_args(hint)
    if hint is Any:
        return typed(value, bool | float, name)
    if kind is UnionType:
        for choice in inner:
            try:
                return typed(value, choice, name)
            except InputError:
                continue
    elif kind in (list, tuple) and isinstance(value, list):
        return kind(typed(each, inner[0], name) for each in value)
    elif kind in (dict, Mapping) and isinstance(value, dict):
        return {inner[0](key): typed(each, inner[1], name) for key, each in value.items()}
    elif type(value) in ((int, float) if hint is float else (hint,)) and _is_finite(value):
        return value
    raise damaged(f"its {name} cannot be {repr(value)[:40]}")


def _is_finite(value: object) -> bool:
    return not isinstance(value, float) or math.isfinite(value)


def indices(array: Array, end: int, what: str, lowest: int = 0) -> Array:
    if array.dtype.kind not in "iu" or (
        array.size and not lowest <= int(array.min()) <= int(array.max()) < end
    ):
        raise damaged(f"its {what} are out of range")
    return array


def shaped(array: Array, what: str, *shape: int | None) -> Array:
    """None stands for any length."""
    if array.ndim != len(shape) or any(
        want not in (None, has) for want, has in zip(shape, array.shape, strict=True)
    ):
        raise damaged(f"its {what} have the wrong shape")
    return array


def starts_of(sizes: Array, total: int, what: str) -> Longs:
    """Where the pieces of these sizes start, which must add up to `total`."""
    starts = running_sum(indices(shaped(sizes, what, None), total + 1, what).astype(np.int64))
    if starts[-1] != total:
        raise damaged(f"its {what} do not add up")
    return starts


def pack_list(key: str, given: Iterable[Array]) -> Arrays:
    """Any number of arrays as a few members: the values of each type, and `shapes`.

    For each array, `shapes` has the number of the member that holds it, its rank and its lengths.
    """
    pools: dict[np.dtype[Any], tuple[int, list[Array]]] = {}
    shapes: list[int] = []
    for array in given:
        number, pool = pools.setdefault(array.dtype, (len(pools), []))
        pool.append(array.ravel())
        shapes += number, array.ndim, *array.shape
    members = {f"{key}/{number}": np.concatenate(pool) for number, pool in pools.values()}
    return members | {f"{key}/shapes": np.array(shapes, np.int64)} if shapes else {}


def unpack_list(key: str, arrays: Arrays, count: int) -> list[Array]:
    shapes = indices(arrays.get(f"{key}/shapes", np.empty(0, np.int64)), 2**32, key)
    numbers, found = map(int, shaped(shapes, key, None)), []
    used: dict[int, int] = {}
    for number in islice(numbers, count):
        shape = list(islice(numbers, min(next(numbers), 64)))
        start = used.get(number, 0)
        used[number] = start + math.prod(shape)
        found.append(arrays[f"{key}/{number}"][start : used[number]].reshape(shape))
    if len(found) != count or next(numbers, None) is not None:
        raise damaged(f"it has the wrong number of {key}")
    return found


def pack_texts(key: str, texts: Iterable[str]) -> Arrays:
    encoded = [text.encode(errors="surrogatepass") for text in texts]
    sizes = np.array([len(each) for each in encoded], np.int64)
    return {key: np.frombuffer(b"".join(encoded), np.uint8), f"{key}/sizes": sizes}


def unpack_texts(key: str, arrays: Arrays, count: int) -> tuple[str, ...]:
    data = arrays[key].tobytes()
    starts = starts_of(shaped(arrays[f"{key}/sizes"], key, count), len(data), key).tolist()
    return tuple(data[start:end].decode(errors="surrogatepass") for start, end in pairwise(starts))
