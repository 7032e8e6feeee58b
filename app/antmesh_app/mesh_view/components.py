"""The view's own browser components."""

from pathlib import Path

from panel.custom import Child

from antmesh_app.web import STYLE, Component

_HERE = Path(__file__).parent


def script(path: Path) -> str:
    """A component's script, after the helpers that all components share."""
    return "".join(file.read_text(encoding="utf-8") for file in (_HERE.parent / "web" / "elements.js", path))


def styles(path: Path) -> list[str]:
    return [STYLE, path.read_text(encoding="utf-8")]


class Stage(Component):
    """Holds the figure, and reports its size and what the pointer does on it."""

    picture = Child()
    _esm = script(_HERE / "stage.js")
    _stylesheets = styles(_HERE / "view.css")


class Tools(Component):
    """The strip of controls under a picture."""

    _esm = script(_HERE / "tools.js")
    _stylesheets = styles(_HERE / "view.css")
