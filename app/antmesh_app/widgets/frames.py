"""Sending frames no faster than the browser draws them."""

from typing import Any

from bokeh.models import ColumnDataSource, CustomJS

MOST_UNACKNOWLEDGED = 2

# Frames are numbered in a column, because a count would drift when two arrive as one.
_ACKNOWLEDGE = "requestAnimationFrame(() => { cb_obj.tags = [Number(cb_obj.data.frame?.[0] ?? 0)] })"


class FrameGate:
    """Numbers the frames of a data source; the browser puts the last that it drew in the source's tags.

    Without it frames queue up at a slow browser, and Pause takes seconds.
    """

    def __init__(self, source: ColumnDataSource) -> None:
        self.source = source
        self.sent = 0
        self._unheard = 0
        source.js_on_change("data", CustomJS(code=_ACKNOWLEDGE))

    @property
    def open(self) -> bool:
        drawn = self.source.tags[0] if self.source.tags else 0
        return self.sent - max(drawn, self._unheard) < MOST_UNACKNOWLEDGED

    def send(self, **columns: Any) -> None:
        """Replace the source's data, which must have at least one row."""
        self.sent += 1
        rows = len(next(iter(columns.values())))
        self.source.data = {**columns, "frame": [self.sent] * rows}
        if self.source.document is None or not self.source.tags:
            # Data that arrives with the source itself is not a change, so nothing acknowledges it.
            self._unheard = self.sent
