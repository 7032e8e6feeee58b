"""What was loaded: a graph, and the mesh that it stands for."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from antmesh.arrays import Floats, Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.mesh import owners
from antmesh.mesh.elements import Mesh
from antmesh.mesh.original import Original


class Offer(NamedTuple):
    """Another way to read a mesh, which answers a warning: `load(model, **offer.settings)`."""

    label: str
    settings: dict[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A graph to partition. Its vertices are the mesh's elements, or its nodes if `nodal`."""

    name: str
    graph: Graph
    mesh: Mesh | None = None
    warnings: tuple[str, ...] = ()
    nodal: bool = False
    coordinates: Floats | None = None
    """Three for each vertex of a graph without a mesh, where they are known."""
    files: tuple[Path, ...] = ()
    """Every file that was read, so that no export overwrites one."""
    vertex_names: tuple[str, ...] | None = None
    """What an edge list calls each vertex."""
    offers: tuple[Offer, ...] = ()
    reading_warnings: tuple[str, ...] = ()
    """Those of `warnings` that hold however the graph is built."""
    loads: Longs | None = None
    """With several weights, a column for each. The first is the graph's own."""
    original: Original | None = None
    """The mesh's file as it was read, if it came from one."""
    periodic_pairs: Ints | None = None
    """A row for each two vertices that were joined across periodic sides."""

    def __repr__(self) -> str:
        return f"<Model {self.name}: {self.graph.vertex_count:,} vertices, {self.graph.edge_count:,} edges>"


def element_parts(model: Model, labels: Ints) -> Ints:
    """The part of each element, from those of the graph's vertices."""
    return owners.from_nodes(model.mesh, labels) if model.mesh and model.nodal else labels


def node_parts(model: Model, labels: Ints) -> Ints:
    """The part of each node, from those of the graph's vertices."""
    return owners.from_elements(model.mesh, labels) if model.mesh and not model.nodal else labels
