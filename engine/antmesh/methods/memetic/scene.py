"""What a picture of the memetic population needs."""

from dataclasses import dataclass

from antmesh.arrays import Bools, Floats, Ints, Longs


@dataclass(frozen=True, eq=False)
class MemeticScene:
    """Vertices are those of the present level: `snapshot.clusters` gives the one of each element.

    `snapshot.level_labels` is the individual being worked on, its parts numbered like the best one's.
    """

    cuts: Longs
    """The cut of each individual. The population grows to its size on the coarsest level."""
    balanced: Bools
    distances: Floats
    """The set-theoretic distance between each two individuals, as a share of the vertices."""
    best: int
    parents: Ints
    """The individuals of the last recombination, the reference last; empty before the level's first."""
    backbone: Bools | None
    """The vertices that all those parents group alike; None before the level's first recombination."""
    offspring_cut: int | None
    """The cut of their offspring after its local search; None until then."""
    offspring_distances: Floats | None
    """Its distance to each individual as they were before it was offered a place."""
    replaced: int | None
    """The individual whose place it took; None if it was turned away or is still being improved."""
    recombination: int
    """How many recombinations this level has had."""
