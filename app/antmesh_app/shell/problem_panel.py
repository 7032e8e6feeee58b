"""The method, and what is asked of it: parts, seed, balance and further constraints."""

from collections.abc import Callable
from functools import partial
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any

import panel as pn
import panel_material_ui as pmui

from antmesh import InputError, Model
from antmesh.io.columns import field_names
from antmesh.io.partitions import MESH_SUFFIXES, Opened, open_partition
from antmesh.io.weights import read_weights
from antmesh.methods import METHODS
from antmesh_app.settings import MOST_PARTS, format_targets, parse_targets
from antmesh_app.shell.controls import FIELD, Controls, Fold, explained, stack, upload_button
from antmesh_app.state import TabState

_NOTHING, _GIVEN, _FIELD = "nothing", "given", "field:"
_PLAIN_NUMBER = {
    "& .MuiInputAdornment-root": {"display": "none"},
    "& input": {"padding": "6px 10px !important"},
}


class ProblemPanel(Controls):
    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        methods = {method.title: name for name, method in METHODS.items()}
        number = {**FIELD, "sx": _PLAIN_NUMBER, "styles": {"min-width": "0"}}
        self._method = pmui.Select(
            label="Method", options=methods, description="How the mesh is split.", **FIELD
        )
        self._k = pmui.IntInput(label="Parts", **number)
        self._seed = pmui.IntInput(label="Seed", **number)
        self._imbalance = pmui.FloatInput(label="Imbalance %", step=0.5, **number)
        self.on_use(self._method, lambda method: state.configure(method=method))
        self.on_use(self._k, self._set_parts)
        self.on_use(self._seed, lambda seed: state.configure(seed=seed))
        self.on_use(
            self._imbalance, lambda percent: state.configure(imbalance=round((percent or 0) / 100, 10))
        )
        numbers = pn.Row(
            explained(self._k, f"How many parts, and so colonies, there are: 1 to {MOST_PARTS}."),
            explained(self._seed, "The same seed and settings always give the same run."),
            explained(self._imbalance, "How far a part may be above its share, in percent."),
            sizing_mode="stretch_width",
            styles={"display": "grid", "grid-template-columns": "3fr 3fr 5fr", "gap": "8px"},
        )
        self.layout = stack(self._method, numbers)
        state.param.watch(lambda *_: self._follow(), ["settings", "refusals"])
        self._follow()

    def _set_parts(self, k: int) -> None:
        settings = self.state.settings
        fits = settings.initial is None or settings.initial.max() < (k or 0)
        self.state.configure(k=k, targets=None, initial=settings.initial if fits else None)

    def _follow(self) -> None:
        settings = self.state.settings
        with self.following():
            self._method.param.update(value=settings.method, description=METHODS[settings.method].summary)
            self._k.value, self._seed.value = settings.k, settings.seed
            self._imbalance.value = round(100 * settings.imbalance, 8)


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
        self.layout = stack(Fold("Constraints and start", tooltip, self._widgets))
        state.param.watch(lambda *_: self._follow(), ["model", "settings", "refusals"])
        self._follow()

    def _widgets(self) -> list[Any]:
        return [
            explained(self._contiguous, "Make each part one connected piece, where that can be done."),
            self._targets,
            self._weights,
            self._upload("weights", "Weights file", "A text file with one weight a line."),
            self._initial,
            self._upload("initial", "Partition file", "A .part, .epart or .npart file, counted from 0 or 1."),
        ]

    def _upload(self, setting: str, label: str, tooltip: str) -> Any:
        def receive(files: dict[str, bytes]) -> None:
            ((name, data),) = files.items()
            self._read(setting, name, lambda read: _read_upload(name, data, read))

        return upload_button(label, tooltip, receive, css_classes=[f"{setting}-upload"])

    def _set_targets(self, text: str) -> None:
        try:
            targets = parse_targets(text)
        except InputError as error:
            self.state.report(error)
        else:
            self.state.configure(targets=targets, k=len(targets) if targets else self.state.settings.k)

    def _choose(self, setting: str, choice: str) -> None:
        name = choice.removeprefix(_FIELD)
        if choice == _NOTHING:
            self.state.configure(**{setting: None})
        elif choice != _GIVEN:
            self._read(setting, name, lambda read: read(name))

    def _read(self, setting: str, name: str, fetch: Callable[[Callable[[Any], Any]], Any]) -> None:
        state, model = self.state, self.state.model

        def apply(found: Any) -> None:
            if state.model is not model:
                return
            names = {**state.settings.names, setting: name}
            if setting == "weights":
                state.configure(weights=found, names=names)
                return
            targets = state.settings.targets if found.k == state.settings.k else None
            state.configure(initial=found.labels, k=found.k, targets=targets, names=names)
            for note in found.notes:
                state.notify(note)

        reader = read_weights if setting == "weights" else open_partition
        if model is not None:
            state.background(partial(fetch, partial(reader, model)), apply, f"Reading {name}")

    def _follow(self) -> None:
        settings, model = self.state.settings, self.state.model
        with self.following():
            self._contiguous.value, self._targets.value = (
                settings.contiguous,
                format_targets(settings.targets),
            )
            if model is not None:
                self._offer(self._weights, "weights", "As in the file", model)
                self._offer(self._initial, "initial", "Nothing", model)

    def _offer(self, select: pmui.Select, setting: str, nothing: str, model: Model) -> None:
        fields, settings = field_names(model), self.state.settings
        options = {nothing: _NOTHING} | {f"Field: {name}": _FIELD + name for name in fields}
        name, value = settings.names.get(setting, "given"), _NOTHING
        if getattr(settings, setting) is not None:
            value = _FIELD + name if name in fields else _GIVEN
            options |= {} if name in fields else {f"File: {name}": _GIVEN}
        select.param.update(options=options, value=value)


def _read_upload(name: str, data: bytes, read: Callable[[Path], Any]) -> Any:
    """Readers take a path, and learn the number of parts from a name such as wing.part.8."""
    with TemporaryDirectory(prefix="antmesh-") as folder:
        path = Path(folder, PureWindowsPath(name).name.strip(".") or "upload")
        if path.suffix.lower() in MESH_SUFFIXES:
            # A mesh may refer to other files, and only the mesh upload keeps those inside its folder.
            raise InputError(f"{path.name} is a mesh. Upload it as the mesh, then choose its field here.")
        path.write_bytes(data)
        try:
            found = read(path)
        except InputError as error:
            raise InputError(str(error).replace(str(path), path.name)) from None
    if isinstance(found, Opened):
        return found._replace(notes=tuple(note.replace(str(path), path.name) for note in found.notes))
    return found
