"""The method, and what is asked of it: parts, seed, balance and further constraints."""

import panel as pn
import panel_material_ui as pmui

from antmesh.methods import METHODS
from antmesh_app.session.settings import MOST_PARTS
from antmesh_app.session.state import TabState
from antmesh_app.widgets.controls import FIELD, Controls, explained, stack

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
        self.state.configure(k=k, targets=None, **({} if fits else settings.with_column("initial", None)))

    def _follow(self) -> None:
        settings = self.state.settings
        with self.following():
            self._method.param.update(value=settings.method, description=METHODS[settings.method].summary)
            self._k.value, self._seed.value = settings.k, settings.seed
            self._imbalance.value = round(100 * settings.imbalance, 8)
