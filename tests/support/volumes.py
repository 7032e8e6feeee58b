"""Signed volumes, from the faces that antmesh gives each element."""

import numpy as np


def volumes(mesh):
    sides = mesh.sides
    sizes, places = np.diff(sides.starts), mesh.points[sides.corners]
    following = np.arange(1, len(places) + 1)
    following[sides.starts[1:] - 1] = sides.starts[:-1]
    centres = np.add.reduceat(places, sides.starts[:-1]) / sizes[:, None]
    cones = (np.cross(places, places[following]) * centres.repeat(sizes, axis=0)).sum(axis=1) / 6
    return np.bincount(sides.elements.repeat(sizes), cones)
