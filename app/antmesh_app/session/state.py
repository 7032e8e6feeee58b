"""One browser tab's state. It holds no widgets, and is used from the page's thread only."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import param

import antmesh
from antmesh import InputError, Model, Result
from antmesh.arrays import Ints
from antmesh.methods import run_class
from antmesh.runs.problem import Problem
from antmesh_app.session import pace, preparing
from antmesh_app.session.driver import Driver, Moment
from antmesh_app.session.fresh import FreshPartitions
from antmesh_app.session.given import given_result, saved_snapshot
from antmesh_app.session.jobs import Job, Jobs, explain
from antmesh_app.session.notices import NoticeBoard, Offers
from antmesh_app.session.playback import Playback
from antmesh_app.session.settings import REFERENCE_METHOD, Settings
from antmesh_app.session.sources import Opening

Progress = Callable[[str], object]


class TabState(param.Parameterized):
    model = param.Parameter(doc="What is loaded; None at first.")
    settings = param.Parameter(Settings())
    values = param.Dict({}, doc="Every parameter of the method, as the next step will use it.")
    run = param.Parameter(doc="None while it is being built. Only its driver may step it.")
    snapshot = param.Parameter(doc="The moment on show; None while there is no run.")
    original = param.Parameter(doc="After a branch, the same moment of the run that was left as it was.")
    reference = param.Integer(None, doc="The multilevel method's cut of the same problem.")
    peers = param.Parameter((), doc="The finished runs of other seeds, with the present settings.")
    playing = param.Boolean()
    speed = param.Integer(pace.NORMAL, bounds=(pace.SLOWEST, pace.FLAT_OUT))
    dark = param.Boolean()
    presenting = param.Boolean()
    hidden = param.Boolean(doc="Whether the browser tab is out of sight.")
    tab = param.String("Live")
    brush = param.Parameter(doc="While constraints are being painted: their setting, and the number to give.")
    refusals = param.Integer(doc="Counts errors, so that widgets can go back to what still holds.")
    lesson = param.Parameter(doc="The lesson that Live is set up for, if any.")

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        self.notices = NoticeBoard()
        self.jobs = Jobs(self.report)
        self.lag = pace.Lag()
        self.opening: Opening | None = None
        self.problem: Problem | None = None
        self.playback: Playback | None = None
        self.fresh: FreshPartitions | None = None
        self.first_settings: Settings = self.settings
        """The settings that the run began with, before any slider moved."""
        self.saved: Opening | None = None
        """The saved run that is being shown or replayed, until the viewer departs from it."""
        self._loading: Job | None = None
        self._building: Job | None = None
        self._branch_job: Job | None = None
        self._branch_at_start = False
        self._steps_asked = 0
        self._taken: Moment | None = None

    def notify(self, text: str, kind: str = "info", offers: Offers | None = None, code: str = "") -> None:
        self.notices.post(text, kind, offers, code)

    def report(self, error: Exception, offers: Offers | None = None) -> None:
        self.notify(explain(error), "error", offers)
        self.refusals += 1

    def background(
        self, work: Callable[[], Any], then: Callable[[Any], object] | None = None, label: str = ""
    ) -> Job:
        """Do `work` on a thread, then pass its value to `then` on the page's thread."""
        return self.jobs.start(work, then, label)

    def load(
        self, read: Callable[[Progress], Opening], label: str, then: Callable[[], object] = bool
    ) -> None:
        """Open what `read` returns. If it fails, the present mesh and run stay."""
        stages = [label]

        def finish(opening: Opening) -> None:
            self.open(opening)
            then()

        self.jobs.forget(self._loading)
        self._loading = self.jobs.start(partial(read, stages.append), finish, lambda: stages[-1])

    def reload(self, **options: Any) -> None:
        """Build the same mesh's graph again, with these keywords of `antmesh.load`."""
        assert self.opening is not None
        model, origin = self.model, self.opening.origin
        origin = replace(origin, options={**origin.options, **options})
        self.load(lambda _: Opening(antmesh.load(model, **options), origin), "Building the graph")

    def open(self, opening: Opening) -> None:
        model = opening.model
        self._begin(model, opening.settings or self.settings.carried_to(model), opening)
        self.lesson = self.brush = None
        self.notices.clear()
        offers = {offer.label: partial(self.reload, **offer.settings) for offer in model.offers}
        if warnings := model.warnings + opening.warnings:
            self.notify("\n".join(warnings), "warning", offers)

    def configure(self, **changes: Any) -> None:
        """Start again with these settings changed. Wrong ones give a message, and change nothing."""
        if changes.get("method", self.settings.method) != self.settings.method:
            changes.setdefault("params", {})
            changes.setdefault(
                "sandbox", self.settings.sandbox and run_class(changes["method"]).can_be_endless
            )
            self.lesson = None
        try:
            if self.model is None:
                raise InputError("No mesh is loaded yet.")
            self._begin(self.model, replace(self.settings, **changes), None)
        except InputError as error:
            self.report(error, self._other_method(changes))
        else:
            self.notices.clear(keep_offers=True)

    def _other_method(self, changes: dict[str, Any]) -> Offers:
        """An offer of the multilevel method, if that would take the constraints that this one refused."""
        if "method" in changes or "sandbox" in changes or self.model is None:
            return {}
        other = replace(self.settings, **changes).classical()
        return {"Use multilevel": partial(self.configure, **vars(other))} if other.fits(self.model) else {}

    def set_mode(self, sandbox: bool) -> None:
        """Go to Solve, or set the sandbox going: with MACO, if the method cannot follow a load."""
        settings = self.settings
        if sandbox == settings.sandbox:
            return
        if unable := sandbox and not settings.kind.can_be_endless:
            settings = replace(settings, method="maco", params={})
        self.lesson = None
        self.configure(**vars(settings.in_mode(sandbox)))
        self.param.update(playing=sandbox, tab="Live")
        if unable:
            self.notify("Only the ant colonies follow a moving load, so the sandbox runs MACO.")

    def gesture(self, name: str, vertex: int, share: float) -> None:
        if self.playback is not None and self.settings.sandbox:
            self.saved = None
            self.playback.return_to_present()
            self.playback.driver.gesture(name, (vertex, share))

    def branch(self) -> None:
        """Copy the run into a twin, which the sliders then act on."""
        playback = self.playback
        if playback is None or playback.driver.original is not None or self._branching:
            return
        if playback.driver.run.done:
            self.reset()
            self._branch_at_start = True
            return
        self.saved, self.tab = None, "Live"
        playback.return_to_present()
        self._branch_job = self.background(playback.driver.branch, None, "Copying the run")

    def keep(self, twin: bool) -> None:
        """End a branch, and go on with the twin or with the original."""
        if self.playback is not None and self.problem is not None:
            self.playback.driver.keep(twin)
            self.playback.return_to_present()
            self._adopt(self.playback.driver.values)

    @property
    def _branching(self) -> bool:
        return self._branch_job is not None and not self._branch_job.outcome.done()

    def tune(self, **given: Any) -> None:
        """Set parameters of the method: on the running colonies if they can be, else by starting again."""
        parameters = self.settings.kind.parameters
        values = {name: new for name, new in parameters.checked(given).items() if new != self.values[name]}
        if not values:
            return
        if self.playback is None or not all(parameters.declared()[name].live for name in values):
            playing, branched = self.playing, self.original is not None
            self.configure(params=self._unusual(self.values | values))
            self.playing = playing
            if branched:
                self.notify("That setting starts the run again, so the branch has ended.")
            return
        self.saved = None
        for name, value in values.items():
            self.playback.driver.tune(name, value)
        self._adopt(self.values | values)

    def _adopt(self, values: dict[str, Any]) -> None:
        self.param.update(settings=replace(self.settings, params=self._unusual(values)), values=values)

    def _unusual(self, values: dict[str, Any]) -> dict[str, Any]:
        assert self.problem is not None
        usual = self.settings.kind.parameters(self.problem, {}).as_dict()
        return {name: value for name, value in values.items() if value != usual[name]}

    @property
    def defaults(self) -> dict[str, Any]:
        """Of the method's own parameters: a sandbox's hot spot is not among them."""
        assert self.problem is not None
        return run_class(self.settings.method).parameters(self.problem, {}).as_dict()

    def restore_defaults(self, published: bool = False) -> None:
        if self.problem is not None:
            self.tune(**{**self.defaults, **(self.settings.kind.parameters.published if published else {})})

    def play(self) -> None:
        if self.playback is not None and self.playback.at_end:
            self.reset()
        self.playing = True

    def pause(self) -> None:
        self.playing = False
        if self.playback is not None:
            self.playback.driver.pause()

    def step(self) -> None:
        self.pause()
        self._steps_asked += 1

    def seek(self, fraction: float) -> None:
        self.pause()
        if self.playback is not None and len(self.playback.driver.history.frames) > 1:
            self.playback.seek(fraction)

    def reset(self) -> None:
        if self.saved is None:
            self.configure()
        else:
            self.open(self.saved)

    def close(self) -> None:
        self.pause()
        self.jobs.forget_all()

    @property
    def owner_changes(self) -> Ints:
        """How often each graph vertex has changed owner between one frame and the next."""
        if self.playback is None:
            return np.zeros(self.model.graph.vertex_count, np.int32)
        return self.playback.driver.history.owner_changes

    def result(self) -> Result:
        """The partition to export: one that was opened, or the best so far. Any thread may ask."""
        playback, saved = self.playback, self.saved
        if playback is not None and len(playback.driver.history.points) > 1:
            return playback.driver.result()
        if saved is not None and saved.result is not None:
            return saved.result
        if playback is None or playback.driver.run.problem.initial is None:
            raise InputError("Nothing has been partitioned yet. Press Play first.")
        return given_result(playback.driver.run, playback.driver.run.problem.initial)

    def tick(self, ready: bool = True) -> None:
        """Take in what threads have finished. `ready` says that the browser could draw a new frame."""
        self.lag.tick()
        self.jobs.deliver()
        playback = self.playback
        if playback is None:
            self.playing &= bool(self.jobs)  # Building the run may have failed.
            return
        driver = playback.driver
        driver.speed = self.speed
        while self._steps_asked:
            self._steps_asked -= 1
            playback.step()
        playback.advance(self.playing, ready)
        if driver.values != self.values:
            self._adopt(driver.values)
        if playback.shown is not self._taken:
            self._taken = snapshot, original = playback.shown
            self.param.update(run=driver.run, snapshot=snapshot, original=original)
            if playback.shown.done:
                self.background(driver.result, self._warn_of)
        if self.fresh is not None:
            self.fresh.follow(driver)
        if playback.at_end:
            self.playing = False
        if driver.error is not None and not driver.error_told:
            driver.error_told = True
            self.report(driver.error)

    def _warn_of(self, result: Result) -> None:
        for warning in result.warnings:
            self.notify(warning, "warning")
        saved = self.saved and self.saved.result
        if saved and not np.array_equal(saved.labels, result.labels):
            changed = "The method has changed since this run was saved, so its replay ends elsewhere."
            self.notify(f"{changed} Reset brings back the saved result.", "warning")

    def _begin(self, model: Model, settings: Settings, opening: Opening | None) -> None:
        problem, kind = settings.pose(model), settings.kind
        self.pause()
        self.jobs.forget(self._building)
        self.opening, self.problem, self.playback = opening or self.opening, problem, None
        self.first_settings, self._steps_asked, self.fresh, self._branch_at_start = settings, 0, None, False
        self.saved = opening if opening is not None and opening.result is not None else None
        values = kind.parameters(problem, settings.params).as_dict()
        news = {"settings": settings, "values": values} | dict.fromkeys(
            ("run", "snapshot", "original", "reference")
        )
        self.param.update(news if model is self.model else news | {"model": model})

        build = partial(preparing.build_driver, model, settings, opening.changes if opening else ())
        self._building = self.background(build, self._take_over, preparing.notice(model, settings, problem))

    def _take_over(self, driver: Driver) -> None:
        self.playback, saved = Playback(driver), self.saved
        self._taken = shown, _ = self.playback.shown
        if saved and saved.result:
            shown = saved_snapshot(shown, saved.result, saved.load)
        self.param.update(run=driver.run, snapshot=shown)
        if self.settings.sandbox:
            self.fresh = FreshPartitions(self.model, self.settings, self.jobs)
        elif self.settings.method != REFERENCE_METHOD:
            work = partial(preparing.reference, self.model, self.settings)
            self._building = self.background(work, lambda found: setattr(self, "reference", found.cut))
        if self._branch_at_start:
            self.branch()
