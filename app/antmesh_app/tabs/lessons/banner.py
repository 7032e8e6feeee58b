"""The lesson in progress, above the picture."""

from panel.viewable import Viewable, Viewer

from antmesh_app.session.state import TabState
from antmesh_app.tabs.lessons.catalogue import LESSONS
from antmesh_app.tabs.lessons.lesson import Lesson
from antmesh_app.widgets import Card

_BACK, _NEXT = "Put it back", "Next lesson"


class LessonBanner(Viewer):
    def __init__(self, state: TabState) -> None:
        super().__init__()
        self._state = state
        self._card = Card(self._act, css_classes=["lesson"], sizing_mode="stretch_width", visible=False)
        state.param.watch(lambda _: self._show(), ["lesson", "settings"])
        self._show()

    def __panel__(self) -> Viewable:
        return self._card

    def _show(self) -> None:
        lesson = self._state.lesson
        self._card.visible = lesson is not None
        if lesson is not None:
            tried = lesson.is_tried(self._state)
            lines = [
                ["Watch.", lesson.watch],
                ["Answer.", lesson.answer] if tried else ["Predict.", lesson.question],
            ]
            offers = [_BACK if tried and not lesson.reseeds else lesson.button] + [_NEXT] * bool(
                _after(lesson)
            )
            self._card.content = {"title": lesson.title, "lines": lines, "offers": offers}

    def _act(self, action: str, label: object) -> None:
        state, lesson = self._state, self._state.lesson
        if action != "offer" or lesson is None:
            state.lesson = None
        elif label == _NEXT:
            _after(lesson)[0].start(state)
        else:
            lesson.undo(state) if label == _BACK else lesson.try_it(state)


def _after(lesson: Lesson) -> list[Lesson]:
    course = list(LESSONS.values())
    return course[course.index(lesson) + 1 :]
