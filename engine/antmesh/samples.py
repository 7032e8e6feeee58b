"""The samples that load by name: the shipped meshes, and the generated graphs."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import antmesh_meshes
from antmesh.errors import InputError
from antmesh.graph.generators import GRAPH_SAMPLES
from antmesh.model import Model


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


def load_sample(name: str, **options: Any) -> Model:
    """The sample of this name. `options` are those of `load`."""
    from antmesh.io.loading import load

    if name not in SAMPLES:
        raise InputError(f"There is no sample {name!r}. Choose one of: {', '.join(SAMPLES)}.")
    sample = SAMPLES[name]
    source = sample.path if sample.build is None else replace(sample.build(), name=name)
    return replace(load(source, **options), name=name)
