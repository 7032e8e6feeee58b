"""How a snapshot's parts are shown on the mesh."""

from typing import NamedTuple

import numpy as np

from antmesh import Model, Snapshot
from antmesh.arrays import Bools
from antmesh.picture.look import Look, Marks
from antmesh_app.session.settings import Settings
from antmesh_app.widgets.legend import Key

MOST_MARKS = 3000
"""Of one kind; beyond that, an even sample."""
_PARTS = (
    Key("part", "parts", "Each part has its colony's colour."),
    Key("cut", "cut", "Where two parts meet."),
)
_SOLVE_KEYS = (
    Key("cluster", "cluster", "On a coarse level, elements that move as one."),
    Key("unowned", "nobody's", "Elements that no colony has gathered yet."),
)
_SANDBOX_KEYS = (
    Key("glow", "load", "The brighter an element, the more it weighs."),
    Key("accent ring", "hot spot", "The centre of the load that wanders."),
)
_DIFFERENCE_KEYS = (
    Key("strong", "differs", "Elements that the twin and the original give to different parts."),
    Key("pale", "the same", "Elements on which they agree."),
)


class Constraints(NamedTuple):
    """What marks a problem's pins, groups and periodic edges on the mesh, and its legend."""

    marks: tuple[Marks, ...] = ()
    keys: tuple[Key, ...] = ()


def constraints_of(model: Model, settings: Settings) -> Constraints:
    shown = []
    if settings.together is not None:
        key = Key("cross", "group", "Elements that must stay with the rest of their group.")
        shown.append((Marks(_some(np.flatnonzero(settings.together >= 0)), radius=2.5, shape="cross"), key))
    if settings.fixed is not None:
        pins, key = (
            _some(np.flatnonzero(settings.fixed >= 0)),
            Key("pin", "pin", "An element that is pinned to the part of this colour."),
        )
        shown.append((Marks(pins, settings.fixed[pins], radius=2.8), key))
    if model.periodic_pairs is not None:
        key = Key("accent ring", "periodic", "Elements that are joined to those on a periodic side.")
        shown.append((Marks(_some(np.unique(model.periodic_pairs)), radius=2.5, shape="ring"), key))
    return Constraints(*map(tuple, zip(*shown, strict=True)))


def _some(vertices: np.ndarray) -> np.ndarray:
    return vertices[:: 1 + len(vertices) // MOST_MARKS]


def territory_keys(sandbox: bool, differences: bool = False) -> tuple[Key, ...]:
    return _PARTS + (_DIFFERENCE_KEYS if differences else _SANDBOX_KEYS if sandbox else _SOLVE_KEYS)


def territory_look(snapshot: Snapshot | None, graph: bool = False) -> Look:
    if snapshot is None:
        return Look(graph=graph)
    if snapshot.load is None:
        return Look(snapshot.labels, snapshot.clusters, graph=graph)
    spot = Marks(np.array([snapshot.load.centre]), radius=7, shape="ring")
    return Look(snapshot.labels, glow=snapshot.load.glow, marks=(spot,), graph=graph)


def differing(snapshot: Snapshot, other: Snapshot) -> Bools:
    """Where two partitions differ, once their parts are numbered to agree as well as they can."""
    from antmesh.graph.distance import renumbered  # Slow to import.

    labels, k = snapshot.labels, max(len(snapshot.part_weights), len(other.part_weights))
    return labels != renumbered(other.labels, labels, k)
