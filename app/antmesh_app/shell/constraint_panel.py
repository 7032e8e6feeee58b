"""Contiguous parts, target sizes, element weights and a partition to start from."""

from functools import partial
from typing import Any

import panel_material_ui as pmui

from antmesh import InputError
from antmesh.reading.columns import field_names
from antmesh_app.session.settings import format_targets, parse_targets
from antmesh_app.session.state import TabState
from antmesh_app.widgets.columns import column_upload, partition_upload, use_field
from antmesh_app.widgets.controls import FIELD, Controls, Fold, explained, stack

_NOTHING, _GIVEN, _FIELD = "nothing", "given:", "field:"


class ConstraintPanel(Controls):
    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        self._contiguous = pmui.Switch(label="Contiguous parts", **FIELD)
        tooltip = "One relative size for each part, for unequal processors; blank for equal parts."
        self._targets = pmui.TextInput(
            label="Target sizes", placeholder="such as 1,2,1", description=tooltip, **FIELD
        )
        self._weights = pmui.Select(
            label="Weights", description="The work that each element stands for.", **FIELD
        )
        self._initial = pmui.Select(
            label="Start from", description="A partition to inspect or improve.", **FIELD
        )
        self.on_use(self._contiguous, lambda contiguous: state.configure(contiguous=contiguous))
        self.on_use(self._targets, self._set_targets)
        self.on_use(self._weights, partial(self._choose, "weights"))
        self.on_use(self._initial, partial(self._choose, "initial"))
        tooltip = "Contiguous parts, unequal sizes, element weights, and a partition to start from."
        self._fold = Fold("Constraints and start", tooltip, self._widgets)
        self.layout = stack(self._fold)
        state.param.watch(lambda *_: self._follow(), ["model", "settings", "refusals"])
        self._follow()

    def _widgets(self) -> list[Any]:
        return [
            explained(self._contiguous, "Make each part one connected piece, where that can be done."),
            self._targets,
            self._weights,
            column_upload(self.state, "weights", "Weights file", "A text file with one weight a line."),
            self._initial,
            partition_upload(self.state, "Partition file"),
        ]

    def _set_targets(self, text: str) -> None:
        try:
            targets = parse_targets(text)
        except InputError as error:
            self.state.report(error)
        else:
            self.state.configure(targets=targets, k=len(targets) if targets else self.state.settings.k)

    def _choose(self, setting: str, choice: str) -> None:
        if choice == _NOTHING:
            self.state.configure(**{setting: None})
        elif choice.startswith(_FIELD):
            use_field(self.state, setting, choice.removeprefix(_FIELD))

    def _follow(self) -> None:
        settings = self.state.settings
        with self.following():
            self._contiguous.value, self._targets.value = (
                settings.contiguous,
                format_targets(settings.targets),
            )
            self._offer(self._weights, "weights", "As in the file")
            self._offer(self._initial, "initial", "Nothing")
        given = settings.targets, settings.weights, settings.initial
        self._fold.count(settings.contiguous + sum(each is not None for each in given))

    def _offer(self, select: pmui.Select, setting: str, nothing: str) -> None:
        fields, settings = field_names(self.state.model), self.state.settings
        options = {nothing: _NOTHING} | {f"Field: {name}": _FIELD + name for name in fields}
        name, value = settings.names.get(setting, "given"), _NOTHING
        if getattr(settings, setting) is not None:
            value = (_FIELD if name in fields else _GIVEN) + name
            options |= {} if name in fields else {f"File: {name}": value}
        select.param.update(options=options, value=value)
