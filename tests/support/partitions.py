"""Small meshes and partitions whose figures can be worked out on paper."""

from pathlib import Path

import meshio
import numpy as np

import antmesh

INPUTS = Path(__file__).parents[1] / "writing/inputs"


def quad_sheet(rows=4, columns=6):
    """Unit squares row by row, after a block of lines along the bottom edge. It has fields and a set."""
    y, x = np.divmod(np.arange((rows + 1) * (columns + 1)), columns + 1)
    corner = np.flatnonzero((x < columns) & (y < rows))
    quads = np.column_stack([corner, corner + 1, corner + columns + 2, corner + columns + 1])
    lines = quads[:columns, :2]
    return meshio.Mesh(
        np.column_stack([x, y, 0 * x]).astype(float),
        [("line", lines), ("quad", quads)],
        point_data={"height": y.astype(float)},
        cell_data={"cost": [np.zeros(columns), np.arange(len(quads)) + 1.0]},
        cell_sets={"floor": [np.arange(columns), np.array([], int)]},
    )


def two_tetrahedra_as_polyhedra():
    faces = np.array([[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]])
    points = [[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]]
    return meshio.Mesh(
        points, [("polyhedron4", [list(faces), list(faces + 1)])], cell_data={"work": [[1, 2]]}
    )


def stripes():
    """The sheet in three upright stripes, each two squares wide."""
    return antmesh.evaluate(quad_sheet(), np.arange(24) % 6 // 2)


def slabs(model, k):
    """Equal parts from left to right."""
    x = (model.mesh.points if model.nodal else model.mesh.centroids)[:, 0]
    return antmesh.evaluate(model, x.argsort().argsort() * k // len(x))


def dealt(source, k=2, **options):
    """The elements, or nodes, dealt out to the parts in turn."""
    model = antmesh.load(source, **options)
    return antmesh.evaluate(model, np.arange(model.graph.vertex_count) % k)
