"""Settings in the page's address. A link can name a sample, but never a file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from antmesh import InputError
from antmesh.methods import run_class
from antmesh.reading.samples import DEFAULT_SAMPLE
from antmesh.runs.parameters import Parameter
from antmesh.runs.problem import MAX_IMBALANCE
from antmesh.runs.sandbox import Sandbox
from antmesh_app.session import pace
from antmesh_app.session.settings import MOST_PARTS, Settings, format_targets, parse_targets
from antmesh_app.session.sources import Opening, Origin, open_sample

_NOT_SETTINGS = ("theme", "embedded", "resume")
_LIMITS: dict[str, Parameter[Any]] = {
    "k": Parameter(1, 1, MOST_PARTS, ""),
    "imbalance": Parameter(0.0, 0, MAX_IMBALANCE, ""),
    "seed": Parameter(1, 0, 2**53, ""),
    "contiguous": Parameter(False, 0, 1, ""),
    "nodal": Parameter(False, 0, 1, ""),
    "speed": Parameter(1, pace.SLOWEST, pace.FLAT_OUT, ""),
}
for _name, _limit in _LIMITS.items():
    _limit.name = _name


def query_of(origin: Origin, settings: Settings | None, speed: int, kept: Mapping[str, str]) -> str:
    """The part of the address from its question mark."""
    query = {} if settings is None else _described(origin, settings)
    query |= ({"speed": speed} if speed != pace.NORMAL else {}) | dict(kept)
    return "?" + urlencode({name: str(value).lower() for name, value in query.items()}, safe=",")


def _described(origin: Origin, settings: Settings) -> dict[str, Any]:
    query: dict[str, Any] = {"sample": origin.name} if origin.is_sample else {}
    query |= {name: getattr(settings, name) for name in ("method", "k", "imbalance", "seed")}
    optional = {
        "mode": "sandbox" * settings.sandbox,
        "nodal": origin.is_sample and origin.options.get("nodal"),
        "contiguous": settings.contiguous,
        "objective": settings.objective != "cut" and settings.objective,
        "targets": format_targets(settings.targets),
    }
    return query | {name: value for name, value in optional.items() if value} | dict(settings.params)


class Link:
    """What an address asks for. A wrong setting is left at its default, and noted in `faults`."""

    def __init__(self, query: Mapping[str, str], served: Opening | None = None) -> None:
        self.faults: list[str] = []
        self._served = served
        given = {name: text for name, text in query.items() if name not in _NOT_SETTINGS}
        given = {name: text for name, text in given.items() if not name.startswith("bokeh-")}
        self._sample = given.pop("sample", None)
        self._fields: dict[str, Any] = {"params": {}}
        for name in sorted(given, key=lambda name: (name != "method", name != "mode")):
            try:
                self._read(name, given[name])
            except InputError as error:
                self.faults.append(str(error))
        self.speed = self._fields.pop("speed", pace.NORMAL)
        self._nodal = self._fields.pop("nodal", False)

    def open(self) -> Opening:
        opening = self._model()
        usual = opening.settings or Settings().carried_to(opening.model)
        if self._fields == {"params": {}}:
            return replace(opening, settings=usual)
        settings = replace(usual, **self._fields)
        try:
            settings.pose(opening.model)
        except InputError as error:
            self.faults.append(str(error))
            settings = replace(settings, k=usual.k, targets=usual.targets, objective=usual.objective)
            if not settings.fits(opening.model):  # The served model or run has demands of its own.
                return replace(opening, settings=usual)
        return Opening(opening.model, opening.origin, settings)

    def _model(self) -> Opening:
        try:
            if self._sample is not None:
                return open_sample(self._sample, nodal=self._nodal)
        except InputError as error:
            self.faults.append(str(error))
            self._nodal = False
        return self._served or open_sample(DEFAULT_SAMPLE, nodal=self._nodal)

    def _read(self, name: str, text: str) -> None:
        usual = self._served.settings if self._served and self._served.settings else Settings()
        method = self._fields.get("method", usual.method)
        if name == "method":
            self._fields |= {name: run_class(text).method, "sandbox": False}
        elif name == "mode":
            if text not in ("solve", "sandbox"):
                raise InputError(f"mode must be solve or sandbox, not {text!r}.")
            self._fields["sandbox"] = issubclass(run_class(method, text == "sandbox"), Sandbox)
        elif name == "objective":
            self._fields[name] = text
        elif name == "targets":
            self._fields[name] = parse_targets(text)
        elif name in _LIMITS:
            self._fields[name] = _LIMITS[name].checked(text)
        else:
            parameters = run_class(method, self._fields.get("sandbox", usual.sandbox)).parameters
            self._fields["params"] |= parameters.checked({name: text})
