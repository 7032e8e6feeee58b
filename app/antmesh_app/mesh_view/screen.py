"""The Bokeh figure that shows a frame's two layers."""

from collections.abc import Callable

from bokeh.models import ColumnDataSource, CustomJS, Image, LinearColorMapper, Plot, Range1d

from antmesh.picture.overlay import overlay_palette
from antmesh.picture.painter import Frame
from antmesh.picture.palette import Bytes, to_hex
from antmesh.picture.swatches import Swatches
from antmesh_app.frames import FrameGate

_COLUMNS = ("image", "x", "y", "dw", "dh")

# A frame carries whatever changes with it, for the browser to put in place: as messages of their own,
# palettes, overlay and ranges would each be drawn for a moment with the wrong image.
_UNPACK = """
const { x, y, dw, dh, reframe: [reframe], palettes: [palettes], overlay: image } = cb_obj.data
const set = (model, values) => model.setv(values, { sync: false })
palettes?.forEach((palette, layer) => set(mappers[layer], { palette, high: palette.length - 0.5 }))
if (image[0]) set(overlay, { data: { image, x, y, dw, dh } })
if (reframe) {
  set(across, { start: x[0], end: x[0] + dw[0] })
  set(up, { start: y[0], end: y[0] + dh[0] })
}
"""


class Screen:
    """The ranges belong to the browser, which pans and zooms without waiting for the server."""

    def __init__(self, name: str, on_drawn: Callable[[], None]) -> None:
        self.source = ColumnDataSource({column: [] for column in _COLUMNS}, name=name)
        self.gate = FrameGate(self.source)
        self._swatches: Swatches | None = None
        self._overlay: Bytes | None = None
        self._changed_at = {"reframe": 0, "palettes": 0, "overlay": 0}
        overlay = ColumnDataSource({column: [] for column in _COLUMNS}, name=f"{name} overlay")
        mappers = [LinearColorMapper(palette=["#00000000"], low=-0.5, high=0.5) for _ in range(2)]
        across, up = Range1d(), Range1d()
        self.figure = Plot(x_range=across, y_range=up, name=f"{name} figure", sizing_mode="stretch_both")
        self.figure.update(toolbar_location=None, title=None, min_border=0, lod_threshold=None)
        self.figure.update(background_fill_alpha=0, border_fill_alpha=0, outline_line_alpha=0)
        for source, mapper in zip((self.source, overlay), mappers, strict=True):
            self.figure.add_glyph(
                source, Image(image="image", x="x", y="y", dw="dw", dh="dh", color_mapper=mapper)
            )
        parts = {"across": across, "up": up, "mappers": mappers, "overlay": overlay}
        self.source.js_on_change("data", CustomJS(args=parts, code=_UNPACK))
        self.source.on_change("tags", lambda attr, old, new: on_drawn())

    def forget(self) -> None:
        """Send everything with the next frame: the browser may have made the figure anew."""
        self._swatches = self._overlay = None

    def show(self, frame: Frame, reframe: bool) -> None:
        left, right, bottom, top = frame.raster.camera.window
        due = self._due(
            reframe=reframe,
            palettes=frame.swatches != self._swatches,
            overlay=frame.overlay is not self._overlay,
        )
        palettes = frame.swatches.rgb, overlay_palette(frame.swatches.theme)
        columns = {
            "image": frame.image,
            "x": left,
            "y": bottom,
            "dw": right - left,
            "dh": top - bottom,
            "reframe": "reframe" in due,
            "palettes": list(map(to_hex, palettes)) if "palettes" in due else None,
            "overlay": frame.overlay if "overlay" in due else None,
        }
        self._swatches, self._overlay = frame.swatches, frame.overlay
        self.gate.send(**{name: [value] for name, value in columns.items()})

    def _due(self, **changed: bool) -> set[str]:
        """A change is repeated until it is acknowledged, since a frame may be overtaken on its way."""
        self._changed_at |= {name: self.gate.sent + 1 for name in changed if changed[name]}
        drawn = self.source.tags[0] if self.source.tags else 0
        return {name for name, number in self._changed_at.items() if number > drawn}
