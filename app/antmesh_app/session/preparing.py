"""The slow work before a run can be watched: compiling, the first picture and the reference line."""

import threading
from collections.abc import Iterable
from dataclasses import replace
from weakref import WeakSet

import numpy as np

from antmesh import Model, Result, picture
from antmesh.graph.geometry import geometry_of
from antmesh.methods import METHODS, run_class
from antmesh.reading.samples import DEFAULT_SAMPLE
from antmesh.runs.problem import Problem
from antmesh.runs.run import Change
from antmesh_app.session.driver import Driver
from antmesh_app.session.settings import REFERENCE_METHOD, Settings
from antmesh_app.session.sources import open_sample

LARGE = 50_000
"""From this many vertices on, a trial picture would cost more than the compiling that it does."""

_pictured: WeakSet[Model] = WeakSet()


def warm_up() -> None:
    """Start compiling what the first page needs."""
    # First, or the page would stay blank while its mesh waited for the compiler.
    open_sample(DEFAULT_SAMPLE)
    threading.Thread(
        target=compile_method, args=(Settings.method,), name="antmesh-warm-up", daemon=True
    ).start()


def build_driver(model: Model, settings: Settings, script: Iterable[Change]) -> Driver:
    """The picture is made ready first, so that no run sets off before it can be seen."""
    picture.warm_up()
    if model not in _pictured:
        geometry_of(model)
        if model.graph.vertex_count < LARGE:
            picture.portrait(model, np.arange(model.graph.vertex_count) % 2, 16, 16)
        _pictured.add(model)
    settings.kind.compile(settings.pose(model))
    return Driver(settings.start(model), script)


def reference(model: Model, settings: Settings) -> Result:
    compile_method(REFERENCE_METHOD)
    initial = settings.initial if settings.migration else None
    run = replace(settings.classical(), initial=initial).start(model)
    run.compile(run.problem)
    while not run.done:
        run.step()
    return run.result()


def notice(model: Model, settings: Settings, problem: Problem) -> str:
    if not settings.kind.is_compiled(problem):
        return _compiling(settings.method, " for the sandbox" * settings.sandbox)
    return "" if model in _pictured else "Preparing the picture"


def compile_notice(method: str, purpose: str = "") -> str:
    return "" if run_class(method).is_compiled() else _compiling(method, purpose)


def _compiling(method: str, purpose: str) -> str:
    return f"Compiling {METHODS[method].title}{purpose}; only the first start is slow"


def compile_method(method: str) -> None:
    """numba compiles one function at a time, and the picture comes first."""
    picture.warm_up()
    run_class(method).compile()
