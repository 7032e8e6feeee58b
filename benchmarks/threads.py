"""How much sooner a method finishes on several threads than on one, and whether its labels are the same."""

from statistics import median

import numpy as np

import antmesh
from antmesh.methods import run_class
from common import given_params, method_parser, models_in, print_heading, print_row


def main() -> None:
    parser = method_parser(__doc__)
    parser.add_argument("sources", nargs="+", help="meshes, graphs, samples, or folders of them")
    parser.add_argument("-k", type=int, nargs="+", default=[8, 32])
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    method, params = arguments.method, given_params(arguments)
    run_class(method).compile()
    print_heading("Graph", "k", "Seconds on one", "Times sooner", "Same labels")
    for model in models_in(arguments.sources):
        for k in arguments.k:
            pairs = [
                [
                    antmesh.partition(model, k, method, seed=seed, threads=each, **params)
                    for each in (1, arguments.threads)
                ]
                for seed in range(arguments.seeds)
            ]
            seconds = median(alone.seconds for alone, _ in pairs)
            sooner = median(alone.seconds / shared.seconds for alone, shared in pairs)
            same = all(np.array_equal(alone.labels, shared.labels) for alone, shared in pairs)
            print_row(model.name, k, f"{seconds:.2f}", f"{sooner:.2f}", same)


if __name__ == "__main__":
    main()
