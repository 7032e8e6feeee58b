"""Random numbers for kernels: SplitMix64, its state held in a one-word array that is passed in."""

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Ints
from antmesh.compiled.jit import inlined, kernel, lean

Random = NDArray[np.uint64]


def seeded(seed: int, stream: int = 0) -> Random:
    """A state for this seed. Different streams of one seed are independent."""
    return np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64).astype(np.uint64)


def offshoot(random: Random) -> Random:
    """A new state, for work that may go on beside that of `random`."""
    return np.array([next_word(random)], np.uint64)


@inlined
def next_word(random: Random) -> np.uint64:
    word = random[0] + np.uint64(0x9E3779B97F4A7C15)
    random[0] = word
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inlined
def uniform(random: Random) -> float:
    """A number in [0, 1)."""
    return np.int64(next_word(random) >> np.uint64(11)) * 2.0**-53  # type: ignore[return-value]


@inlined
def below(random: Random, bound: int) -> int:
    """A whole number in [0, bound), for bounds up to 2^32."""
    scaled = (next_word(random) >> np.uint64(32)) * np.uint64(bound)
    return np.int64(scaled >> np.uint64(32))  # type: ignore[return-value]


@lean
def shuffle(random: Random, items: Ints) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(random, last + 1)
        items[last], items[other] = items[other], items[last]


@kernel
def permutation(random: Random, count: int) -> Ints:
    order = np.empty(count, np.int32)
    for index in range(count):
        order[index] = index
    shuffle(random, order)
    return order
