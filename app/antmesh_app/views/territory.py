"""How a snapshot's parts are shown on the mesh."""

import numpy as np

from antmesh import Snapshot
from antmesh.arrays import Bools
from antmesh.graph.distance import renumbered
from antmesh.picture.look import Look, Marks


def territory_look(snapshot: Snapshot | None, graph: bool = False) -> Look:
    if snapshot is None:
        return Look(graph=graph)
    if snapshot.load is None:
        return Look(snapshot.labels, snapshot.clusters, graph=graph)
    spot = Marks(np.array([snapshot.load.centre]), radius=7, shape="ring")
    return Look(snapshot.labels, glow=snapshot.load.glow, marks=(spot,), graph=graph)


def differing(snapshot: Snapshot, other: Snapshot) -> Bools:
    """Where two partitions differ, once their parts are numbered to agree as well as they can."""
    labels, k = snapshot.labels, max(len(snapshot.part_weights), len(other.part_weights))
    return labels != renumbered(other.labels, labels, k)
