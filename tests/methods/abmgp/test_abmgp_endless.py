import numpy as np

import antmesh
from support.graphs import grid


def played(run, ticks):
    until = run.ticks + ticks
    while run.ticks < until:
        run.step(until - run.ticks)
    return run.snapshot()


def test_the_animats_alone_restore_the_balance():
    cells = np.arange(900)
    start = {"endless": True, "initial": cells % 30 // 15}
    for ants, balanced in (1.8, True), (1, False):
        run = antmesh.start(grid(30, 30), 2, "abmgp", ants=ants, **start)
        run.reweigh(np.where(cells % 30 < 6, 4, 1))
        snapshot = played(run, 600)
        assert (snapshot.imbalance < 0.04) == balanced
        assert snapshot.cut <= 45
