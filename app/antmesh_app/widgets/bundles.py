"""Scripts and styles for the components that live beside their tabs."""

from pathlib import Path

from antmesh_app.widgets import STYLE, Component

_HERE = Path(__file__).parent


class FileSender(Component):
    """A component whose script calls `receiveFiles`."""

    __abstract = True

    def send_file(self, file: tuple[str, bytes]) -> None:
        self._send_msg({"name": file[0], "data": file[1]})


def script(module: str, name: str) -> str:
    """The script of that name beside a module's file, after the helpers that all components share."""
    return _joined(_HERE / "elements.js", _HERE / "forms.js", Path(module).with_name(name))


def styles(module: str, name: str) -> list[str]:
    return [STYLE, _joined(_HERE / "forms.css", Path(module).with_name(name))]


def _joined(*paths: Path) -> str:
    return "".join(path.read_text(encoding="utf-8") for path in paths)
