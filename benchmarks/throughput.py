"""A method's work a second, its longest step and its peak memory, each graph in a process of its own."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

import antmesh
from antmesh.graph.csr import Graph
from antmesh.methods import run_class
from common import given_params, method_parser, models_in, print_heading, print_row

RATES = ("ant steps", "lifts", "activations", "subgraph cuts")


def peak_megabytes() -> float:
    if sys.platform == "linux":  # There, getrusage would include the peak of the parent process.
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure(graph: Graph, k: int, method: str, params: dict[str, Any]) -> list[str]:
    run_class(method).compile()
    run, steps = antmesh.start(antmesh.Model("graph", graph), k, method, **params), []
    while not run.done:
        before, ticks = time.process_time(), run.ticks
        run.step()
        steps.append((time.process_time() - before, run.ticks - ticks))
    (seconds, ticks), result = np.array(steps).T, run.result()
    work = {name: result.counts[name] for name in RATES if name in result.counts}
    rates = ", ".join(f"{count / seconds.sum():,.0f} {name}" for name, count in work.items())
    # The median leaves out the few steps that coarsen the graph or set up a level.
    tick = np.median(seconds[ticks > 0] / ticks[ticks > 0])
    times = f"{seconds.sum():.2f}", rates, f"{1e6 * tick:,.1f}", f"{1000 * seconds.max():.0f}"
    return [f"{result.cut:,}", *times, f"{peak_megabytes():.0f}"]


def main() -> None:
    parser = method_parser(__doc__)
    parser.add_argument("sources", nargs="+", help="files, folders or sample names")
    parser.add_argument("-k", type=int, nargs="+", default=[8, 64])
    arguments = parser.parse_args()
    times = "CPU seconds", "A second", "Median tick, µs", "Longest step, ms"
    print_heading("Mesh", "Vertices", "k", "Cut", *times, "Peak MB")
    for model in models_in(arguments.sources):
        for k in arguments.k:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                figures = pool.submit(
                    measure, model.graph, k, arguments.method, given_params(arguments)
                ).result()
            print_row(model.name, f"{model.graph.vertex_count:,}", k, *figures)


if __name__ == "__main__":
    main()
