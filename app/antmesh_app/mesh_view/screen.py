"""The Bokeh figure that shows a frame's two layers. The browser pans and zooms it at once."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, Image, LinearColorMapper, PanTool, Plot, Range1d, WheelZoomTool

from antmesh.picture.camera import Window
from antmesh.picture.overlay import overlay_palette
from antmesh.picture.painter import Frame
from antmesh.picture.palette import Bytes, to_hex
from antmesh.picture.swatches import Swatches
from antmesh_app.frames import FrameGate

_COLUMNS = ("image", "x", "y", "dw", "dh")


class Screen:
    def __init__(self, name: str, on_move: Callable[[], None], on_drawn: Callable[[], None]) -> None:
        self.source = ColumnDataSource({column: [] for column in _COLUMNS}, name=name)
        self.overlay = ColumnDataSource({column: [] for column in _COLUMNS}, name=f"{name} overlay")
        self.gate = FrameGate(self.source)
        self._colours, self._shades = (LinearColorMapper(palette=["#00000000"], low=-0.5) for _ in range(2))
        self._swatches: Swatches | None = None
        self._last_overlay: Bytes | None = None
        self._framing = False
        spans = [Range1d(-1, 1, min_interval=1e-8, max_interval=100) for _ in range(2)]
        pan, zoom = PanTool(), WheelZoomTool(zoom_on_axis=False, speed=1 / 500)
        self.figure = Plot(x_range=spans[0], y_range=spans[1], name=f"{name} figure", tools=[pan, zoom])
        self.figure.update(
            toolbar_location=None, min_border=0, sizing_mode="stretch_both", lod_threshold=None
        )
        self.figure.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
        self.figure.update(background_fill_alpha=0, border_fill_alpha=0, outline_line_alpha=0, title=None)
        self.figure.toolbar.update(active_drag=pan, active_scroll=zoom)
        for source, mapper in ((self.source, self._colours), (self.overlay, self._shades)):
            self.figure.add_glyph(
                source, Image(**{column: column for column in _COLUMNS}, color_mapper=mapper)
            )
        self.source.on_change("tags", lambda attr, old, new: on_drawn())
        for span in spans:
            for end in ("start", "end"):
                span.on_change(end, lambda attr, old, new: None if self._framing else on_move())

    @property
    def window(self) -> Window:
        across: Any = self.figure.x_range
        up: Any = self.figure.y_range
        return Window(across.start, across.end, up.start, up.end)

    def frame_on(self, window: Window) -> None:
        self._framing = True
        try:
            self.figure.x_range.update(start=window.left, end=window.right)
            self.figure.y_range.update(start=window.bottom, end=window.top)
        finally:
            self._framing = False

    def show(self, frame: Frame) -> None:
        if frame.swatches != self._swatches:
            self._swatches = frame.swatches
            self._colours.update(palette=to_hex(frame.swatches.rgb), high=frame.swatches.count - 0.5)
            self._shades.update(palette=to_hex(overlay_palette(frame.swatches.theme)), high=255.5)
        left, right, bottom, top = frame.raster.camera.window
        place = {"x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
        if frame.overlay is not self._last_overlay:
            self._last_overlay = frame.overlay
            self.overlay.data = {"image": [frame.overlay], **place}
        self.gate.send(image=[np.ascontiguousarray(frame.image)], **place)
