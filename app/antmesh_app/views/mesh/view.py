"""A mesh on the page. Frames are painted on a worker thread, and only the newest is ever sent."""

import math
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import param

from antmesh import Model
from antmesh.picture import palette
from antmesh.picture.camera import Camera, Window
from antmesh.picture.focus import Selection, interface_vertices, selection_at
from antmesh.picture.look import Look
from antmesh.picture.painter import Frame
from antmesh_app.session.jobs import explain
from antmesh_app.views.mesh import words
from antmesh_app.views.mesh.components import MeshStage
from antmesh_app.views.mesh.controls import ViewControls
from antmesh_app.views.mesh.orders import Order, Studio
from antmesh_app.views.mesh.screen import Screen
from antmesh_app.views.mesh.viewpoint import Viewpoint
from antmesh_app.views.mesh.workers import hand_over
from antmesh_app.widgets.theme import colours

MOST_PIXELS = 2_500_000
"""A dense display gets its extra pixels only up to this many."""
BRUSH_REACH = 30
"""Pixels off the mesh at which the brush still finds it."""


class MeshView(param.Parameterized):
    """`show` may be called at any rate, on the document's thread."""

    dark = param.Boolean(default=False, allow_refs=True)
    picked = param.Integer(default=-1, doc="The vertex that was clicked last, or -1.")
    brushed = param.Integer(default=-1, doc="The vertex that the brush touched last.")
    selection: Any = param.Parameter(default=(), doc="The part or the interface that is brought forward.")
    halo = param.Integer(default=1, bounds=(0, 3), doc="How many layers an isolated part is shown with.")

    def __init__(
        self,
        name: str = "territory",
        *,
        viewpoint: Viewpoint | None = None,
        isolates: bool = True,
        controls: bool = True,
        **params: Any,
    ) -> None:
        super().__init__(**params)
        self.viewpoint, self.isolates = viewpoint or Viewpoint(), isolates
        self._screen = Screen(name, self._pump)
        self.figure, self.source = self._screen.figure, self._screen.source
        document = pn.state.curdoc
        self._document = document if document is not None and document.session_context else None
        self._wanted: tuple[Model, Look] | None = None
        self._shown: tuple[Order, Frame] | None = None
        self._studio = Studio()
        self._size: tuple[int, int, float] | None = None
        self._pointer: tuple[float, float] | None = None
        self._pointed, self._trouble = -1, ""
        self._window = Window(0, 1, 0, 1)
        self._stale = self._painting = False
        self._reframe = True
        picture = pn.pane.Bokeh(self.figure, sizing_mode="stretch_both", margin=0)
        self._stage = MeshStage(
            self._act, picture=picture, sizing_mode="stretch_both", css_classes=[f"{name}-view"]
        )
        strip = [ViewControls(self.viewpoint)] if controls else []
        self._layout = pn.Column(self._stage, *strip, sizing_mode="stretch_both", margin=0)
        self.param.watch(self._request, ["selection", "halo", "dark"])
        self.param.watch(self._restyle, "dark")
        self.viewpoint.tell(self._follow)
        self._restyle()
        self._annotate()

    def __panel__(self) -> pn.Column:
        return self._layout

    @property
    def ready(self) -> bool:
        """False while the browser is behind, when a frame would only wait."""
        return self._screen.gate.open

    def show(self, model: Model, look: Look) -> None:
        another = self._wanted is not None and model.graph.starts is not self._wanted[0].graph.starts
        self._wanted = model, look
        if another:
            self._shown, self._pointed = None, -1
            self.param.update(selection=(), picked=-1)
            self._annotate()
        self._request()

    def resize(self, width: float, height: float, ratio: float = 1.0) -> None:
        """Set the size in the page's pixels, as the browser does. Nothing is drawn while it is 0."""
        self._size = None
        if min(width, height) >= 8:
            ratio = min(max(ratio, 1.0), 2.0, math.sqrt(MOST_PIXELS / (width * height)))
            self._size = max(round(width * ratio), 1), max(round(height * ratio), 1), ratio
        self._reframe = True
        self._screen.forget()
        self._request()

    def select(self, selection: Selection) -> None:
        """Isolate a part, or highlight an interface and zoom to it. The same again undoes it."""
        selection = () if selection == self.selection else selection
        model, look = self._wanted or (None, Look())
        if len(selection) == 2 and model is not None and look.labels is not None:
            self.viewpoint.subject = np.flatnonzero(interface_vertices(model.graph, look.labels, selection))
        elif isinstance(self.viewpoint.subject, np.ndarray):
            self.viewpoint.subject = "opening"
        self.selection = selection

    def _request(self, *_: object) -> None:
        self._stale = True
        self._pump()

    def _pump(self) -> None:
        if self._painting or not (self._stale and self._size and self._wanted and self.ready):
            return
        if self._document is not None and self.source.document is None:
            return  # It has been taken off the page.
        (model, look), (width, height, ratio), viewpoint = self._wanted, self._size, self.viewpoint
        azimuth, elevation = viewpoint.turn
        order = Order(
            model=model,
            look=replace(look, pointed=self._pointed),
            selection=self.selection,
            halo=self.halo,
            camera=Camera(self._window, width, height, azimuth, elevation, ratio),
            subject=viewpoint.subject if self._reframe else None,
            cutaway=viewpoint.cutaway,
            geometry=viewpoint.geometry,
            theme=palette.theme(self.dark)._replace(paper=colours(self.dark).canvas),
        )
        self._painting, self._stale, self._reframe = True, False, False
        hand_over(self._document, partial(self._studio.paint, order), partial(self._deliver, order))

    def _deliver(self, order: Order, future: Future[Frame]) -> None:
        try:
            frame = future.result()
        except Exception as error:
            self._trouble = explain(error)
        else:
            if self._wanted is not None and order.model.graph.starts is self._wanted[0].graph.starts:
                self._put_up(order, frame)
            else:
                self._reframe = True
        self._painting = False
        self._annotate()
        self._pump()

    def _put_up(self, order: Order, frame: Frame) -> None:
        if frame.raster.geometry is not self.viewpoint.geometry:
            waiting = self._stale, self._reframe
            self.viewpoint.adopt(frame.raster.geometry)
            self._stale, self._reframe = waiting
        reframed = order.subject is not None or frame.raster.geometry is not order.geometry
        if reframed:
            self._window = frame.raster.camera.window
        self._screen.show(frame, reframed)
        self._shown, self._trouble = (order, frame), ""

    def _follow(self, *events: param.parameterized.Event) -> None:
        if any(event.name == "subject" and event.new is not self._window for event in events):
            self._reframe = True
        self._annotate()
        self._request()

    def _act(self, action: str, value: Any) -> None:
        if action == "resize":
            self.resize(*map(float, value))
        elif action == "move":
            self._window = Window(*map(float, value))
            self.viewpoint.subject = self._window
        elif action == "turn" and self._shown is not None:
            self.viewpoint.drag(float(value[0]), float(value[1]), self._shown[1].raster)
        elif action == "point":
            self._pointer = value and (float(value[0]), float(value[1]))
            self._annotate()
        elif action == "pick":
            self._pick(float(value[0]), float(value[1]))
        elif action == "brush":
            self._brush(float(value[0]), float(value[1]))
        elif action == "close":
            self.select(())

    def _pick(self, x: float, y: float) -> None:
        if self._shown is None:
            return
        order, frame = self._shown
        pixel = frame.raster.camera.pixel_at(x, y)
        with param.discard_events(self):
            self.picked = frame.raster.vertex_at(*pixel)
        self.param.trigger("picked")
        if self.isolates and order.look.labels is not None:
            self.select(selection_at(frame.raster, order.model.graph, order.look.labels, *pixel))

    def _brush(self, x: float, y: float) -> None:
        raster = None if self._shown is None else self._shown[1].raster
        if (
            raster is not None
            and (vertex := raster.vertex_at(*raster.camera.pixel_at(x, y), BRUSH_REACH)) >= 0
        ):
            with param.discard_events(self):
                self.brushed = vertex
            self.param.trigger("brushed")

    def _annotate(self) -> None:
        """Update what is written over the picture."""
        tip, vertex, turns, brush = None, -1, False, self.isolates and self.viewpoint.brush
        if self._shown is not None:
            order, frame = self._shown
            turns = not frame.raster.geometry.flat
            if self._pointer and not brush:
                vertex = frame.raster.vertex_at(*frame.raster.camera.pixel_at(*self._pointer))
            if vertex >= 0:
                tip = words.describe(order.model, order.look.labels, vertex)
        status = self._trouble or ("Drawing the mesh…" if self._shown is None else "")
        self._stage.content = {
            "tip": tip,
            "turns": turns,
            "brush": brush,
            "status": status,
            "chosen": words.caption(self.selection),
        }
        if vertex != self._pointed:
            self._pointed = vertex
            self._request()

    def _restyle(self, *_: object) -> None:
        shape = {"border-radius": "10px", "overflow": "hidden", "min-height": "0", "min-width": "0"}
        self._layout.styles = {"background": colours(self.dark).canvas, **shape}
