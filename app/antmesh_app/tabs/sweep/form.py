"""What the user has asked to vary, and the sweep that it comes to."""

from dataclasses import dataclass, replace
from typing import Any, Self

from antmesh import InputError, Model
from antmesh.methods import run_class
from antmesh.runs.parameters import Parameter
from antmesh.sweeps.plan import Sweep
from antmesh_app.session.settings import Settings
from antmesh_app.widgets.controls import value_text

MOST_VALUES = 16
MOST_SEEDS = 50

_PROBLEM_VALUES = {"k": "2, 4, 8, 16", "imbalance": "0, 0.01, 0.03, 0.1"}


def variables(method: str) -> list[str]:
    return [*run_class(method).parameters.offered(), *_PROBLEM_VALUES]


def suggested_values(method: str, name: str) -> str:
    if name in _PROBLEM_VALUES or not name:
        return _PROBLEM_VALUES.get(name, "")
    return ", ".join(map(value_text, _round_default(run_class(method).parameters.declared()[name])))


def _round_default(parameter: Parameter[Any]) -> list[Any]:
    """The default and a few values on either side, within the bounds."""
    default, low, high, kind = parameter.default, parameter.low, parameter.high, type(parameter.default)
    if kind is bool:
        return [False, True]
    spread = [default * factor for factor in (0 if low == 0 else 0.25, 0.5, 1, 2, 4)]
    values = {kind(min(max(value, low), high)) for value in spread}
    if len(values) < 4:
        values = {default} | {kind(round(low + (high - low) * share, 3)) for share in (0, 0.25, 0.5, 1)}
    return sorted(values)


@dataclass(frozen=True)
class Form:
    method: str
    names: tuple[str, str]
    """The second is "" when only one parameter is varied."""
    values: tuple[str, str]
    seeds: int = 5

    @classmethod
    def suggested(cls, method: str) -> Self:
        first = variables(method)[0]
        return cls(method, (first, ""), (suggested_values(method, first), ""))

    def varying(self, axis: int, name: str) -> Self:
        if name not in variables(self.method) and (name or not axis):
            return self
        form = replace(self, names=_put(self.names, axis, name))
        return form.listing(axis, suggested_values(self.method, name))

    def listing(self, axis: int, text: str) -> Self:
        return replace(self, values=_put(self.values, axis, text))

    def sweep(self, model: Model, settings: Settings) -> Sweep:
        """Everything that is not varied is as in Live."""
        if self.names[0] == self.names[1]:
            raise InputError(f"{self.names[0]} is chosen twice. Choose another second parameter, or none.")
        pairs = zip(self.names, self.values, strict=True)
        vary = {name: text.replace(",", " ").replace(";", " ").split() for name, text in pairs if name}
        if max(map(len, vary.values())) > MOST_VALUES:
            raise InputError(
                f"The page shows up to {MOST_VALUES} values a parameter. For more, use `antmesh sweep`."
            )
        fixed = settings.held_in_sweeps() | dict(settings.params)
        return Sweep(model, settings.k, self.method, vary, self.seeds, fixed)


def _put(pair: tuple[str, str], axis: int, text: str) -> tuple[str, str]:
    return (pair[0], text) if axis else (text, pair[1])
