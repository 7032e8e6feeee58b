"""The mesh view without a browser, which draws at once when it is given a size."""

import gc
import weakref

import numpy as np
import pytest

import antmesh
from antmesh.picture.camera import Window
from antmesh.picture.look import Look
from antmesh_app.tabs.boundaries.layers import Layers, draw_layers
from antmesh_app.views.mesh import MeshView, Viewpoint, words
from support.pictures import block, frame_of, halves, sheet


def showing(model, **options):
    view = MeshView(**options)
    view.resize(200, 100)
    view.show(model, Look(halves(model)))
    return view


def window_of(view):
    return [view.source.data[column][0] for column in ("x", "y", "dw", "dh")]


def test_nothing_is_drawn_while_the_view_is_hidden():
    model, view = sheet(4, 2), MeshView()
    view.show(model, Look())
    assert not view.source.data["image"]
    view.resize(200, 100, ratio=2)
    assert view.source.data["image"][0].shape == (200, 400)


def test_the_mesh_keeps_its_aspect_ratio_in_any_size():
    view = showing(sheet(4, 2))
    for width, height in ((300, 50), (60, 240)):
        view.resize(width, height)
        *_, across, up = window_of(view)
        assert across / up == pytest.approx(width / height) and across > 1 and up > 0.5


def test_the_overlay_and_palettes_travel_only_until_they_are_acknowledged():
    model = sheet(4, 2)
    view = showing(model)
    view.show(model, Look(halves(model)))
    assert view.source.data["overlay"][0] is not None and view.source.data["reframe"] == [True]
    view.source.tags = [1]
    view.show(model, Look(1 - halves(model)))
    assert view.source.data["overlay"] == view.source.data["palettes"] == [None]
    view.dark = True
    assert view.source.data["palettes"] != [None]


def test_choosing_an_interface_zooms_linked_views_to_it_and_back():
    model = sheet(60, 6)
    view = showing(model)
    linked, opening = showing(model, name="other", viewpoint=view.viewpoint), window_of(view)
    view.select((0, 1))
    assert window_of(linked) == window_of(view) and window_of(view)[2] < 0.7 * opening[2]
    view.select((0, 1))
    assert view.selection == () and window_of(linked) == opening


def test_another_model_starts_from_its_opening_view():
    view = showing(block(3))
    view.viewpoint.turn = 100, 0
    view.viewpoint.cutaway = view.viewpoint.cutaway._replace(depth=0.5)
    view.select((1,))
    model = block(2)
    view.show(model, Look(halves(model)))
    assert view.selection == ()
    assert np.array_equal(view.source.data["image"][0], showing(model).source.data["image"][0])


def test_a_zoomed_solid_turns_about_what_is_in_the_middle():
    model, viewpoint = block(6), Viewpoint()
    viewpoint.subject = Window(0.3, 0.4, 0.1, 0.2)
    before = frame_of(model, Look(), window=viewpoint.subject).raster
    for _ in range(4):
        viewpoint.drag(-20, 5, before)
    after = frame_of(model, Look(), turn=viewpoint.turn, window=viewpoint.subject).raster
    assert viewpoint.turn == (71, 34)
    assert before.ids[100, 100] in after.ids


def test_a_view_that_is_dropped_is_not_kept_alive_by_its_viewpoint():
    viewpoint = Viewpoint()
    view = weakref.ref(showing(sheet(2, 2), viewpoint=viewpoint))
    gc.collect()
    viewpoint.reset()
    assert view() is None


def test_hover_names_the_element_its_neighbours_and_the_gains():
    labels = np.array([0, 1, 0, 1, 0, 2, 0, 1, 0], np.int32)
    tip = words.describe(sheet(3, 3), labels, 4)
    assert tip["title"] == "Element 4, part 0"
    assert sorted(tip["lines"][0].removeprefix("Neighbours: ").split(", ")) == ["1", "3", "5", "7"]
    assert tip["lines"][1:] == ["Gain of moving to part 1: +3", "Gain of moving to part 2: +1"]
    assert words.describe(sheet(3, 3), 0 * labels, 4)["lines"][1] == "Gain of moving to any other part: −4"


def test_hover_uses_the_numbers_of_the_users_file(tmp_path):
    nodes = "*NODE\n11,0,0\n12,1,0\n13,1,1\n14,0,1\n"
    (tmp_path / "two.inp").write_text(f"{nodes}*ELEMENT,TYPE=CPS3\n501,11,12,13\n777,11,13,14\n")
    model = antmesh.load(tmp_path / "two.inp")
    tip = words.describe(model, None, 1)
    assert (tip["title"], tip["lines"]) == ("Element 777, no part yet", ["Neighbours: 501"])
    assert words.describe(antmesh.load(model, nodal=True), None, 3)["title"].startswith("Node 14")


@pytest.mark.parametrize(
    ("layers", "marked"),
    [
        (Layers(fill="border", depth=3), [3, 4, 8, 9]),
        (Layers(fill="halos", depth=2), [2, 3, 4, 5, 7, 8, 9]),
        (Layers(fill="strays"), [9]),
        (Layers(fill="changes"), [1, 5]),
    ],
)
def test_each_layer_marks_its_elements(layers, marked):
    labels, changes = np.array([[0, 0, 0, 0, 1, 1, 1, 1, 1, 0], [0, 2, 0, 0, 0, 7, 0, 0, 0, 0]], np.int32)
    drawing = draw_layers(sheet(10, 1), labels, changes, layers)
    assert np.flatnonzero(drawing.look.strength > 0.3).tolist() == marked
    assert f"{len(marked)} element" in drawing.remark
