"""From settings as users give them, with files, fields and sets, to a problem."""

from functools import partial
from typing import Any

from antmesh.graph.model import Model
from antmesh.reading.columns import protecting, vertex_words
from antmesh.reading.groups import read_fixed, read_groups
from antmesh.reading.partitions import read_partition
from antmesh.reading.weights import weighted
from antmesh.runs.problem import Problem, pose

_READERS = {"initial": read_partition, "fixed": read_fixed, "together": read_groups}


def read_settings(model: Model, settings: dict[str, Any]) -> tuple[Model, dict[str, Any]]:
    """The model under the given weights, and the other settings with arrays in place of their sources."""
    settings = dict(settings)
    model = weighted(model, settings.pop("weights", None))
    for name, read in _READERS.items():
        if (source := settings.get(name)) is not None:
            model, settings[name] = protecting(model, source), read(model, source)
    return model, settings


def pose_on(model: Model, k: int, **settings: Any) -> tuple[Model, Problem]:
    """`pose`, for the keywords of `start`. Messages name the model's own elements."""
    model, settings = read_settings(model, settings)
    return model, pose(model.graph, k, loads=model.loads, named=partial(vertex_words, model), **settings)
