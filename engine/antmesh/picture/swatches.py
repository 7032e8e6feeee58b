"""The indexed colours of a frame. A byte a pixel reaches a browser much faster than four."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from antmesh.picture.palette import ACCENT, COLOUR_COUNT, Bytes, Theme, heat_rgb, part_rgb, to_rgb

PAPER, CONTRAST, ACCENT_SWATCH, UNOWNED, FIRST_PART = range(5)
"""The order lets a label, from `ACCENTED` on, become a swatch by adding `FIRST_PART`."""
HEAT_STEPS = 32


class Swatches(NamedTuple):
    """A pixel's value is `(swatch * tints + tint) * inks + ink`; tint 0 is the full colour."""

    theme: Theme
    colours: int
    heat: bool
    tints: int
    inks: int

    @classmethod
    def holding(cls, parts: int, theme: Theme, heat: bool, tinted: bool) -> "Swatches":
        # Rounding up spares the browser a new palette whenever a part comes or goes.
        colours = HEAT_STEPS if heat else min(max(8, 1 << (parts - 1).bit_length()), COLOUR_COUNT)
        inks = 256 // (FIRST_PART + colours)
        return cls(theme, colours, heat, 12 if tinted else 1, 6 if tinted or inks < 3 else min(inks, 12))

    @property
    def size(self) -> int:
        return (FIRST_PART + self.colours) * self.tints * self.inks

    @property
    def rgb(self) -> Bytes:
        return _mixed(self)


@lru_cache(maxsize=32)
def _mixed(swatches: Swatches) -> Bytes:
    theme, count = swatches.theme, swatches.colours
    special = to_rgb(theme.paper, theme.text, ACCENT, theme.unowned)
    full = np.concatenate([special, heat_rgb(count) if swatches.heat else part_rgb(count)]).astype(float)
    pale, ink = to_rgb(theme.pale, theme.ink)
    tinted = full[:, None] + np.linspace(0, 0.93, swatches.tints)[:, None] * (pale - full[:, None])
    inked = tinted[:, :, None] + np.linspace(0, 1, swatches.inks)[:, None] * (ink - tinted[:, :, None])
    return inked.reshape(-1, 3).round().astype(np.uint8)
