"""Compiling ahead of need, so that the first page finds its picture ready."""

import sys
import threading
from typing import Any

from antmesh import Run, picture
from antmesh.methods import run_class
from antmesh_app.settings import Settings


def start() -> None:
    # The compiler holds the interpreter for seconds; short turns keep the page drawing meanwhile.
    sys.setswitchinterval(0.001)
    threading.Thread(target=_warm, name="antmesh-warm-up", daemon=True).start()


def compile_method(kind: type[Run[Any]]) -> None:
    """numba compiles one function at a time, and the picture comes first."""
    picture.warm_up()
    kind.compile()


def _warm() -> None:
    compile_method(run_class(Settings.method))
