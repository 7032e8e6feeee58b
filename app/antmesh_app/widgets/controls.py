"""Compact widgets for the sidebar, and a base for panels that mirror the state."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.viewable import Viewable, Viewer

from antmesh_app.session.state import TabState
from antmesh_app.widgets import TextButtons

FIELD: dict[str, Any] = {"size": "small", "sizing_mode": "stretch_width", "margin": (7, 0)}
SLIDER: dict[str, Any] = {
    **FIELD,
    "margin": (0, 0, 4, 0),
    "tooltips": False,
    "sx": {
        "& .MuiFormLabel-root": {"fontSize": "13px", "lineHeight": 1.3, "mb": "24px"},  # Room for its curve.
        "& .MuiSlider-root": {"py": "8px"},
    },
}


class Controls(Viewer):
    """Widgets that act on the state when the user moves them, but not when they are only following it."""

    layout: Viewable

    def __init__(self, state: TabState) -> None:
        super().__init__()
        self.state = state
        self._following = False

    def __panel__(self) -> Viewable:
        return self.layout

    @contextmanager
    def following(self) -> Iterator[None]:
        before, self._following = self._following, True
        try:
            yield
        finally:
            self._following = before

    def on_use(self, widget: Any, act: Callable[[Any], object], parameter: str = "value") -> Any:
        def heard(event: Any) -> None:
            if not self._following:
                act(event.new)

        widget.param.watch(heard, parameter)
        return widget


def explained(widget: Viewable, tooltip: str) -> Viewable:
    """A tooltip that leaves the accessible name alone, which a button's own `description` replaces."""
    options = {"placement": "right", "arrow": True, "describe_child": True, "enter_delay": 500}
    return pmui.Tooltip(widget, title=tooltip, sizing_mode="stretch_width", margin=0, **options)


class Fold(Viewer):
    """A heading that opens a section. `build` gives its widgets, which are asked for only when it opens."""

    def __init__(self, title: str, tooltip: str, build: Callable[[], Iterable[Any]]) -> None:
        super().__init__()
        self._title, self._build = title, build
        self._heading = TextButtons(
            lambda _: self._toggle(), {"label": title, "title": tooltip, "open": False}
        )
        self._body = stack()
        self.is_open = False

    def __panel__(self) -> Viewable:
        return stack(self._heading, self._body)

    def count(self, changed: int) -> None:
        """Say how many of the settings inside are not at their defaults, since they may be out of sight."""
        self._head(label=f"{self._title} ({changed} set)" if changed else self._title)

    def refill(self) -> None:
        self._body[:] = list(self._build()) if self.is_open else []

    def _toggle(self) -> None:
        self.is_open = not self.is_open
        self._head(open=self.is_open)
        self.refill()

    def _head(self, **changes: object) -> None:
        self._heading.content = {"buttons": [self._heading.content["buttons"][0] | changes]}


def value_text(value: Any) -> str:
    return ("on" if value else "off") if isinstance(value, bool) else f"{value:g}"


def stack(*parts: Any, **params: Any) -> pn.Column:
    return pn.Column(*parts, sizing_mode="stretch_width", **params)
