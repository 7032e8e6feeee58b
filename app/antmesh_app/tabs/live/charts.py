"""The cut over time, and the parts' sizes."""

from collections.abc import Sequence

import numpy as np
from bokeh.models import NumeralTickFormatter

from antmesh import Snapshot
from antmesh.arrays import Floats
from antmesh.picture.palette import part_colours
from antmesh.runs.problem import Problem
from antmesh.runs.run import Change
from antmesh_app.session.history import Point
from antmesh_app.views.chart import Chart, boxes, curve, strokes, words
from antmesh_app.widgets.legend import Key


class CutChart(Chart):
    KEYS = (
        Key("line", "now", "The cut of the partition that is being worked on."),
        Key("accent line", "best", "The lowest cut of a balanced partition of the whole mesh so far."),
        Key("dashes", "multilevel", "The cut of the classical multilevel method, with the same settings."),
        Key("band", "levels", "Each band is a level, from the coarsest to level 1, the mesh itself."),
        Key("upright", "slider moved", "A parameter was changed here."),
    )

    def __init__(self) -> None:
        super().__init__(
            {
                "levels": (boxes(fill_alpha=0.1), "muted"),
                "level names": (words(text_baseline="bottom"), "muted"),
                "reference": (strokes(line_dash="dashed", line_width=1.5), "muted"),
                "change lines": (strokes(line_dash="dotted", line_width=1.5), "accent"),
                "changes": (words(text_align="left", text_baseline="top"), "accent"),
                "best": (curve(line_width=2), "accent"),
                "cut": (curve(line_width=1.5), "ink"),
                "cursor": (strokes(line_width=2), "accent"),
            },
            show_grid=True,
        )
        self.figure.axis.formatter = NumeralTickFormatter(format="0.[00]a")
        self.figure.yaxis.formatter = NumeralTickFormatter(format="0,0")
        self.figure.update(min_border_left=40, min_border_right=14)

    def draw(
        self,
        points: Sequence[Point],
        changes: Sequence[Change],
        end: int,
        reference: int | None,
        cursor: int | None,
    ) -> None:
        ticks, levels, cuts, best = np.array(points, np.float64).T
        low, high = _cut_range(cuts, best, reference)
        self.frame((0, end), (low, high))
        self.feed("cut", x=ticks, y=np.minimum(cuts, 2 * high))
        self.feed("best", x=ticks, y=np.minimum(best, 2 * high))
        line = [] if reference is None else [reference]
        self.feed("reference", x0=0, x1=end, y0=line, y1=line)
        upright = [] if cursor is None else [cursor]
        self.feed("cursor", x0=upright, x1=upright, y0=low, y1=high)
        self._draw_levels(ticks, levels, end, low, high)
        self._draw_changes(changes, end, low, high)

    def _draw_levels(self, ticks: Floats, levels: Floats, end: int, low: float, high: float) -> None:
        firsts = np.flatnonzero(np.diff(levels, prepend=-1))
        left, level = ticks[firsts], levels[firsts].astype(int) + 1
        right = np.append(left[1:], ticks[-1])
        odd, named = level % 2 == 0, (right - left > end / 50) & levels.any()
        self.feed("levels", left=left[odd], right=right[odd], bottom=low, top=high)
        self.feed(
            "level names",
            x=(left + right)[named] / 2,
            y=low + 0.02 * (high - low),
            text=level[named].astype(str),
        )

    def _draw_changes(self, changes: Sequence[Change], end: int, low: float, high: float) -> None:
        marks = _drags(changes, end // 30)
        at = np.array([mark.tick for mark in marks])
        texts = np.array([f" {mark.name} {mark.value:g}" for mark in marks], str)
        self.feed("change lines", x0=at, x1=at, y0=low, y1=high)
        self.feed("changes", x=at, y=high - (high - low) * 0.17 * (np.arange(len(at)) % 3), text=texts)


def _drags(changes: Sequence[Change], gap: int) -> list[Change]:
    """One mark for each drag of a slider, with the value that it ended on."""
    marks: list[Change] = []
    for change in (change for change in changes if change.tick):
        if marks and marks[-1].name == change.name and change.tick - marks[-1].tick <= gap:
            marks.pop()
        marks.append(change)
    return marks


def _cut_range(cuts: Floats, best: Floats, reference: int | None) -> tuple[float, float]:
    """A random start cuts many times more than what follows, so the axis leaves it above its top."""
    known = cuts[np.isfinite(cuts)]
    shown = [*best[np.isfinite(best)][-1:], *([] if reference is None else [reference])]
    if len(known):
        shown += [known.min(), known[-1], min(known.max(), 2 * np.median(known))]
    low, high = min(shown, default=0), max(shown, default=10)
    margin = max(high - low, 0.2 * high, 4)
    return max(0.0, low - 0.25 * margin), high + 0.12 * margin


class SizeChart(Chart):
    KEYS = (
        Key("part", "weight, by part", "How many elements each part has, or their total weight."),
        Key("line", "limit", "The most that a part may weigh."),
    )

    def __init__(self) -> None:
        super().__init__(
            {"sizes": (boxes(), "colour"), "limits": (strokes(line_width=1.5), "ink")}, show_grid=True
        )
        self.figure.yaxis.formatter = NumeralTickFormatter(format="0.[0]a")
        self.figure.min_border_left = 36

    def draw(self, snapshot: Snapshot, problem: Problem) -> None:
        weights, parts = snapshot.part_weights, np.arange(len(snapshot.part_weights))
        limited = parts if len(parts) == problem.k else parts[:0]
        limits = problem.limits[limited]
        self.frame((-0.6, len(parts) - 0.4), (0, max(1.25 * problem.limits.max(), 1.02 * weights.max())))
        colour = part_colours(len(parts))
        self.feed("sizes", left=parts - 0.4, right=parts + 0.4, bottom=0, top=weights, colour=colour)
        self.feed("limits", x0=limited - 0.5, x1=limited + 0.5, y0=limits, y1=limits)
