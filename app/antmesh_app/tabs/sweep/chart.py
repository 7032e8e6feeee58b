"""A sweep as a curve, for one parameter, or a heat map, for two. Values are spaced evenly."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from bokeh.events import Tap
from bokeh.models import AdaptiveTicker, FixedTicker

from antmesh.picture.palette import heat_rgb, to_hex
from antmesh.sweeps.measures import Row
from antmesh.sweeps.plan import Cell, Sweep
from antmesh_app.tabs.sweep.summary import Spread
from antmesh_app.views.chart import Chart, boxes, curve, dots, words
from antmesh_app.widgets.controls import value_text

_RAMP = to_hex(heat_rgb(32))
_DARK_FROM = 17
_SCATTER = 0.3
"""The width that a value's runs are spread over, seed by seed, so that equal cuts stay apart."""
_OUTLINE_COLOUR = "#1fa2ff"
"""It stands out from both ends of the ramp."""
_OUTLINE = 0.485 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)])
_COLUMNS = {
    "sweep slots": ("left", "right", "bottom", "top"),
    "sweep cells": ("left", "right", "bottom", "top", "colour"),
    "sweep present": ("x", "y"),
    "sweep spread": ("left", "right", "bottom", "top"),
    "sweep means": ("x", "y"),
    "sweep runs": ("x", "y"),
    "sweep points": ("x", "y"),
    "sweep figures": ("x", "y", "text", "colour"),
}

Rows = dict[str, list[tuple[Any, ...]]]


class SweepChart(Chart):
    """`on_choice` hears the row of the run that a click stands for."""

    def __init__(self, on_choice: Callable[[Row], None]) -> None:
        layers = {
            "sweep slots": (boxes(fill_alpha=0.3), "rule"),
            "sweep cells": (boxes(), "colour"),
            "sweep present": (curve(line_width=4), _OUTLINE_COLOUR),
            "sweep spread": (boxes(fill_alpha=0.16), "accent"),
            "sweep means": (curve(line_width=2), "accent"),
            "sweep runs": (dots(size=6, fill_alpha=0.7, line_alpha=0.7), "muted"),
            "sweep points": (dots(size=10), "accent"),
            "sweep figures": (words(text_align="center", text_baseline="middle"), "colour"),
        }
        super().__init__(layers)
        self.figure.name = "sweep figure"
        self.figure.on_event(Tap, self._choose)
        self._on_choice = on_choice
        self._sweep: Sweep | None = None
        self._rows: list[Row] = []

    def restyle(self, dark: bool, large: bool) -> None:
        super().restyle(dark, large)
        for axis in self.figure.axis:
            axis.update(major_label_standoff=6, axis_label_standoff=6, axis_label_text_font_size="13px")
        self.layers["sweep figures"].glyph.text_font_size = "16px" if large else "12px"

    def plot(self, sweep: Sweep, rows: list[Row], sliders: Mapping[str, Any]) -> None:
        if sweep is not self._sweep:
            self._label_axes(sweep)
        self._sweep, self._rows = sweep, rows
        marks: Rows = {layer: [] for layer in _COLUMNS}
        (self._heat_map if len(sweep.vary) == 2 else self._curve)(sweep, sweep.cells(rows), marks)
        if len(sweep.vary) == 2 and all(sliders.get(name) in values for name, values in sweep.vary.items()):
            x, y = (values.index(sliders[name]) for name, values in sweep.vary.items())
            marks["sweep present"] = [(x + across, y + up) for across, up in _OUTLINE]
        for layer, names in _COLUMNS.items():
            self.feed_rows(layer, names, marks[layer])

    def _label_axes(self, sweep: Sweep) -> None:
        across, up = self.figure.xaxis[0], self.figure.yaxis[0]
        ticker = AdaptiveTicker(min_interval=1, num_minor_ticks=0)
        up.update(axis_label="cut", major_label_overrides={}, ticker=ticker)
        self.figure.ygrid.update(ticker=ticker, visible=len(sweep.vary) == 1)
        for axis, (name, values) in zip((across, up), sweep.vary.items(), strict=False):
            labels = {place: value_text(value) for place, value in enumerate(values)}
            axis.update(axis_label=name, ticker=FixedTicker(ticks=list(labels)), major_label_overrides=labels)

    def _curve(self, sweep: Sweep, cells: Sequence[Cell], marks: Rows) -> None:
        marks["sweep runs"] = [(_place_of(sweep, row), row["cut"]) for row in self._rows]
        heights = [row["cut"] for row in self._rows] or [0, 100]
        for place, cell in enumerate(cells):
            if cell.cuts:
                mean, deviation = Spread.of(cell.cuts)
                marks["sweep means"].append((place, mean))
                if deviation:
                    marks["sweep spread"].append(
                        (place - 0.2, place + 0.2, mean - deviation, mean + deviation)
                    )
                    heights += [mean - deviation, mean + deviation]
        marks["sweep points"] = marks["sweep means"]
        gap = 0.12 * (max(heights) - min(heights)) + 1
        self.frame((-0.5, len(cells) - 0.5), (max(min(heights) - gap, 0), max(heights) + gap))

    def _heat_map(self, sweep: Sweep, cells: Sequence[Cell], marks: Rows) -> None:
        columns, rows = map(len, sweep.vary.values())
        spreads = {index: Spread.of(cell.cuts) for index, cell in enumerate(cells) if cell.cuts}
        means = [spread.mean for spread in spreads.values()] or [0]
        deviations = [spread.deviation for spread in spreads.values() if spread.deviation] or [0]
        # The ramp spans at least four deviations, so that noise alone stays pale.
        span = max(max(means) - min(means), 4 * float(np.median(deviations)), 1e-9)
        for index in range(len(cells)):
            x, y = divmod(index, rows)
            box = x - 0.49, x + 0.49, y - 0.485, y + 0.485
            if index not in spreads:
                marks["sweep slots"].append(box)
                continue
            step = round((spreads[index].mean - min(means)) / span * (len(_RAMP) - 1))
            text = "\n".join(filter(None, spreads[index].texts()))
            text += "\nnot balanced" * (not cells[index].balanced)
            marks["sweep cells"].append((*box, _RAMP[step]))
            marks["sweep figures"].append((x, y, text, "#ffffff" if step >= _DARK_FROM else "#14171f"))
        self.frame((-0.5, columns - 0.5), (-0.5, rows - 0.5))

    def _choose(self, event: Any) -> None:
        sweep, place = self._sweep, (event.x, event.y)
        if sweep is None or None in place:
            return
        wanted = {}
        for (name, values), at in zip(sweep.vary.items(), place, strict=False):
            if not 0 <= round(at) < len(values):
                return
            wanted[name] = values[round(at)]
        runs = sorted((row for row in self._rows if wanted.items() <= row.items()), key=_by_cut)
        if len(wanted) == 1 and runs:
            self._on_choice(min(runs, key=lambda row: self._pixels_to(sweep, row, *place)))
        else:
            self._on_choice(runs[(len(runs) - 1) // 2] if runs else wanted)

    def _pixels_to(self, sweep: Sweep, row: Row, x: float, y: float) -> float:
        """Roughly: the chart is taken to be twice as wide as it is high."""
        across, up = (span.end - span.start for span in (self.figure.x_range, self.figure.y_range))
        return float(np.hypot(2 * (_place_of(sweep, row) - x) / across, (row["cut"] - y) / up))


def _by_cut(row: Row) -> tuple[int, int]:
    return row["cut"], row["seed"]


def _place_of(sweep: Sweep, row: Row) -> float:
    ((name, values),) = sweep.vary.items()
    return values.index(row[name]) + _SCATTER * ((row["seed"] - 0.5) / sweep.seeds - 0.5)
