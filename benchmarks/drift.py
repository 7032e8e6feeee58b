"""What each slider does in the sandbox, where a hot spot of load wanders and the parts must follow.

A run settles at the defaults, has one slider moved, and later has it moved back. Cut and imbalance are
recounted after every epoch, and the cut is given over that of a fresh multilevel partition of the same
load. "Worse by" is the larger of their two rises over the defaults, in standard deviations of a single run:
while the slider is moved, in the fifth second on the page after the move, and in the fifth after its return.
"""

from typing import Any, NamedTuple

import numpy as np

import antmesh
from antmesh.arrays import Floats
from antmesh.graph.metrics import cut_weight
from antmesh.methods import run_class
from antmesh.runs.gauges import Rate
from antmesh_app.session.pace import EPOCHS_A_SECOND
from common import given_params, method_parser, models_in, print_heading, print_row

SETTLING = 5 * EPOCHS_A_SECOND
FIFTH_SECOND = slice(4 * EPOCHS_A_SECOND, 5 * EPOCHS_A_SECOND)
ENDS = ["alpha=0,5", "beta=0,5", "evaporation=0,1"]
LEAST_SPREAD = np.array([0.02, 0.005])
"""Nobody sees less than 2% of the cut, or half a point of imbalance."""
FRESH_PARTITIONS = 24


class Trace(NamedTuple):
    moved: Floats
    """The cut and the imbalance after each epoch."""
    returned: Floats
    gauges: Floats


def follow(run: Any, epochs: int) -> tuple[Floats, list[antmesh.Snapshot]]:
    """The cut and the imbalance after each of the next epochs, and snapshots from along the way."""
    figures, kept = [], [run.snapshot()]
    for epoch in range(epochs):
        end = run.ticks + run.epoch_ticks
        while run.ticks < end:
            run.step(end - run.ticks)
        now = run.snapshot()
        weights = np.bincount(now.labels, now.load.weights, run.problem.k)
        figures.append((cut_weight(run.model.graph, now.labels), weights.max() / weights.mean() - 1))
        if (epochs - 1 - epoch) % max(1, epochs // FRESH_PARTITIONS) == 0:
            kept.append(now)
    return np.array(figures), kept


def gauge_over(name: str, snapshots: list[antmesh.Snapshot]) -> float:
    readings: list[Any] = [each.readings[name] for each in snapshots if name in each.readings]
    if readings and isinstance(readings[0], Rate):
        events, chances = np.subtract(readings[-1], readings[0])
        return events / max(1, chances)
    return float(np.mean(readings[1:] or [np.nan]))


def trace(settled: Any, setting: dict[str, str], epochs: int) -> Trace:
    run, usual = settled.branch(), settled.params.as_dict()
    for name, value in setting.items():
        run.apply(name, value)
    moved, snapshots = follow(run, epochs)
    for name in setting:
        run.apply(name, usual[name])
    gauges = np.array([gauge_over(gauge.name, snapshots) for gauge in run.gauges])
    return Trace(moved, follow(run, FIFTH_SECOND.stop)[0], gauges)


def windows(traces: list[Trace]) -> Floats:
    """Means by [seed, window, figure]."""
    spans = [(each.moved, each.moved[FIFTH_SECOND], each.returned[FIFTH_SECOND]) for each in traces]
    return np.array([[span.mean(axis=0) for span in three] for three in spans])


def study(
    model: antmesh.Model, k: int, settled: list[Any], settings: list[dict[str, str]], epochs: int
) -> None:
    loads = [each.load.weights for each in follow(settled[0].branch(), epochs)[1] if each.load]
    fresh = np.mean([antmesh.partition(model, k, "multilevel", weights=load).cut for load in loads])
    gauges, usual = settled[0].gauges, None
    print(f"\n{model.name}, k = {k}: a fresh partition cuts {fresh:.0f}.\n")
    print_heading("Setting", "Cut", "Imbalance, %", "Worse by, sd", *(gauge.name for gauge in gauges))
    for setting in settings:
        traces = [trace(run, setting, epochs) for run in settled]
        means = windows(traces) / np.array([fresh, 1])
        usual = means if usual is None else usual
        floor = LEAST_SPREAD * (usual[:, 0, 0].mean(), 1)
        rises = (means.mean(axis=0) - usual.mean(axis=0)) / np.maximum(usual.std(axis=0, ddof=1), floor)
        (cut, imbalance), spreads = means[:, 0].mean(axis=0), means[:, 0].std(axis=0, ddof=1)
        readings = np.mean([each.gauges for each in traces], axis=0)
        print_row(
            " ".join(f"{name} = {value}" for name, value in setting.items()) or "defaults",
            f"{cut:.2f} ± {spreads[0]:.2f}",
            f"{100 * imbalance:.1f} ± {100 * spreads[1]:.1f}",
            ", ".join(f"{rise:.1f}" for rise in rises.max(axis=1)) if setting else "",
            *(format(reading, gauge.style) for reading, gauge in zip(readings, gauges, strict=True)),
        )


def main() -> None:
    parser = method_parser(__doc__)
    parser.add_argument("sources", nargs="*", default=["plate"], help="files, folders or sample names")
    parser.add_argument("--vary", action="append", metavar="NAME=A,B,C", help=f"default: {' '.join(ENDS)}")
    parser.add_argument("-k", type=int, default=6)
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--epochs", type=int, default=240, help="how long the slider stays moved")
    arguments = parser.parse_args()
    if arguments.seeds < 2 or arguments.epochs < FIFTH_SECOND.stop:
        parser.error(f"It takes at least 2 seeds and {FIFTH_SECOND.stop} epochs.")
    run_class(arguments.method, sandbox=True).compile()
    varied = [text.split("=", 1) for text in arguments.vary or ENDS]
    settings = [{}, *({name: value} for name, values in varied for value in values.split(","))]
    params, k = given_params(arguments), arguments.k
    for model in models_in(arguments.sources):
        seeds = range(1, arguments.seeds + 1)
        runs = [
            antmesh.start(model, k, arguments.method, seed=seed, sandbox=True, **params) for seed in seeds
        ]
        for run in runs:
            follow(run, SETTLING)
        study(model, k, runs, settings, arguments.epochs)


if __name__ == "__main__":
    main()
