"""A partition as a plain record, which is all that reports and writers need of a result."""

from dataclasses import dataclass, field
from typing import Any

from antmesh.arrays import Ints, Longs
from antmesh.graph.loads import load_table, sum_rows
from antmesh.graph.model import Model


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Partition:
    model: Model
    labels: Ints
    """A part number, from 0, for each graph vertex."""
    k: int
    imbalance: float
    """How far the fullest part is above its target, as a fraction; the worst, of several weights."""
    warnings: tuple[str, ...] = ()
    demands: dict[str, int] = field(default_factory=dict)
    """How it stands to any pins, groups and initial partition."""

    @property
    def part_loads(self) -> Longs:
        """A row for each part and a column for each weight."""
        return sum_rows(load_table(self.model.graph, self.model.loads), self.labels, self.k)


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
    objective: str = "cut"
    migration: float = 0.0
