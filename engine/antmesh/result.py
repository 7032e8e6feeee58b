"""A partition, with its figures."""

from dataclasses import dataclass
from os import PathLike
from typing import Any

from antmesh.arrays import Ints, Longs
from antmesh.model import Model


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    model: Model
    labels: Ints
    """A part number, from 0, for each graph vertex."""
    k: int
    cut: int
    part_weights: Longs
    imbalance: float
    """How far the fullest part is above its target, as a fraction."""
    balanced: bool
    warnings: tuple[str, ...]
    method: str
    seed: int
    params: dict[str, Any]
    seconds: float
    counts: dict[str, int]
    """The work that was done, such as ant steps and rebalancing moves."""

    def save(self, path: str | PathLike[str], *, ghosts: int = 1) -> None:
        """Write the partition in the format that the extension names.

        With `{part}` in a mesh's name, it writes one submesh a part, with `ghosts` layers round each.
        """
        from antmesh.io.export import save

        save(self, path, ghosts)

    def _repr_html_(self) -> str:
        from antmesh.report.display import as_html

        return as_html(self)

    def __repr__(self) -> str:
        figures = f"cut {self.cut:,}, imbalance {self.imbalance:.1%}"
        return f"<Result of {self.method} on {self.model.name}: {self.k} parts, {figures}>"
