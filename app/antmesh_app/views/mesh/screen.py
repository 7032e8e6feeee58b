"""The Bokeh figure that shows a frame's two layers."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS, ImageRGBA, Plot, Range1d
from numpy.typing import NDArray

from antmesh.picture.overlay import overlay_palette
from antmesh.picture.painter import Frame
from antmesh.picture.palette import Bytes
from antmesh.picture.swatches import Swatches
from antmesh_app.widgets.frames import FrameGate

_COLUMNS = ("image", "x", "y", "dw", "dh")
_UNPACK = (Path(__file__).parent / "unpack.js").read_text(encoding="utf-8")


class Screen:
    """The ranges belong to the browser, which pans and zooms without waiting for the server."""

    def __init__(self, name: str, on_drawn: Callable[[], None]) -> None:
        self.source, colours, overlay = (
            ColumnDataSource({column: [] for column in _COLUMNS}, name=name + layer)
            for layer in ("", " colours", " overlay")
        )
        self.gate = FrameGate(self.source)
        self._swatches: Swatches | None = None
        self._overlay: Bytes | None = None
        self._changed_at = {"reframe": 0, "palettes": 0, "overlay": 0}
        across, up = Range1d(), Range1d()
        self.figure = Plot(x_range=across, y_range=up, name=f"{name} figure", sizing_mode="stretch_both")
        self.figure.update(toolbar_location=None, title=None, min_border=0, lod_threshold=None)
        self.figure.update(background_fill_alpha=0, border_fill_alpha=0, outline_line_alpha=0)
        for layer in (colours, overlay):
            self.figure.add_glyph(layer, ImageRGBA(image="image", x="x", y="y", dw="dw", dh="dh"))
        self.figure.tags = [self.source]  # No glyph draws it, and only what the figure refers to is sent.
        parts = {"across": across, "up": up, "colours": colours, "overlay": overlay}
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
        columns = {
            "image": frame.image,
            "x": left,
            "y": bottom,
            "dw": right - left,
            "dh": top - bottom,
            "reframe": "reframe" in due,
            "palettes": _palettes(frame.swatches) if "palettes" in due else None,
            "overlay": frame.overlay if due & {"overlay", "palettes"} else None,
        }
        self._swatches, self._overlay = frame.swatches, frame.overlay
        self.gate.send(**{name: [value] for name, value in columns.items()})

    def _due(self, **changed: bool) -> set[str]:
        """A change is repeated until it is acknowledged, since a frame may be overtaken on its way."""
        self._changed_at |= {name: self.gate.sent + 1 for name in changed if changed[name]}
        drawn = self.source.tags[0] if self.source.tags else 0
        return {name for name, number in self._changed_at.items() if number > drawn}


def _palettes(swatches: Swatches) -> list[NDArray[np.uint32]]:
    """Each layer's colours, packed as a canvas holds them."""
    opaque = np.insert(swatches.rgb, 3, 255, axis=1)
    return [rgba.view(np.uint32).ravel() for rgba in (opaque, overlay_palette(swatches.theme))]
