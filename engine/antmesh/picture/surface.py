"""What is exposed of a model once it is cut open or pulled apart, as triangles or segments."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Bools, Floats, Ints, Longs
from antmesh.compiled.jit import kernel
from antmesh.graph.geometry import Geometry
from antmesh.picture.triangles import triangulate

_NEAR_SIDE = {"x": 1, "y": -1, "z": 1}
"""The end of each axis that faces the opening view, and so is cut away first."""


class Cutaway(NamedTuple):
    axis: str = "y"
    depth: float = 0.0
    """How much of the model's extent along the axis is removed, from 0 to 1."""
    flipped: bool = False
    explode: float = 0.0
    """How far the parts are pulled apart, from 0 to 1."""


class Surface(NamedTuple):
    points: Floats
    corners: Ints
    """Three rows of `points` for each piece. A segment repeats its end, and a dot its one point."""
    vertices: Ints
    """The graph vertex that colours each piece."""
    faces: Ints
    """Pieces of one face of the mesh share a number, and have no edge between them."""
    groups: Ints
    """The row of `shifts` that moves each piece."""
    shifts: Floats
    scale: float
    """A piece is drawn at `scale * points + shifts[group]`. Odd groups go behind all even ones."""
    vertex_groups: Ints
    """The group of each graph vertex, or -1 if it is cut away."""

    def moved(self, places: Floats, vertices: Ints | Longs) -> Floats:
        return self.scale * places[vertices] + self.shifts[self.vertex_groups[vertices]]


def expose(geometry: Geometry, cutaway: Cutaway, labels: Ints | None, front: Bools | None) -> Surface:
    groups, shifts, scale = _grouped(geometry, cutaway.explode, labels, front)
    kept = _kept(geometry, geometry.places, cutaway)
    vertex_groups = np.where(kept, groups, np.int32(-1))
    if geometry.kind == "solid":
        points, corners, vertices, faces, piece_groups = _solid(geometry, cutaway, groups)
    else:
        points, corners, vertices, faces = _pieces(geometry)
        if not kept.all():
            corners, vertices, faces = (array[kept[vertices]] for array in (corners, vertices, faces))
        piece_groups = groups[vertices]
    return Surface(points, corners, vertices, faces, piece_groups, shifts, scale, vertex_groups)


def _grouped(
    geometry: Geometry, explode: float, labels: Ints | None, front: Bools | None
) -> tuple[Ints, Floats, float]:
    """Vertices that move together. Parts shrink about their centres, so that all stay in view."""
    groups, centres, scale = np.zeros(len(geometry.places), np.int32), np.zeros((1, 3)), 1.0
    if explode and labels is not None:
        groups, scale = labels + 1, 1 / (1 + explode)
        sums = np.column_stack([np.bincount(groups, axis) for axis in geometry.places.T])
        centres = sums / np.maximum(np.bincount(groups), 1)[:, None]
    groups = 2 * groups if front is None else 2 * groups + ~front
    return groups.astype(np.int32), np.repeat((1 - scale) * centres, 2, axis=0), scale


def _kept(geometry: Geometry, places: Floats, cutaway: Cutaway) -> Bools:
    """Whole elements stay or go, so that every face on the plane belongs to one part."""
    if geometry.flat or not cutaway.depth:
        return np.ones(len(places), np.bool_)
    axis = "xyz".index(cutaway.axis)
    sign = _NEAR_SIDE[cutaway.axis] * (-1 if cutaway.flipped else 1)
    reach = np.abs(geometry.points[geometry.used, axis]).max()
    return sign * places[:, axis] <= reach * (1 - 2 * cutaway.depth)


def _pieces(geometry: Geometry) -> tuple[Floats, Ints, Ints, Ints]:
    if geometry.mesh is None:
        vertices = np.arange(len(geometry.places), dtype=np.int32)
        return geometry.points, np.column_stack([vertices] * 3), vertices, vertices
    starts, nodes = geometry.mesh.corners
    elements = np.arange(len(starts) - 1, dtype=np.int32)
    if geometry.kind == "beams" and not geometry.nodal:
        return geometry.points, np.ascontiguousarray(nodes.reshape(-1, 2)[:, [0, 1, 1]]), elements, elements
    if geometry.kind == "beams":
        faces = np.repeat(elements, 2)
        middles = faces + np.int32(len(geometry.points))
        points = np.concatenate([geometry.points, geometry.element_places])
        return points, np.column_stack([nodes, middles, middles]), nodes, faces
    if geometry.nodal:
        return _round_nodes(geometry.points, starts, nodes, elements)
    corners, faces = triangulate(geometry.points, starts, nodes, elements)
    return geometry.points, corners, faces, faces


def _solid(geometry: Geometry, cutaway: Cutaway, groups: Ints) -> tuple[Floats, Ints, Ints, Ints, Ints]:
    assert geometry.mesh is not None
    sides = geometry.mesh.sides
    if geometry.nodal:
        starts, nodes = geometry.mesh.corners
        behind = np.minimum.reduceat(groups[nodes] & 1, starts[:-1])
        groups = (groups[nodes[starts[:-1]]] & ~1) | behind
    groups = np.where(_kept(geometry, geometry.element_places, cutaway), groups, -1).astype(np.int32)
    chosen = _open_sides(sides.element_starts, sides.across, groups)
    if geometry.nodal:
        points, corners, vertices, faces = _round_nodes(geometry.points, sides.starts, sides.corners, chosen)
    else:
        corners, faces = triangulate(geometry.points, sides.starts, sides.corners, chosen)
        points, vertices = geometry.points, sides.elements[faces]
    return points, corners, vertices, faces, groups[sides.elements[faces]]


@kernel
def _open_sides(element_starts: Longs, across: Ints, groups: Ints) -> Ints:
    """The sides that have nothing of their own group across them."""
    chosen, count = np.empty(len(across), np.int32), 0
    for element in range(len(groups)):
        if groups[element] >= 0:
            for side in range(element_starts[element], element_starts[element + 1]):
                if across[side] < 0 or groups[across[side]] != groups[element]:
                    chosen[count] = side
                    count += 1
    return chosen[:count].copy()


def _round_nodes(points: Floats, starts: Longs, nodes: Ints, chosen: Ints) -> tuple[Floats, Ints, Ints, Ints]:
    """Give each corner of a face the share between it, the middles of its edges and the face's centre."""
    if not len(chosen):
        return points, np.empty((0, 3), np.int32), chosen, chosen
    sizes = starts[chosen + 1] - starts[chosen]
    firsts = np.cumsum(sizes) - sizes
    face = np.repeat(np.arange(len(chosen)), sizes)
    step = np.arange(len(face)) - firsts[face]
    corner = nodes[starts[chosen][face] + step]
    following, previous = (firsts[face] + (step + turn) % sizes[face] for turn in (1, -1))
    middles = (points[corner] + points[corner[following]]) / 2
    centres = np.add.reduceat(points[corner], firsts) / sizes[:, None]
    centre = len(points) + len(middles) + face
    halves = corner, len(points) + np.arange(len(face)), centre, corner, centre, len(points) + previous
    corners = np.column_stack(halves).astype(np.int32).reshape(-1, 3)
    return np.concatenate([points, middles, centres]), corners, corner.repeat(2), chosen[face].repeat(2)
