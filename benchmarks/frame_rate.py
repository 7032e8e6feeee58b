"""Frames a second in the browser: our mesh view against HoloViews' `rasterize(TriMesh)` every frame.

Both show the same changing partition at the same size, offered as often as a display refreshes, so
that the offer does not limit the faster one. Then the whole Live page is measured, with the colonies running.
"""

import argparse
import statistics
import sys
from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np

import antmesh
from antmesh.arrays import Ints
from antmesh.picture.look import Look
from antmesh.picture.palette import part_colours
from browsing import frame_rate, pause_delay, playing, record_frames, served
from common import print_heading, print_row

WIDTH, HEIGHT, PARTS, TICK_MS = 700, 600, 8, 16

Picture = tuple[Any, Callable[[Ints], None]]


def our_view(model: antmesh.Model, first: Ints) -> Picture:
    import panel as pn

    from antmesh_app.views.mesh import MeshView

    view = MeshView(controls=False)
    view.show(model, Look(first))
    return pn.Column(view, width=WIDTH, height=HEIGHT), lambda labels: view.show(model, Look(labels))


def holoviews_view(model: antmesh.Model, first: Ints) -> Picture:
    import datashader
    import holoviews as hv
    import pandas
    import panel as pn
    from holoviews.operation.datashader import rasterize

    hv.extension("bokeh")
    assert model.mesh is not None
    nodes = hv.Points(model.mesh.points[:, :2])
    triangles = pandas.DataFrame(model.mesh.corners.nodes.reshape(-1, 3), columns=["v0", "v1", "v2"])
    pipe = hv.streams.Pipe(first)

    def mesh(data: Ints) -> hv.TriMesh:
        return hv.TriMesh((triangles.assign(part=data.astype(float)), nodes), vdims="part")

    def name_source(plot: Any, _: object) -> None:
        plot.handles["source"].name = "territory"

    image = rasterize(
        hv.DynamicMap(mesh, streams=[pipe]), aggregator=datashader.max("part"), interpolation=None
    )
    image.opts(width=WIDTH, height=HEIGHT, xaxis=None, yaxis=None, toolbar=None, border=0)
    image.opts(cmap=part_colours(PARTS), hooks=[name_source])
    return pn.pane.HoloViews(image), pipe.send


VIEWS = {"antmesh": our_view, "holoviews": holoviews_view}


def serve(view: str, mesh: str, port: int) -> None:
    """A page with only the picture, in which the parts are sectors that keep turning."""
    import panel as pn

    model = antmesh.load(mesh)
    assert model.mesh is not None
    x, y, _ = (model.mesh.centroids - model.mesh.centroids.mean(axis=0)).T
    turns = np.arctan2(y, x) / (2 * np.pi)
    partitions = [((turns + step / 64) % 1 * PARTS).astype(np.int32) for step in range(64)]

    def page() -> Any:
        (layout, show), steps = VIEWS[view](model, partitions[0]), count(1)

        def tick() -> None:
            if pn.state.loaded:
                show(partitions[next(steps) % len(partitions)])

        assert pn.state.curdoc is not None
        pn.state.curdoc.add_periodic_callback(tick, TICK_MS)
        return layout

    origin = f"127.0.0.1:{port}"
    pn.serve(page, port=port, address="127.0.0.1", websocket_origin=origin, show=False)


def alone(view: str, mesh: str, seconds: float) -> float:
    with served(__file__, mesh, "--serve", view) as (dashboard, _):
        dashboard.page.goto(dashboard.url)
        dashboard.wait_until(lambda: dashboard.evaluate("territory", "model.document.is_idle"))
        record_frames(dashboard)
        dashboard.wait_until(lambda: dashboard.page.evaluate("arrivals.length") > 10)
        return frame_rate(dashboard, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mesh", help="a flat mesh of about 100,000 triangles (see make_meshes.py)")
    parser.add_argument("--seconds", type=float, default=8, help="how long each rate is counted")
    parser.add_argument("--serve", choices=VIEWS, help=argparse.SUPPRESS)
    parser.add_argument("--port", type=int, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.serve:
        serve(arguments.serve, arguments.mesh, arguments.port)
        return
    theirs, ours = (alone(view, arguments.mesh, arguments.seconds) for view in ("holoviews", "antmesh"))
    with playing(arguments.mesh) as (dashboard, _):
        live = frame_rate(dashboard, arguments.seconds)
        delays = [pause_delay(dashboard) for _ in range(5)]
    print_heading("Picture", "Frames a second", "Times HoloViews")
    for name, rate in (
        ("HoloViews, alone", theirs),
        ("Mesh view, alone", ours),
        ("The whole Live page", live),
    ):
        print_row(name, f"{rate:.1f}", f"{rate / theirs:.1f}")
    print(f"\nPause holds the picture after {statistics.median(delays):.2f} s (at most {max(delays):.2f} s).")
    sys.exit(ours < 4 * theirs)


if __name__ == "__main__":
    main()
