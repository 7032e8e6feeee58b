"""One viewport of a surface as images: which vertex each pixel shows, and how it is lit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from antmesh.arrays import Bools, Floats, Ints, Longs
from antmesh.graph.csr import Graph, edge_sources
from antmesh.graph.geometry import Geometry
from antmesh.picture.aggregate import segment_ids, triangle_ids
from antmesh.picture.camera import Camera
from antmesh.picture.seams import Shades, differing, find_crossings, find_silhouette
from antmesh.picture.surface import Surface
from antmesh.picture.zbuffer import FAR, draw_rods, draw_triangles, place_triangles

_LAMP = np.array([-0.38, 0.62, 0.69])
_STEP = 5
"""The jump in nearness between two pixels that makes a silhouette."""
_BEAM_RADIUS = 3.0


@dataclass(frozen=True, eq=False)
class Raster:
    """Images are indexed [row from the bottom, column]."""

    geometry: Geometry
    surface: Surface
    camera: Camera
    ids: Ints
    """The graph vertex that each pixel shows, or -1."""
    faces: Ints
    sizes: Shades
    """How many pixels thick the face at each pixel is."""
    crossings: Shades
    silhouette: Bools
    shade: Shades | None = None
    """How much darker than its colour each pixel is lit."""
    cover: Floats | None = None
    """For lines, how much of each pixel they cover."""
    far_ends: Ints | None = None
    """Where a pixel shows the edge of a graph, the vertex at its other end."""

    @cached_property
    def covered(self) -> int:
        return int(np.count_nonzero(self.ids >= 0))

    @cached_property
    def rim(self) -> Bools:
        """The seams between the model and the paper."""
        return differing(self.ids >= 0)

    @cached_property
    def areas(self) -> Longs:
        """How many pixels each graph vertex has."""
        return np.bincount(self.ids.ravel() + 1, minlength=len(self.geometry.places) + 1)[1:]

    @staticmethod
    def patch(image: Ints, column: int, row: int, reach: int) -> Ints:
        """The square of an image round a pixel, with -1 for what lies outside."""
        rows, columns = (np.arange(middle - reach, middle + reach + 1) for middle in (row, column))
        near_rows, near_columns = rows.clip(0, image.shape[0] - 1), columns.clip(0, image.shape[1] - 1)
        inside = (rows == near_rows)[:, None] & (columns == near_columns)
        return np.where(inside, image[np.ix_(near_rows, near_columns)], np.int32(-1))

    def vertex_at(self, column: int, row: int, reach: int = 4) -> int:
        """The vertex at a pixel or, failing that, the nearest within reach; -1 if there is none."""
        patch = self.patch(self.ids, column, row, reach)
        rows, columns = np.nonzero(patch >= 0)
        if not len(rows):
            return -1
        nearest = np.hypot(rows - reach, columns - reach).argmin()
        return int(patch[rows[nearest], columns[nearest]])

    def locate(self, vertices: Ints | Longs) -> tuple[Floats, Bools]:
        """The column and row of each vertex, and whether it can be seen."""
        geometry = self.geometry
        if geometry.flat or geometry.kind in ("graph", "beams"):
            pixels = self.camera.pixels(self.surface.moved(geometry.places, vertices), geometry.flat)
            return pixels[:, :2], self.surface.vertex_groups[vertices] >= 0
        # The centre of a solid element is hidden, so the middle of what shows of it stands in.
        return self._middles[vertices], self.areas[vertices] > 0

    @cached_property
    def _middles(self) -> Floats:
        rows, columns = np.nonzero(self.ids >= 0)
        sums = [np.bincount(self.ids[rows, columns], axis, len(self.areas)) for axis in (columns, rows)]
        return np.column_stack(sums) / np.maximum(self.areas, 1)[:, None]


def rasterize(geometry: Geometry, graph: Graph, surface: Surface, camera: Camera) -> Raster:
    matrix = camera.matrix(geometry.flat)
    pixels = camera.pixels(surface.scale * surface.points, geometry.flat)
    shifts = surface.shifts @ matrix[:, :3].T
    shifts[1::2, 2] -= 8 * np.linalg.norm(matrix[2])  # Farther than the model is deep.
    if geometry.kind in ("shell", "solid"):
        return _faces(geometry, surface, camera, pixels, shifts)
    ends = pixels[surface.corners[:, :2]] + shifts[surface.groups, None]
    if geometry.kind == "beams":
        return _beams(geometry, surface, camera, ends)
    return _graph(geometry, graph, surface, camera, ends)


def _by_pixel(values: np.ndarray, hits: Ints, missing: float) -> np.ndarray:
    return np.append(values, values.dtype.type(missing)).take(hits)


def _blank(camera: Camera) -> tuple[Ints, Floats]:
    shape = camera.height, camera.width
    return np.full(shape, -1, np.int32), np.full(shape, FAR)


def _faces(geometry: Geometry, surface: Surface, camera: Camera, pixels: Floats, shifts: Floats) -> Raster:
    width, height = camera.width, camera.height
    triangles, kept = place_triangles(pixels, surface.corners, surface.groups, shifts, width, height)
    (x, y, z), (u, v, w) = ((triangles[:, corner] - triangles[:, 0]).T for corner in (1, 2))
    normals = np.array([z * v - y * w, x * w - z * u, y * u - x * v])
    silhouette = np.zeros((2, height, width), np.bool_)
    if geometry.flat:
        hits = triangle_ids(triangles, width, height)
    else:
        hits, nearness = _blank(camera)
        draw_triangles(triangles, hits, nearness)
        slopes = np.append(np.hypot(normals[0], normals[1]) / normals[2], 0)
        find_silhouette(hits, nearness, slopes, _STEP * camera.ratio, silhouette)
    longest = np.sqrt(np.maximum(np.maximum(x * x + y * y, u * u + v * v), (x - u) ** 2 + (y - v) ** 2))
    sizes = normals[2] / longest * (3 if geometry.nodal else 1)
    behind = (surface.groups[kept] & 1).astype(np.bool_)
    shade = None if geometry.flat else _by_pixel(_shade(normals, behind), hits, 0)
    ids, faces = _by_pixel(surface.vertices[kept], hits, -1), _by_pixel(surface.faces[kept], hits, -1)
    sizes = _by_pixel(np.where(behind, 0, sizes).astype(np.float32), hits, 0)
    crossings = find_crossings(triangles, hits)
    return Raster(geometry, surface, camera, ids, faces, sizes, crossings, silhouette, shade)


def _shade(normals: Floats, behind: Bools) -> Shades:
    """A lamp above the viewer's left shoulder, and a weaker one at the eye."""
    normals = normals / np.sqrt((normals**2).sum(axis=0))
    lit = 0.5 + 0.4 * np.maximum(np.einsum("i,ij->j", _LAMP, normals), 0) + 0.16 * normals[2]
    return (np.maximum(1 - lit, 0) * np.where(behind, 0.3, 1)).astype(np.float32)


def _rods(camera: Camera, ends: Floats, radii: Floats) -> tuple[Ints, Floats, Shades, Bools]:
    hits, nearness = _blank(camera)
    cover = np.zeros_like(nearness)
    draw_rods(np.ascontiguousarray(ends), radii, hits, nearness, cover)
    return hits, cover, np.full((2, *hits.shape), 0.5, np.float32), np.zeros((2, *hits.shape), np.bool_)


def _beams(geometry: Geometry, surface: Surface, camera: Camera, ends: Floats) -> Raster:
    lengths = np.hypot(*(ends[:, 1, :2] - ends[:, 0, :2]).T).astype(np.float32)
    hits, cover, crossings, silhouette = _rods(camera, ends, np.full(len(ends), _BEAM_RADIUS * camera.ratio))
    ids, faces = _by_pixel(surface.vertices, hits, -1), _by_pixel(surface.faces, hits, -1)
    sizes = _by_pixel(lengths, hits, 0)
    return Raster(geometry, surface, camera, ids, faces, sizes, crossings, silhouette, cover=cover)


def _graph(geometry: Geometry, graph: Graph, surface: Surface, camera: Camera, ends: Floats) -> Raster:
    """Vertices are dots, and each half of an edge belongs to the vertex at its end."""
    places = np.zeros((graph.vertex_count, 3))
    places[surface.vertices] = ends[:, 0]
    first, second = edges_among(graph, surface.vertex_groups >= 0)
    if not geometry.flat:
        order = np.argsort(places[first, 2] + places[second, 2])
        first, second = first[order], second[order]
    lines, line_cover = segment_ids(places[first], places[second], camera.width, camera.height)
    rows, columns = np.nonzero(lines >= 0)
    pair = np.array([first, second])[:, lines[rows, columns]]
    gaps = np.hypot(places[pair, 0] - columns, places[pair, 1] - rows)
    pair = np.where(gaps[0] <= gaps[1], pair, pair[::-1])
    radii = _dot_radii(places, first, second, camera)[surface.vertices]
    dots, cover, crossings, silhouette = _rods(camera, ends, radii)
    ids, far_ends = np.full((2, *dots.shape), -1, np.int32)
    ids[rows, columns], far_ends[rows, columns] = pair
    on_dot = cover > 0.5 * line_cover
    ids[on_dot], far_ends[on_dot] = surface.vertices[dots[on_dot]], -1
    cover, sizes = np.maximum(cover, 0.6 * line_cover), np.zeros(dots.shape, np.float32)
    return Raster(geometry, surface, camera, ids, ids, sizes, crossings, silhouette, None, cover, far_ends)


def edges_among(graph: Graph, chosen: Bools) -> tuple[Ints, Ints]:
    """Each edge between two chosen vertices, once."""
    first, second = edge_sources(graph), graph.neighbours
    wanted = (first < second) & chosen[first] & chosen[second]
    return first[wanted], second[wanted]


def _dot_radii(places: Floats, first: Ints, second: Ints, camera: Camera) -> Floats:
    """As large as each vertex's own edges, and the crowd in the picture, leave room for."""
    ends = np.append(first, second)
    lengths = np.tile(np.hypot(*(places[first, :2] - places[second, :2]).T), 2)
    degrees = np.bincount(ends, minlength=len(places))
    in_view = ((places[:, :2] >= 0) & (places[:, :2] < (camera.width, camera.height))).all(axis=1)
    room = np.sqrt(camera.width * camera.height / max(int(in_view.sum()), 1))
    spacing = np.where(degrees, np.bincount(ends, lengths, len(places)) / np.maximum(degrees, 1), room)
    return np.clip(np.minimum(0.3 * spacing, 0.22 * room), 0.8 * camera.ratio, 7 * camera.ratio)
