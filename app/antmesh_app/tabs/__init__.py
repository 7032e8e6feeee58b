"""The table of the page's tabs. Each is imported and built at its first visit."""

from importlib import import_module

from antmesh_app.session.state import TabState
from antmesh_app.tabs.base import Tab

TABS = {
    "Live": "live.tab:LiveTab",
    "Boundaries": "boundaries.tab:BoundariesTab",
    "Compare": "compare.tab:CompareTab",
    "Sweep": "sweep.tab:SweepTab",
    "Lessons": "lessons.tab:LessonsTab",
}


def build_tab(title: str, state: TabState) -> Tab:
    module, attribute = TABS[title].split(":")
    return getattr(import_module(f"{__name__}.{module}"), attribute)(state)
