"""The handout's HTML. Whatever users named travels as JSON, and the script shows it as text."""

import json
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from antmesh import Model, Snapshot
from antmesh.methods import METHODS
from antmesh.picture import palette
from antmesh.runs.sandbox import GESTURES
from antmesh_app.session import pace
from antmesh_app.session.history import charted_cut, evenly, unpacked
from antmesh_app.session.settings import COLUMNS, MOST_PARTS, format_targets
from antmesh_app.sharing.handout.pictures import FINE, TINTS, Pictures
from antmesh_app.sharing.handout.recording import Recording
from antmesh_app.views.territory import territory_keys
from antmesh_app.widgets.legend import legend_html

BYTES_A_RUN = 2_400_000
FEWEST_FRAMES = 40
"""Frames are left out, evenly, until a run fits its bytes or has only this many."""
_TRIAL_FRAMES = 24


def handout(model: Model, recordings: Sequence[Recording], varied: str | None = None) -> bytes:
    """Several recordings differ in the parameter `varied`, which gets a slider."""
    settings = recordings[0].settings
    pictures, title = Pictures(model, settings.method), METHODS[settings.method].title
    data = {
        "varied": varied,
        "runs": [_run(model, pictures, recording) for recording in recordings],
        "ticks": pace.plural(settings.kind.tick_name),
        "mesh": pictures.mesh(),
        "blobs": list(pictures.blobs),
        "parts": palette.part_colours(MOST_PARTS),
        "themes": [palette.LIGHT._asdict(), palette.DARK._asdict()],
        "accent": palette.ACCENT,
        "glow": palette.GLOW,
        "tints": TINTS,
        "fine": FINE,
    }
    heading = escape(f"{title} {'follows a moving load on' if settings.sandbox else 'splits'} {model.name}")
    figures = "".join(
        f'<figure><b>{name}</b><canvas role="img" aria-label="{name}"></canvas>{legend_html(keys)}</figure>'
        for name, keys in (
            (pictures.scene.title, pictures.scene.keys),
            ("Territory", territory_keys(settings.sandbox)),
        )
    )
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    script = _file("drawing.js") + _file("player.js")
    html = _file("page.html").format(
        heading=heading, figures=figures, style=_file("page.css"), data=text, script=script
    )
    return html.encode(errors="replace")


def _run(model: Model, pictures: Pictures, recording: Recording) -> dict[str, Any]:
    settings, changes, frames = recording
    trial, kept = evenly(frames, _TRIAL_FRAMES), pictures.blobs
    pictures.blobs = {}
    size = sum(len(json.dumps(_frame(pictures, frame))) for frame in trial) + sum(map(len, pictures.blobs))
    pictures.blobs, most = kept, int(BYTES_A_RUN * len(trial) / size)
    values = settings.kind.parameters(settings.pose(model), settings.params).as_dict()
    asked = {"parts": settings.k, "imbalance": f"{100 * settings.imbalance:g}%", "seed": settings.seed}
    given = {
        "contiguous": settings.contiguous,
        "objective": settings.objective != "cut" and settings.objective,
        "migration": settings.migration,
        "targets": format_targets(settings.targets),
        **{
            name: settings.names.get(name, "given") for name in COLUMNS if getattr(settings, name) is not None
        },
    }
    return {
        "settings": asked | {name: value for name, value in given.items() if value} | values,
        "changes": [
            [tick, name if name in GESTURES else f"{name} {value:g}"] for tick, name, value in changes
        ],
        "frames": [_frame(pictures, frame) for frame in evenly(frames, max(most, FEWEST_FRAMES))],
    }


def _frame(pictures: Pictures, kept: Snapshot) -> dict[str, Any]:
    frame, levelled = unpacked(kept), kept.load is None and kept.phase not in ("ready", "done")
    return {
        "ticks": frame.ticks,
        "cut": None if np.isnan(charted_cut(frame)) else frame.cut,
        "imbalance": f"{frame.imbalance:.1%}",
        "stage": frame.phase + f", level {frame.level + 1} of {frame.levels}" * levelled,
        "pictures": pictures.of(frame),
    }


def _file(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
