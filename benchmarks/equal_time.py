"""The supercolony against a peer, given the time that the peer took. Imbalance 0.03, one thread."""

from statistics import geometric_mean

import antmesh
from common import models_in, print_heading, print_row
from rivals import TITLES, installed_rivals, race_parser, rival_cut, set_clock


def main() -> None:
    parser = race_parser(__doc__)
    parser.add_argument("--peer", choices=installed_rivals(), required=True)
    parser.add_argument("--share", type=float, default=1.0, help="of the peer's time")
    arguments = parser.parse_args()
    set_clock(arguments)
    print_heading("Graph", "k", "Seconds", TITLES[arguments.peer], "Supercolony", "Ratio")
    ratios = []
    for model in models_in(arguments.sources):
        for k in arguments.k:
            theirs, seconds = rival_cut(arguments.peer, model.graph, k)
            ours = antmesh.partition(model, k, "supercolony", time_limit=arguments.share * seconds).cut
            ratios.append(max(1, ours) / max(1, theirs))
            print_row(model.name, k, f"{seconds:.2f}", theirs, ours, f"{ratios[-1]:.3f}")
    print(f"\nGeometric mean of {len(ratios)} ratios: {geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    main()
