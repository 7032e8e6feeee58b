"""Draw cut against time for our methods and the installed peers, both relative to METIS.

Each point is a geometric mean over the inputs and the values of k, at imbalance 0.03 on one thread.
"""

import time
from collections.abc import Callable
from functools import partial
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

import antmesh
from antmesh.methods import METHODS
from common import models_in, print_heading, print_row
from rivals import TITLES, installed_rivals, race_parser, rival_cut, set_clock

Point = tuple[float, float]
BUDGETS = {"supercolony": (2, 4, 10, 30, 100), "multilevel": (None, 2, 4, 10, 30, 100)}
"""Time limits in multiples of METIS's time. None is a run without a limit."""
OTHER_BUDGETS = (30, 100)
SHORT_SECONDS = 1.0
COLOURS = ("#cc79a7", "#56b4e9", "#999999", "#e6b800", "#0072b2", "#009e73")


def our_cut(method: str, limit: float | None, model: antmesh.Model, k: int) -> tuple[float, float]:
    """The mean of several seeds where runs are short, and so most a matter of luck."""
    seeds = range(1, 2 + min(7, int(SHORT_SECONDS / (limit or 0.01))))
    began = time.perf_counter()
    cuts = [antmesh.partition(model, k, method, seed=seed, time_limit=limit).cut for seed in seeds]
    return float(np.mean(cuts)), (time.perf_counter() - began) / len(seeds)


def measure(cases: list[tuple[antmesh.Model, int]]) -> dict[str, list[Point]]:
    """Each contender's (time, cut) points."""
    runs = [[rival_cut("metis", model.graph, k, seed) for seed in range(1, 6)] for model, k in cases]
    metis = np.exp(np.log(runs).mean(axis=1))

    def point(title: str, contenders: list[Callable[[], tuple[float, float]]]) -> Point:
        cut, seconds = np.exp(np.log([contender() for contender in contenders] / metis).mean(axis=0))
        print_row(title, f"{seconds:.1f}", f"{cut:.3f}")
        return seconds, cut

    print_heading("Method", "Time / METIS", "Cut / METIS")
    curves = {TITLES["metis"]: [(1.0, 1.0)]}
    for name in sorted(set(installed_rivals()) - {"metis"}):
        curves[TITLES[name]] = [
            point(TITLES[name], [partial(rival_cut, name, model.graph, k) for model, k in cases])
        ]
    for name, method in METHODS.items():
        antmesh.start(*cases[0], name, time_limit=1)  # This compiles it.
        curves[method.title] = []
        for budget in BUDGETS.get(name, OTHER_BUDGETS):
            limits = [budget and budget * seconds for seconds in metis[:, 1]]
            contenders = [
                partial(our_cut, name, limit, *case) for limit, case in zip(limits, cases, strict=True)
            ]
            curves[method.title].append(point(method.title, list(contenders)))
    return curves


def draw(curves: dict[str, list[Point]], caption: str, path: Path) -> None:
    figure = Figure((8, 4.6), layout="constrained")
    axes = figure.subplots()
    colours = cycle(COLOURS)
    for title, points in curves.items():
        if title in TITLES.values():
            axes.plot(*points[0], "D", color="#222222", zorder=3)
            axes.annotate(title, points[0], (0, 6), textcoords="offset points", ha="center", va="bottom")
        else:
            colour, width = ("#d55e00", 3) if title == METHODS["supercolony"].title else (next(colours), 1.3)
            axes.plot(*np.transpose(points), "o-", color=colour, lw=width, ms=3 + width, label=title)
    axes.set(
        xscale="log", xlabel="Time, in multiples of METIS's", ylabel="Cut / METIS's cut (lower is better)"
    )
    axes.xaxis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())
    axes.set_title(caption, loc="left", fontsize=9, color="#555555")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#eeeeee")
    axes.margins(0.07, 0.08)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=130)


def main() -> None:
    parser = race_parser(__doc__)
    parser.add_argument("-o", type=Path, default=Path("cut-against-time.png"))
    arguments = parser.parse_args()
    if "metis" not in installed_rivals():
        parser.error("METIS sets the scale. Install antmesh with its `peers` extra.")
    set_clock(arguments)
    models = list(models_in(arguments.sources))
    names, parts = ", ".join(Path(model.name).stem for model in models), ", ".join(map(str, arguments.k))
    curves = measure([(model, k) for model in models for k in arguments.k])
    draw(curves, f"{names}; k = {parts}; one thread", arguments.o)


if __name__ == "__main__":
    main()
