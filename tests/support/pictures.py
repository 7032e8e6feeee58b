"""Small meshes whose pictures can be predicted, and ways to read a frame."""

import meshio
import numpy as np

import antmesh
from antmesh.picture.camera import Camera, opening_window
from antmesh.picture.painter import Painter
from antmesh.picture.palette import LIGHT
from antmesh.picture.surface import Cutaway


def sheet(columns, rows, shape="quad", place=lambda points: points, **options):
    """Unit squares, column by column. As triangles, each is split in two, one of them wound the other way."""
    x, y = np.meshgrid(np.arange(columns + 1.0), np.arange(rows + 1.0), indexing="ij")
    nodes = np.arange(x.size).reshape(x.shape)
    quads = np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=-1).reshape(-1, 4)
    cells = quads if shape == "quad" else quads[:, [0, 1, 2, 0, 3, 2]].reshape(-1, 3)
    points = place(np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()]))
    return antmesh.load(meshio.Mesh(points, [(shape, cells)]), **options)


def block(size, **options):
    """A cube of unit hexahedra; element (x, y, z) is number (x * size + y) * size + z."""
    nodes = np.arange((size + 1) ** 3).reshape([size + 1] * 3)
    steps = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
    corners = [nodes[x : x + size, y : y + size, z : z + size].ravel() for x, y, z in steps]
    points = np.indices(nodes.shape, float).reshape(3, -1).T
    return antmesh.load(meshio.Mesh(points, [("hexahedron", np.column_stack(corners))]), **options)


def halves(model):
    return (np.arange(model.graph.vertex_count) >= model.graph.vertex_count // 2).astype(np.int32)


def frame_of(model, look, size=(200, 200), turn=(35, 25), window=None, **cutaway):
    painter = Painter(model)
    window = (window or opening_window(painter.geometry, *turn)).shaped(*size)
    return painter.frame(look, Camera(window, *size, *turn), Cutaway(**cutaway), LIGHT)


def seen(frame):
    return set(np.unique(frame.raster.ids).tolist()) - {-1}


def colour_of(frame, vertex):
    """The colour, under the overlay, where a vertex is drawn."""
    (place,), (visible,) = frame.raster.locate(np.array([vertex]))
    assert visible
    column, row = place.round().astype(int)
    return "#" + frame.swatches.rgb[frame.image[row, column]].tobytes().hex()
