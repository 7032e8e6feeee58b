"""The files that `-o` names."""

from pathlib import Path

from antmesh.cli import terminal
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.report.partition import Partition
from antmesh.writing import saving


def check_outputs(model: Model, k: int, paths: list[Path], ghosts: int, partitioned: bool) -> None:
    if partitioned and not any(map(saving.can_be_partitioned, paths)):
        raise InputError("--partitioned is for a whole Gmsh file. Add -o NAME.msh, or leave it out.")
    for path in paths:
        saving.check(model, path, k, ghosts, partitioned and saving.can_be_partitioned(path))


def write_outputs(partition: Partition, paths: list[Path], ghosts: int, partitioned: bool) -> None:
    for path in paths:
        notes: list[str] = []
        saving.save(partition, path, ghosts, partitioned and saving.can_be_partitioned(path), notes.append)
        terminal.say(f"Wrote {path}")
        terminal.warn(notes)
