"""The lesson in progress, above the live view."""

from panel.viewable import Viewable, Viewer

from antmesh_app.session.state import TabState
from antmesh_app.widgets import Card


class LessonBanner(Viewer):
    def __init__(self, state: TabState) -> None:
        super().__init__()
        self._state = state
        self._card = Card(self._act, css_classes=["lesson"], sizing_mode="stretch_width", visible=False)
        state.param.watch(lambda _: self._show(), "lesson")
        self._show()

    def __panel__(self) -> Viewable:
        return self._card

    def _show(self) -> None:
        lesson = self._state.lesson
        self._card.visible = lesson is not None
        if lesson is not None:
            lines = [["Watch.", lesson.watch], ["Try.", lesson.task]]
            self._card.content = {"title": lesson.title, "lines": lines, "offers": [lesson.button]}

    def _act(self, action: str, _: object) -> None:
        if action == "offer" and self._state.lesson is not None:
            self._state.lesson.try_it(self._state)
        else:
            self._state.lesson = None
