"""Make the large meshes of the benchmarks: triangles and tetrahedra at about 10k, 100k and 1M.

Gmsh meshes a plate with holes and a bored block, and splits every element to reach the largest size.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import gmsh
import meshio
import numpy as np

occ = gmsh.model.occ

HOLES = [(2, 2, 0.9), (5, 4.2, 1.2), (8, 1.8, 0.7), (8.3, 4.8, 0.4), (1.6, 4.9, 0.5)]


def plate() -> int:
    occ.cut([(2, occ.addRectangle(0, 0, 0, 10, 6.5))], [(2, occ.addDisk(x, y, 0, r, r)) for x, y, r in HOLES])
    return 2


def block() -> int:
    bores = [(3, occ.addCylinder(x, y, 0, 0, 0, 3, radius)) for x, y, radius in HOLES]
    occ.cut([(3, occ.addBox(0, 0, 0, 10, 6.5, 3))], bores)
    return 3


# The shape, the element size, and how many times every element is then split.
RECIPES = {
    "triangles-10k": (plate, 0.1145, 0),
    "triangles-100k": (plate, 0.0358, 0),
    "triangles-1m": (plate, 0.0452, 2),
    "tetrahedra-10k": (block, 0.44, 0),
    "tetrahedra-100k": (block, 0.197, 0),
    "tetrahedra-1m": (block, 0.182, 1),
}


def make(shape: Callable[[], int], size: float, splits: int) -> meshio.Mesh:
    gmsh.initialize()
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeMin", size)
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        dimension = shape()
        occ.synchronize()
        gmsh.model.mesh.generate(dimension)
        for _ in range(splits):
            gmsh.model.mesh.refine()
        tags, points, _ = gmsh.model.mesh.getNodes()
        corners = gmsh.model.mesh.getElements(dimension)[2][0]
    finally:
        gmsh.finalize()
    index = np.empty(int(tags.max()) + 1, np.int32)
    index[tags] = np.arange(len(tags))
    cells = "triangle" if dimension == 2 else "tetra", index[corners].reshape(-1, dimension + 1)
    return meshio.Mesh(points.reshape(-1, 3), [cells])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write the meshes")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for name, recipe in RECIPES.items():
        mesh = make(*recipe)
        meshio.vtk.write(folder / f"{name}.vtk", mesh, fmt_version="4.2")
        print(f"{name}.vtk: {len(mesh.cells[0]):,} elements", flush=True)


if __name__ == "__main__":
    main()
