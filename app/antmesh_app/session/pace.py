"""What each notch of the speed control means."""

import math
import time

FRAME = 1 / 30
"""Seconds between frames."""
MOST_LAG = 4
SLOWEST, NORMAL, FLAT_OUT = 0, 14, 20
NORMAL_SECONDS = 27
"""How long a run's ticks last at normal speed. The holds at changes of level add a few seconds."""
NOTCH = 1.8
"""How much faster each notch above normal is."""
LEVEL_HOLD = 0.3
"""Seconds for which a new level stays in view at normal speed, even if it takes no ticks.

A coarser one stays half as long: nothing works on it yet, and the viewer is waiting for that.
"""
EPOCHS_A_SECOND = 12
"""In a sandbox, at normal speed."""
WINDOW_EPOCHS = 40 * EPOCHS_A_SECOND
"""How much of a sandbox's past the charts and the timeline keep."""


def tick_rate(speed: int, ticks: int, expected_ticks: int) -> float:
    """Ticks a second. The notches below normal fall evenly, in ratio, to one tick a frame or less."""
    mean = max(expected_ticks, 1) / NORMAL_SECONDS
    # Most happens early, so a run sets off at one tick a frame and gathers speed evenly.
    first = min(1, 1 / FRAME / mean)
    normal = mean * math.sqrt(first**2 + 4 * (1 - first) * min(1, ticks / max(expected_ticks, 1)))
    return _notched(speed, normal, min(1 / FRAME, mean / 4))


def sandbox_rate(speed: int, epoch_ticks: int) -> float:
    normal = EPOCHS_A_SECOND * epoch_ticks
    return _notched(speed, normal, min(1 / FRAME, normal / 4))


def _notched(speed: int, normal: float, slowest: float) -> float:
    if speed == FLAT_OUT:
        return math.inf
    if speed >= NORMAL:
        return normal * NOTCH ** (speed - NORMAL)
    return slowest * (normal / slowest) ** (speed / NORMAL)


def level_hold(speed: int, coarser: bool) -> float:
    return 0.0 if speed == FLAT_OUT else LEVEL_HOLD / (1 + coarser) / NOTCH ** max(0, speed - NORMAL)


class Lag:
    """How many frames' time passes between a tab's ticks: 1, unless the server has too much to do."""

    def __init__(self) -> None:
        self.factor, self._last = 1.0, time.monotonic()

    @property
    def stretch(self) -> float:
        """How much longer figures and charts wait. It outgrows the lag, to leave the pictures more."""
        return self.factor**1.5

    def tick(self) -> None:
        now = time.monotonic()
        self.factor += 0.2 * (min(max((now - self._last) / FRAME, 1), MOST_LAG) - self.factor)
        self._last = now


def ticks_a_frame(rate: float, expected_ticks: int) -> int:
    """How far Step goes."""
    return max(1, round(expected_ticks / 100 if math.isinf(rate) else rate * FRAME))


def describe(speed: int, rate: float, tick_name: str) -> str:
    if math.isinf(rate):
        return "flat out"
    if rate * FRAME < 0.99:
        count, period = float(f"{rate:.2g}"), "second"
    else:
        count, period = round(float(f"{rate * FRAME:.2g}")), "frame"
    figure = f"{count:,.10g} {tick_name if count == 1 else plural(tick_name)} a {period}"
    return f"normal: {figure}" if speed == NORMAL else figure


def plural(noun: str) -> str:
    return f"{noun}es" if noun.endswith(("s", "ch")) else f"{noun}s"
