"""Colours, outlines and symbols."""

from itertools import combinations

import numpy as np
import pytest

import antmesh
from antmesh.picture import palette, portrait
from antmesh.picture.camera import Camera, Window
from antmesh.picture.focus import focused, selection_at
from antmesh.picture.look import ACCENTED, Look, Marks
from antmesh.picture.painter import Painter
from antmesh.picture.palette import ACCENT, HEAT, LIGHT, part_colour, part_rgb
from antmesh.picture.surface import Cutaway
from antmesh.picture.trails import trail_pixels
from antmesh.reading.samples import SAMPLES
from support.graphs import grid
from support.pictures import block, colour_of, frame_of, halves, sheet

WHOLE = Window(-0.5, 0.5, -0.5, 0.5)
# Machado, Oliveira and Fernandes (2009), at full severity.
COLOUR_BLINDNESS = {
    "none": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def ink_of(frame):
    return frame.image % frame.swatches.inks / (frame.swatches.inks - 1)


def count_colour(frame, colour):
    return np.count_nonzero((frame.swatches.rgb[frame.image] == palette.to_rgb(colour)).all(axis=-1))


@pytest.mark.parametrize("kind", COLOUR_BLINDNESS)
def test_the_first_eight_colours_are_distinct_to_the_colour_blind(kind):
    light = palette.linear_light(palette.part_rgb(8)) @ np.transpose(COLOUR_BLINDNESS[kind])
    assert min(np.linalg.norm(a - b) for a, b in combinations(palette.oklab(light.clip(0, 1)), 2)) > 0.07


def test_a_part_keeps_its_colour_however_many_parts_there_are():
    colours = palette.part_colours(256)
    assert len(set(colours)) == 256 and ACCENT not in colours
    assert palette.part_colours(5) == colours[:5] and part_colour(40) == colours[40] == part_colour(296)


@pytest.mark.parametrize("k", [2, 9, 64, 300])
def test_each_element_has_its_parts_colour(k):
    model, labels = sheet(20, 20), (np.arange(400) % (k + 1) - 1).astype(np.int32)
    frame = frame_of(model, Look(labels), (400, 400))
    expected = [part_colour(part) if part >= 0 else LIGHT.unowned for part in labels]
    assert [colour_of(frame, element) for element in range(400)] == expected
    assert frame.image.dtype == (np.uint8 if k <= 64 else np.uint16)


def test_the_cut_is_drawn_where_it_runs_to_a_fraction_of_a_pixel():
    model = sheet(4, 4, "triangle")
    for shift in np.linspace(0, 0.01, 5):
        window = Window(-0.5 + shift, 0.5 + shift, -0.5, 0.5)
        ink = ink_of(frame_of(model, Look(halves(model)), (100, 100), window=window))[40]
        assert np.average(np.arange(100), weights=ink) == pytest.approx(49.5 - 100 * shift, abs=0.1)
        assert np.count_nonzero(ink) <= 4


def test_element_edges_appear_only_when_elements_are_large():
    model = sheet(100, 100)
    far, near = (frame_of(model, Look(), window=WHOLE.resized(span, span)) for span in (1, 0.1))
    assert not far.overlay[5:-5, 5:-5].any()
    assert 0.05 < (near.overlay > 0).mean() < 0.25
    assert not frame_of(model, Look(edges=False), window=WHOLE.resized(0.1, 0.1)).overlay.any()


def test_clusters_are_outlined_more_strongly_than_elements():
    model = sheet(4, 4)
    row = frame_of(model, Look(clusters=halves(model)), window=WHOLE).overlay[75].astype(int)
    assert row[98:102].sum() > 2 * row[48:52].sum() > 0


def test_fills_strength_and_values_replace_or_fade_the_colours():
    model, labels = sheet(2, 1), np.array([0, 1], np.int32)
    filled = frame_of(model, Look(labels, fills=np.array([ACCENTED, 5])))
    assert [colour_of(filled, 0), colour_of(filled, 1)] == [ACCENT, part_colour(5)]
    faded = frame_of(model, Look(labels, strength=np.array([1, 0])))
    assert colour_of(faded, 0) == part_colour(0) and palette.to_rgb(colour_of(faded, 1)).min() > 210
    heated = frame_of(model, Look(labels, values=np.array([1, np.nan])))
    assert [colour_of(heated, 0), colour_of(heated, 1)] == [HEAT[-1], LIGHT.unowned]


def test_marks_sit_on_their_vertices_unless_those_are_hidden():
    frame = frame_of(sheet(3, 3), Look(marks=(Marks(np.array([4]), np.array([9]), radius=4),)))
    assert [colour_of(frame, 4), colour_of(frame, 5)] == [part_colour(9), LIGHT.unowned]
    on_corner, inside = (frame_of(block(3), Look(marks=(Marks(np.array([v]), radius=4),))) for v in (20, 13))
    assert count_colour(on_corner, ACCENT) > 20 and count_colour(inside, ACCENT) == 0


def test_scattered_marks_of_one_vertex_can_be_counted():
    one, five = (Look(marks=(Marks(np.full(count, 4), radius=4, scatter=True),)) for count in (1, 5))
    assert count_colour(frame_of(sheet(3, 3), five), ACCENT) > 4 * count_colour(
        frame_of(sheet(3, 3), one), ACCENT
    )


def test_graph_layers_cross_the_cut_between_centres():
    model = sheet(2, 1)
    plain, layered = (
        frame_of(model, Look(halves(model), graph=on, cut_edges=on), (201, 101)) for on in (False, True)
    )
    assert plain.overlay[50, 75] == 0 < layered.overlay[50, 75]
    assert count_colour(plain, ACCENT) == 0 and count_colour(layered, ACCENT) > 100


def test_a_graph_shows_its_cut_edges_and_no_others_in_the_text_colour():
    model = grid(4, 4)
    assert count_colour(frame_of(model, Look(np.zeros(16, np.int32))), LIGHT.text) == 0
    assert count_colour(frame_of(model, Look(halves(model))), LIGHT.text) > 100


def test_isolating_ranks_the_part_its_halo_its_neighbours_and_the_rest():
    model, labels = sheet(9, 1), np.repeat(np.arange(3, dtype=np.int32), 3)
    look = focused(Look(labels), model.graph, (0,), depth=2)
    assert look.strength[2] > look.strength[3] > look.strength[4] > look.strength[5] > look.strength[6]
    assert look.fills.tolist() == [0, 0, 0, 1, 1, 1, -1, -1, -1]
    assert look.front.tolist() == [True] * 5 + [False] * 4


def test_only_the_chosen_interface_is_highlighted():
    model, labels = sheet(3, 3), np.repeat(np.arange(3, dtype=np.int32), 3)
    frame = frame_of(model, focused(Look(labels), model.graph, (1, 2)), (90, 90), window=WHOLE)
    columns = np.nonzero((frame.swatches.rgb[frame.image] == palette.to_rgb(ACCENT)).all(axis=-1))[1]
    assert len(columns) >= 90 and set(columns) <= set(range(58, 62))


def test_a_click_means_a_part_an_interface_or_nothing():
    model = sheet(4, 2)
    raster = frame_of(model, Look(), window=WHOLE).raster
    clicks = [(30, 100), (170, 100), (101, 80), (100, 10), (-50, 100)]
    meant = [selection_at(raster, model.graph, halves(model), *pixel) for pixel in clicks]
    assert meant == [(0,), (1,), (0, 1), (), ()]


def test_a_new_partition_reuses_the_id_image_and_a_new_window_does_not():
    model = sheet(4, 4)
    painter, camera = Painter(model), Camera(WHOLE, 50, 50)
    first, second = (
        painter.frame(Look(labels), camera, Cutaway(), LIGHT) for labels in (None, halves(model))
    )
    assert second.raster is first.raster and second.overlay is first.overlay
    assert not np.array_equal(first.image, second.image)
    assert painter.frame(Look(), camera._replace(width=60), Cutaway(), LIGHT).raster is not first.raster


def test_a_portrait_is_upright():
    model = sheet(1, 2)
    image = portrait(model, [0, 1], 100, 200)
    assert [image.getpixel((50, row)) for row in (150, 50)] == list(map(tuple, palette.part_rgb(2).tolist()))


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_has_a_portrait_that_fills_the_picture(name):
    model = antmesh.load(name)
    rows, columns = np.nonzero((np.asarray(portrait(model, halves(model), 320, 240)) < 250).any(axis=-1))
    assert max(np.ptp(rows) / 240, np.ptp(columns) / 320) > 0.85


def test_a_trail_joins_the_cells_that_one_colony_leads():
    trails = np.ones((2, 1, 4), np.float32)
    trails[0, 0, :2], trails[1, 0, 2] = (30, 5), 30
    road = trail_pixels(trails)[2]
    strong, faint = (int(255 * (share**2 / 1.7) ** 0.7) for share in (1, np.log(5) / np.log(30)))
    assert road[:, 3].tolist() == [0, *[strong] * 3, *[faint] * 5, 0, 0, *[strong] * 3, *[0] * 6]
    assert np.array_equal(road[[2, 12], :3], part_rgb(2))
