"""Write parameters.md from the methods' own declarations."""

from pathlib import Path
from typing import Any

from antmesh.methods import METHODS, run_class
from antmesh.runs.parameters import Parameter

INTRODUCTION = """# Parameters

A parameter has one name in Python, in `--set NAME=VALUE`, on its slider and in a link. It acts at a run's
next step, unless it is marked *restart*. A *scaled* default follows the graph and k; the table shows a
typical one, and `result.params` the one used.

`python docs/make_parameters.py` writes this page.
"""


def row(parameter: Parameter[Any]) -> str:
    switch = isinstance(parameter.default, bool)
    default = str(parameter.default).lower() if switch else f"{parameter.default:g}"
    bounds = "" if switch else f" ({parameter.low:g}\N{EN DASH}{parameter.high:g})"
    scaled, restart = " *scaled*" * (parameter.scaled is not None), " *restart*" * (not parameter.live)
    return f"| `{parameter.name}`{restart} | {default}{scaled}{bounds} | {parameter.doc} |"


def page() -> str:
    lines = [INTRODUCTION]
    for name, method in METHODS.items():
        lines += [f"## `{name}`\n", f"{method.summary} See [how it works](methods/{name}.md).\n"]
        lines += ["| Parameter | Default (range) | Meaning |", "|---|---|---|"]
        lines += [*map(row, run_class(name).parameters.offered().values()), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_name("parameters.md").write_text(page(), encoding="utf-8")
