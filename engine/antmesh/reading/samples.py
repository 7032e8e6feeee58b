"""The samples that load by name: the shipped meshes, and the generated graphs."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import antmesh_meshes
from antmesh.graph.generators import GRAPH_SAMPLES
from antmesh.graph.model import Model


class Sample(NamedTuple):
    """A mesh has a `path`, and a graph has a `build`."""

    title: str
    description: str
    path: Path | None = None
    build: Callable[[], Model] | None = None


SAMPLES = {name: Sample(*mesh) for name, mesh in antmesh_meshes.SAMPLES.items()} | {
    name: Sample(graph.title, graph.description, build=graph.build) for name, graph in GRAPH_SAMPLES.items()
}
DEFAULT_SAMPLE = antmesh_meshes.DEFAULT_SAMPLE
