"""The slow work before a run can be watched: compiling, the first picture and the reference line."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from weakref import WeakSet

import numpy as np

from antmesh import Model, Result, picture
from antmesh.compiled import crew, progress
from antmesh.graph.geometry import geometry_of
from antmesh.methods import METHODS, run_class
from antmesh.picture.trails import trail_pixels
from antmesh.reading.samples import DEFAULT_SAMPLE
from antmesh.runs.problem import Problem
from antmesh.runs.run import Change
from antmesh_app.session.driver import Driver
from antmesh_app.session.settings import Settings
from antmesh_app.session.sources import open_sample

LARGE = 50_000
"""From this many vertices on, a trial picture would cost more than the compiling that it does."""
PICTURE_FUNCTIONS = 38

_pictured: WeakSet[Model] = WeakSet()


@cache
def warm_up() -> None:
    """Start compiling what the first page needs. From now on nothing compiles in this process."""
    crew.keep_responsive()
    _begin(_first_picture)
    _begin(run_class(Settings.method).compile_opening)


def _begin(work: Callable[[], object]) -> None:
    threading.Thread(target=work, name="antmesh-warm-up", daemon=True).start()


def _first_picture() -> None:
    with progress.task("the picture", PICTURE_FUNCTIONS):
        _draw_once(open_sample(DEFAULT_SAMPLE).model)


def _draw_once(model: Model) -> None:
    if model not in _pictured:
        geometry_of(model)
        if model.graph.vertex_count < LARGE:
            picture.portrait(model, np.arange(model.graph.vertex_count) % 2, 16, 16)
        trail_pixels(np.ones((1, 1, 1), np.float32))
        _pictured.add(model)


def build_driver(model: Model, settings: Settings, script: Iterable[Change]) -> Driver:
    """The picture is made ready first, so that no run sets off before it can be seen."""
    opening = partial(settings.kind.compile_opening, settings.pose(model))
    with crew.followed_by(opening):
        _draw_once(model)
        if settings.sandbox:
            picture.warm_up()
    opening()
    return Driver(settings.start(model), script)


def reference(model: Model, settings: Settings) -> Result:
    settings.kind.compile()  # What its opening did not need comes first.
    initial = settings.initial if settings.migration else None
    run = replace(settings.classical(), initial=initial).start(model)
    run.compile(run.problem)
    while not run.done:
        run.step()
    return run.result()


def notice(model: Model, settings: Settings, problem: Problem) -> str:
    if not settings.kind.is_compiled(problem):
        return f"Preparing {METHODS[settings.method].title}"
    return "" if model in _pictured else "Preparing the picture"


def compiling(waiting: bool) -> progress.Status | None:
    """What to tell a tab of the compiler. Another's method is no concern of one that waits for nothing."""
    status = progress.status()
    if status is None or (status.title and not waiting):
        return None
    names = status.title.split(" and ")
    return status._replace(title=" and ".join(METHODS[n].title if n in METHODS else n for n in names))
