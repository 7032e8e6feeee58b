"""Drawing a part of the tab only when what it shows has changed, and not too often."""

import time
from typing import Any

from antmesh_app.session.state import TabState


class Redrawing:
    def __init__(self, state: TabState) -> None:
        self._state = state
        self._drawn: dict[str, tuple[Any, ...]] = {}
        self._drawn_at: dict[str, float] = {}

    def due(self, name: str, period: float, *inputs: Any) -> bool:
        """Whether a part should be drawn now; if so, it is noted as drawn from these inputs."""
        now, drawn = time.monotonic(), self._drawn.get(name)
        if drawn is not None and all(old is new for old, new in zip(drawn, inputs, strict=True)):
            return False
        if self._state.playing and now - self._drawn_at.get(name, 0) < period * self._state.lag.stretch:
            return False
        self._drawn[name], self._drawn_at[name] = inputs, now
        return True
