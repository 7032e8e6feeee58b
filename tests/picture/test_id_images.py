"""Every pixel must show the element that is really there."""

import meshio
import numpy as np
import pytest
from scipy.spatial import Delaunay
from scipy.spatial.transform import Rotation

import antmesh
from antmesh.graph.geometry import geometry_of
from antmesh.picture.camera import Window, opening_window, rotation, whole_window
from antmesh.picture.look import Look
from support.graphs import grid
from support.pictures import block, frame_of, halves, seen, sheet


def pixel_centres(frame):
    (left, right, bottom, top), width, height = frame.raster.camera[:3]
    x = left + (np.arange(width) + 0.5) * (right - left) / width
    return np.stack(np.meshgrid(x, bottom + (np.arange(height) + 0.5) * (top - bottom) / height), axis=-1)


@pytest.mark.parametrize("window", [None, Window(0.1, 0.2, -0.05, 0.05), Window(0.1, 0.100001, 0, 1e-6)])
def test_flat_pixels_agree_with_point_location_at_any_zoom(window):
    points = np.random.default_rng(1).random((300, 2))
    triangles = Delaunay(points).simplices  # All anticlockwise.
    frame = frame_of(
        antmesh.load(meshio.Mesh(points, [("triangle", triangles)])), Look(), (96, 72), window=window
    )
    low, high = points.min(axis=0), points.max(axis=0)
    places = pixel_centres(frame) * (high - low).max() + (low + high) / 2
    corners = points.view(complex)[triangles, 0] - places.view(complex)[..., None]
    inside = ((corners.conj() * np.roll(corners, -1, axis=-1)).imag >= 0).all(axis=-1)
    expected = np.where(inside.any(axis=-1), inside.argmax(axis=-1), -1)
    assert (frame.raster.ids != expected).mean() < 0.001


@pytest.mark.parametrize("shape", ["quad", "triangle"])
def test_a_regular_mesh_of_mixed_winding_has_no_pinholes(shape):
    # Its edges run exactly through the centres of pixels.
    frame = frame_of(sheet(10, 10, shape), Look(), (55, 55), window=Window(-0.55, 0.55, -0.55, 0.55))
    assert (frame.raster.ids[3:-3, 3:-3] >= 0).all()


@pytest.mark.parametrize(
    "place",
    [
        lambda points: points[:, [0, 2, 1]],
        lambda points: points[:, [2, 0, 1]] * 1e-9,
        lambda points: Rotation.from_euler("xyz", [20, 50, 70], degrees=True).apply(points) + 1e6,
    ],
)
def test_a_flat_mesh_in_any_plane_is_seen_face_on_and_undistorted(place):
    model = sheet(6, 3, place=place)
    raster = frame_of(model, Look(), (400, 400)).raster
    assert raster.geometry.flat
    assert raster.areas.min() > 0.9 * raster.areas.max() > 0
    (corner, above, beside), _ = raster.locate(np.array([0, 1, 3]))
    assert np.linalg.norm(above - corner) == pytest.approx(np.linalg.norm(beside - corner))


def test_a_polygon_that_is_not_convex_keeps_to_its_outline():
    corners = [[2, 0], [2, 1], [1, 1], [1, 2], [0, 2], [0, 0]]
    model = antmesh.load(meshio.Mesh(np.array(corners, float), [("polygon", [list(range(6))])]))
    ids = frame_of(model, Look(), (100, 100), window=Window(-0.5, 0.5, -0.5, 0.5)).raster.ids
    assert (ids[50:, 50:] == -1).all() and (ids[:50] == 0).all() and (ids[:, :50] == 0).all()


def test_each_node_of_a_nodal_model_owns_the_area_nearest_to_it():
    frame = frame_of(sheet(4, 4, nodal=True), Look(), (80, 80), window=Window(-0.5, 0.5, -0.5, 0.5))
    x, y = np.moveaxis(np.round(4 * pixel_centres(frame) + 2).astype(int), -1, 0)
    assert np.array_equal(frame.raster.ids, 5 * x + y)


@pytest.mark.parametrize("turn", [(35, 25), (200, -40), (111, 70)])
@pytest.mark.parametrize("depth", [0, 0.5])
def test_solid_pixels_agree_with_ray_casting(turn, depth):
    frame = frame_of(block(4), Look(), (90, 90), turn, axis="z", depth=depth)
    right, up, towards = rotation(False, *turn)
    origins = (pixel_centres(frame) @ [right, up])[:, :, None]
    lows = np.indices((4, 4, 4)).reshape(3, -1).T / 4 - 0.5
    planes = np.array([(lows - origins) / towards, (lows + 0.25 - origins) / towards])
    far, near = planes.min(axis=0).max(axis=-1), planes.max(axis=0).min(axis=-1)
    hit = (far < near) & (lows[:, 2] < 0.5 - depth)
    expected = np.where(hit.any(axis=-1), np.where(hit, near, -9).argmax(axis=-1), -1)
    assert (frame.raster.ids != expected).mean() < 0.001


def test_the_cutting_plane_can_come_from_either_end():
    heights = [
        {v % 4 for v in seen(frame_of(block(4), Look(), axis="z", depth=0.5, flipped=f))} for f in (0, 1)
    ]
    assert heights == [{0, 1}, {2, 3}]


@pytest.mark.parametrize("nodal", [False, True])
def test_cutting_everything_away_leaves_an_empty_picture(nodal):
    assert not seen(frame_of(block(2, nodal=nodal), Look(), depth=1.0))


def test_exploding_opens_the_inner_interface():
    model = block(4)
    inner = {(1 * 4 + y) * 4 + z for y in (1, 2) for z in (1, 2)}
    assert not inner & seen(frame_of(model, Look(halves(model))))
    assert inner & seen(frame_of(model, Look(halves(model)), explode=1.0))


def test_what_is_brought_to_the_front_shows_through_a_solid():
    assert 13 not in seen(frame_of(block(3), Look()))
    assert 13 in seen(frame_of(block(3), Look(front=np.arange(27) == 13)))


@pytest.mark.parametrize("nodal", [False, True])
@pytest.mark.parametrize("height", [0, 1])
def test_every_beam_is_drawn(nodal, height):
    points = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, height]], float)
    model = antmesh.load(meshio.Mesh(points, [("line", [[0, 1], [1, 2], [2, 3]])]), nodal=nodal)
    assert seen(frame_of(model, Look(halves(model)))) == set(range(model.graph.vertex_count))


def test_every_vertex_of_a_graph_is_drawn_where_it_is_located():
    raster = frame_of(grid(6, 7), Look(), (300, 300)).raster
    columns, rows = raster.locate(np.arange(42))[0].round().astype(int).T
    assert raster.ids[rows, columns].tolist() == list(range(42))


def test_a_single_vertex_has_a_picture():
    assert seen(frame_of(grid(1, 1), Look(np.zeros(1, np.int32)))) == {0}


def test_only_a_graded_mesh_opens_zoomed_in():
    graded = geometry_of(sheet(40, 40, place=lambda points: np.sinh((points - [20, 20, 0]) / 2.5)))
    assert opening_window(graded).span < 0.2 * whole_window(graded).span
    even = geometry_of(sheet(40, 40))
    assert opening_window(even) == whole_window(even)
