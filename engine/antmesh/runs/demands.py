"""Pins, groups and the other demands that only some methods honour, and the ways in which they conflict."""

from collections.abc import Callable

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.errors import InputError
from antmesh.graph.loads import sum_rows

OBJECTIVES = ("cut", "volume")

_CORE = ("multilevel", "supercolony")
_ANTS = ("maco", "abmgp")
HONOURED_BY = {
    "several weights": _CORE,
    "fixed": _CORE + _ANTS,
    "together": _CORE + _ANTS,
    "objective volume": _CORE,
    "migration": _CORE,
}

Namer = Callable[[np.ndarray], str]
"""Words for some vertices, such as "elements 4, 7 and 9"."""


def check_method(method: str, demands: list[str]) -> None:
    if refused := [demand for demand in demands if method not in HONOURED_BY[demand]]:
        able = [name for name in _CORE + _ANTS if all(name in HONOURED_BY[demand] for demand in demands)]
        way_out = ", or give `weights` just one" * ("several weights" in refused)
        raise InputError(
            f"{method} cannot honour {listed(refused, 'or')}. Choose {listed(able, 'or')}{way_out}."
        )


def listed(words: list[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def clusters_of(together: Ints) -> Ints:
    """A number from 0 for each group and for each vertex outside the groups, in the vertices' order."""
    leaders, grouped = np.arange(len(together)), np.flatnonzero(together >= 0)
    _, firsts, places = np.unique(together[grouped], return_index=True, return_inverse=True)
    leaders[grouped] = grouped[firsts][places]
    return (np.cumsum(leaders == np.arange(len(leaders))) - 1).astype(np.int32)[leaders]


def check_conflicts(
    loads: Longs, limits: Longs, fixed: Ints | None, clusters: Ints | None, named: Namer
) -> None:
    """Refuse pins and groups that no balanced partition without an empty part could honour."""
    k = len(limits)
    clusters = np.arange(len(loads), dtype=np.int32) if clusters is None else clusters
    fixed = np.full(len(loads), -1, np.int32) if fixed is None else fixed
    if (beyond := np.flatnonzero(fixed >= k)).size:
        raise InputError(
            f"fixed pins {named(beyond)} to a part beyond the last, {k - 1}. Count from 0, or raise k."
        )
    pins = np.full(int(clusters.max()) + 1, -1, np.int32)
    np.maximum.at(pins, clusters, fixed)
    if (torn := np.flatnonzero((fixed >= 0) & (fixed != pins[clusters]))).size:
        group = clusters == clusters[torn[0]]
        parts = fixed[torn[0]], pins[clusters[torn[0]]]
        sides = (f"{named(np.flatnonzero(group & (fixed == part)))} to part {part}" for part in parts)
        raise InputError(f"One group is pinned to two parts: {', but '.join(sides)}. Free one, or split it.")
    sizes, weights = np.bincount(clusters), sum_rows(loads, clusters, len(pins))
    for group, column in np.argwhere((weights > limits.max(axis=0)) & (sizes > 1)[:, None])[:1]:
        raise InputError(
            f"The group of {named(np.flatnonzero(clusters == group))} weighs {weights[group, column]:,}"
            f"{which_load(loads, column)}, but no part may weigh more than {limits[:, column].max():,}. "
            "Split the group, allow more imbalance or ask for fewer parts."
        )
    held = sum_rows(weights, pins, k)
    for part, column in np.argwhere(held > limits)[:1]:
        raise InputError(
            f"Part {part} may weigh {limits[part, column]:,}{which_load(loads, column)}, but "
            f"{held[part, column]:,} is pinned to it: {named(np.flatnonzero(pins[clusters] == part))}. "
            "Pin less, allow more imbalance or ask for fewer parts."
        )
    if (most := np.count_nonzero(pins < 0) + len(np.unique(pins[pins >= 0]))) < k:
        bound = np.flatnonzero(((pins >= 0) | (sizes > 1))[clusters])
        raise InputError(
            f"With {named(bound)} pinned or grouped, only {most:,} of the {k:,} parts can be filled. "
            "Free some, or ask for fewer parts."
        )


def which_load(loads: Longs, column: int) -> str:
    return f" in weight {column + 1}" if loads.shape[1] > 1 else ""
