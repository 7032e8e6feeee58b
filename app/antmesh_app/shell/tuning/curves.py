"""A slider's response curve: its shape for the browser, and its finding in words."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from antmesh.runs.parameters import Parameter
from antmesh.sweeps.measures import GOOD, work_unit
from antmesh.sweeps.response import LOOKS, Curve, Point, Response
from antmesh_app.session.pace import plural
from antmesh_app.session.settings import Settings
from antmesh_app.widgets import Component
from antmesh_app.widgets.bundles import script, styles

_FEWEST_TO_REPLACE = 3
"""A faded curve says more than the first runs of a new one."""
_NOISE_SHARE = 0.3
"""The usual spread fills at most this much of the height, so that luck looks flat. So do the first runs."""


class Measure(NamedTuple):
    title: str
    meaning: str
    style: Callable[[float], str]


def _count(figure: float) -> str:
    return "never" if math.isinf(figure) else f"{figure:,.0f}" if figure >= 20 else f"{figure:.3g}"


def measures(settings: Settings) -> dict[str, Measure]:
    """By the figure of a sweep that each is."""
    if settings.sandbox:
        return {
            "cut": Measure("cut", "mean cut", _count),
            "mean_imbalance": Measure("imbalance", "mean imbalance", "{:.1%}".format),
        }
    unit = plural(work_unit(settings.kind))
    return {
        "cut": Measure("cut", "cut", _count),
        "work_to_good": Measure("work needed", f"{unit} to within {GOOD - 1:.0%} of multilevel", _count),
    }


class CurveView(Component):
    """It lies over the gap between a slider's label and its track. A click chooses a value."""

    _esm = script(__file__, "curve.js")
    _stylesheets = styles(__file__, "tuning.css")

    def __init__(self, parameter: Parameter[Any], choose: Callable[[Any], object]) -> None:
        place = {"position": "absolute", "top": "0", "width": "100%", "pointer-events": "none"}
        super().__init__(lambda _, value: choose(value), styles=place, sizing_mode="stretch_width")
        self._parameter = parameter
        self._drawn: object = ()
        self.draw(None, "cut", Measure("", "", str))

    def draw(self, curve: Curve | None, figure: str, measure: Measure) -> bool:
        """Fade if there is no curve for the present settings yet. Returns whether anything changed."""
        runs, error = (0, None) if curve is None else (curve.runs, curve.error)
        if runs < (_FEWEST_TO_REPLACE if self.content.get("stale") else 1):
            runs = 0
        drawn = (curve, runs, figure) if runs else error
        if drawn == self._drawn:
            return False
        self._drawn = drawn
        if curve is None or not runs:
            self.content = self._faded(error)
        else:
            self.content = self._shape(curve.response(figure), measure)
        return True

    def _name(self, runs: int, finding: str) -> str:
        return f"Response to {self._parameter.name}, {runs} run{'s' * (runs != 1)} a point: {finding}"

    def _faded(self, error: str | None) -> dict[str, Any]:
        points = self.content.get("points", [])
        finding = error or "not measured yet" + "; the faded curve is of earlier settings" * bool(points)
        caption = "failed" if error else "out of date" if points else "waiting"
        return {"name": self._name(0, finding), "caption": caption, "points": points, "stale": bool(points)}

    def _shape(self, response: Response, measure: Measure) -> dict[str, Any]:
        low, span = self._parameter.low, self._parameter.high - self._parameter.low
        first, last = response.good or (math.inf, math.inf)
        points = [
            {
                "value": point.value,
                "x": (point.value - low) / span,
                "heights": heights,
                "good": first <= point.value <= last and not _failed(point),
                "failed": _failed(point),
                "text": _point_text(point, measure),
            }
            for point, heights in zip(response.points, _heights(response), strict=True)
        ]
        caption, finding = _finding(response, measure)
        return {"name": self._name(response.runs, finding), "caption": caption, "points": points}


def _failed(point: Point) -> bool:
    return not point.balanced or math.isinf(point.median)


def _heights(response: Response) -> list[list[float]]:
    """From 0 to 1, in logarithms. Runs that never got there are at the top."""
    figures = np.array([(point.lower, point.median, point.upper) for point in response.points])
    known = figures[np.isfinite(figures)] if np.isfinite(figures).any() else np.ones(1)
    logs = np.log(np.minimum(figures, 1.3 * known.max()) + 0.01 * (known.mean() or 1))
    span = max(np.ptp(logs), np.median(logs[:, 2] - logs[:, 0]) / _NOISE_SHARE, 0.1, 0.5 / response.runs)
    return np.where(np.isinf(figures), 1, (logs - logs.min()) / span).round(3).tolist()


def _point_text(point: Point, measure: Measure) -> str:
    lower, median, upper = map(measure.style, (point.lower, point.median, point.upper))
    text = f"At {point.value:g}, {measure.meaning}: {median}; half of the runs from {lower} to {upper}."
    return text + " Most are not balanced." * (not point.balanced)


def _finding(response: Response, measure: Measure) -> tuple[str, str]:
    """A caption, and a sentence."""
    points = response.points
    lowest, highest = (pick(points, key=lambda point: point.median) for pick in (min, max))
    figures = (
        f"{measure.meaning}, as a median, from {measure.style(lowest.median)} at {lowest.value:g} "
        f"to {measure.style(highest.median)} at {highest.value:g}"
    )
    if unbalanced := [f"{point.value:g}" for point in points if not point.balanced]:
        figures += f"; not balanced at {', '.join(unbalanced)}"
    if not response.judged:
        return "measuring…", f"too few to judge; {figures}"
    if response.good is None:
        early = response.runs < LOOKS[-1]
        return "no clear effect" + "…" * early, f"no clear effect{' yet' * early}; {figures}"
    first, last = response.good
    best = "least bad" if all(_failed(point) for point in points if first <= point.value <= last) else "best"
    caption = f"{best} near {first:g}" if first == last else f"{best} {first:g} to {last:g}"
    return caption, f"{caption}; {figures}"
