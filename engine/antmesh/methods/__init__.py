"""The table of methods. Each is imported, and so compiled, only when it is first used."""

from importlib import import_module
from typing import Any, NamedTuple

from antmesh.errors import InputError
from antmesh.runs.run import Run
from antmesh.runs.sandbox import sandbox_class


class Method(NamedTuple):
    title: str
    summary: str
    location: str
    """The module below this package and the `Run` class in it."""


METHODS = {
    "maco": Method(
        "MACO", "Ant colonies on a grid raid each other's nests for vertices.", "maco.run:MacoRun"
    ),
    "abmgp": Method(
        "ABMGP", "Colonies of animats live on the graph and fight for territory.", "abmgp.run:AbmgpRun"
    ),
    "memetic": Method(
        "Memetic",
        "A population breeds from what its parents agree on, on every level.",
        "memetic.run:MemeticRun",
    ),
    "fusion-fission": Method(
        "Fusion-Fission",
        "Parts are split into fragments and merged again, while their number wanders.",
        "fusion_fission.run:FusionFissionRun",
    ),
    "multilevel": Method(
        "Multilevel", "The classical way: coarsen, bisect, and refine by FM.", "multilevel.run:MultilevelRun"
    ),
    "generational": Method(
        "Generational",
        "Children inherit whole subdomains, and cycles of subdomains are cut again.",
        "generational.run:GenerationalRun",
    ),
    "supercolony": Method(
        "Supercolony",
        "Colonies of partitions anneal their borders and recombine, while the weaker die out.",
        "supercolony.run:SupercolonyRun",
    ),
}
DEFAULT_METHOD = "supercolony"


def run_class(name: str, sandbox: bool = False) -> type[Run[Any]]:
    if name not in METHODS:
        raise InputError(f"There is no method {name!r}. Choose one of: {', '.join(METHODS)}.")
    module, attribute = METHODS[name].location.split(":")
    kind = getattr(import_module(f"{__name__}.{module}"), attribute)
    return sandbox_class(kind) if sandbox else kind
