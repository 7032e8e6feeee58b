"""The supercolony's cut without each ingredient, over its cut with all of them, at equal time."""

from statistics import geometric_mean, stdev

import numpy as np

import antmesh
from common import models_in, print_heading, print_row
from rivals import race_parser, set_clock

ABLATIONS: dict[str, dict[str, float]] = {
    "annealing": {"sweeps": 0},
    "merging": {"recombination": 0},
    "reheating": {"reheating": 0},
    "all colonies but one": {"colonies": 1},
}


def main() -> None:
    parser = race_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=1.0)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--imbalance", type=float, default=0.03)
    arguments = parser.parse_args()
    set_clock(arguments)
    models = list(models_in(arguments.sources))
    cases = [(model, k, seed) for model in models for k in arguments.k for seed in range(arguments.seeds)]
    settings = {"time_limit": arguments.seconds, "imbalance": arguments.imbalance}

    def cuts(params: dict[str, float]) -> list[int]:
        return [
            antmesh.partition(model, k, "supercolony", seed=seed, **settings, **params).cut
            for model, k, seed in cases
        ]

    whole = np.maximum(cuts({}), 1)
    print_heading("Without", "Setting", "Cut", "Standard error")
    for name, params in ABLATIONS.items():
        ratios = (np.maximum(cuts(params), 1) / whole).tolist()
        setting = " ".join(f"`{key}={value}`" for key, value in params.items())
        print_row(name, setting, f"{geometric_mean(ratios):.3f}", f"{stdev(ratios) / len(ratios) ** 0.5:.3f}")


if __name__ == "__main__":
    main()
