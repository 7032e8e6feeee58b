"""Taking a run away: as a link, as code, as a file or as an animation."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath

import panel as pn
import panel_material_ui as pmui
from panel.viewable import Viewable

from antmesh import InputError
from antmesh.runs.run import Change
from antmesh_app.session.settings import Settings
from antmesh_app.session.state import TabState
from antmesh_app.sharing import recipes, saved_runs
from antmesh_app.sharing.animation import animated_gif
from antmesh_app.widgets.controls import FIELD, explained

Download = tuple[str, bytes]


def downloads(state: TabState) -> tuple[tuple[str, Callable[[], Download]], ...]:
    """Items for the Export menu."""
    return ("Saved run (.antmesh)", lambda: saved_run(state)), ("Animation (.gif)", lambda: animation(state))


def copy_buttons(state: TabState) -> Viewable:
    def button(label: str, tooltip: str, show: Callable[[TabState], None]) -> Viewable:
        options = {**FIELD, "margin": 0, "variant": "text", "sx": {"px": 0, "whiteSpace": "nowrap"}}
        return explained(pmui.Button(label=label, on_click=lambda _: show(state), **options), tooltip)

    return pn.Row(
        button("Copy as Python", "Code that gives this same run, slider changes included.", _show_python),
        button("Copy as command", "A command that runs with the present settings.", _show_command),
        sizing_mode="stretch_width",
    )


def recorded(state: TabState) -> tuple[Settings, list[Change]]:
    """The settings that the run set out with, and the slider changes that it has seen since."""
    if state.snapshot is not None and state.snapshot.phase == "saved" and state.opening is not None:
        return state.first_settings, list(state.opening.changes)
    if state.run is None or not state.run.ticks:
        return state.settings, []
    changes, first = list(state.run.changes), state.first_settings
    early = {name: value for tick, name, value in changes if not tick}
    return replace(first, params={**first.params, **early}), [change for change in changes if change.tick]


def saved_run(state: TabState) -> Download:
    labels, opening = state.result().labels, state.opening
    assert opening is not None
    data = saved_runs.pack_run(opening.model, opening.origin, *recorded(state), labels)
    return _file_name(state, saved_runs.SUFFIX), data


def animation(state: TabState) -> Download:
    frames = [] if state.playback is None else state.playback.driver.history.frames
    if len(frames) < 2:
        raise InputError("There is nothing to animate yet. Press Play first.")
    return _file_name(state, ".gif"), animated_gif(state.model, frames, state.dark)


def _file_name(state: TabState, suffix: str) -> str:
    return f"{PurePath(state.model.name).stem}-{state.settings.method}{suffix}"


def _show_python(state: TabState) -> None:
    assert state.opening is not None
    state.notify("This run, in Python:", code=recipes.as_python(state.opening.origin, *recorded(state)))


def _show_command(state: TabState) -> None:
    assert state.opening is not None
    moved = "Sliders moved during this run. A command keeps their present values from the start:"
    text = moved if recorded(state)[1] else "This run, as a command:"
    state.notify(text, code=recipes.as_command(state.opening.origin, state.settings))
