"""Hover, picking, zoom, rotation, the cutting plane, layers and downloads, in a real browser."""

import json
import re
import zipfile
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

import antmesh
from antmesh.graph.geometry import geometry_of
from antmesh.picture.palette import part_rgb
from support.graphs import recount_cut
from support.partitions import INPUTS


def point_at(dashboard, name, place):
    """Move the pointer to a place in a flat view's own coordinates; its position on the page."""
    box = dashboard.page.locator(f".{name}-view .surface").bounding_box()
    left, right, bottom, top = window_of(dashboard, name)
    x = box["x"] + box["width"] * (place[0] - left) / (right - left)
    y = box["y"] + box["height"] * (top - place[1]) / (top - bottom)
    dashboard.page.mouse.move(x, y)
    return x, y


def window_of(dashboard, name):
    ends = "[model.x_range.start, model.x_range.end, model.y_range.start, model.y_range.end]"
    return dashboard.evaluate(f"{name} figure", ends)


def drawn_width(dashboard, name):
    return dashboard.column(name, "dw")[0]


def changes(dashboard, source, act):
    before = dashboard.checksum(source)
    act()
    dashboard.wait_until(lambda: dashboard.checksum(source) != before)


def total(dashboard, name):
    return dashboard.page.locator(f"[data-total={name}]").text_content()


@pytest.fixture
def stripes(dashboard, tmp_path):
    """The teaching mesh in Boundaries, with three upright stripes from a file that counts from 1."""
    model = antmesh.load("teaching")
    across = geometry_of(model).places[:, 0]
    labels = (3 * np.argsort(np.argsort(across)) // len(across)).astype(np.int32)
    np.savetxt(tmp_path / "stripes.part", labels + 1, fmt="%d")
    dashboard.open(sample="teaching").tab("Boundaries")
    dashboard.page.locator(".boundaries-upload input[type=file]").set_input_files(tmp_path / "stripes.part")
    assert total(dashboard, "cut") == str(recount_cut(model.graph, labels))
    dashboard.wait_until(lambda: dashboard.frames("boundaries") > 0)
    return model, labels


def test_hover_picking_and_zoom_on_an_opened_partition(dashboard, stripes):
    (model, labels), page = stripes, dashboard.page
    places = geometry_of(model).places
    element = int(places[:, 0].argmax())
    x, y = point_at(dashboard, "boundaries", places[element])
    tip = page.locator(".boundaries-view .tip")
    tip.get_by_text(f"Element {model.mesh.element_ids[element]}, part 2").wait_for()
    neighbours = model.graph.neighbours[model.graph.starts[element] : model.graph.starts[element + 1]]
    assert f"Neighbours: {', '.join(map(str, model.mesh.element_ids[neighbours]))}" in tip.text_content()
    assert f"other part: −{len(neighbours)}" in tip.text_content()
    screen = Image.open(BytesIO(page.screenshot())).convert("RGB")
    assert screen.getpixel((x, y)) == tuple(part_rgb(3)[2])

    changes(dashboard, "boundaries", lambda: page.mouse.click(x, y))
    page.get_by_text("Part 2, its halo and neighbours").wait_for()
    assert page.get_by_role("table", name="Parts").locator(".selected td").first.text_content() == "2"

    whole = drawn_width(dashboard, "boundaries")
    page.mouse.wheel(0, -300)
    dashboard.wait_until(lambda: drawn_width(dashboard, "boundaries") < whole / 2)
    assert point_at(dashboard, "boundaries", places[element]) == pytest.approx((x, y), abs=1.5)
    dashboard.click("Opening view")
    dashboard.wait_until(lambda: drawn_width(dashboard, "boundaries") == whole)

    first = next(v for v in np.flatnonzero(labels == 0) if (labels[row_of(model.graph, v)] == 1).any())
    second = next(v for v in row_of(model.graph, first) if labels[v] == 1)
    shared = np.intersect1d(*model.mesh.blocks[0].corners[[first, second]])
    page.mouse.click(*point_at(dashboard, "boundaries", geometry_of(model).points[shared].mean(axis=0)))
    page.get_by_text("Interface of parts 0 and 1").wait_for()
    dashboard.wait_until(lambda: drawn_width(dashboard, "boundaries") != whole)
    page.get_by_role("group", name="Part-to-part matrix").get_by_title("Parts 1 and 2").first.click()
    page.get_by_text("Interface of parts 1 and 2").wait_for()
    page.get_by_role("table", name="Interfaces").locator("tbody tr:not(.selected)").click()
    page.get_by_text("Interface of parts 0 and 1").wait_for()


def row_of(graph, vertex):
    return graph.neighbours[graph.starts[vertex] : graph.starts[vertex + 1]]


def test_layers_downloads_and_improving_an_opened_partition(dashboard, stripes):
    (model, labels), page = stripes, dashboard.page
    for layer, source in (("Mesh edges", "boundaries overlay"), ("Dual graph", "boundaries overlay")):
        changes(dashboard, source, lambda layer=layer: dashboard.click(layer))
    for layer in ("Cut edges", "Border"):
        changes(dashboard, "boundaries", lambda layer=layer: dashboard.click(layer))
    page.get_by_text(f"{total(dashboard, 'border')} elements touch another part.").wait_for()
    dashboard.click("Halos")
    changes(dashboard, "boundaries", lambda: page.get_by_label("Halo depth").select_option("3"))
    changes(dashboard, "boundaries", lambda: page.get_by_role("slider", name="Explode").fill("60"))

    assert np.array_equal(np.loadtxt(dashboard.download()), labels)
    assert json.loads(dashboard.download("Report as JSON").read_text())["cut"] == int(total(dashboard, "cut"))
    assert len(zipfile.ZipFile(dashboard.download("One submesh a part")).namelist()) == 3
    picture = np.asarray(Image.open(dashboard.download("Picture")))
    assert all((picture == colour).all(axis=-1).mean() > 0.03 for colour in part_rgb(3))

    dashboard.click("Owner changes")
    dashboard.slide("Speed", "End")
    dashboard.click("Play")
    page.get_by_text(re.compile(r"[1-9]\d* elements have changed owner")).wait_for()
    page.get_by_role("button", name="Play", exact=True).wait_for()
    improved = recount_cut(model.graph, np.loadtxt(dashboard.download(), int))
    assert improved <= recount_cut(model.graph, labels)
    dashboard.wait_until(lambda: total(dashboard, "cut") == str(improved))


def test_a_cell_field_is_opened_as_a_partition(dashboard, tmp_path):
    result = antmesh.partition("gear", 5, "multilevel")
    result.save(tmp_path / "gear.vtu")
    page = dashboard.open(sample="teaching").page
    dashboard.upload(tmp_path / "gear.vtu")
    dashboard.tab("Boundaries")
    page.get_by_label("Open a cell field").select_option("part")
    dashboard.wait_until(lambda: total(dashboard, "cut") == str(result.cut))
    assert np.array_equal(np.loadtxt(dashboard.download()), result.labels)


def test_an_upload_is_exported_as_itself_and_a_conversion_says_what_it_leaves_out(dashboard):
    page = dashboard.open(sample="teaching", k=2, method="multilevel").page
    dashboard.upload(INPUTS / "periodic.msh")
    page.get_by_text("periodic.msh").first.wait_for()
    dashboard.run_to_end()
    assert dashboard.download("Gmsh mesh").read_bytes().startswith((INPUTS / "periodic.msh").read_bytes())
    assert b"$PartitionedEntities" in dashboard.download("Gmsh's own partitions").read_bytes()
    assert len(zipfile.ZipFile(dashboard.download("Pieces for ParaView")).namelist()) == 3
    page.get_by_text("leaves out, of periodic.msh: the periodic links").wait_for()


def test_a_solid_turns_opens_and_is_picked_while_the_colonies_run(dashboard):
    page = dashboard.open(sample="solid", k=3).page
    dashboard.click("Play")
    dashboard.wait_until(lambda: dashboard.figure("cut") not in ("–", "0"))
    box = page.locator(".territory-view .surface").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + 0.6 * box["height"]

    def covered():
        return dashboard.evaluate("territory", "model.data.image[0].filter((pixel) => pixel > 0).length")

    whole, window = covered(), window_of(dashboard, "territory")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 78, y + 145, steps=4)  # From the opening view to straight above.
    page.mouse.up()
    dashboard.wait_until(lambda: abs(covered() / whole - 1) > 0.05)
    assert window_of(dashboard, "territory") == window

    dashboard.click("Opening view")
    dashboard.wait_until(lambda: abs(covered() / whole - 1) < 0.01)
    page.get_by_role("slider", name="Cutting plane").fill("60")
    dashboard.wait_until(lambda: covered() < 0.85 * whole)
    page.get_by_role("slider", name="Cutting plane").fill("0")
    dashboard.wait_until(lambda: covered() > 0.99 * whole)

    page.mouse.move(x, y)
    page.get_by_text(re.compile(r"Element \d+, part \d")).wait_for()
    page.mouse.click(x, y)
    page.get_by_text(re.compile("its halo and neighbours|Interface of parts")).wait_for()
    assert dashboard.figure("phase") != "ready"
