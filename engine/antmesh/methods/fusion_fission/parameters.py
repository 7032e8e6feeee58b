"""Fusion-Fission's parameters."""

from collections.abc import Mapping
from typing import Any, ClassVar

from antmesh.multilevel.cycle import Effort
from antmesh.runs.parameters import Parameter, Parameters
from antmesh.runs.problem import Problem


def _affordable_iterations(problem: Problem) -> int:
    """Fewer on a large graph, and with many parts, each of which is split into as many fragments."""
    graph = problem.graph
    work = graph.vertex_count + graph.edge_count + 40 * min(problem.k**2, graph.vertex_count)
    return min(max(6_000_000 // work, 4), 60)


class FusionFissionParameters(Parameters):
    published: ClassVar[Mapping[str, Any]] = {"iterations": 2000}

    spread = Parameter(
        2,
        0,
        16,
        "The furthest that the number of parts strays from k; it is binomial in between.",
        primary=True,
    )
    fragments = Parameter(
        1, 1, 8, "Fission splits each part into this many fragments for each new part.", primary=True
    )
    passes = Parameter(
        3, 0, 12, "Rounds of FM in each refinement, and on each level of a split.", primary=True
    )
    tries = Parameter(4, 1, 16, "Attempts at each bisection, in fission and in fusion.")
    stepwise = Parameter(
        True, 0, 1, "Whether refinement starts at exact balance and loosens to 1%, 3% and 5% on its way."
    )
    iterations = Parameter(
        60,
        1,
        2000,
        "How many times the parts are split and merged without a time limit; fewer on large graphs (n).",
        scaled=_affordable_iterations,
    )

    def effort(self) -> Effort:
        return Effort(tries=self.tries, rounds=self.passes)
