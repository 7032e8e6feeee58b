"""Taking a run away: as a link, as code, as a file or as an animation."""

import io
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import takewhile
from pathlib import PurePath

import numpy as np
from panel.viewable import Viewable

from antmesh import InputError
from antmesh.reading.weights import read_loads
from antmesh.runs.run import Change
from antmesh.runs.sandbox import GESTURES
from antmesh_app.session.settings import COLUMNS, Settings
from antmesh_app.session.state import TabState
from antmesh_app.sharing import recipes, saved_runs
from antmesh_app.sharing.animation import animated_gif
from antmesh_app.sharing.handout import page
from antmesh_app.sharing.handout.recording import Recording, record
from antmesh_app.widgets import TextButtons

Download = tuple[str, bytes]


def downloads(state: TabState) -> tuple[tuple[str, Callable[[], Download]], ...]:
    """Items for the Export menu."""
    items = {
        "Saved run (.antmesh)": saved_run,
        "Handout that plays (.html)": handout,
        "Animation (.gif)": animation,
        "Weights, pins and groups (.zip)": constraint_files,
    }
    return tuple((label, partial(make, state)) for label, make in items.items())


def copy_buttons(state: TabState) -> Viewable:
    return TextButtons(
        lambda place: (_show_python, _show_command)[place](state),
        {"label": "Copy as Python", "title": "Code that gives this same run, slider changes included."},
        {"label": "Copy as command", "title": "A command that runs with the present settings."},
    )


def recorded(state: TabState, changes: list[Change] | None = None) -> tuple[Settings, list[Change]]:
    """The settings that the run set out with, and the changes that it has seen since."""
    if _shows_saved(state) and state.opening is not None:
        return state.first_settings, list(state.opening.changes)
    if state.run is None or not (state.run.ticks or state.run.changes):
        return state.settings, []
    changes, first = list(state.run.changes) if changes is None else changes, state.first_settings
    early = list(takewhile(lambda change: not change.tick and change.name not in GESTURES, changes))
    params = {**first.params, **{name: value for _, name, value in early}}
    return replace(first, params=params), changes[len(early) :]


def saved_run(state: TabState) -> Download:
    opening, playback = state.opening, state.playback
    assert opening is not None
    changes, load, ticks = None, None, 0
    if _shows_saved(state) and opening.result is not None:
        result, load, ticks = opening.result, opening.load, opening.ticks
    elif playback is not None and state.settings.sandbox:
        result, changes, snapshot = playback.driver.record()
        load, ticks = snapshot.load, snapshot.ticks
    else:
        result = state.result()
    data = saved_runs.pack_run(opening.model, opening.origin, *recorded(state, changes), result, load, ticks)
    return _file_name(state, saved_runs.SUFFIX), data


def _shows_saved(state: TabState) -> bool:
    return state.saved is not None if state.snapshot is None else state.snapshot.phase == "saved"


def handout(state: TabState) -> Download:
    """What the timeline holds; before there is any, a run is recorded for it."""
    assert state.opening is not None
    frames = [] if state.playback is None else state.playback.driver.history.frames
    played = len(frames) > 1
    recording = (
        Recording(*recorded(state), frames)
        if played
        else record(state.model, *recorded(state), state.opening.ticks if _shows_saved(state) else 0)
    )
    return _file_name(state, ".html"), page.handout(state.model, [recording])


def animation(state: TabState) -> Download:
    frames = [] if state.playback is None else state.playback.driver.history.frames
    if len(frames) < 2:
        raise InputError("There is nothing to animate yet. Press Play first.")
    return _file_name(state, ".gif"), animated_gif(state.model, frames, state.dark)


def constraint_files(state: TabState) -> Download:
    """What "Copy as command" refers to, where a setting was made on the page and has no file of its own."""
    given = {name: values for name in COLUMNS if (values := getattr(state.settings, name)) is not None}
    if not given:
        raise InputError("There are none yet. They are set under Constraints and start.")
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, values in given.items():
            with archive.open(COLUMNS[name], "w") as file:
                np.savetxt(file, read_loads(state.model, values) if name == "weights" else values, "%d")
    return _file_name(state, "-constraints.zip"), packed.getvalue()


def _file_name(state: TabState, suffix: str) -> str:
    return f"{PurePath(state.model.name).stem}-{state.settings.method}{suffix}"


def _show_python(state: TabState) -> None:
    assert state.opening is not None
    ticks, (settings, changes) = state.run.ticks if state.run else 0, recorded(state)
    ticks = max(ticks, changes[-1].tick if changes else 0)
    state.notify(
        "This run, in Python:", code=recipes.as_python(state.opening.origin, settings, changes, ticks)
    )


def _show_command(state: TabState) -> None:
    assert state.opening is not None
    if state.settings.sandbox:
        state.notify("A sandbox has no command, since it never ends. Copy it as Python.")
        return
    moved = "Sliders moved during this run. A command keeps their present values from the start:"
    text = moved if recorded(state)[1] else "This run, as a command:"
    state.notify(text, code=recipes.as_command(state.opening.origin, state.settings))
