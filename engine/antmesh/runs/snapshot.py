"""A copy of a run's state, for pictures."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Ints, Longs
from antmesh.runs.gauges import Readings


class Load(NamedTuple):
    weights: Longs
    glow: NDArray[np.uint8]
    """Each vertex's extra load, with 255 for the most that a hot spot can give."""
    centre: int
    """The vertex nearest to the hot spot."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    level_labels: Ints
    clusters: Ints | None
    level: int
    levels: int
    cut: int
    best_cut: int | None
    """The lowest cut of a balanced partition of the original graph so far."""
    part_weights: Longs
    imbalance: float
    phase: str
    message: str
    ticks: int
    seconds: float
    progress: float
    done: bool
    scene: object
    """What the method shows of its own workings. Its layout may change between releases."""
    readings: Readings
    limits: Longs
    """The most that each part may weigh now."""
    load: Load | None = None
    """In a sandbox, where the load lies."""
    loads_by_part: Longs | None = None
    """With several weights, a row for each part and a column for each weight."""

    @property
    def part_loads(self) -> Longs:
        """A row for each part and a column for each weight, even if there is only one."""
        return self.part_weights[:, None] if self.loads_by_part is None else self.loads_by_part

    @cached_property
    def labels(self) -> Ints:
        """A part for each vertex of the original graph, or -1 while nobody owns it."""
        return self.level_labels if self.clusters is None else self.level_labels.take(self.clusters)
