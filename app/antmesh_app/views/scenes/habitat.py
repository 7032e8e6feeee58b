"""MACO's habitat: trails, food, nests, ants and their calls for help."""

from pathlib import Path
from typing import Any

import numpy as np
from bokeh.core.properties import field
from bokeh.events import Tap
from bokeh.models import ColumnDataSource, CustomJS, DataRange1d, LinearColorMapper
from bokeh.plotting import figure
from panel.viewable import Viewable

from antmesh import Snapshot
from antmesh.methods.maco.scene import MacoScene
from antmesh.picture.palette import ACCENT, part_colours
from antmesh_app.session.settings import MOST_PARTS
from antmesh_app.session.state import TabState
from antmesh_app.views.mesh import Viewpoint
from antmesh_app.views.scenes.backdrop import Backdrop
from antmesh_app.views.scenes.base import SOURCE_NAME, SceneView
from antmesh_app.views.scenes.following import FollowedAnt
from antmesh_app.views.scenes.habitat_picture import ant_positions, food_discs, trail_image
from antmesh_app.widgets import Holder
from antmesh_app.widgets.frames import FrameGate
from antmesh_app.widgets.legend import Key
from antmesh_app.widgets.theme import colours

_ANT = (Path(__file__).parent / "ant.js").read_text(encoding="utf-8")
_HINT = "Click an ant to follow it."
_ANT_LENGTH, _NEST_WIDTH = 1.0, 1.5
"""In cells."""
_COLUMNS = {
    "grid": ("x0", "y0", "x1", "y1"),
    "outline": ("x", "y"),
    "food": ("x", "y", "radius", "colony"),
    "nests": ("x", "y", "colony"),
    "calls": ("x", "y", "radius", "colony"),
    "ants": ("x", "y", "angle", "colony", "marker"),
    "path": ("x", "y"),
    "followed": ("x", "y"),
}


class HabitatView(SceneView):
    hint = _HINT
    keys = (
        Key("nest", "nest", "A colony's home. It sits in its part, and moves with it."),
        Key("fade", "trail", "Pheromone, in its colony's colour: the stronger, the deeper."),
        Key("dot", "food", "Border vertices on offer, in their owner's colour; grey while nobody's."),
        Key("ant", "ant", "An ant that is looking for food."),
        Key("carrier", "carrying", "An ant that is taking food home."),
        Key("ring", "call for help", "An ant at food too heavy for it; the ring is how far it is heard."),
    )

    def __init__(self, state: TabState, viewpoint: Viewpoint) -> None:
        super().__init__(state, viewpoint)
        blank = {"image": [np.zeros((1, 1), np.uint32)], "dw": [1], "dh": [1]}
        self._gate = FrameGate(ColumnDataSource(blank, name=SOURCE_NAME))
        self._sources = {
            name: ColumnDataSource({column: [] for column in columns}, name=name)
            for name, columns in _COLUMNS.items()
        }
        self._sent: dict[str, list[bytes]] = {}
        self._shape, self._size = (1, 1), {"inner_height": 330, "inner_width": 480}
        self._scene: MacoScene | None = None
        self._backdrop: Backdrop | None = None
        self._followed: FollowedAnt | None = None
        self._build_figure()

    def _build_figure(self) -> None:
        bare: dict[str, Any] = dict.fromkeys(("toolbar_location", "x_axis_type", "y_axis_type", "title"))
        self.figure = plot = figure(tools="", match_aspect=True, name="habitat figure", **bare)
        plot.update(sizing_mode="stretch_both", min_border=0, outline_line_color=None)
        self._mapper = LinearColorMapper(palette=part_colours(MOST_PARTS), low=-0.5, high=MOST_PARTS - 0.5)
        colony, sources = field("colony", self._mapper), self._sources
        floor = plot.quad(left=0, bottom=0, right="dw", top="dh", source=self._gate.source, color=None)
        self._lines = plot.segment("x0", "y0", "x1", "y1", source=sources["grid"], line_alpha=0.55)
        plot.image_rgba("image", x=0, y=0, dw="dw", dh="dh", source=self._gate.source)
        self._outline = plot.line("x", "y", source=sources["outline"], line_alpha=0.6)
        plot.x_range, plot.y_range = (DataRange1d(renderers=[floor], range_padding=0.03) for _ in "xy")
        plot.circle("x", "y", "radius", source=sources["food"], fill_color=colony, line_color=None)
        plot.circle(
            "x", "y", "radius", source=sources["calls"], fill_color=None, line_color=colony, line_alpha=0.45
        )
        self._nests = plot.scatter(
            source=sources["nests"], x="x", y="y", marker="hex", fill_color=colony, line_width=2
        )
        plot.line(
            "x", "y", source=sources["path"], color=ACCENT, line_width=2.5, line_join="round", alpha=0.8
        )
        ants: dict[str, Any] = {"marker": "marker", "angle": "angle", "fill_color": colony, "line_width": 0.9}
        self._ants = plot.scatter("x", "y", source=sources["ants"], **ants)
        self._ants.glyph.defs = {
            name: CustomJS(args={"carrying": name == "@carrier"}, code=_ANT) for name in ("@ant", "@carrier")
        }
        plot.circle(
            "x", "y", 0.75, source=sources["followed"], fill_color=None, line_color=ACCENT, line_width=2.5
        )
        for layer in plot.renderers:  # Bokeh goes through all of a page's models for each message.
            layer.update(nonselection_glyph=None, muted_glyph=None)
        plot.on_event(Tap, self._follow)
        for side in self._size:
            plot.on_change(side, lambda attr, old, new: self._resize_marks(**{attr: new}))

    def __panel__(self) -> Viewable:
        return Holder(self.figure, {"border-radius": "10px", "overflow": "hidden"})

    @property
    def ready(self) -> bool:
        return self._gate.open

    def restyle(self) -> None:
        shade = colours(self.state.dark)
        self.figure.update(background_fill_color=shade.canvas, border_fill_color=shade.canvas)
        self._lines.glyph.line_color = shade.rule
        self._mapper.low_color = self._outline.glyph.line_color = shade.muted
        self._nests.glyph.line_color = self._ants.glyph.line_color = shade.ink

    def draw(self, snapshot: Snapshot | None) -> None:
        scene = None if snapshot is None else snapshot.scene
        self._scene = scene if isinstance(scene, MacoScene) else None
        if snapshot is None or self._scene is None:
            self._draw_empty()
            return
        scene, trails = self._scene, trail_image(self._scene.trails)
        self.hint = scene.map_note or _HINT
        self._lay_ground(scene)
        self._draw_life(scene)
        self._draw_followed(scene, snapshot)
        pixels = np.asarray(trails if self._backdrop is None else self._backdrop.under(trails, snapshot))
        self._send_trails(pixels.view(np.uint32)[..., 0], *scene.food.shape)

    def card(self, snapshot: Snapshot | None) -> dict[str, Any]:
        if self._followed is None or self._scene is None:
            return {}
        return self._followed.card(self._scene, self.state.values["alpha"], self.state.values["beta"])

    def unfollow(self) -> None:
        if self._followed is not None:
            self._followed.restore_speed()
        self._followed, self.stale = None, True

    def _draw_empty(self) -> None:
        self._backdrop = None
        for name, columns in _COLUMNS.items():
            self._send(name, *(np.empty(0) for _ in columns))
        self._send_trails(np.zeros((1, 1), np.uint32), *self._shape)

    def _lay_ground(self, scene: MacoScene) -> None:
        """The mesh, if the map is geometric; else the grid's lines."""
        if scene.vertex_places is None:
            self._backdrop, (rows, columns) = None, scene.food.shape
            lines = [(x, 0, x, rows) for x in range(columns + 1)] + [
                (0, y, columns, y) for y in range(rows + 1)
            ]
            self._send("grid", *np.array(lines).T)
            self._send("outline", *np.empty((2, 0)))
        elif self._backdrop is None or self._backdrop.places is not scene.vertex_places:
            self._backdrop = Backdrop(self.state.model, scene)
            broken = [np.vstack([line, [np.nan, np.nan]]) for line in self._backdrop.outlines]
            self._send("outline", *np.vstack([np.empty((0, 2)), *broken]).T)
            self._send("grid", *np.empty((4, 0)))

    def _draw_life(self, scene: MacoScene) -> None:
        x, y = ant_positions(scene).T
        calling, markers = scene.ant_calling, np.where(scene.ant_loads > 0, "@carrier", "@ant")
        self._send("food", *food_discs(scene))
        self._send("nests", *(scene.nests + 0.5).T, np.arange(len(scene.nests)))
        reach = np.full(calling.sum(), max(scene.help_radius, 0.7))
        self._send("calls", x[calling], y[calling], reach, scene.ant_colonies[calling])
        self._send("ants", x, y, scene.ant_headings * np.pi / 2, scene.ant_colonies, markers)

    def _draw_followed(self, scene: MacoScene, snapshot: Snapshot) -> None:
        ant = None if self._followed is None else self._followed.number_in(scene)
        if self._followed is None or ant is None:
            self._followed, path, place = None, np.empty((0, 2)), np.empty((0, 2))
        else:
            path, place = self._followed.walk_to(scene, snapshot.ticks), ant_positions(scene)[[ant]]
        self._send("path", *path.T)
        self._send("followed", *place.T)

    def _send(self, name: str, *columns: np.ndarray) -> None:
        content = [column.tobytes() for column in columns]
        if content != self._sent.get(name):
            self._sent[name] = content
            plain = (each.tolist() if each.dtype.kind == "U" else each.astype(np.float32) for each in columns)
            self._sources[name].data = dict(zip(_COLUMNS[name], plain, strict=True))

    def _send_trails(self, image: np.ndarray, rows: int, columns: int) -> None:
        self._gate.send(image=[image], dw=[columns], dh=[rows])
        if (rows, columns) != self._shape:
            self._shape = rows, columns
            self._resize_marks()

    def _resize_marks(self, **size: int) -> None:
        self._size |= size
        cell = min(self._size["inner_height"] / self._shape[0], self._size["inner_width"] / self._shape[1])
        self._ants.glyph.size = round(min(max(_ANT_LENGTH * cell, 8), 34))
        self._nests.glyph.size = round(_NEST_WIDTH * cell)

    def _follow(self, tap: Any) -> None:
        if self._scene is None or not len(self._scene.ant_places):
            return
        distances = np.hypot(*(ant_positions(self._scene) - (tap.x, tap.y)).T)
        self.unfollow()
        if distances.min() < 3:
            self._followed = FollowedAnt(self.state, self._scene, int(distances.argmin()))
