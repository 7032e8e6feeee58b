"""Slider changes and gestures, as arrays: a sandbox gains one in every frame of a drag."""

from collections.abc import Iterator, Sequence

import numpy as np

from antmesh import InputError
from antmesh.limits import MAX_SAVED_CHANGES
from antmesh.runs.run import Change
from antmesh.runs.sandbox import GESTURES, checked_gesture
from antmesh_app.session.settings import Settings
from antmesh_app.sharing.saved.values import Arrays, damaged, indices, shaped


def pack_changes(changes: Sequence[Change]) -> tuple[list[str], Arrays]:
    """Each has its tick, the number of its name, and its value; a gesture's is a vertex and a share."""
    names = list(dict.fromkeys(name for _, name, _ in changes))
    values = [value if name in GESTURES else (value, 0) for _, name, value in changes]
    return names, {
        "changes/ticks": np.array([tick for tick, _, _ in changes], np.int64),
        "changes/names": np.array([names.index(name) for _, name, _ in changes], np.int32),
        "changes/values": np.array(values, np.float64).reshape(len(changes), 2),
    }


def unpack_changes(names: list[str], arrays: Arrays, settings: Settings, vertices: int) -> Iterator[Change]:
    ticks = indices(shaped(arrays["changes/ticks"], "changes", None), 2**63, "changes' ticks")
    if len(ticks) > MAX_SAVED_CHANGES:
        raise InputError(
            f"it has {len(ticks):,} changes, and the limit is {MAX_SAVED_CHANGES:,}. Open the mesh itself."
        )
    if (ticks[1:] < ticks[:-1]).any():
        raise damaged("its changes are out of order")
    numbers = indices(shaped(arrays["changes/names"], "changes", len(ticks)), len(names), "changes")
    values = shaped(arrays["changes/values"], "changes", len(ticks), 2).astype(np.float64, casting="safe")
    sliders = {name: each for name, each in settings.kind.parameters.declared().items() if each.live}
    for tick, number, value, share in zip(ticks.tolist(), numbers.tolist(), *values.T.tolist(), strict=True):
        if (name := names[number]) in sliders:
            yield Change(tick, name, sliders[name].checked(value))
        elif settings.sandbox and name in GESTURES and value.is_integer():
            yield Change(tick, name, checked_gesture(name, (int(value), share), vertices))
        else:
            raise damaged(f"it has a change to {name[:40]!r} that cannot be made in mid-run")
