"""Build the dual graphs of meshes of triangles or tetrahedra, beside METIS's m2gmetis.

Both times are processor time, and neither includes reading or writing files.
Ours includes checking the cells.
"""

import argparse
import re
import shutil
import subprocess
import tempfile
import time
import tracemalloc
from pathlib import Path
from typing import Any

import numpy as np

import antmesh
from antmesh.graph.csr import Graph, to_matrix
from antmesh.graph.dual import dual_graph
from antmesh.mesh.building import build_mesh
from antmesh.mesh.elements import Mesh
from common import models_in, print_heading, print_row

REPEATS = 3


def our_seconds(source: Any) -> float:
    started = time.process_time()
    dual_graph(build_mesh(source))
    return time.process_time() - started


def our_peak_bytes(source: Any) -> int:
    """numba allocates through Python, so this counts the kernels' arrays too."""
    tracemalloc.start()
    dual_graph(build_mesh(source))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def run_m2gmetis(mesh: Mesh) -> tuple[float, Graph]:
    """The least of its own compute times, and its graph."""
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder, "given.mesh"), Path(folder, "made.graph")
        corners = mesh.blocks[0].corners
        np.savetxt(given, corners + 1, "%d", header=str(len(corners)), comments="")
        command = ["m2gmetis", "-gtype=dual", f"-ncommon={mesh.dimension}", str(given), str(made)]
        reports = "".join(subprocess.check_output(command, text=True) for _ in range(REPEATS))
        return min(map(float, re.findall(r"Partitioning:\s+([\d.]+)", reports))), antmesh.load(made).graph


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("meshes", nargs="+", help="files or folders; make_meshes.py makes some")
    arguments = parser.parse_args()
    if shutil.which("m2gmetis") is None:
        parser.error("m2gmetis is not on PATH. Debian's package is metis.")
    print_heading(
        "Mesh",
        "Elements",
        "antmesh (s)",
        "m2gmetis (s)",
        "Ratio",
        "ns an element",
        "Bytes an element",
        "Same graph",
    )
    for model in models_in(arguments.meshes):
        mesh = model.mesh
        if mesh is None or {block.shape for block in mesh.blocks} not in ({"triangle"}, {"tetra"}):
            continue
        ours, count = min(our_seconds(mesh.source) for _ in range(REPEATS)), mesh.element_count
        theirs, graph = run_m2gmetis(mesh)
        print_row(
            model.name,
            f"{count:,}",
            f"{ours:.3f}",
            f"{theirs:.3f}",
            f"{ours / max(theirs, 0.001):.2f}",
            round(1e9 * ours / count),
            our_peak_bytes(mesh.source) // count,
            "yes" if (to_matrix(model.graph) != to_matrix(graph)).nnz == 0 else "NO",
        )


if __name__ == "__main__":
    main()
