"""One chart of every entrant's cut against its compute time."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from bokeh.models import BasicTicker

from antmesh_app.chart import Chart, dots, strokes
from antmesh_app.compare.race import Point

_LIGHT = ("#c2410c", "#1d2330", "#2b7bd0", "#9b8a12")
_DARK = ("#fb923c", "#e8eaee", "#5fa8f5", "#b9a72a")


def lane_colours(dark: bool) -> tuple[str, ...]:
    return _DARK if dark else _LIGHT


class RaceChart(Chart):
    def __init__(self) -> None:
        layers = {
            "race drafts": (strokes(line_width=1.2, line_alpha=0.4), "colour"),
            "race cuts": (strokes(line_width=2.2, line_cap="round"), "colour"),
            "race leads": (dots(size=7), "colour"),
        }
        super().__init__(layers, xlabel="compute time, s", ylabel="cut")
        self.figure.xaxis.ticker = BasicTicker(num_minor_ticks=0)

    def plot(self, courses: Sequence[Sequence[Point]], seconds: float, dark: bool) -> None:
        """Valid cuts are bold steps. Before the first, the cut of the work in hand is faint."""
        drafts, steps, leads = [], [], []
        for course, colour in zip(courses, lane_colours(dark), strict=False):
            for before, after in pairwise(course):
                if before.valid:
                    steps.append((before.seconds, before.cut, after.seconds, before.cut, colour))
                    steps.append((after.seconds, before.cut, after.seconds, after.cut, colour))
                else:
                    drafts.append((before.seconds, before.cut, after.seconds, after.cut, colour))
            leads += [(point.seconds, point.cut, colour) for point in course[-1:]]
        self._feed_rows("race drafts", ("x0", "y0", "x1", "y1", "colour"), drafts)
        self._feed_rows("race cuts", ("x0", "y0", "x1", "y1", "colour"), steps)
        self._feed_rows("race leads", ("x", "y", "colour"), leads)
        points = np.array([point[:2] for course in courses for point in course] or [(0, 0), (0, 100)], float)
        low, high = points[:, 1].min(), points[:, 1].max()
        if leads:
            # Early cuts can be many times the final ones, and would flatten the finish.
            lasts = [lead[1] for lead in leads]
            high = min(high, max(1.25 * max(lasts), 1.5 * min(lasts)))
        gap = 0.1 * (high - low) + 1
        self.frame((0, 1.02 * max(seconds, points[:, 0].max())), (max(low - gap, 0), high + gap))

    def _feed_rows(self, layer: str, names: tuple[str, ...], rows: Sequence[tuple[object, ...]]) -> None:
        self.feed(layer, **{name: [row[column] for row in rows] for column, name in enumerate(names)})
