"""Runs of other seeds with the present settings, among which the live run can be placed."""

from collections.abc import Sequence
from typing import NamedTuple

from antmesh.arrays import Floats, Longs
from antmesh.sweeps.response import SEEDS
from antmesh.sweeps.trials import Trial
from antmesh_app.session.state import TabState


class Peer(NamedTuple):
    cut: float
    ticks: Longs
    cuts: Floats
    """At those ticks; NaN while some vertex is nobody's."""


def peer_seeds(own: int) -> list[int]:
    return [seed for seed in (*SEEDS, SEEDS[-1] + 1) if seed != own][: len(SEEDS)]


def peers_in(trial: Trial, own_seed: int, sandbox: bool) -> tuple[Peer, ...]:
    """An unbalanced final cut does not compare. A sandbox's cuts are shown as they are."""
    rows = (trial.rows[seed] for seed in peer_seeds(own_seed) if seed in trial.rows)
    return tuple(Peer(row["cut"], row["ticks"], row["cuts"]) for row in rows if sandbox or row["balanced"])


def peer_runs(state: TabState) -> Sequence[Peer]:
    """None for a run that is unlike them: one whose sliders moved midway, or a sandbox with painted load.

    A sandbox soon forgets where its sliders were.
    """
    if state.run is None:
        return ()
    if state.settings.sandbox:
        return () if any(change.name == "paint" for change in state.run.changes) else state.peers
    return () if moved_midway(state) else state.peers


def moved_midway(state: TabState) -> bool:
    run = state.run
    pending = run.ticks > 0 and run.params.as_dict() != state.values
    return pending or any(change.tick for change in run.changes)
