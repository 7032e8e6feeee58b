"""From a mesh that has been read to its model."""

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import TYPE_CHECKING

from antmesh.errors import InputError
from antmesh.graph.joins import joined_graph
from antmesh.graph.model import Model
from antmesh.mesh.building import build_mesh
from antmesh.mesh.welding import weld_mesh
from antmesh.reading.surprises import (
    hidden_elements,
    idle_options,
    loose_pieces,
    missed_neighbours,
    repeated_elements,
    unused_nodes,
)

if TYPE_CHECKING:
    import meshio


@dataclass(frozen=True)
class Options:
    """How a mesh becomes a graph. None leaves a model as it is, and means the default for a file."""

    nodal: bool | None = None
    dimension: int | None = None
    weld: bool | float | None = None
    tolerance: float | None = None
    periodic: bool | None = None
    hanging: bool | None = None

    def __post_init__(self) -> None:
        if self.weld is not None and not (isinstance(self.weld, Real) and 0 <= self.weld < math.inf):
            raise InputError(f"weld must be True, False or a distance of 0 or more, not {self.weld!r}.")
        if self.tolerance is None:
            return
        if not (isinstance(self.tolerance, Real) and 0 < self.tolerance < 0.5):
            raise InputError(
                "tolerance is a share of the shortest edge at a node, above 0 and below 0.5, "
                f"such as 0.001, not {self.tolerance!r}."
            )
        if self.weld is not None and self.weld is not True:
            raise InputError(f"tolerance goes with weld=True, not weld={self.weld!r}. Leave one of them out.")


def model_of_mesh(name: str, source: "meshio.Mesh", options: Options) -> Model:
    mesh = build_mesh(source, options.dimension)
    if options.tolerance is not None:
        mesh = weld_mesh(mesh, tolerance=float(options.tolerance))
    elif options.weld is not None and options.weld is not False:
        mesh = weld_mesh(mesh, None if options.weld is True else options.weld)
    mesh = replace(mesh, periodic=bool(options.periodic), hanging=bool(options.hanging))
    nodal = bool(options.nodal)
    graph, joins = joined_graph(mesh, nodal)
    joined = mesh.periodic * len(joins.periodic) + mesh.hanging * len(joins.hanging)
    surprises = [
        *(hidden_elements(mesh) if options.dimension is None else ()),
        *idle_options(mesh, joins),
        *loose_pieces(mesh, graph, nodal),
        *missed_neighbours(mesh, joins, nodal),
        *(unused_nodes(mesh) if nodal else repeated_elements(mesh, graph.edge_count - joined)),
    ]
    warnings = tuple(warning for warning, _ in surprises)
    offers = tuple(offer for _, offer in surprises if offer)
    pairs = joins.periodic if mesh.periodic and len(joins.periodic) else None
    return Model(name, graph, mesh, warnings, nodal, offers=offers, periodic_pairs=pairs)


def rebuilt(model: Model, options: Options) -> Model:
    """The model with those options changed, without reading its file again."""
    mesh = model.mesh
    if mesh is None:
        if options.nodal or options.weld or options.dimension is not None:
            raise InputError("it is a graph, and nodal, dimension and weld are for meshes. Leave them out.")
        for name in ("tolerance", "periodic", "hanging"):
            if getattr(options, name):
                raise InputError(f"it is a graph, and {name} is for meshes. Leave it out.")
        return model
    if options == Options():
        return model
    highest = max(cells.dim for cells in mesh.source.cells if len(cells))
    chosen = mesh.dimension if mesh.dimension < highest else None
    # The two say together how to weld, so naming either replaces both.
    welding = mesh if options.weld is None and options.tolerance is None else options
    options = Options(
        model.nodal if options.nodal is None else options.nodal,
        chosen if options.dimension is None else options.dimension,
        welding.weld,
        welding.tolerance,
        mesh.periodic if options.periodic is None else options.periodic,
        mesh.hanging if options.hanging is None else options.hanging,
    )
    fresh = replace(
        model_of_mesh(model.name, mesh.source, options), files=model.files, original=model.original
    )
    return with_warnings(fresh, model.reading_warnings)


def with_warnings(model: Model, reading_warnings: tuple[str, ...]) -> Model:
    return replace(model, warnings=reading_warnings + model.warnings, reading_warnings=reading_warnings)
