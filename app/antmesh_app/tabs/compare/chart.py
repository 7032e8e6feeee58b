"""One chart of every entrant's cut against its compute time."""

from collections.abc import Sequence
from itertools import pairwise

from bokeh.models import BasicTicker

from antmesh_app.tabs.compare.race import Point
from antmesh_app.views.chart import Chart, dots, strokes
from antmesh_app.widgets.legend import Key

_LIGHT = ("#c2410c", "#1d2330", "#2b7bd0", "#9b8a12")
_DARK = ("#fb923c", "#e8eaee", "#5fa8f5", "#b9a72a")


def lane_colours(dark: bool) -> tuple[str, ...]:
    return _DARK if dark else _LIGHT


class RaceChart(Chart):
    KEYS = (
        Key("line", "best valid", "The lowest cut of a balanced partition so far, in the entrant's colour."),
        Key("thin line", "work in hand", "The present cut, until the entrant has a valid partition."),
    )

    def __init__(self) -> None:
        layers = {
            "race drafts": (strokes(line_width=1.2, line_alpha=0.4), "colour"),
            "race cuts": (strokes(line_width=2.2, line_cap="round"), "colour"),
            "race leads": (dots(size=7), "colour"),
        }
        super().__init__(layers, xlabel="compute time, s")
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
        self.feed_rows("race drafts", ("x0", "y0", "x1", "y1", "colour"), drafts)
        self.feed_rows("race cuts", ("x0", "y0", "x1", "y1", "colour"), steps)
        self.feed_rows("race leads", ("x", "y", "colour"), leads)
        points = [point for course in courses for point in course]
        # Early cuts, on coarse levels or out of balance, lie far off and would flatten the finish.
        cuts = [point.cut for point in points if point.valid] + [lead[1] for lead in leads] or [0, 100]
        low, high = min(cuts), min(max(cuts), 1.4 * max((lead[1] for lead in leads), default=100))
        gap = 0.12 * (high - low) + 1
        end = max([seconds, *(point.seconds for point in points)])
        self.frame((0, 1.02 * end), (max(low - gap, 0), high + gap))
