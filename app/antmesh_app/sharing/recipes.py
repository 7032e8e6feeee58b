"""A run as Python, and as a command."""

import shlex
from collections.abc import Sequence
from typing import Any

from antmesh.runs.run import Change
from antmesh_app.session.settings import COLUMNS, Settings, format_targets
from antmesh_app.session.sources import Origin


def as_python(origin: Origin, settings: Settings, changes: Sequence[Change] = (), ticks: int = 0) -> str:
    """Code that gives the same labels, with each change made at the same tick. A sandbox stops at `ticks`."""
    mode = {"sandbox": True} if settings.sandbox else {}
    keywords = {"method": settings.method, **_asked(settings), **mode, **settings.params}
    arguments = f"model, {settings.k}{_keywords(keywords)}"
    lines = ["import antmesh", "", f"model = antmesh.load({origin.name!r}{_keywords(_options(origin))})"]
    if changes or settings.sandbox:
        lines += [
            f"run = antmesh.start({arguments})",
            f"for tick, name, value in {[tuple(change) for change in changes]}:",
            "    while run.ticks < tick and not run.done:",
            "        run.step(tick - run.ticks)",
            "    run.apply(name, value)",
            f"while run.ticks < {ticks}:" if settings.sandbox else "while not run.done:",
            f"    run.step({ticks} - run.ticks)" if settings.sandbox else "    run.step()",
            "result = run.result()",
        ]
    else:
        lines.append(f"result = antmesh.partition({arguments})")
    return "\n".join([*lines, "print(result)"])


def as_command(origin: Origin, settings: Settings) -> str:
    file = f"./{origin.name}" if origin.name.startswith("-") else origin.name
    words = ["antmesh", "partition", file, "-k", str(settings.k), "--method", settings.method]
    for name, value in (_asked(settings) | _options(origin)).items():
        text = format_targets(value) if name == "targets" else str(value)
        words += [f"--{name}"] if value is True else [f"--{name}", text]
    for name, value in settings.params.items():
        words += ["--set", f"{name}={str(value).lower()}"]
    return shlex.join(words)


def _asked(settings: Settings) -> dict[str, Any]:
    asked: dict[str, Any] = {"imbalance": settings.imbalance, "seed": settings.seed}
    asked |= {
        name: value for name in ("contiguous", "targets", "migration") if (value := getattr(settings, name))
    }
    asked |= {"objective": settings.objective} if settings.objective != "cut" else {}
    for name, unnamed in COLUMNS.items():
        if (given := getattr(settings, name)) is not None:
            asked[name] = given if isinstance(given, str) else settings.names.get(name, unnamed)
    return asked


def _options(origin: Origin) -> dict[str, Any]:
    return {name: value for name, value in origin.options.items() if value}


def _keywords(values: dict[str, Any]) -> str:
    return "".join(f", {name}={value!r}" for name, value in values.items())
