"""Telling an effect from luck, among runs that share their seeds."""

import math
from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from antmesh.arrays import Floats

SHUFFLES = 4999


def chance_of_luck(table: Floats) -> float:
    """How often seeds alone would set the columns' means this far apart. A row is a seed, a column a setting.

    If settings do nothing, a row's figures might as well be in any order. So rows are shuffled: a
    permutation test, which assumes nothing of their distribution.
    """
    centred = table - table.mean(axis=1, keepdims=True)
    sums = sum(row[order] for row, order in zip(centred, _shuffles(*table.shape), strict=True))
    as_far = np.square(sums).sum(axis=1) >= np.square(centred.sum(axis=0)).sum() * (1 - 1e-9)
    return (1 + int(as_far.sum())) / (1 + SHUFFLES)


def mean_and_margin(differences: ArrayLike, level: float = 0.05) -> tuple[float, float]:
    """The mean of paired differences, and half the width of its confidence interval (Student's t)."""
    values = np.asarray(differences, np.float64)
    error = values.std(ddof=1) / math.sqrt(len(values))
    return float(values.mean()), float(scipy.special.stdtrit(len(values) - 1, 1 - level / 2) * error)


@lru_cache(maxsize=16)
def _shuffles(rows: int, columns: int) -> np.ndarray:
    orders = np.broadcast_to(np.arange(columns, dtype=np.uint8), (rows, SHUFFLES, columns))
    return np.random.default_rng(0).permuted(orders, axis=2)
