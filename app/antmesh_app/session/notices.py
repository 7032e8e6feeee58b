"""The messages that a tab shows."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import count

INFO_SECONDS = 7
MOST_NOTICES = 4

Offers = Mapping[str, Callable[[], object]]


@dataclass(frozen=True, eq=False)
class Notice:
    number: int
    text: str
    kind: str
    """One of "info", "warning" and "error"."""
    offers: Offers
    """Buttons, by label."""
    code: str
    """Text to show as it is, and to copy."""
    posted: float = field(default_factory=time.monotonic)


class NoticeBoard:
    """Plain information leaves by itself; the rest stays until it is closed or overtaken."""

    def __init__(self) -> None:
        self._notices: list[Notice] = []
        self._numbers = count()

    def post(self, text: str, kind: str, offers: Offers | None = None, code: str = "") -> None:
        others = [old for old in self._notices if old.text != text and not (code and old.code)]
        self._notices = [*others, Notice(next(self._numbers), text, kind, offers or {}, code)][-MOST_NOTICES:]

    def showing(self) -> list[Notice]:
        since = time.monotonic() - INFO_SECONDS
        return [each for each in self._notices if each.kind != "info" or each.code or each.posted > since]

    def close(self, number: int) -> None:
        self._notices = [notice for notice in self._notices if notice.number != number]

    def accept(self, number: int, label: str) -> None:
        action = next((notice.offers.get(label) for notice in self._notices if notice.number == number), None)
        self.close(number)
        if action is not None:
            action()

    def clear(self, keep_offers: bool = False) -> None:
        self._notices = [notice for notice in self._notices if keep_offers and notice.offers]
