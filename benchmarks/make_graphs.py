"""Make two graphs of each of ten kinds, of 50,000 to 1M vertices, as METIS files.

Defaults are chosen on those in `tuning/`. Those in `held-out/` differ in shape and size.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import meshio
import numpy as np
from scipy import sparse

import antmesh
from antmesh.graph.csr import Graph, from_edges, to_matrix, unweighted
from antmesh.graph.generators import random_geometric
from antmesh.writing.metis import write_graph
from make_meshes import block, make, occ, plate


def gear() -> int:
    angles = np.linspace(0, 2 * np.pi, 11, endpoint=False)
    gaps = [(2, occ.addDisk(5 * np.cos(angle), 5 * np.sin(angle), 0, 0.8, 0.8)) for angle in angles]
    occ.cut([(2, occ.addDisk(0, 0, 0, 5, 5))], [*gaps, (2, occ.addDisk(0.7, 0, 0, 1.5, 1))])
    return 2


def knuckle() -> int:
    occ.fuse([(3, occ.addSphere(0, 0, 0, 3))], [(3, occ.addTorus(4, 0, 0, 3, 1.2))])
    return 3


def dual(mesh: meshio.Mesh) -> Graph:
    return antmesh.load(mesh).graph


def nodal(mesh: meshio.Mesh) -> Graph:
    graph = antmesh.load(mesh, nodal=True).graph
    return unweighted(graph.starts, graph.neighbours)


def voxels(shape: tuple[int, int, int], pores: int) -> meshio.Mesh:
    """A block of hexahedra with round pores."""
    random, cells = np.random.default_rng(pores), np.indices(shape).reshape(3, -1).T
    for centre in random.random((pores, 3)) * shape:
        cells = cells[np.linalg.norm(cells - centre, axis=1) > min(shape) / 6]
    corners = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    nodes = np.ravel_multi_index(tuple((cells[:, None] + corners).T), np.add(shape, 1)).T
    used, numbers = np.unique(nodes, return_inverse=True)
    points = np.column_stack(np.unravel_index(used, np.add(shape, 1))).astype(float)
    return meshio.Mesh(points, [("hexahedron", numbers.reshape(-1, 8))])


def assembly(bodies: int, largest: int) -> Graph:
    """Loose bodies of very unequal sizes."""
    sizes = largest / np.arange(1, bodies + 1) ** 0.9
    graphs = [random_geometric(int(size), 9, seed).graph for seed, size in enumerate(sizes, bodies)]
    matrix = sparse.block_diag([to_matrix(graph) for graph in graphs], "csr")
    return unweighted(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32))


def with_hubs(count: int, edges: int) -> Graph:
    """Degrees follow a power law, and most edges are short on a ring, as in a circuit."""
    random = np.random.default_rng(count)
    pull = random.pareto(1.6, count) + 1
    first = random.choice(count, edges, p=pull / pull.sum())
    second = (first + np.ceil(12 * random.pareto(0.8, edges)) * random.choice([-1, 1], edges)) % count
    return unweighted(*from_edges(count, first, second)[:2])


Recipe = Callable[[], Graph]
KINDS: dict[str, tuple[Recipe, Recipe]] = {
    "triangles-dual": (lambda: dual(make(plate, 0.0358, 0)), lambda: dual(make(gear, 0.046, 1))),
    "triangles-nodal": (lambda: nodal(make(plate, 0.0452, 1)), lambda: nodal(make(gear, 0.034, 0))),
    "tetrahedra-dual": (lambda: dual(make(block, 0.197, 0)), lambda: dual(make(knuckle, 0.15, 0))),
    "tetrahedra-nodal": (lambda: nodal(make(block, 0.182, 1)), lambda: nodal(make(knuckle, 0.145, 0))),
    "hexahedra-dual": (lambda: dual(voxels((70, 50, 40), 12)), lambda: dual(voxels((110, 60, 55), 30))),
    "hexahedra-nodal": (lambda: nodal(voxels((60, 36, 30), 8)), lambda: nodal(voxels((50, 50, 48), 20))),
    "geometric": (
        lambda: random_geometric(60_000, 30, 1).graph,
        lambda: random_geometric(200_000, 14, 2).graph,
    ),
    "pieces": (lambda: assembly(40, 14_000), lambda: assembly(150, 22_000)),
    "hubs": (lambda: with_hubs(60_000, 300_000), lambda: with_hubs(120_000, 450_000)),
    "million": (lambda: dual(make(block, 0.182, 1)), lambda: dual(make(knuckle, 0.19, 1))),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write the graphs")
    folder = parser.parse_args().folder
    for kind, recipes in KINDS.items():
        for half, recipe in zip(("tuning", "held-out"), recipes, strict=True):
            graph, path = recipe(), folder / half / f"{kind}.graph"
            path.parent.mkdir(parents=True, exist_ok=True)
            write_graph(path, graph)
            print(f"{path}: {graph.vertex_count:,} vertices, {graph.edge_count:,} edges", flush=True)


if __name__ == "__main__":
    main()
