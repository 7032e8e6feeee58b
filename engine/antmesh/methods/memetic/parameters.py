"""The memetic algorithm's parameters. The defaults are the first column of the paper's Table III."""

from collections.abc import Mapping
from typing import Any, ClassVar

from antmesh.runs.parameters import Parameter, Parameters


class MemeticParameters(Parameters):
    published: ClassVar[Mapping[str, Any]] = {
        "population": 40,
        "parent_spread": 2,
        "recombinations": 20,
        "search_before": 10,
        "search_after": 100,
        "tenure": 0,
    }
    """The table's second column, which gave the paper's best cuts. Its search has no tabu list."""

    parents = Parameter(4, 2, 8, "How many individuals an offspring is made from (p).", primary=True)
    perturbation = Parameter(
        0.02, 0, 0.2, "The share of the vertices that a perturbation moves at random (p_str).", primary=True
    )
    diversity = Parameter(
        0.08,
        0,
        2,
        "How much being unlike the others protects an individual from replacement (β).",
        primary=True,
    )
    search_after = Parameter(
        5.0, 0.25, 100, "Local search iterations for an offspring, for each vertex (ar).", primary=True
    )
    search_before = Parameter(
        1.0, 0.25, 20, "Local search iterations for each individual on a new level, for each vertex (br)."
    )
    patience = Parameter(
        0.01, 0.001, 1, "Fruitless iterations before a perturbation, as a share of the vertices (γ)."
    )
    tenure = Parameter(0.1, 0, 1, "How long a moved vertex is tabu, as a share of a part's border vertices.")
    parent_spread = Parameter(0, 0, 6, "Each offspring has up to this many parents more or fewer, at random.")
    tournament = Parameter(6, 1, 20, "Each parent is the best of this many random individuals (λ).")
    recombinations = Parameter(10, 0, 100, "Offspring on each level (θ).")
    population = Parameter(10, 2, 40, "How many individuals there are (POP).", live=False)
    coarsest = Parameter(
        100, 20, 5000, "Coarsening stops at this many vertices, or at 6 for each part (ct).", live=False
    )
