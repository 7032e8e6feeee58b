"""The colonies, and what finished trials do to them."""

import numpy as np

from antmesh.methods.supercolony.partition import Partition, Rank
from antmesh.methods.supercolony.trial import Trial


class Population:
    """Colonies keep the number that they were founded with."""

    def __init__(self) -> None:
        self.ranks: list[Rank] = []
        self.living: dict[int, Partition] = {}

    def best_first(self) -> list[int]:
        return sorted(self.living, key=self.ranks.__getitem__)

    def found(self, partition: Partition) -> int:
        """Add a colony. Returns how far its cut is below that of the best other."""
        lead = min(self.ranks, default=partition.rank).cut - partition.rank.cut
        self.living[len(self.ranks)] = partition
        self.ranks.append(partition.rank)
        return max(0, round(lead))

    def cull(self, survivors: int) -> None:
        for number in self.best_first()[survivors:]:
            del self.living[number]

    def adopt(self, number: int, trial: Trial) -> int:
        """Let a colony take the trial's result unless that is worse. Returns the fall in its cut.

        With several threads the colony may have changed or died since the trial began.
        """
        assert trial.parent is not None
        present = self.living.get(number, trial.parent)
        result = _patched(present if _region_stands(present, trial) else trial.parent, trial)
        if result.rank > present.rank:
            return 0
        self.living[number], self.ranks[number] = result, result.rank
        return max(0, round(present.rank.cut - result.rank.cut))


def _region_stands(present: Partition, trial: Trial) -> bool:
    """Whether the parts that the trial worked on are still as it found them."""
    assert trial.parent is not None
    if present is trial.parent:
        return True
    changed = present.labels != trial.parent.labels
    return not np.isin(np.append(present.labels[changed], trial.parent.labels[changed]), trial.parts).any()


def _patched(base: Partition, trial: Trial) -> Partition:
    if trial.after is trial.before:
        return base
    if trial.vertices is None:
        return trial.after
    labels = base.labels.copy()
    labels[trial.vertices] = trial.parts[trial.after.labels]
    figures = zip(base.rank, trial.before.rank, trial.after.rank, strict=True)
    return Partition(labels, Rank._make((whole - before + after for whole, before, after in figures)))
