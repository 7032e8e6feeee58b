"""The Lessons tab."""

from panel.viewable import Viewable

from antmesh_app.session.state import TabState
from antmesh_app.tabs.base import Tab
from antmesh_app.tabs.lessons.catalogue import LESSONS
from antmesh_app.widgets import Component
from antmesh_app.widgets.bundles import script, styles


class LessonList(Component):
    _esm = script(__file__, "lessons.js")
    _stylesheets = styles(__file__, "lessons.css")


class LessonsTab(Tab):
    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        fields = "title", "icon", "idea", "question", "minutes"
        listed = [
            {"name": name} | {key: getattr(each, key) for key in fields} for name, each in LESSONS.items()
        ]
        self._list = LessonList(self._start, content={"lessons": listed}, sizing_mode="stretch_both")

    def __panel__(self) -> Viewable:
        return self._list

    def _start(self, _: str, name: str) -> None:
        LESSONS[name].start(self.state)
