"""Runs for a handout, made without a page but at the page's pace."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from antmesh import InputError, Model, Snapshot
from antmesh.runs.run import UNLIMITED_TICKS, Change
from antmesh_app.session import pace
from antmesh_app.session.settings import Settings
from antmesh_app.session.sources import Opening
from antmesh_app.session.track import Track

FRAMES_A_SECOND = 8


class Recording(NamedTuple):
    settings: Settings
    """Those that the run set out with."""
    changes: Sequence[Change]
    frames: Sequence[Snapshot]


def record(model: Model, settings: Settings, script: Iterable[Change] = (), ticks: int = 0) -> Recording:
    """A sandbox stops at `ticks`, or else after as long as its timeline is."""
    track, pending = Track(settings.start(model)), deque(script)
    run, end = track.run, (ticks or track.span) if settings.sandbox else UNLIMITED_TICKS
    while not run.done and run.ticks < end:
        goal = min(end, run.ticks + max(1, round(track.rate_at(pace.NORMAL) / FRAMES_A_SECOND)))
        level = run.level
        while not run.done and run.ticks < goal and (settings.sandbox or run.level == level):
            while pending and pending[0].tick <= run.ticks:
                run.apply(*pending.popleft()[1:])
            run.step(min(goal, pending[0].tick if pending else goal) - run.ticks)
        track.publish()
    return Recording(settings, run.changes, track.history.frames)


def settings_for(opening: Opening, asked: dict[str, Any]) -> Settings:
    """A saved run brings its own settings, and its slider changes fit no others."""
    if opening.settings is None:
        if "k" not in asked:
            raise InputError("Give the number of parts with -k. Only a saved run brings its own.")
        return Settings(**asked)
    for name, value in asked.items():
        if value != (own := getattr(opening.settings, name)):
            raise InputError(
                f"{opening.origin.name} was saved with {name} {own}, not {value}. Leave that option out."
            )
    return opening.settings


def record_with(opening: Opening, settings: Settings, held: dict[str, Any]) -> Recording:
    """The parameters in `held` keep their values, whatever a saved run did with their sliders."""
    script = [change for change in opening.changes if change.name not in held]
    return record(opening.model, replace(settings, params={**settings.params, **held}), script, opening.ticks)
