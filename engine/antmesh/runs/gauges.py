"""Figures of a method's workings, which answer a slider sooner than the cut does."""

from typing import NamedTuple


class Gauge(NamedTuple):
    name: str
    meaning: str
    """One sentence, for a tooltip."""
    style: str = ".0%"
    """How its value is formatted."""


class Rate(NamedTuple):
    """A reading of two running totals. Its value over a stretch of the run is the ratio of their gains."""

    events: float
    chances: float


Readings = dict[str, float | Rate]
"""By the gauge's name. A gauge with nothing to tell just now is left out."""
