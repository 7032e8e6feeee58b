"""A method's cut and time against METIS k-way's at imbalance 0.03, and the stray pieces that each leaves."""

import statistics
import time

import numpy as np

import antmesh
from antmesh.graph.metrics import cut_weight
from antmesh.graph.pieces import count_pieces
from antmesh.methods import run_class
from antmesh.peers import peer_partition
from common import given_params, method_parser, models_in, print_heading, print_row


def main() -> None:
    parser = method_parser(__doc__)
    parser.add_argument("sources", nargs="+", help="files, folders or sample names")
    parser.add_argument("-k", type=int, nargs="+", default=[2, 8, 32])
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    run_class(arguments.method).compile()
    seeds, params = range(1, arguments.seeds + 1), given_params(arguments)
    ratios: dict[int, list[float]] = {k: [] for k in arguments.k}
    print_heading(
        "Mesh", "Vertices", "k", "Cut", "METIS", "Ratio", "Strays", "METIS's strays", "Seconds", "Time"
    )
    for model in models_in(arguments.sources):
        graph = model.graph
        for k in arguments.k:
            results, peers, times = [], [], []
            for seed in seeds:
                peers.append(peer_partition("metis", graph, k, seed=seed))
                began = time.perf_counter()
                results.append(antmesh.partition(model, k, arguments.method, seed=seed, **params))
                times.append((time.perf_counter() - began) / peers[-1].seconds)
            if not all(result.balanced for result in results):
                print(f"(not balanced: {model.name}, k = {k})")
            ours = [result.labels for result in results]
            theirs = [peer.labels for peer in peers]
            cuts = [float(np.mean([cut_weight(graph, each) for each in side])) for side in (ours, theirs)]
            strays = [np.mean([count_pieces(graph, each) - k for each in side]) for side in (ours, theirs)]
            ratios[k].append(max(1, cuts[0]) / max(1, cuts[1]))
            figures = [*(f"{cut:.0f}" for cut in cuts), f"{ratios[k][-1]:.3f}", *(f"{n:.1f}" for n in strays)]
            seconds = statistics.median(result.seconds for result in results)
            print_row(
                model.name,
                f"{graph.vertex_count:,}",
                k,
                *figures,
                f"{seconds:.2f}",
                f"{statistics.median(times):.2f}",
            )
    means = {k: statistics.geometric_mean(each) for k, each in ratios.items()}
    by_k = ", ".join(f"{mean:.3f} at k = {k}" for k, mean in means.items())
    print(f"\nGeometric mean: {statistics.geometric_mean(means.values()):.3f} ({by_k})")


if __name__ == "__main__":
    main()
