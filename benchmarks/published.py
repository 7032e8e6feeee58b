"""Our cuts beside a paper's, on the METIS files of the paper's graphs in a folder."""

import argparse
import statistics
import tomllib
from pathlib import Path

import antmesh
from common import print_heading, print_row

TABLES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("folder", type=Path, help="holds 3elt.graph and so on; missing graphs are left out")
    parser.add_argument("--method", help="another method than the table's own")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth case")
    arguments = parser.parse_args()
    table = TABLES[arguments.table]
    cases = [
        (path, int(k), float(imbalance), cut)
        for imbalance, graphs in table["cuts"].items()
        for name, cuts in graphs.items()
        for k, cut in cuts.items()
        if (path := arguments.folder / f"{name}.graph").exists()
    ]
    if not cases:
        parser.error(f"{arguments.folder} holds none of this table's graphs")
    method, seconds, ratios = arguments.method or table["method"], table.get("seconds"), []
    print_heading("Graph", "k", "Imbalance", "Paper", "Ours", "Ratio", "Balanced")
    for path, k, imbalance, published in cases[:: arguments.every]:
        model = antmesh.load(path)
        results = [
            antmesh.partition(model, k, method, imbalance=imbalance, seed=seed, time_limit=seconds)
            for seed in range(1, table["runs"] + 1)
        ]
        cuts, balanced = [result.cut for result in results], all(result.balanced for result in results)
        cut = min(cuts) if table["summary"] == "best" else statistics.mean(cuts)
        ratios.append(cut / published)
        print_row(path.stem, k, imbalance, published, f"{cut:g}", f"{ratios[-1]:.3f}", balanced)
    print(f"\nGeometric mean of {len(ratios)} ratios: {statistics.geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    main()
