"""Choosing what to partition: a sample or an upload, and how its graph is built."""

from functools import partial
from html import escape

import panel_material_ui as pmui

from antmesh import Model
from antmesh.reading.loading import load_upload
from antmesh.reading.samples import SAMPLES
from antmesh_app.session.sources import Opening, Origin, open_sample
from antmesh_app.session.state import Progress, TabState
from antmesh_app.sharing import saved_runs
from antmesh_app.widgets.controls import FIELD, Controls, Fold, explained, stack
from antmesh_app.widgets.legend import text_pane
from antmesh_app.widgets.upload import Upload

_OWN_FILE = "file:"
_DIMENSIONS = {3: "Solids", 2: "Surfaces", 1: "Beams"}


class MeshPanel(Controls):
    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        self._own: Opening | None = None
        self._picker = pmui.Select(label="Mesh", description="The mesh or graph to split.", **FIELD)
        self._note = text_pane(margin=(0, 2, 2, 2))
        self._nodal = pmui.Switch(label="Nodal graph", **FIELD)
        self._weld = pmui.Switch(label="Weld nodes", **FIELD)
        self._tolerance = pmui.FloatInput(
            label="Weld tolerance",
            description="Also merge nodes within this share of their shortest edge, such as 0.001.",
            start=0,
            end=0.49,
            step=0.001,
            **FIELD,
        )
        self._periodic = pmui.Switch(label="Join periodic sides", **FIELD)
        self._hanging = pmui.Switch(label="Join hanging nodes", **FIELD)
        self._dimension = pmui.Select(
            label="Elements", description="Which of the file's cells are split.", **FIELD
        )
        self.on_use(self._picker, self._pick)
        self.on_use(self._nodal, lambda nodal: state.reload(nodal=nodal))
        self.on_use(self._weld, lambda weld: state.reload(weld=weld, tolerance=None))
        self.on_use(self._tolerance, lambda share: state.reload(weld=True, tolerance=share or None))
        self.on_use(self._periodic, lambda periodic: state.reload(periodic=periodic))
        self.on_use(self._hanging, lambda hanging: state.reload(hanging=hanging))
        self.on_use(self._dimension, lambda dimension: state.reload(dimension=dimension))
        tooltip = "Choose or drop a mesh with the files it needs, a zip, a graph or a saved run."
        upload = Upload(state, "Upload", tooltip, self._upload, multiple=True, css_classes=["mesh-upload"])
        self.layout = stack(self._picker, self._note, upload)
        options = [
            explained(self._nodal, "Split the mesh's nodes rather than its elements."),
            explained(self._weld, "Merge nodes that coincide, so that touching elements are joined."),
            self._tolerance,
            explained(self._periodic, "Join across Gmsh's periodic sides and OpenFOAM's cyclic patches."),
            explained(self._hanging, "Join a large element to the smaller ones along its side."),
            self._dimension,
        ]
        self.options = Fold("Graph", "How the mesh becomes a graph.", lambda: options)
        state.param.watch(lambda *_: self._follow(), ["model", "refusals"])
        self._follow()

    def _pick(self, name: str) -> None:
        own = self._own
        self.state.load(
            lambda _: own if own and name.startswith(_OWN_FILE) else open_sample(name), "Loading the mesh"
        )

    def _upload(self, files: dict[str, bytes]) -> None:
        self.state.load(partial(open_upload, files), "Reading the upload")

    def _follow(self) -> None:
        opening = self.state.opening
        if opening is None:
            return
        origin, model, mesh = opening.origin, opening.model, opening.model.mesh
        self._own = self._own if origin.is_sample else Opening(model, origin)
        options = {sample.title: name for name, sample in SAMPLES.items()}
        if self._own is not None:
            options = {f"File: {self._own.model.name}": _OWN_FILE + self._own.origin.name} | options
        self.options.count(sum(map(bool, origin.options.values())))
        with self.following():
            self._picker.param.update(
                options=options, value=origin.name if origin.is_sample else _OWN_FILE + origin.name
            )
            self._picker.description = (
                SAMPLES[origin.name].description if origin.is_sample else "Your own file."
            )
            self._note.object = f'<p class="note">{escape(_sizes(model))}</p>'
            self._nodal.param.update(value=model.nodal, disabled=mesh is None)
            self._weld.param.update(value=bool(mesh and mesh.weld), disabled=mesh is None)
            self._tolerance.param.update(value=(mesh and mesh.tolerance) or 0, visible=self._weld.value)
            self._periodic.param.update(value=bool(mesh and mesh.periodic), disabled=mesh is None)
            self._hanging.param.update(value=bool(mesh and mesh.hanging), disabled=mesh is None)
            present = {cells.dim for cells in mesh.source.cells if len(cells)} if mesh else set()
            choices = {title: dimension for dimension, title in _DIMENSIONS.items() if dimension in present}
            self._dimension.param.update(
                options=choices, value=mesh and mesh.dimension, visible=len(choices) > 1
            )


def open_upload(files: dict[str, bytes], progress: Progress) -> Opening:
    name = next(iter(files), "")
    if len(files) == 1 and name.lower().endswith(saved_runs.SUFFIX):
        return saved_runs.unpack_run(name, files[name])
    model = load_upload(files, progress=progress)
    return Opening(model, Origin(model.name))


def _sizes(model: Model) -> str:
    vertices = "vertices" if model.mesh is None else "nodes" if model.nodal else "elements"
    edges = model.graph.edge_count
    return f"{model.graph.vertex_count:,} {vertices}, {edges:,} graph edge{'s' * (edges != 1)}"
