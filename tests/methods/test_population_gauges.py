"""The population methods' gauges, each against a recount."""

from itertools import permutations

import numpy as np
import pytest

import antmesh
from support.graphs import random_weighted


def snapshots(run):
    while not run.done:
        run.step(1)
        yield run.snapshot()


def apart(first, second):
    """The share of the vertices that differ under the best of all numberings."""
    parts = range(1 + max(first.max(), second.max()))
    return min(np.mean(np.array(numbers)[first] != second) for numbers in permutations(parts))


def from_the_best(labels, cuts):
    """The mean distance of the others, for each partition that could be called the best."""
    best = [each for each, cut in zip(labels, cuts, strict=True) if cut == min(cuts)]
    return [pytest.approx(sum(apart(one, other) for other in labels) / (len(labels) - 1)) for one in best]


def test_memetic():
    run = antmesh.start(random_weighted(90, 250, seed=1), 3, "memetic", population=4, search_after=1)
    fates = []
    for snapshot in snapshots(run):
        if snapshot.phase == "replacing":
            fates.append(snapshot.scene.replaced is not None)
            members = [member.labels for member in run._population.members]
            assert snapshot.readings["diversity"] in from_the_best(members, list(snapshot.scene.cuts))
            assert snapshot.readings["children accepted"] == (sum(fates), len(fates))
    assert 0 < sum(fates) < len(fates)


def test_generational(monkeypatch):
    run = antmesh.start(random_weighted(90, 250, seed=1), 4, "generational", crossover=0.7, generations=8)
    crossover, individual, children, kept = run._operators.crossover, run._individual, [], []
    crossed, lives = [], []

    def noted_crossover(*parents):
        crossed.append((yield from crossover(*parents)))
        return crossed[-1]

    def noted_individual(labels):
        born = individual(labels)
        if crossed and labels is crossed[-1]:
            children.append(born)
        return born

    monkeypatch.setattr(run._operators, "crossover", noted_crossover)
    monkeypatch.setattr(run, "_individual", noted_individual)
    ticks = 0
    for snapshot in snapshots(run):
        if snapshot.phase == "mutation" and snapshot.ticks > ticks:
            kept.append(snapshot.scene.accepted)
        ticks, outcomes = snapshot.ticks, [each.outcome for each in run._population]
        lives += run._population
        if len(outcomes) > 1:
            expected = from_the_best([each.labels for each in outcomes], [each.cut for each in outcomes])
            assert snapshot.readings["diversity"] in expected
    survivors = sum(any(child is each for each in lives) for child in children)
    assert snapshot.readings["children accepted"] == (survivors, len(children))
    assert snapshot.readings["mutations kept"] == (sum(kept), len(kept))
    assert 0 < survivors < len(children) and 0 < sum(kept) < len(kept)


def test_fusion_fission():
    run = antmesh.start(random_weighted(90, 250, seed=1), 3, "fusion-fission", spread=1, iterations=20)
    best, beaten, ticks = {}, [], 0
    for snapshot in snapshots(run):
        if snapshot.ticks > ticks and snapshot.scene.step in ("start", "refinement"):
            parts = snapshot.scene.parts_after
            if parts in best:
                beaten.append(snapshot.cut < best[parts])
            best[parts] = min(snapshot.cut, best.get(parts, np.inf))
            assert snapshot.readings["records beaten"] == (sum(beaten), len(beaten))
            if snapshot.scene.iteration:
                change = apart(snapshot.scene.before, snapshot.labels)
                assert snapshot.readings["diversity"] == pytest.approx(change)
        ticks = snapshot.ticks
    assert 0 < sum(beaten) < len(beaten)


def test_supercolony():
    run = antmesh.start(antmesh.load("solid"), 4, "supercolony", effort=12, sweeps=10)
    cuts, trials, gains, diversities = [], 0, 0, set()
    for snapshot in snapshots(run):
        now, living = list(snapshot.scene.colony_cuts), run._schedule.living.values()
        gains += sum(new < old for new, old in zip(now, cuts, strict=False))
        if run._counts["trials"] > trials and len(living) > 1:
            expected = from_the_best([each.labels for each in living], [each.rank.cut for each in living])
            assert snapshot.readings["diversity"] in expected
            diversities.add(snapshot.readings["diversity"])
        cuts, trials = now, run._counts["trials"]
    wins, tries = snapshot.readings["trials that gain"]
    assert tries == trials - len(cuts) and gains <= wins <= 2 * gains  # Trials end in pairs.
    assert gains and len(diversities) > 1
