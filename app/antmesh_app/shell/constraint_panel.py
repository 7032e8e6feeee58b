"""What a partition must honour, and a partition to start from."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from antmesh import InputError
from antmesh.reading.columns import field_names
from antmesh.reading.sets import set_names
from antmesh_app.session import constraints
from antmesh_app.session.settings import COLUMNS, format_targets, parse_targets
from antmesh_app.session.state import TabState
from antmesh_app.widgets.columns import column_upload, use_field
from antmesh_app.widgets.controls import FIELD, Controls, Fold, explained, stack

_NOTHING, _GIVEN, _FIELD, _ALSO, _SET = "nothing:", "given:", "field:", "also:", "set:"
_CHOOSERS = {
    "weights": ("Weights", "As in the file", "The work that each element stands for; there may be several."),
    "initial": ("Start from", "Nothing", "A partition to inspect or improve."),
    "fixed": ("Pins", "None", "Elements that must stay in one part. A set goes to the part numbered above."),
    "together": ("Keep together", "Nothing", "Groups of elements that no cut may split."),
}
_FILES = {
    "weights": ("Weights file", "A text file with a line for each element, and a column for each weight."),
    "initial": ("Partition file", "A .part, .epart or .npart file, counted from 0 or 1."),
    "fixed": ("Pins file", "A text file with a part for each element, or -1."),
    "together": ("Groups file", "A text file with a group's number for each element, or -1."),
}
_BRUSHES = {"Off": "off", "Pin": "fixed", "Group": "together", "Free": ""}


class ConstraintPanel(Controls):
    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        self._contiguous = pmui.Switch(label="Contiguous parts", **FIELD)
        self._volume = pmui.Switch(label="Minimise volume", **FIELD)
        tooltip = "One relative size for each part, for unequal processors; blank for equal parts."
        self._targets = pmui.TextInput(
            label="Target sizes", placeholder="such as 1,2,1", description=tooltip, **FIELD
        )
        tooltip = "How much cut it is worth to leave one unit of weight where it started."
        self._migration = pmui.FloatInput(label="Price of moving", step=0.1, description=tooltip, **FIELD)
        self._brush = pmui.RadioButtonGroup(label="Brush", options=_BRUSHES, **FIELD)
        tooltip = "The part that the brush or a set pins to, or the group that the brush adds to."
        self._number = pmui.IntInput(label="Part or group", start=0, description=tooltip, **FIELD)
        self._choosers = {
            setting: pmui.Select(label=label, description=tooltip, **FIELD)
            for setting, (label, _, tooltip) in _CHOOSERS.items()
        }
        self.on_use(self._contiguous, lambda contiguous: state.configure(contiguous=contiguous))
        self.on_use(self._volume, lambda volume: state.configure(objective="volume" if volume else "cut"))
        self.on_use(self._targets, partial(self._trying, self._set_targets))
        self.on_use(self._migration, lambda price: state.configure(migration=price or 0.0))
        self.on_use(self._brush, self._take_brush)
        self.on_use(self._number, self._take_brush)
        for setting, chooser in self._choosers.items():
            self.on_use(chooser, partial(self._trying, partial(self._choose, setting)))
        tooltip = "Contiguous parts, unequal sizes, weights, pins, groups, and a partition to start from."
        self._fold = Fold("Constraints and start", tooltip, self._widgets)
        self.layout = stack(self._fold)
        state.param.watch(lambda *_: self._follow(), ["model", "settings", "refusals", "brush"])
        self._follow()

    def _widgets(self) -> list[Any]:
        return [
            explained(self._contiguous, "Make each part one connected piece, where that can be done."),
            explained(
                self._volume, "Count what is really sent: each element once for each part that needs it."
            ),
            self._targets,
            *self._source("weights"),
            *self._source("initial"),
            self._migration,
            explained(self._brush, "Paint pins or groups on the territory, or free what was painted."),
            self._number,
            *self._source("fixed"),
            *self._source("together"),
        ]

    def _source(self, setting: str) -> tuple[pn.viewable.Viewable, ...]:
        return self._choosers[setting], column_upload(
            self.state, setting, *_FILES[setting], margin=(0, 0, 8, 0)
        )

    def _trying(self, act: Callable[[str], None], value: str) -> None:
        try:
            act(value)
        except InputError as error:
            self.state.report(error)

    def _set_targets(self, text: str) -> None:
        targets = parse_targets(text)
        self.state.configure(targets=targets, k=len(targets) if targets else self.state.settings.k)

    def _take_brush(self, _: object) -> None:
        brush = None if self._brush.value == "off" else (self._brush.value, self._number.value or 0)
        self.state.param.update(brush=brush, tab="Live" if brush else self.state.tab)

    def _choose(self, setting: str, choice: str) -> None:
        state, name = self.state, choice.partition(":")[2]
        if choice == _NOTHING:
            state.configure(**state.settings.with_column(setting, None))
        elif choice.startswith(_FIELD):
            use_field(state, setting, name)
        elif choice.startswith(_ALSO):
            constraints.add_weight(state, name)
        elif choice.startswith(_SET) and setting == "fixed":
            constraints.pin_set(state, name, self._number.value or 0)
        elif choice.startswith(_SET):
            constraints.group_set(state, name)

    def _follow(self) -> None:
        settings, brush = self.state.settings, self.state.brush
        with self.following():
            self._contiguous.value, self._volume.value = settings.contiguous, settings.objective == "volume"
            self._targets.value = format_targets(settings.targets)
            self._migration.param.update(value=settings.migration, visible=settings.initial is not None)
            self._brush.value = "off" if brush is None else brush[0]
            for setting in self._choosers:
                self._offer(setting)
        given = sum(getattr(settings, name) is not None for name in ("targets", *COLUMNS))
        self._fold.count(settings.contiguous + self._volume.value + bool(settings.migration) + given)

    def _offer(self, setting: str) -> None:
        fields, settings = field_names(self.state.model), self.state.settings
        options = {_CHOOSERS[setting][1]: _NOTHING} | {f"Field: {name}": _FIELD + name for name in fields}
        if setting == "weights":
            options |= {f"Also balance: {name}": _ALSO + name for name in fields}
        elif setting != "initial":
            options |= {f"Add the set: {name}": _SET + name for name in set_names(self.state.model)}
        name, value = settings.names.get(setting, "Chosen here"), _NOTHING
        if getattr(settings, setting) is not None:
            value = (_FIELD if name in fields else _GIVEN) + name
            options |= {} if name in fields else {name: value}
        self._choosers[setting].param.update(options=options, value=value)
