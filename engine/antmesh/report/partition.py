"""A partition as a plain record, which is all that reports and writers need of a result."""

from dataclasses import dataclass
from typing import Any

from antmesh.arrays import Ints, Longs
from antmesh.graph.model import Model


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Partition:
    model: Model
    labels: Ints
    """A part number, from 0, for each graph vertex."""
    k: int
    imbalance: float
    """How far the fullest part is above its target, as a fraction."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Found(Partition):
    """A partition that a run found."""

    cut: int
    part_weights: Longs
    balanced: bool
    method: str
    seed: int
    params: dict[str, Any]
    seconds: float
    counts: dict[str, int]
    """The work that was done, such as ant steps and rebalancing moves."""
