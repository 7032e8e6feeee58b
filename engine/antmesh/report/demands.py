"""How a partition stands to pins, groups and an earlier partition."""

from typing import Any

import numpy as np

from antmesh.arrays import Ints, Longs


def tally_demands(
    labels: Ints, weights: Longs, fixed: Ints | None, together: Ints | None, initial: Ints | None
) -> dict[str, int]:
    """Figures for each of them that is given."""
    tally: dict[str, Any] = {}
    if fixed is not None:
        tally |= {"pinned": (fixed >= 0).sum(), "misplaced": ((fixed >= 0) & (fixed != labels)).sum()}
    if together is not None:
        pairs = np.unique((together.astype(np.int64) << 32 | labels)[together >= 0])
        spans = np.unique(pairs >> 32, return_counts=True)[1]
        tally |= {"groups": len(spans), "split_groups": (spans > 1).sum()}
    if initial is not None:
        tally["moved"] = weights[labels != initial].sum()
    return {name: int(figure) for name, figure in tally.items()}
