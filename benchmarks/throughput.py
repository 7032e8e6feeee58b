"""A method's work a second, its longest step and its peak memory, each graph in a process of its own."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from common import given_params, method_parser, models_in, print_heading, print_row

import antmesh
from antmesh.graph.csr import Graph
from antmesh.methods import run_class

RATES = ("ant steps", "lifts", "activations", "subgraph cuts")


def peak_megabytes() -> float:
    if sys.platform == "linux":  # There, getrusage would include the peak of the parent process.
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure(graph: Graph, k: int, method: str, params: dict[str, Any]) -> list[str]:
    run_class(method).compile()
    run, longest, began = (
        antmesh.start(antmesh.Model("graph", graph), k, method, **params),
        0.0,
        time.process_time(),
    )
    while not run.done:
        before = time.process_time()
        run.step()
        longest = max(longest, time.process_time() - before)
    seconds, result = time.process_time() - began, run.result()
    rates = ", ".join(
        f"{result.counts[name] / seconds:,.0f} {name}" for name in RATES if name in result.counts
    )
    return [f"{result.cut:,}", f"{seconds:.2f}", rates, f"{1000 * longest:.0f}", f"{peak_megabytes():.0f}"]


def main() -> None:
    parser = method_parser(__doc__)
    parser.add_argument("sources", nargs="+", help="files, folders or sample names")
    parser.add_argument("-k", type=int, nargs="+", default=[8, 64])
    arguments = parser.parse_args()
    print_heading("Mesh", "Vertices", "k", "Cut", "CPU seconds", "A second", "Longest step, ms", "Peak MB")
    for model in models_in(arguments.sources):
        for k in arguments.k:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                figures = pool.submit(
                    measure, model.graph, k, arguments.method, given_params(arguments)
                ).result()
            print_row(model.name, f"{model.graph.vertex_count:,}", k, *figures)


if __name__ == "__main__":
    main()
