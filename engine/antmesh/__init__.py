"""Partition finite-element meshes and graphs, with ant colonies and their rivals."""

from antmesh.api import partition, start
from antmesh.errors import InputError
from antmesh.io.loading import load
from antmesh.model import Model
from antmesh.report.evaluation import evaluate
from antmesh.report.figures import Report
from antmesh.result import Result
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
