"""The table of the page's tabs. Each is imported and built at its first visit."""

from importlib import import_module
from typing import TYPE_CHECKING

from panel.viewable import Viewer

if TYPE_CHECKING:
    from antmesh_app.state import TabState

TABS = {
    "Live": "live.tab:LiveTab",
    "Boundaries": "boundaries.tab:BoundariesTab",
    "Compare": "compare.tab:CompareTab",
    "Sweep": "sweep.tab:SweepTab",
    "Lessons": "lessons.tab:LessonsTab",
}


class Tab(Viewer):
    """One view of a browser tab's state."""

    def __init__(self, state: "TabState") -> None:
        super().__init__()
        self.state = state

    @property
    def ready(self) -> bool:
        """Whether the browser could draw another snapshot now."""
        return True

    def tick(self) -> None:
        """Draw what has changed. Called about 30 times a second, while the tab is visible."""

    def close(self) -> None:
        """Stop computing: the browser has gone."""


def build_tab(title: str, state: "TabState") -> Tab:
    module, attribute = TABS[title].split(":")
    return getattr(import_module(f"antmesh_app.{module}"), attribute)(state)
