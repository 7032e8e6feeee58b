"""Adding to a tab's pins, groups and weights: by brush, by named set, and by field."""

from typing import Any

import numpy as np

from antmesh.graph.geometry import geometry_of
from antmesh.reading.columns import field_names
from antmesh.reading.groups import pin_members
from antmesh.reading.sets import set_members, set_names
from antmesh.reading.weights import read_loads
from antmesh.runs.hot_spot import region
from antmesh_app.session.state import TabState

BRUSH_SHARE = 0.004


def dab(state: TabState, vertex: int) -> None:
    """The brush pins, groups or frees the vertices round this one."""
    setting, number = state.brush
    touched, changes = region(geometry_of(state.model).places, vertex, BRUSH_SHARE), {}
    names = dict(state.settings.names)
    for each in [setting] if setting else ["fixed", "together"]:
        values = _marked(state, each, touched, number if setting else -1)
        if not np.array_equal(values, getattr(state.settings, each)):
            changes[each] = values
            names.pop(each, None)
    if changes:
        state.configure(**changes, names=names)


def pin_set(state: TabState, name: str, part: int) -> None:
    """As on the command line, it may not move a pin to another part."""
    given = state.settings.fixed
    fixed = np.full(state.model.graph.vertex_count, -1, np.int32) if given is None else given.copy()
    pin_members(state.model, fixed, name, part)
    _add(state, "fixed", fixed, f"{name}={part}")


def group_set(state: TabState, name: str) -> None:
    """The set becomes a group, and one with any group that it overlaps."""
    members, groups = set_members(state.model, name), state.settings.together
    if groups is not None:
        members = np.union1d(members, np.flatnonzero(np.isin(groups, groups[members]) & (groups >= 0)))
    _add(
        state,
        "together",
        _marked(state, "together", members, 0 if groups is None else groups.max() + 1),
        name,
    )


def add_weight(state: TabState, field: str) -> None:
    """Balance this field as well as the weights so far."""
    model, given = state.model, state.settings.weights
    own = model.graph.vertex_weights if model.loads is None else model.loads
    loads = np.column_stack([own if given is None else read_loads(model, given), read_loads(model, field)])
    _add(state, "weights", loads, field, extends=True)


def _add(state: TabState, setting: str, values: Any, name: str, extends: bool = False) -> None:
    """The sources' names are joined as the command line takes them, unless something has none."""
    settings = state.settings
    if extends or getattr(settings, setting) is not None:
        before = settings.names.get(setting, "")
        name = f"{before},{name}" if before and _speaks_of_mesh(state, setting, before) else ""
    state.configure(**settings.with_column(setting, values, name))


def _speaks_of_mesh(state: TabState, setting: str, names: str) -> bool:
    known = field_names(state.model) if setting == "weights" else set_names(state.model)
    return all(name.split("=")[0] in known for name in names.split(","))


def _marked(state: TabState, setting: str, vertices: np.ndarray, number: int) -> Any:
    given = getattr(state.settings, setting)
    values = np.full(state.model.graph.vertex_count, -1, np.int32) if given is None else given.copy()
    values[vertices] = number
    return values if values.max() >= 0 else None
