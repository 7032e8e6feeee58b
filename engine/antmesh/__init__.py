"""Partition finite-element meshes and graphs, with ant colonies and their rivals."""

from antmesh.api import evaluate, partition, start
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.reading.loading import load
from antmesh.result import Report, Result
from antmesh.runs.run import Run
from antmesh.runs.snapshot import Snapshot
from antmesh.sweeps.study import sweep

__all__ = [
    "InputError",
    "Model",
    "Report",
    "Result",
    "Run",
    "Snapshot",
    "evaluate",
    "load",
    "partition",
    "start",
    "sweep",
]
__version__ = "0.1.0"
