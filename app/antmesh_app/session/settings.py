"""Everything that decides a run, apart from the model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import antmesh
from antmesh import InputError, Model, Run
from antmesh.arrays import Ints
from antmesh.methods import run_class
from antmesh.runs.demands import check_method
from antmesh.runs.posing import pose_on
from antmesh.runs.problem import Problem

REFERENCE_METHOD = "multilevel"
MOST_PARTS = 64
"""On the page: more parts could not be told apart by colour."""
COLUMNS = {
    "weights": "weights.txt",
    "initial": "initial.part",
    "fixed": "fixed.txt",
    "together": "together.txt",
}
"""The settings that have an entry for each vertex, with a name for a file of each."""


@dataclass(frozen=True, eq=False)
class Settings:
    method: str = "maco"
    k: int = 6
    imbalance: float = 0.03
    seed: int = 1
    contiguous: bool = False
    weights: Any = None
    """The name of a cell field, or an array, which has a column for each of several weights."""
    targets: tuple[float, ...] | None = None
    initial: Ints | None = None
    params: Mapping[str, Any] = field(default_factory=dict)
    """The method's parameters that are not left at their defaults."""
    names: Mapping[str, str] = field(default_factory=dict)
    """The file, fields or sets that each of `COLUMNS` was read from."""
    sandbox: bool = False
    fixed: Ints | None = None
    together: Ints | None = None
    objective: str = "cut"
    migration: float = 0.0

    @property
    def kind(self) -> type[Run[Any]]:
        return run_class(self.method, self.sandbox)

    def in_mode(self, sandbox: bool) -> "Settings":
        """The same settings in Solve or the sandbox, without the parameters that only the other has."""
        declared = run_class(self.method, sandbox).parameters.declared()
        params = {name: value for name, value in self.params.items() if name in declared}
        return replace(self, sandbox=sandbox, params=params)

    def start(self, model: Model) -> Run[Any]:
        return antmesh.start(model, self.k, self.method, sandbox=self.sandbox, **self._asked(), **self.params)

    def pose(self, model: Model) -> Problem:
        """The problem, or an error for a setting that the model rules out. It compiles nothing."""
        if self.k > MOST_PARTS:
            raise InputError(
                f"The page shows up to {MOST_PARTS} parts, not {self.k}. For more, use `antmesh partition`."
            )
        self.kind.parameters.checked(self.params)
        _, problem = pose_on(model, self.k, endless=self.sandbox, **self._asked())
        check_method(self.method, problem.demands)
        return problem

    def fits(self, model: Model) -> bool:
        try:
            self.pose(model)
        except InputError:
            return False
        return True

    def carried_to(self, model: Model) -> "Settings":
        """What still holds on another model. If that has several weights, the method may have to change."""
        k = min(self.k, model.graph.vertex_count)
        cleared: dict[str, Any] = dict.fromkeys((*COLUMNS, "targets"))
        carried = replace(self, k=k, migration=0.0, names={}, **cleared)
        return carried if carried.fits(model) else carried.classical()

    def classical(self) -> "Settings":
        """The same problem for the multilevel method, which honours every constraint."""
        return replace(self, method=REFERENCE_METHOD, params={}, sandbox=False)

    def with_column(self, setting: str, values: Any, name: str = "") -> dict[str, Any]:
        """The changes that set or clear one of `COLUMNS`. Without a name, it came from no one source."""
        names = {key: known for key, known in self.names.items() if key != setting}
        changes = {setting: values, "names": names | ({setting: name} if name else {})}
        return changes | ({"migration": 0.0} if setting == "initial" and values is None else {})

    def held_in_sweeps(self) -> dict[str, Any]:
        """The problem as `antmesh.sweep` takes it, apart from `k`."""
        apart = "method", "k", "seed", "params", "names"
        return {name: value for name, value in vars(self).items() if name not in apart}

    def _asked(self) -> dict[str, Any]:
        plain = "imbalance", "seed", "contiguous", "targets", "objective", "migration"
        return {name: getattr(self, name) for name in (*plain, *COLUMNS)}


def parse_targets(text: str) -> tuple[float, ...] | None:
    """Relative part sizes from text such as "1, 2, 1"; None if it is blank."""
    try:
        return tuple(float(word) for word in text.replace(",", " ").split()) or None
    except ValueError:
        raise InputError(f"Target sizes are one number for each part, such as 1,2,1, not {text!r}.") from None


def format_targets(targets: tuple[float, ...] | None) -> str:
    return ",".join(f"{size:.15g}" for size in targets or ())
