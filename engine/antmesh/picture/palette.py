"""The colours of parts, which are the same in every picture and chart."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Floats

Bytes = NDArray[np.uint8]

# Okabe and Ito's colour-blind safe set, with a deeper yellow, and plum for black so that the cut shows.
FIRST_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#edd83d", "#8a3b6b")
COLOUR_COUNT = 256
"""Parts beyond this many use the colours again."""
ACCENT = "#ff1f5a"
GLOW = "#fffbe6"
HEAT = ("#fdf3d0", "#fbd27c", "#f59a4a", "#de5a44", "#a52c60", "#571c6e")

_TO_CONES = np.array([[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]])
_TO_OKLAB = np.array([[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]])


class Theme(NamedTuple):
    paper: str
    ink: str
    """The cut and other outlines."""
    unowned: str
    pale: str
    """What a colour fades to."""
    text: str
    """What stands out most on the paper."""


LIGHT = Theme(paper="#ffffff", ink="#14171f", unowned="#cdd1d8", pale="#f1f1f0", text="#1d2330")
DARK = Theme(paper="#0f1116", ink="#07080c", unowned="#5b6373", pale="#252932", text="#e8eaee")


def theme(dark: bool) -> Theme:
    return DARK if dark else LIGHT


def part_rgb(k: int) -> Bytes:
    """Red, green and blue for each of `k` parts."""
    colours = _colours(next((count for count in (len(FIRST_COLOURS), 64) if k <= count), COLOUR_COUNT))
    return colours[np.arange(k) % COLOUR_COUNT]


def part_colours(k: int) -> list[str]:
    return to_hex(part_rgb(k))


def part_colour(part: int) -> str:
    return to_hex(part_rgb(part % COLOUR_COUNT + 1)[-1:])[0]


def heat_rgb(steps: int) -> Bytes:
    stops, places = np.linspace(0, 1, len(HEAT)), np.linspace(0, 1, steps)
    channels = [np.interp(places, stops, channel) for channel in to_rgb(*HEAT).T]
    return np.column_stack(channels).round().astype(np.uint8)


def to_rgb(*colours: str) -> Bytes:
    return np.array([list(bytes.fromhex(colour[1:])) for colour in colours], np.uint8)


def to_hex(colours: Bytes) -> list[str]:
    return [f"#{colour.tobytes().hex()}" for colour in colours]


def linear_light(colours: Bytes) -> Floats:
    shares = colours / 255
    return np.where(shares < 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)


def oklab(light: Floats) -> Floats:
    """Coordinates in which distance follows how different two colours look."""
    return np.cbrt(light @ _TO_CONES.T) @ _TO_OKLAB.T


@cache
def _colours(count: int) -> Bytes:
    """Each further colour is the one least like all before it, among those neither dull nor glaring."""
    if count == len(FIRST_COLOURS):
        return to_rgb(*FIRST_COLOURS)
    steps = np.arange(0, 256, 12, dtype=np.uint8)
    candidates = np.stack(np.meshgrid(steps, steps, steps), axis=-1).reshape(-1, 3)
    places = oklab(linear_light(candidates))
    chroma = np.hypot(places[:, 1], places[:, 2])
    pleasant = (places[:, 0] > 0.52) & (places[:, 0] < 0.87) & (chroma > 0.07) & (chroma < 0.155)
    candidates, places = candidates[pleasant], places[pleasant]
    chosen = list(to_rgb(*FIRST_COLOURS))
    taken = oklab(linear_light(to_rgb(*FIRST_COLOURS, ACCENT, LIGHT.unowned, DARK.unowned)))
    gaps = np.linalg.norm(places[:, None] - taken, axis=2).min(axis=1)
    while len(chosen) < count:
        best = gaps.argmax()
        chosen.append(candidates[best])
        gaps = np.minimum(gaps, np.linalg.norm(places - places[best], axis=1))
    return np.array(chosen)
