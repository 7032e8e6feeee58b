"""A chart that is declared in HoloViews once, and then fed through its data sources.

Updating an overlay through HoloViews costs many times more than the rest of a frame.
"""

from collections.abc import Sequence
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh.core.properties import value
from bokeh.models import AdaptiveTicker, BasicTickFormatter, Range1d

from antmesh_app.widgets import Holder
from antmesh_app.widgets.theme import FONT, colours, style_chart


class Chart:
    """`layers` maps a name to an element and the theme colour it is drawn in, such as "ink".

    The colour may also be "colour", for a column of that name. A layer's source takes its name.
    """

    def __init__(self, layers: dict[str, tuple[hv.Element, str]], **options: Any) -> None:
        options = {"xlabel": "", "ylabel": "", "toolbar": None, "show_legend": False, **options}
        elements = [element.opts(default_tools=[]) for element, _ in layers.values()]
        self.figure = hv.render(hv.Overlay(elements).opts(responsive=True, **options), backend="bokeh")
        self.figure.update(x_range=Range1d(), y_range=Range1d(), title=None, tools=[], min_border=4)
        self.figure.update(sizing_mode="stretch_both", min_width=0, min_height=0, output_backend="canvas")
        for axis in self.figure.axis:
            axis.ticker = AdaptiveTicker(min_interval=1, desired_num_ticks=4, num_minor_ticks=0)
            axis.formatter = BasicTickFormatter(use_scientific=False)
        self.figure.xgrid.visible = False
        self.figure.ygrid.visible = self.figure.yaxis[0].visible
        self.figure.ygrid.ticker = self.figure.yaxis[0].ticker
        self.layers = dict(zip(layers, self.figure.renderers, strict=True))
        self._roles = {name: role for name, (_, role) in layers.items()}
        self._fed: dict[str, dict[str, Any]] = {}
        for name, layer in self.layers.items():
            layer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
            layer.data_source.update(name=name, data={key: [] for key in (*layer.data_source.data, "colour")})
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


def band(**style: Any) -> hv.Element:
    """Columns: x, y, round its outline."""
    return hv.Area([(0, 0), (1, 1)]).opts(line_color=None, **style)


def boxes(**style: Any) -> hv.Element:
    """Columns: left, right, bottom, top."""
    return hv.Rectangles([(0, 0, 1, 1)]).opts(line_color=None, **style)


def curve(**style: Any) -> hv.Element:
    """Columns: x, y."""
    return hv.Curve([(0, 0)]).opts(**style)


def dots(**style: Any) -> hv.Element:
    """Columns: x, y."""
    return hv.Points([(0, 0)]).opts(**style)


def strokes(**style: Any) -> hv.Element:
    """Columns: x0, y0, x1, y1."""
    return hv.Segments([(0, 0, 1, 1)]).opts(**style)


def words(**style: Any) -> hv.Element:
    """Columns: x, y, text."""
    return hv.Labels([(0, 0, "")], vdims="text").opts(**style)
