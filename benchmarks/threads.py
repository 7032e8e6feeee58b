"""How much more the supercolony searches on several threads than on one, in the same time."""

import argparse

import antmesh
from common import models_in, print_heading, print_row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+", help="meshes, graphs, samples, or folders of them")
    parser.add_argument("-k", type=int, default=16)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=5.0)
    arguments = parser.parse_args()
    print_heading("Graph", "Threads", "Trials", "Annealing offers", "Cut", "Trials ×", "Offers ×")
    for model in models_in(arguments.sources):
        results = {
            threads: antmesh.partition(
                model, arguments.k, "supercolony", time_limit=arguments.seconds, threads=threads
            )
            for threads in (1, arguments.threads)
        }
        for threads, result in results.items():
            names = "trials", "annealing offers"
            ratios = (f"{result.counts[name] / max(1, results[1].counts[name]):.2f}" for name in names)
            print_row(
                model.name, threads, *(f"{result.counts[name]:,}" for name in names), result.cut, *ratios
            )


if __name__ == "__main__":
    main()
