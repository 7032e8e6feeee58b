"""What contiguity, weights and target sizes each cost in cut, relative to a run without them."""

from statistics import geometric_mean
from typing import Any

import numpy as np

import antmesh
from antmesh.graph.pieces import count_pieces
from common import given_params, method_parser, models_in, print_heading, print_row


def constraints(model: antmesh.Model, k: int) -> dict[str, dict[str, Any]]:
    weights = np.random.default_rng(1).integers(1, 101, model.graph.vertex_count)
    targets = 1 + np.arange(k) % 3
    return {
        "None": {},
        "Contiguous": {"contiguous": True},
        "Random weights from 1 to 100": {"weights": weights},
        "Targets 1, 2, 3, 1, 2, 3, ...": {"targets": targets},
        "All three": {"contiguous": True, "weights": weights, "targets": targets},
    }


def main() -> None:
    parser = method_parser(__doc__)
    parser.add_argument("sources", nargs="+", help="files, folders or sample names")
    parser.add_argument("-k", type=int, default=16)
    arguments = parser.parse_args()
    k, params, models = arguments.k, given_params(arguments), list(models_in(arguments.sources))
    print_heading("Constraint", "Imbalance", "Cut", "Stray pieces", "Unbalanced results")
    free = None
    for imbalance in (0.03, 0):
        for name in constraints(models[0], k):
            results = [
                antmesh.partition(
                    model, k, arguments.method, imbalance=imbalance, **constraints(model, k)[name], **params
                )
                for model in models
            ]
            cut = geometric_mean(max(1, result.cut) for result in results)
            free = free or cut
            strays = sum(count_pieces(result.model.graph, result.labels) - k for result in results)
            print_row(
                name, imbalance, f"{cut / free:.3f}", strays, sum(not result.balanced for result in results)
            )


if __name__ == "__main__":
    main()
