"""A method's parameters, declared once for sliders, `--set`, sweeps, links and the docs."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from numbers import Real
from typing import Any, ClassVar, Generic, Self, TypeVar, cast, overload

import numpy as np

from antmesh.errors import InputError
from antmesh.runs.problem import Problem

Value = TypeVar("Value", int, float, bool)

_SWITCH_WORDS = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}


@dataclass
class Parameter(Generic[Value]):
    """One setting. Its type is that of its default: a switch, a whole number or a real."""

    default: Value
    low: float
    high: float
    doc: str
    live: bool = True
    """Whether it may change in mid-run."""
    primary: bool = False
    """Whether its slider is always in view, rather than folded away."""
    scaled: Callable[[Problem], Value] | None = None
    """The default for a given problem, where one value does not suit all."""
    retired: bool = False
    """It does nothing and is offered nowhere, but old programs, links and files may still name it."""
    name: str = field(init=False, default="")

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, params: None, owner: type) -> Self: ...
    @overload
    def __get__(self, params: "Parameters", owner: type) -> Value: ...
    def __get__(self, params: "Parameters | None", owner: type) -> Self | Value:
        # Values live in the instance, which Python looks in first; this gives them their type.
        return self

    def default_for(self, problem: Problem) -> Value:
        return self.default if self.scaled is None else self.checked(self.scaled(problem))

    def checked(self, given: object) -> Value:
        """The value in this parameter's type. Text is parsed, as it comes from a command or a link."""
        kind, number = type(self.default), _as_number(given)
        if not (self.low <= number <= self.high and (kind is float or number.is_integer())):
            noun = "a whole number" if kind is int else "a number"
            wanted = "true or false" if kind is bool else f"{noun} from {self.low:g} to {self.high:g}"
            raise InputError(f"{self.name} must be {wanted}, not {given!r}.")
        if self.retired and number != self.default:
            warnings.warn(f"{self.name} no longer has any effect. Leave it out.", FutureWarning, stacklevel=1)
        return cast(Value, kind(number))


def retired(default: Value, low: float, high: float) -> Parameter[Value]:
    return Parameter(default, low, high, "It has no effect.", retired=True)


def if_endless(endless: Value, otherwise: Value) -> Callable[[Problem], Value]:
    """For `scaled`: a default of its own in an endless run."""
    return lambda problem: endless if problem.endless else otherwise


def _as_number(given: object) -> float:
    if isinstance(given, str):
        given = _SWITCH_WORDS.get(given.strip().lower(), given)
    try:
        return float(given) if isinstance(given, Real | str | np.bool_) else math.nan
    except (ValueError, OverflowError):
        return math.nan


class Parameters:
    """The values of one run. A method subclasses this and lists its `Parameter`s."""

    solve_only: ClassVar[frozenset[str]] = frozenset()
    """Those that a sandbox never uses, so that the page hides them there."""
    published: ClassVar[Mapping[str, Any]] = {}
    """The values that come closest to the method's paper; empty if it has none."""

    def __init__(self, problem: Problem, given: Mapping[str, object]) -> None:
        chosen = self.checked(given)
        for name, parameter in self.declared().items():
            vars(self)[name] = chosen[name] if name in chosen else parameter.default_for(problem)

    @classmethod
    def declared(cls) -> dict[str, Parameter[Any]]:
        members = (member for base in reversed(cls.__mro__) for member in vars(base).values())
        return {member.name: member for member in members if isinstance(member, Parameter)}

    @classmethod
    def offered(cls) -> dict[str, Parameter[Any]]:
        return {name: each for name, each in cls.declared().items() if not each.retired}

    @classmethod
    def checked(cls, given: Mapping[str, object]) -> dict[str, Any]:
        """The given values in their parameters' types, or an error for a wrong name or value.

        `preset` stands for its values, which the others override.
        """
        declared, given = cls.declared(), dict(given)
        if (preset := given.pop("preset", None)) is not None:
            given = {**cls._preset(preset), **given}
        for name in given:
            if name not in declared:
                close = get_close_matches(name, cls.offered(), 1)
                hint = f"Did you mean {close[0]}?" if close else f"It has: {', '.join(cls.offered())}."
                raise InputError(f"This method has no parameter {name!r}. {hint}")
        return {name: declared[name].checked(value) for name, value in given.items()}

    @classmethod
    def _preset(cls, name: object) -> Mapping[str, Any]:
        if name != "published":
            raise InputError(f"There is no preset {name!r}. The only one is 'published'.")
        if not cls.published:
            raise InputError("This method comes from no paper, so it has no preset 'published'.")
        return cls.published

    def __setattr__(self, name: str, value: object) -> None:
        if name == "preset":
            raise InputError("A preset cannot be chosen in mid-run. Start a new run with it.")
        value = self.checked({name: value})[name]
        if not self.declared()[name].live and value != vars(self)[name]:
            raise InputError(f"{name} cannot change in mid-run. Start a new run with {name}={value}.")
        vars(self)[name] = value

    def as_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def __repr__(self) -> str:
        return f"Parameters({', '.join(f'{name}={value}' for name, value in vars(self).items())})"
