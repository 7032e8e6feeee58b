"""Everything that decides a run, apart from the model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import antmesh
from antmesh import InputError, Model, Run
from antmesh.arrays import Ints
from antmesh.methods import run_class
from antmesh.reading.weights import read_weights
from antmesh.runs.problem import Problem, pose

MOST_PARTS = 64
"""On the page: more parts could not be told apart by colour."""


@dataclass(frozen=True, eq=False)
class Settings:
    method: str = "maco"
    k: int = 6
    imbalance: float = 0.03
    seed: int = 1
    contiguous: bool = False
    weights: Any = None
    """The name of a cell field, or an array."""
    targets: tuple[float, ...] | None = None
    initial: Ints | None = None
    params: Mapping[str, Any] = field(default_factory=dict)
    """The method's parameters that are not left at their defaults."""
    names: Mapping[str, str] = field(default_factory=dict)
    """The file or field that "weights" and "initial" were read from."""
    sandbox: bool = False

    @property
    def kind(self) -> type[Run[Any]]:
        return run_class(self.method, self.sandbox)

    def in_mode(self, sandbox: bool) -> "Settings":
        """The same settings in Solve or the sandbox, without the parameters that only the other has."""
        declared = run_class(self.method, sandbox).parameters.declared()
        params = {name: value for name, value in self.params.items() if name in declared}
        return replace(self, sandbox=sandbox, params=params)

    def start(self, model: Model) -> Run[Any]:
        return antmesh.start(
            model,
            self.k,
            self.method,
            weights=self.weights,
            sandbox=self.sandbox,
            **self._asked(),
            **self.params,
        )

    def pose(self, model: Model) -> Problem:
        """The problem, or an error for a setting that the model rules out. It compiles nothing."""
        if self.k > MOST_PARTS:
            raise InputError(
                f"The page shows up to {MOST_PARTS} parts, not {self.k}. For more, use `antmesh partition`."
            )
        self.kind.parameters.checked(self.params)
        graph = model.graph
        if self.weights is not None:
            graph = graph._replace(vertex_weights=read_weights(model, self.weights))
        return pose(graph, self.k, endless=self.sandbox, **self._asked())

    def held_in_sweeps(self) -> dict[str, Any]:
        """The problem as `antmesh.sweep` takes it, apart from `k`."""
        apart = "method", "k", "seed", "params", "names"
        return {name: value for name, value in vars(self).items() if name not in apart}

    def _asked(self) -> dict[str, Any]:
        return {
            name: getattr(self, name) for name in ("imbalance", "seed", "contiguous", "targets", "initial")
        }


def parse_targets(text: str) -> tuple[float, ...] | None:
    """Relative part sizes from text such as "1, 2, 1"; None if it is blank."""
    try:
        return tuple(float(word) for word in text.replace(",", " ").split()) or None
    except ValueError:
        raise InputError(f"Target sizes are one number for each part, such as 1,2,1, not {text!r}.") from None


def format_targets(targets: tuple[float, ...] | None) -> str:
    return ",".join(f"{size:.15g}" for size in targets or ())
