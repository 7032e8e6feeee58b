"""Several weights, pins, groups, volume and migration, against gpmetis and Scotch (scotchpy64)."""

import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import scotchpy
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import breadth_first_order

import antmesh
from antmesh.arrays import Ints, Longs
from antmesh.graph.csr import Graph, to_matrix
from antmesh.graph.metrics import cut_weight
from antmesh.graph.quotient import quotient
from antmesh.runs.demands import clusters_of
from antmesh.writing.metis import write_graph
from common import given_params, method_parser, models_in, print_heading, print_row
from rivals import set_clock

Ratios = dict[str, float]
Solver = Callable[..., Ints]


def metis(graph: Graph, k: int, loads: Longs | None = None, objective: str = "cut") -> Ints:
    with tempfile.TemporaryDirectory() as folder:
        write_graph(path := Path(folder) / "graph", graph, loads)
        command = ["gpmetis", "-ufactor=30", f"-objtype={objective}", str(path), str(k)]
        subprocess.run(command, check=True, capture_output=True)
        return np.loadtxt(f"{path}.part.{k}", np.int32)


def scotch(graph: Graph, k: int, pins: Ints | None = None, old: Ints | None = None, price: float = 0) -> Ints:
    """With its quality strategy. Its price of migration is meant as ours is."""
    starts, neighbours, edge_weights, weights = (array.astype(np.int64) for array in graph)
    theirs, strategy = scotchpy.Graph(), scotchpy.Strat()
    theirs.build(verttab=starts, edgetab=neighbours, velotab=weights, edlotab=edge_weights)
    strategy.graph_map_build(scotchpy.STRATQUALITY, k, 0.03)
    labels = np.zeros_like(weights) if pins is None else pins.astype(np.int64)
    if old is None:
        theirs.part_fixed(k, strategy, labels)
    else:
        theirs.repart(k, old.astype(np.int64), price, weights, strategy, labels)
    return labels.astype(np.int32)


def patch(graph: Graph, share: float, random: np.random.Generator) -> Ints:
    order = breadth_first_order(to_matrix(graph), random.integers(graph.vertex_count), False, False)
    return order[: int(share * graph.vertex_count)]


def hot(graph: Graph, share: float, weight: int, random: np.random.Generator) -> Longs:
    load = np.ones(graph.vertex_count, np.int64)
    load[patch(graph, share, random)] = weight
    return load


def weights(graph: Graph, k: int, solve: Solver, random: np.random.Generator) -> Ratios:
    loads = np.column_stack([graph.vertex_weights, hot(graph, 0.3, 5, random), hot(graph, 0.15, 9, random)])
    return {
        "cut / METIS's": cut_weight(graph, solve(weights=loads)) / cut_weight(graph, metis(graph, k, loads))
    }


def fixed(graph: Graph, k: int, solve: Solver, random: np.random.Generator) -> Ratios:
    free = solve(seed=2)
    pins = np.where(random.random(len(free)) < 0.02, free, -1)
    cut = cut_weight(graph, solve(fixed=pins))
    return {
        "cut / ours without pins": cut / cut_weight(graph, free),
        "cut / Scotch's": cut / cut_weight(graph, scotch(graph, k, pins)),
    }


def together(graph: Graph, k: int, solve: Solver, random: np.random.Generator) -> Ratios:
    groups = np.full(graph.vertex_count, -1, np.int32)
    for place in range(40):
        groups[patch(graph, 0.002, random)] = place // 2
    clusters = clusters_of(groups)
    theirs = metis(quotient(graph, clusters, int(clusters.max()) + 1), k)[clusters]
    return {"cut / METIS's": cut_weight(graph, solve(together=groups)) / cut_weight(graph, theirs)}


def volume(graph: Graph, k: int, solve: Solver, random: np.random.Generator) -> Ratios:
    found = solve(objective="volume"), solve(), metis(graph, k, objective="vol")
    ours, by_cut, theirs = (antmesh.evaluate(antmesh.Model("", graph), labels).volume for labels in found)
    return {"volume / METIS's": ours / theirs, "the same, minimising the cut": by_cut / theirs}


def migration(graph: Graph, k: int, solve: Solver, random: np.random.Generator) -> Ratios:
    old, load = metis(graph, k), hot(graph, 0.1, 2, random)
    graph = graph._replace(vertex_weights=load)
    fresh = metis(graph, k)
    kept = np.bincount(old * k + fresh, load, k * k).reshape(k, k)
    least = load.sum() - kept[linear_sum_assignment(kept, maximize=True)].sum()
    price = cut_weight(graph, fresh) / least
    found = solve(weights=load, initial=old, migration=price), scotch(graph, k, None, old, price)
    (cut, moved), (their_cut, their_moved) = (
        (cut_weight(graph, new), load[new != old].sum()) for new in found
    )
    return {
        "moved / a fresh METIS's": max(1, moved) / least,
        "cut / a fresh METIS's": cut / cut_weight(graph, fresh),
        "moved / Scotch's": max(1, moved) / max(1, their_moved),
        "cut / Scotch's": cut / their_cut,
        "cut plus price / Scotch's": (cut + price * moved) / (their_cut + price * their_moved),
        "Scotch's heaviest part / the mean": np.bincount(found[1], load).max() * k / load.sum(),
    }


def main() -> None:
    checks = {check.__name__: check for check in (weights, fixed, together, volume, migration)}
    parser = method_parser(__doc__)
    parser.add_argument("sources", nargs="+", help="files, folders or sample names")
    parser.add_argument("-k", type=int, nargs="+", default=[4, 16])
    parser.add_argument("--only", nargs="+", choices=checks, default=list(checks))
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--cpu-time", action="store_true", help="count processor time, for a busy machine")
    arguments = parser.parse_args()
    set_clock(arguments)
    models, settings = list(models_in(arguments.sources)), given_params(arguments)
    print_heading("Demand", "Ratio", "Geometric mean")
    for name in arguments.only:
        ratios = defaultdict(list)
        for model, k in ((model, k) for model in models for k in arguments.k):
            solve = partial(
                labels_of, model, k, arguments.method, time_limit=arguments.time_limit, **settings
            )
            for title, ratio in checks[name](model.graph, k, solve, np.random.default_rng(k)).items():
                ratios[title].append(ratio)
        for title in ratios:
            print_row(name, title, f"{geometric_mean(ratios[title]):.3f}")


def labels_of(*problem: Any, **settings: Any) -> Ints:
    result = antmesh.partition(*problem, **settings)
    assert result.balanced, result.warnings
    return result.labels


if __name__ == "__main__":
    main()
