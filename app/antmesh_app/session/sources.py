"""Where a tab's model came from."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from threading import Lock
from typing import Any

from antmesh import Model, Result
from antmesh.reading.loading import load_sample
from antmesh.runs.run import Change
from antmesh.runs.snapshot import Load
from antmesh_app.session.settings import Settings

_loading: defaultdict[tuple[str, bool], Lock] = defaultdict(Lock)


@dataclass(frozen=True)
class Origin:
    name: str
    """A sample's name or a file's."""
    is_sample: bool = False
    options: Mapping[str, Any] = field(default_factory=dict)
    """The keywords of `load` that it was read with."""


@dataclass(frozen=True, eq=False)
class Opening:
    """A model to show, with the settings that come with it, if any do."""

    model: Model
    origin: Origin
    settings: Settings | None = None
    changes: tuple[Change, ...] = ()
    """The slider changes and gestures of a saved run."""
    result: Result | None = None
    """What a saved run had reached."""
    load: Load | None = None
    """The load on that result, if it is a sandbox's."""
    ticks: int = 0
    """How far that sandbox had run."""
    warnings: tuple[str, ...] = ()
    """What a saved run could not bring back."""


def open_sample(name: str, settings: Settings | None = None, nodal: bool = False) -> Opening:
    with _loading[name, nodal]:
        model = _sample(name, nodal)
    return Opening(model, Origin(name, True, {"nodal": True} if nodal else {}), settings)


@cache
def _sample(name: str, nodal: bool) -> Model:
    """Models never change, so that all tabs can share one, and what is cached on it."""
    return load_sample(name, nodal=nodal or None)
