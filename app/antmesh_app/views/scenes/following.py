"""Following one of MACO's ants: its path, its state and the odds of its next move."""

from collections import deque
from typing import Any

import numpy as np

from antmesh.arrays import Floats
from antmesh.methods.maco.scene import MacoScene
from antmesh.picture.palette import part_colour
from antmesh_app.session import pace
from antmesh_app.session.state import TabState

PATH_LENGTH = 80
MOVES = "forward", "left", "right"


class FollowedAnt:
    """While it is followed the run slows to one step a frame, since a path is made of frames."""

    def __init__(self, state: TabState, scene: MacoScene, number: int) -> None:
        self._state, self._speed = state, state.speed
        self.colony, self.rank = divmod(number, _ants_a_colony(scene))
        self._path: deque[tuple[float, float]] = deque(maxlen=PATH_LENGTH)
        self._ticks = 0
        state.speed = pace.SLOWEST

    def restore_speed(self) -> None:
        if self._state.speed == pace.SLOWEST:
            self._state.speed = self._speed

    def number_in(self, scene: MacoScene) -> int | None:
        """None if its colony no longer has that many ants."""
        ants = _ants_a_colony(scene)
        return self.colony * ants + self.rank if self.rank < ants and self.colony < len(scene.nests) else None

    def walk_to(self, scene: MacoScene, ticks: int) -> Floats:
        """The path so far. It breaks wherever steps fell between two frames."""
        x, y = scene.ant_places[self.number_in(scene)] + 0.5
        if ticks < self._ticks:
            self._path.clear()
        distance = abs(x - self._path[-1][0]) + abs(y - self._path[-1][1]) if self._path else 1
        if distance > 1:
            self._path.append((np.nan, np.nan))
        if distance:
            self._path.append((x, y))
        self._ticks = ticks
        return np.array(self._path)

    def card(self, scene: MacoScene, alpha: float, beta: float) -> dict[str, Any]:
        ant = self.number_in(scene)
        moves = zip(
            MOVES,
            scene.move_trails[ant],
            scene.move_appeals[ant],
            scene.move_odds(alpha, beta)[ant],
            strict=True,
        )
        rows = [
            [move, f"{trail:.2f}" if appeal else "edge", f"{appeal:.2f}", f"{odds:.0%}", float(odds)]
            for move, trail, appeal, odds in moves
        ]
        load = f", holding {scene.ant_loads[ant]}" if scene.ant_loads[ant] else ""
        return {
            "title": f"Ant {self.rank + 1} of colony {self.colony}",
            "colour": part_colour(self.colony),
            "lines": [["", f"{scene.ant_states[scene.ant_activities[ant]].capitalize()}{load}."]],
            "table": [["on trails", "τ", "η", "probability"], *rows],
        }


def _ants_a_colony(scene: MacoScene) -> int:
    return len(scene.ant_colonies) // len(scene.nests)
