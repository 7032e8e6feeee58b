"""What each slider does to the cut and to how soon it is reached, over several seeds.

"Reached" is the share of the work after which the run first shows a cut within 15% of the defaults'
final one, with every vertex owned and no part more than 10% too heavy: the median over the runs.
"""

import math
from typing import Any, NamedTuple

import numpy as np

import antmesh
from antmesh.methods import run_class
from common import given_params, method_parser, models_in, print_heading, print_row

NEAR = 1.15
LOOKS = 100
WORK_COUNTS = ("ant steps", "activations", "subgraph cuts")


class Trace(NamedTuple):
    cut: int
    work: int
    shown: list[tuple[float, int]]
    """The share of the ticks, and the cut, at each look that showed a usable partition."""


def trace(model: antmesh.Model, k: int, method: str, seed: int, params: dict[str, Any]) -> Trace:
    run, shown = antmesh.start(model, k, method, seed=seed, **params), []
    while not run.done:
        run.step(1 + run.expected_ticks // LOOKS)
        snapshot = run.snapshot()
        if snapshot.level_labels.min() >= 0 and snapshot.imbalance <= 0.1:
            shown.append((run.ticks, snapshot.cut))
    result = run.result()
    work = next((result.counts[name] for name in WORK_COUNTS if name in result.counts), run.ticks)
    return Trace(result.cut, work, [(ticks / max(1, run.ticks), cut) for ticks, cut in shown])


def compared(traces: list[Trace], defaults: list[Trace]) -> tuple[list[float], list[float], list[float]]:
    """For each run on one graph: its log cut, its work and when it came near, all over the defaults'."""
    cut, work = np.exp(np.mean([np.log([max(1, each.cut), each.work]) for each in defaults], axis=0))
    reached = [
        next((share for share, shown in each.shown if shown <= NEAR * cut), math.inf) * each.work / work
        for each in traces
    ]
    return (
        [math.log(max(1, each.cut) / cut) for each in traces],
        [each.work / work for each in traces],
        reached,
    )


def main() -> None:
    parser = method_parser(__doc__)
    parser.add_argument("sources", nargs="+", help="files, folders or sample names")
    parser.add_argument("--vary", action="append", required=True, metavar="NAME=A,B,C")
    parser.add_argument("-k", type=int, default=8)
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    run_class(arguments.method).compile()
    models, seeds = list(models_in(arguments.sources)), range(1, arguments.seeds + 1)
    varied = [text.split("=", 1) for text in arguments.vary]
    settings = [{}, *({name: value} for name, values in varied for value in values.split(","))]
    defaults: list[list[Trace]] = []
    print_heading("Setting", "Cut over the defaults'", "Work over the defaults'", "Reached")
    for setting in settings:
        params = given_params(arguments) | setting
        traces = [
            [trace(model, arguments.k, arguments.method, seed, params) for seed in seeds] for model in models
        ]
        defaults = defaults or traces
        cuts, work, reached = np.array(
            [compared(*pair) for pair in zip(traces, defaults, strict=True)]
        ).swapaxes(0, 1)
        error = math.sqrt(cuts.var(axis=1, ddof=1).mean() / cuts.size)
        soon = np.median(reached)
        title = " ".join(f"{name} = {value}" for name, value in setting.items()) or "defaults"
        cut = f"{math.exp(cuts.mean()):.3f} ± {error:.3f}"
        print_row(title, cut, f"{work.mean():.2f}", f"{soon:.0%}" if soon < math.inf else "never")


if __name__ == "__main__":
    main()
