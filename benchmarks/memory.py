"""The peak memory of `antmesh partition` on METIS graph files, against gpmetis's. Linux only."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from common import print_heading, print_row


def peak_megabytes(*command: object) -> float:
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed.")
    return usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("-k", type=int, default=32)
    arguments = parser.parse_args()
    ours = sys.executable, "-m", "antmesh", "partition", "--method", "multilevel", "-k", arguments.k
    floor = min(peak_megabytes(*ours, "grid") for _ in range(2))
    print_heading("Graph", "MB", "gpmetis", "Ratio", f"Without the {floor:.0f} MB of a tiny graph")
    for graph in arguments.graphs:
        with tempfile.TemporaryDirectory() as folder:  # gpmetis writes beside its input.
            theirs = peak_megabytes("gpmetis", shutil.copy(graph, folder), arguments.k)
        peak = peak_megabytes(*ours, graph)
        print_row(
            graph.name,
            f"{peak:.0f}",
            f"{theirs:.0f}",
            f"{peak / theirs:.2f}",
            f"{(peak - floor) / theirs:.2f}",
        )


if __name__ == "__main__":
    main()
