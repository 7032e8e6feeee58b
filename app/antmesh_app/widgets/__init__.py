"""Small browser components. They update without a new page layout, and show all text as text."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import param
from bokeh.models import Plot
from panel.custom import Child, JSComponent
from panel.io.state import state
from panel.pane import Bokeh

_HERE = Path(__file__).parent
STYLE = (_HERE / "style.css").read_text(encoding="utf-8")


def _script(*names: str) -> str:
    return "".join((_HERE / f"{part}.js").read_text(encoding="utf-8") for part in ("elements", *names))


class Component(JSComponent):
    """`content` goes to the browser; `on_action` hears the name and value of what the user does."""

    content = param.Dict(default={})
    _stylesheets = [STYLE]  # noqa: RUF012

    __abstract = True

    def __init__(self, on_action: object = None, **params: object) -> None:
        super().__init__(**{"margin": 0, **params})
        self._on_action = on_action

    def offer(self, content: dict[str, Any]) -> None:
        """For what is offered at every tick: setting a parameter is slow even when nothing changes."""
        if content != self.content:
            self.content = content

    def _handle_msg(self, data: dict[str, object]) -> None:
        if not state.loaded:
            # Panel drops changes that are made while the browser is still building the page.
            state.onload(partial(self._act, data))
        else:
            self._act(data)

    def _act(self, data: dict[str, object]) -> None:
        if callable(self._on_action):
            self._on_action(data["action"], data.get("value"))


class Transport(Component):
    """Play, Step, Reset and the speed, with the page's keys."""

    _esm = _script("bokeh_internals", "transport")


class TextButtons(Component):
    """A row of plain buttons. One with `open` heads a section. They load much sooner than Material's."""

    _esm = _script("buttons")

    def __init__(self, on_press: Callable[[int], object], *buttons: dict[str, object]) -> None:
        content = {"buttons": list(buttons)}
        super().__init__(lambda _, place: on_press(place), content=content, sizing_mode="stretch_width")


class Readout(Component):
    """A row of named figures, and a sentence."""

    _esm = _script("readout")


class Scrubber(Component):
    """The timeline."""

    _esm = _script("scrubber")


class Card(Component):
    """A title, sentences, a small table and buttons; hidden while it has no content."""

    _esm = _script("card")


class Caption(Component):
    """A few words over the corner of a picture."""

    _esm = _script("caption")

    def __init__(self) -> None:
        super().__init__(
            styles={"position": "absolute", "left": "4px", "top": "3px", "pointer-events": "none"}
        )


class Notices(Component):
    """Messages and their offers, what the server is busy with, and whether it still answers."""

    _esm = _script("connection", "notices")


class Holder(Component):
    """A Bokeh figure that fills its place.

    Bokeh aligns figures that share rows and columns, and then forgets to lay out what lies between them.
    """

    figure = Child()
    _esm = _script("holder")

    def __init__(self, figure: Plot, styles: dict[str, str] | None = None) -> None:
        pane = Bokeh(figure, sizing_mode="stretch_both", margin=0)
        super().__init__(
            figure=pane,
            sizing_mode="stretch_both",
            styles={"min-height": "0", "min-width": "0", **(styles or {})},
        )
