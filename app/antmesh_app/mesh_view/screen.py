"""The Bokeh figure that shows a frame's two layers."""

from collections.abc import Callable

from bokeh.models import ColumnDataSource, CustomJS, Image, LinearColorMapper, Plot, Range1d

from antmesh.picture.overlay import overlay_palette
from antmesh.picture.painter import Frame
from antmesh.picture.palette import Bytes, to_hex
from antmesh.picture.swatches import Swatches
from antmesh_app.frames import FrameGate

_COLUMNS = ("image", "x", "y", "dw", "dh")

# The ranges belong to the browser, which pans and zooms at once. A frame that must move them says so
# itself, so that picture and ranges never change apart.
_FRAME_ON = """
const { x: [x], y: [y], dw: [dw], dh: [dh], reframe: [reframe] } = cb_obj.data
if (reframe) {
  across.setv({ start: x, end: x + dw }, { sync: false })
  up.setv({ start: y, end: y + dh }, { sync: false })
}
"""


class Screen:
    def __init__(self, name: str, on_drawn: Callable[[], None]) -> None:
        self.source = ColumnDataSource({column: [] for column in _COLUMNS}, name=name)
        self.overlay = ColumnDataSource({column: [] for column in _COLUMNS}, name=f"{name} overlay")
        self.gate = FrameGate(self.source)
        self._colours, self._shades = (LinearColorMapper(palette=["#00000000"], low=-0.5) for _ in range(2))
        self._swatches: Swatches | None = None
        self._last_overlay: Bytes | None = None
        across, up = Range1d(), Range1d()
        self.figure = Plot(x_range=across, y_range=up, name=f"{name} figure", sizing_mode="stretch_both")
        self.figure.update(toolbar_location=None, title=None, min_border=0, lod_threshold=None)
        self.figure.update(background_fill_alpha=0, border_fill_alpha=0, outline_line_alpha=0)
        for source, mapper in ((self.source, self._colours), (self.overlay, self._shades)):
            self.figure.add_glyph(source, Image(**{name: name for name in _COLUMNS}, color_mapper=mapper))
        self.source.js_on_change("data", CustomJS(args={"across": across, "up": up}, code=_FRAME_ON))
        self.source.on_change("tags", lambda attr, old, new: on_drawn())

    def show(self, frame: Frame, reframe: bool) -> None:
        if frame.swatches != self._swatches:
            self._swatches = frame.swatches
            self._colours.update(palette=to_hex(frame.swatches.rgb), high=frame.swatches.count - 0.5)
            self._shades.update(palette=to_hex(overlay_palette(frame.swatches.theme)), high=255.5)
        left, right, bottom, top = frame.raster.camera.window
        place = {"x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
        if frame.overlay is not self._last_overlay:
            self._last_overlay = frame.overlay
            self.overlay.data = {"image": [frame.overlay], **place}
        self.gate.send(image=[frame.image], reframe=[reframe], **place)
