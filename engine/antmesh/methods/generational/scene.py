"""What a picture of the generational scheme needs."""

from dataclasses import dataclass

from antmesh.arrays import Bools, Ints


@dataclass(frozen=True, eq=False)
class GenerationalScene:
    """The snapshot's labels are the child, or the individual that is being mutated."""

    operator: str
    """One of "founding", "crossover", "mutation" and "restart"."""
    parents: tuple[Ints, ...]
    """The labels of the two individuals that were last paired; empty before the first pairing."""
    parent_cuts: tuple[int, ...]
    genes: tuple[Bools, ...]
    """For each parent, the vertices of the subdomains that the present individual took from it."""
    region: Bools
    """The vertices that are being cut again."""
    cycle: Ints
    """The subdomains of that region, in their order round the cycle."""
    accepted: bool | None
    """Whether the new cut of the region was kept; None until it is known."""
    population_cuts: Ints
    """Lowest first."""
    generation: int
    restarts: int
