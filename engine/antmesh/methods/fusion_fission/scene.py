"""What a picture of Fusion-Fission needs."""

from dataclasses import dataclass

from antmesh.arrays import Ints, Longs


@dataclass(frozen=True, eq=False)
class FusionFissionScene:
    """Vertices are those of the original graph. `snapshot.labels` may have more or fewer parts than k."""

    step: str
    """What was just done: "start", "fission", "fusion" or "refinement"."""
    before: Ints
    """The part of each vertex when this iteration began."""
    nucleons: Ints
    """The fragment of each vertex. A part's fragments are numbered in a row; whole parts are one."""
    parts_before: int
    parts_after: int
    """The number of parts that this iteration makes, the paper's l'."""
    k: int
    counts: Ints
    """Every number of parts visited so far, ascending."""
    best_cuts: Longs
    """The lowest cut found with each of those numbers."""
    visits: Ints
    """How many iterations ended with each."""
    history: Ints
    """The number of parts after each of the last hundred iterations."""
    iteration: int
