"""A chart whose layers are declared once, and then fed through their data sources.

It is plain Bokeh: HoloViews would add a second to the server's start, and cost more than the rest of a frame.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh import models
from bokeh.core.properties import value

from antmesh_app.widgets import Holder
from antmesh_app.widgets.theme import FONT, colours, style_chart

Layer = tuple[Any, tuple[str, ...]]
"""A glyph, and the columns that it draws."""


class Chart:
    """`layers` maps a name to a glyph and the theme colour it is drawn in, such as "ink".

    The colour may also be "colour", for a column of that name. A layer's source takes its name.
    """

    def __init__(
        self,
        layers: dict[str, tuple[Layer, str]],
        xlabel: str = "",
        ylabel: str = "",
        yaxis: bool | None = True,
        show_grid: bool = True,
    ) -> None:
        self.figure: Any = models.Plot(x_range=models.Range1d(), y_range=models.Range1d(), title=None)
        self.figure.update(toolbar_location=None, sizing_mode="stretch_both", min_border=4)
        side: Any
        for side, label, visible in (("below", xlabel, True), ("left", ylabel, bool(yaxis))):
            ticker: Any = models.AdaptiveTicker(min_interval=1, desired_num_ticks=4, num_minor_ticks=0)
            formatter = models.BasicTickFormatter(use_scientific=False)
            axis = models.LinearAxis(ticker=ticker, formatter=formatter, axis_label=label, visible=visible)
            self.figure.add_layout(axis, side)
        if yaxis:
            self.figure.add_layout(models.Grid(dimension=1, ticker=ticker, visible=show_grid))
        self.layers: dict[str, Any] = {
            name: self.figure.add_glyph(
                models.ColumnDataSource({column: [] for column in (*columns, "colour")}, name=name), glyph
            )
            for name, ((glyph, columns), _) in layers.items()
        }
        self._roles = {name: role for name, (_, role) in layers.items()}
        self._fed: dict[str, dict[str, Any]] = {}
        self.pane = Holder(self.figure)

    def restyle(self, dark: bool, large: bool) -> None:
        size = 15 if large else 11
        style_chart(self.figure, dark, size)
        for name, role in self._roles.items():
            glyph, colour = self.layers[name].glyph, getattr(colours(dark), role, role)
            if hasattr(glyph, "text_color"):
                glyph.update(text_color=colour, text_font=value(FONT), text_font_size=f"{size - 1}px")
            for part in ("line_color", "fill_color"):
                if getattr(glyph, part, None) is not None:
                    setattr(glyph, part, colour)

    def feed(self, name: str, **columns: Any) -> None:
        """Replace a layer's data, unless it is the same. A single value stands for a whole column."""
        arrays = dict(zip(columns, np.broadcast_arrays(*map(np.atleast_1d, columns.values())), strict=True))
        fed = {key: array.tobytes() for key, array in arrays.items()}
        if fed != self._fed.get(name):
            self._fed[name] = fed
            self.layers[name].data_source.data = {
                key: array.tolist() if array.dtype.kind == "U" or not len(array) else array.astype(np.float64)
                for key, array in arrays.items()
            }

    def feed_rows(self, layer: str, names: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        # Without its type, an empty column of colours would be taken for numbers.
        columns = {
            name: np.array([row[place] for row in rows], str if name in ("colour", "text") else float)
            for place, name in enumerate(names)
        }
        self.feed(layer, **columns)

    def clear(self) -> None:
        for name, fed in self._fed.items():
            self.feed(name, **{key: [] for key in fed})

    def frame(self, x: tuple[float, float], y: tuple[float, float]) -> None:
        for span, (start, end) in ((self.figure.x_range, x), (self.figure.y_range, y)):
            span.update(start=float(start), end=float(end if end != start else start + 1))


def padded(values: Sequence[float], share: float) -> tuple[float, float]:
    """An axis for these values, with a share of their spread free at each end."""
    margin = share * max(max(values) - min(values), 2)
    return min(values) - margin, max(values) + margin


def band(**style: Any) -> Layer:
    """Its points run round its outline."""
    return _layer(models.Patch, "x y", line_color=None, **style)


def boxes(**style: Any) -> Layer:
    return _layer(models.Quad, "left right bottom top", line_color=None, **style)


def curve(**style: Any) -> Layer:
    return _layer(models.Line, "x y", **style)


def dots(**style: Any) -> Layer:
    return _layer(models.Scatter, "x y", **style)


def strokes(**style: Any) -> Layer:
    return _layer(models.Segment, "x0 y0 x1 y1", **style)


def words(**style: Any) -> Layer:
    return _layer(models.Text, "x y text", **{"text_align": "center", "text_baseline": "middle"} | style)


def _layer(kind: Any, columns: str, **style: Any) -> Layer:
    return kind(**{column: column for column in columns.split()}, **style), tuple(columns.split())
