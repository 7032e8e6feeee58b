"""From a mesh that has been read to its model."""

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import TYPE_CHECKING

from antmesh.errors import InputError
from antmesh.graph.dual import dual_graph
from antmesh.graph.model import Model
from antmesh.graph.nodal import nodal_graph
from antmesh.mesh.building import build_mesh
from antmesh.mesh.welding import weld_mesh
from antmesh.reading.surprises import hidden_elements, loose_pieces, repeated_elements, unused_nodes

if TYPE_CHECKING:
    import meshio


@dataclass(frozen=True)
class Options:
    """How a mesh becomes a graph. None leaves a model as it is, and means the default for a file."""

    nodal: bool | None = None
    dimension: int | None = None
    weld: bool | float | None = None

    def __post_init__(self) -> None:
        if self.weld is not None and not (isinstance(self.weld, Real) and 0 <= self.weld < math.inf):
            raise InputError(f"weld must be True, False or a distance of 0 or more, not {self.weld!r}.")


def model_of_mesh(name: str, source: "meshio.Mesh", options: Options) -> Model:
    mesh = build_mesh(source, options.dimension)
    if options.weld is not None and options.weld is not False:
        mesh = weld_mesh(mesh, None if options.weld is True else options.weld)
    nodal = bool(options.nodal)
    graph = nodal_graph(mesh) if nodal else dual_graph(mesh)
    surprises = [
        *(hidden_elements(mesh) if options.dimension is None else ()),
        *loose_pieces(mesh, graph, nodal),
        *(unused_nodes(mesh) if nodal else repeated_elements(mesh, graph)),
    ]
    warnings = tuple(warning for warning, _ in surprises)
    return Model(name, graph, mesh, warnings, nodal, offers=tuple(offer for _, offer in surprises if offer))


def rebuilt(model: Model, options: Options) -> Model:
    """The model with those options changed, without reading its file again."""
    mesh = model.mesh
    if mesh is None:
        if options.nodal or options.weld or options.dimension is not None:
            raise InputError("it is a graph, and nodal, dimension and weld are for meshes. Leave them out.")
        return model
    if options == Options():
        return model
    highest = max(cells.dim for cells in mesh.source.cells if len(cells))
    chosen = mesh.dimension if mesh.dimension < highest else None
    options = Options(
        model.nodal if options.nodal is None else options.nodal,
        chosen if options.dimension is None else options.dimension,
        mesh.weld if options.weld is None else options.weld,
    )
    fresh = replace(
        model_of_mesh(model.name, mesh.source, options), files=model.files, original=model.original
    )
    return with_warnings(fresh, model.reading_warnings)


def with_warnings(model: Model, reading_warnings: tuple[str, ...]) -> Model:
    return replace(model, warnings=reading_warnings + model.warnings, reading_warnings=reading_warnings)
