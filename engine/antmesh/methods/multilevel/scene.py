"""What a picture of the multilevel method needs."""

from dataclasses import dataclass

from antmesh.arrays import Bools, Longs


@dataclass(frozen=True, eq=False)
class MultilevelScene:
    """The stack of levels, from the original graph (0) upwards, and FM's work on the present one."""

    level: int
    vertex_counts: Longs
    cuts_before: Longs
    """The cut when refinement reached each level, or -1 if it has not yet."""
    cuts_after: Longs
    """The cut when it left each level (so far, for the present one), or -1."""
    moved: Bools
    """For each original vertex: whether it has changed part on this level."""
    undone: Bools
    """For each original vertex: whether this round's searches moved it, and then took that back."""
