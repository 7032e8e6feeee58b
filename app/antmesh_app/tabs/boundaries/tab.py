"""The Boundaries tab. Its layers and figures are worked out on threads, as often as they keep up."""

import time
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import panel as pn

from antmesh import Model, Snapshot
from antmesh.arrays import Ints
from antmesh.graph.loads import sum_rows
from antmesh.graph.metrics import imbalance_of, part_targets
from antmesh.picture.look import Look
from antmesh.picture.palette import HEAT
from antmesh.reading.columns import field_names
from antmesh.report.figures import measure
from antmesh.runs.problem import Problem
from antmesh_app.session.jobs import Job
from antmesh_app.session.state import TabState
from antmesh_app.tabs.base import Tab
from antmesh_app.tabs.boundaries.layers import FILLS, LINES, Drawing, Layers, draw_layers
from antmesh_app.tabs.boundaries.tables import tables
from antmesh_app.tabs.lessons.banner import LessonBanner
from antmesh_app.views.mesh import MeshView
from antmesh_app.widgets import Component, flex
from antmesh_app.widgets.bundles import script, styles
from antmesh_app.widgets.columns import partition_upload, use_field

FIGURES_EVERY = 0.3
"""Seconds between two reports of a running partition, at the least."""
_SIDE_WIDTH = "clamp(29 * var(--text, 13px), 28%, 36 * var(--text, 13px))"


class LayerBar(Component):
    _esm = script(__file__, "layers.js")
    _stylesheets = styles(__file__, "boundaries.css")


class FieldChoice(Component):
    _esm = script(__file__, "fields.js")
    _stylesheets = styles(__file__, "boundaries.css")


class Inspector(Component):
    """The totals, the tables of parts and interfaces, and the matrix."""

    _esm = script(__file__, "inspector.js")
    _stylesheets = styles(__file__, "boundaries.css")


class BoundariesTab(Tab):
    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        self.view = MeshView("boundaries", dark=state.param.dark)
        self.layers = Layers()
        self._bar = LayerBar(self._act, sizing_mode="stretch_width")
        self._inspector = Inspector(self._act, sizing_mode="stretch_both")
        self._fields = FieldChoice(self._act, sizing_mode="stretch_width")
        self._drawn: tuple[Model, Snapshot | None, Layers] | None = None
        self._measured: Snapshot | None = None
        self._drawing: Job | None = None
        self._measuring: Job | None = None
        self._next_report = 0.0
        self.view.param.watch(self._mark_selection, "selection")
        picture = flex.column(self._bar, self.view, gap="6px")
        upload = partition_upload(state, "Open a partition file", css_classes=["boundaries-upload"], margin=0)
        opening = pn.Row(upload, self._fields, sizing_mode="stretch_width", margin=0, styles={"gap": "8px"})
        figures = flex.column(opening, self._inspector, gap="10px", flex=f"0 0 {_SIDE_WIDTH}")
        state.param.watch(self._list_fields, "model")
        self._list_fields()
        both = flex.row(picture, figures, gap="16px", flex="1 1 0")
        self._layout = flex.column(LessonBanner(state), both, gap="8px", padding="12px 16px")
        state.param.watch(self._follow_lesson, "lesson")
        self._follow_lesson()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _follow_lesson(self, *_: object) -> None:
        if self.state.lesson is not None and self.state.lesson.shows_halos:
            self.layers = Layers(fill="halos")

    @property
    def ready(self) -> bool:
        return self.view.ready

    def tick(self) -> None:
        state = self.state
        if state.model is None:
            return
        now = state.model, state.snapshot, self.layers
        if now != self._drawn and _idle(self._drawing):
            self._drawn = now
            self._draw(*now)
        if state.snapshot is not self._measured and _idle(self._measuring):
            if state.snapshot is None or state.problem is None:
                self._measured = None
                self._list({})
            elif time.monotonic() > self._next_report:
                self._measured = state.snapshot
                work = partial(self._measure, state.model, state.problem, state.snapshot)
                self._measuring = state.background(work, self._list)

    def _draw(self, model: Model, snapshot: Snapshot | None, layers: Layers) -> None:
        if snapshot is None:
            self._show(model, layers, Drawing(Look(edges=layers.edges, graph=layers.graph)))
            return
        changes = self.state.owner_changes.copy() if layers.fill == "changes" else np.empty(0, np.int32)
        work = partial(draw_layers, model, snapshot.labels, changes, layers)
        if layers.fill:
            self._drawing = self.state.background(work, partial(self._show, model, layers))
        else:
            self._show(model, layers, work())

    def _show(self, model: Model, layers: Layers, drawing: Drawing) -> None:
        if model is not self.state.model:
            return
        self.view.halo = layers.depth
        self.view.show(model, drawing.look)
        lines = {name: LINES[name] for name in LINES if model.mesh is not None or name == "cut_edges"}
        if model.nodal:
            lines["graph"] = "Nodal graph", LINES["graph"][1]
        self._bar.content = {
            "layers": [[name, *texts, layers.is_on(name)] for name, texts in (lines | FILLS).items()],
            "depth": layers.depth,
            "remark": drawing.remark,
            "ramp": [list(HEAT), drawing.most_changes] if drawing.most_changes else None,
        }

    def _measure(self, model: Model, problem: Problem, snapshot: Snapshot) -> dict[str, Any]:
        began, labels = time.monotonic(), snapshot.labels
        if snapshot.load is not None:
            problem = problem.reweighed(snapshot.load.weights)
        model = replace(model, graph=problem.graph, loads=problem.loads)
        content = _figures(model, problem, labels) if labels.max() >= 0 else {}
        # On a large mesh, counting must leave most of the processor to the colonies.
        self._next_report = began + max(FIGURES_EVERY, 4 * (time.monotonic() - began))
        return content

    def _list(self, content: dict[str, Any]) -> None:
        self._inspector.content = content | {"selection": list(self.view.selection)}

    def _list_fields(self, *_: object) -> None:
        self._fields.content = {"names": field_names(self.state.model) if self.state.model else []}

    def _mark_selection(self, *_: object) -> None:
        self._list(self._inspector.content)

    def _act(self, action: str, value: Any) -> None:
        if action == "layer":
            self.layers = self.layers.toggled(value)
        elif action == "depth":
            self.layers = replace(self.layers, depth=min(max(int(value), 1), 3))
        elif action == "field" and value in self._fields.content["names"]:
            use_field(self.state, "initial", value)
        elif action == "select":
            self.view.select(tuple(sorted({int(part) for part in value[:2]})))


def _idle(job: Job | None) -> bool:
    return job is None or job.outcome.done()


def _figures(model: Model, problem: Problem, labels: Ints) -> dict[str, Any]:
    # Fusion-fission passes through partitions with other numbers of parts, which have equal targets.
    k = max(problem.k, int(labels.max()) + 1)
    targets = problem.targets if k == problem.k else part_targets(int(model.graph.vertex_weights.sum()), k)
    report = measure(model, labels, k)
    if problem.loads is None:
        imbalance = imbalance_of(report.parts["weight"], targets)
    else:
        imbalance = imbalance_of(sum_rows(problem.loads, labels, k), problem.load_targets)
    report = replace(report, imbalance=imbalance)
    return tables(report, targets.tolist())
