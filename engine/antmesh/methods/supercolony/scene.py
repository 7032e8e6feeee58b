"""What a picture of the supercolony needs."""

from dataclasses import dataclass

from antmesh.arrays import Ints, Longs

KINDS = ("founding", "recombining", "reheating")


@dataclass(frozen=True, eq=False)
class SupercolonyScene:
    """A colony is a whole partition. A trial tries to better one; the snapshot's labels are the best."""

    colony_cuts: Longs
    """The cut of every colony that was ever founded, oldest first; or what is minimised in its place."""
    colony_alive: tuple[bool, ...]
    """The weaker colonies die out as the run goes on."""
    kind: str
    """Of the present trial: one of `KINDS`."""
    colony: int
    """The colony that it works on, or -1 when it founds one."""
    partner: int
    """The other parent when recombining, or -1."""
    trial_labels: Ints
    """The trial's present part for each original vertex; -1 before it has any."""
    activity: str
    """What the trial is doing: coarsening, bisecting, annealing or refining."""
    level: int
    """How many times the trial's graph has been coarsened."""
    tries: Longs
    """Finished trials of each of the `KINDS`."""
    wins: Longs
    """Those that lowered their colony's cut. A founding wins if it beats every colony."""
    gains: Longs
    """The cut that each kind has taken off."""
