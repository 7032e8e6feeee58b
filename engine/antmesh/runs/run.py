"""The resumable run: the one interface that the page, the command line and sweeps all drive."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from time import perf_counter
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled import crew, rng
from antmesh.errors import InputError
from antmesh.graph.csr import from_edges
from antmesh.graph.metrics import cut_weight, imbalance_of
from antmesh.graph.model import Model
from antmesh.limits import MAX_PARTS
from antmesh.multilevel.coarsen import Stage
from antmesh.multilevel.light import compile_filling
from antmesh.multilevel.priced.warming import compile_prices, prices_are_compiled
from antmesh.report.demands import tally_demands
from antmesh.result import Result
from antmesh.runs.demands import check_method
from antmesh.runs.gauges import Gauge, Readings
from antmesh.runs.outcome import Outcome, assess, broken_promises, repair, with_light_parts_filled
from antmesh.runs.parameters import Parameters
from antmesh.runs.problem import Problem, pose
from antmesh.runs.snapshot import Snapshot

Params = TypeVar("Params", bound=Parameters)

UNLIMITED_TICKS = 2**40
RUINED_SHARE = 0.25
PRICED_FUNCTIONS = 40

_compiled: set[type] = set()
_compiling: dict[type, threading.Lock] = {}


class Change(NamedTuple):
    """A parameter that was given a new value after `tick` ticks, or a gesture in a sandbox."""

    tick: int
    name: str
    value: Any


class Run(ABC, Generic[Params]):
    """A partitioning in progress, advanced by `step` and read by `snapshot` and `result`.

    A method subclasses this. Its work is counted in ticks, the smallest step worth watching, and
    must not depend on how the ticks are sliced into steps. Only `params` may be touched by one
    thread while another steps.
    """

    method: ClassVar[str]
    parameters: ClassVar[type[Parameters]]
    tick_name: ClassVar[str] = "step"
    max_parts: ClassVar[int] = MAX_PARTS
    warm_up_params: ClassVar[Mapping[str, object]] = {}
    """Settings under which a run on a small grid is brief but still reaches every kernel."""
    warm_up_functions: ClassVar[int] = 100
    """About how many a first start compiles, for the progress bar. `benchmarks/startup.py` counts them."""
    gauges: tuple[Gauge, ...] = ()
    can_be_endless: ClassVar[bool] = False

    def __init__(self, model: Model, problem: Problem, given: Mapping[str, object]) -> None:
        if problem.k > self.max_parts:
            limit = f"{self.method} makes at most {self.max_parts:,} parts, not {problem.k:,}"
            raise InputError(f"{limit}. Ask for fewer, or choose another method.")
        if problem.endless and not self.can_be_endless:
            raise InputError(f"{self.method} cannot run endlessly. Choose maco or abmgp.")
        check_method(self.method, problem.demands)
        self.model = model
        self.problem = problem
        self.params: Params = self.parameters(problem, given)  # type: ignore[assignment]
        self.done = False
        self.ticks = 0
        self.changes: list[Change] = []
        self._random = rng.seeded(problem.seed)
        self._allowance = UNLIMITED_TICKS
        self._phase, self._message = "ready", "Nothing has been partitioned yet."
        self._counts: dict[str, int] = {}
        start = np.full(problem.graph.vertex_count, -1, np.int32)
        self._stage = Stage(problem.graph, start if problem.initial is None else problem.initial.copy())
        self._best: Outcome | None = None
        self._values = self._first_values = self.params.as_dict()
        self._idle_slices = 0
        """How many slices in a row have counted no tick."""
        self._spent = self._longest_step = 0.0
        self._step_began: float | None = None
        self._slices = self._whole_run()

    @abstractmethod
    def _search(self) -> Iterator[int]:
        """Do the method's work, yielding the ticks of each slice: at most `_allowance`, maybe 0.

        A slice lasts a few milliseconds where it can. Between slices `_stage`, `_phase` and
        `_message` describe the state. Finished partitions go to `_offer`.
        """

    @abstractmethod
    def _schedule_progress(self) -> float:
        """How much of its fixed schedule the method has done, from 0 to 1."""

    @property
    @abstractmethod
    def expected_ticks(self) -> int:
        """About how many ticks the whole run takes without a time limit, for pacing a picture."""

    def _scene(self) -> object:
        """A copy of what the method shows of its own workings, or None before it has begun."""
        return None

    def _present(self) -> Stage:
        """`_stage`, unless a method works it out only when somebody looks."""
        return self._stage

    def _readings(self) -> Readings:
        return {}

    @classmethod
    def compile(cls, problem: Problem | None = None) -> None:
        """Compile the method's kernels, or load them from the cache, by partitioning a small grid.

        Those that only some demands need are compiled if `problem` makes such a demand.
        """
        extras: list[Callable[[], object]] = []
        if priced := problem is not None and needs_prices(problem) and not prices_are_compiled():
            extras.append(compile_prices)
        if problem is not None and problem.time_limit is not None:
            extras.append(compile_filling)
        with _compiling.setdefault(cls, threading.Lock()):
            if cls not in _compiled:
                pieces = cls._warm_up_pieces(*small_problem())
                crew.together(cls.method, cls.warm_up_functions + PRICED_FUNCTIONS * priced, pieces + extras)
                _compiled.add(cls)
                return
        crew.together("the constraints", PRICED_FUNCTIONS * priced, extras)

    @classmethod
    def compile_opening(cls, problem: Problem | None = None) -> None:
        """Compile what the first seconds of a watched run need. `compile` can then go on beside it."""
        cls.compile(problem)

    @classmethod
    def _warm_up_pieces(cls, model: Model, problem: Problem) -> list[Callable[[], object]]:
        """Calls that together reach every kernel. Each core takes the next, and compiles what it reaches.

        A piece waits for a kernel that another is compiling, so the first ones should have few in common.
        """
        heaped = np.zeros(model.graph.vertex_count, np.int32)
        return [partial(cls._warm_up, model, problem), partial(repair, problem, heaped)]

    @classmethod
    def _warm_up(cls, model: Model, problem: Problem) -> None:
        run = cls(model, problem, cls.warm_up_params)
        while not run.done:
            run.step()
            run._scene()
        run.snapshot()

    @classmethod
    def is_compiled(cls, problem: Problem | None = None) -> bool:
        return cls in _compiled and not (problem and needs_prices(problem) and not prices_are_compiled())

    def step(self, ticks: int | None = None) -> None:
        """Do a bounded slice of work, of no more than `ticks` ticks if that is given."""
        if ticks is not None and ticks < 1:
            raise InputError(f"A step takes at least 1 tick, not {ticks}.")
        if self.done:
            return
        self._note_changes()
        self._allowance = UNLIMITED_TICKS if ticks is None else int(ticks)
        self._step_began = perf_counter()
        try:
            done = self._slice()
            self.ticks, self._idle_slices = self.ticks + done, 0 if done else self._idle_slices + 1
        finally:
            seconds, self._step_began = self.seconds, None
            self._spent, self._longest_step = seconds, max(self._longest_step, seconds - self._spent)

    def reweigh(self, weights: Any) -> None:
        """Give an endless run new vertex weights: an array, a file or a cell field's name."""
        raise InputError("Only an endless run takes new weights. Start maco or abmgp with endless=True.")

    def apply(self, name: str, value: Any) -> None:
        """Make a change such as `changes` lists."""
        setattr(self.params, name, value)

    def branch(self) -> Self:
        """A twin in the same state, random numbers and all, that goes its own way from here."""
        if self.problem.time_limit is not None:
            raise InputError("A run against the clock cannot be branched. Leave out the time limit.")
        # A search that is under way cannot be copied, but it can be repeated exactly.
        twin = type(self)(self.model, self.problem, self._first_values)
        for tick, name, value in self.changes:
            twin._catch_up(tick)
            twin.apply(name, value)
        twin._catch_up(self.ticks, self._idle_slices)
        for name, value in self.params.as_dict().items():
            twin.apply(name, value)
        return twin

    def _catch_up(self, ticks: int, idle_slices: int = 0) -> None:
        while not self.done and (self.ticks, self._idle_slices) < (ticks, idle_slices):
            self.step(max(1, ticks - self.ticks))

    def _slice(self) -> int:
        return next(self._slices, 0)

    @property
    def seconds(self) -> float:
        """The time spent inside `step`. Pauses do not count against a time limit."""
        began = self._step_began
        return self._spent + (0 if began is None else perf_counter() - began)

    @property
    def level(self) -> int:
        """How many times the graph that is being worked on has been coarsened."""
        return self._present().level

    @property
    def progress(self) -> float:
        if self.done:
            return 1.0
        limit = self.problem.time_limit
        return min(1.0, self._schedule_progress() if limit is None else self.seconds / limit)

    def snapshot(self) -> Snapshot:
        graph, labels, clusters, level, levels = self._present()
        k, best = self.problem.k, self._best
        weights = np.bincount(labels + 1, graph.vertex_weights, k + 1)[1:].astype(np.int64)
        targets = self.problem.targets if len(weights) == k else np.full(len(weights), weights.mean())
        cut = cut_weight(graph, labels)
        if self.problem.objective == "volume":  # Its levels have no edge weights.
            cut = cut_weight(self.problem.graph, labels if clusters is None else labels.take(clusters))
        imbalance, loads = imbalance_of(weights, targets), None
        if self.problem.loads is not None:
            loads = self.problem.part_loads(labels if clusters is None else labels.take(clusters))
            weights, imbalance = loads[:, 0].copy(), imbalance_of(loads, self.problem.load_targets)
        return Snapshot(
            level_labels=labels.copy(),
            clusters=clusters,
            level=level,
            levels=levels,
            cut=int(cut),
            best_cut=best.cut if best is not None and best.balanced else None,
            part_weights=weights,
            imbalance=imbalance,
            phase=self._phase,
            message=self._message,
            ticks=self.ticks,
            seconds=self.seconds,
            progress=self.progress,
            done=self.done,
            scene=self._scene(),
            readings=self._readings(),
            limits=self.problem.limits,
            loads_by_part=loads,
        )

    def result(self) -> Result:
        """The best valid partition so far. Asking for it does not disturb the run."""
        best = self._best if self.done and self._best is not None else self._best_with_present()
        problem = self.problem
        loads = best.weights[:, None] if problem.loads is None else problem.part_loads(best.labels)
        return Result(
            model=self.model,
            labels=best.labels.copy(),
            k=self.problem.k,
            cut=best.cut,
            part_weights=best.weights.copy(),
            imbalance=imbalance_of(loads, problem.load_targets),
            balanced=best.balanced,
            warnings=broken_promises(self.problem, best),
            method=self.method,
            seed=self.problem.seed,
            params=self.params.as_dict(),
            seconds=self.seconds,
            counts={**self._counts, "rebalancing moves": best.repairs},
            demands=tally_demands(
                best.labels, problem.graph.vertex_weights, problem.fixed, problem.together, problem.initial
            ),
            objective=problem.objective,
            migration=problem.migration,
        )

    def _seconds_left(self) -> float:
        limit = self.problem.time_limit
        return math.inf if limit is None else limit - self.seconds

    def _offer(self, labels: Ints) -> Outcome:
        """Repair a copy of a partition of the original graph, and keep it if it is the best yet."""
        outcome = repair(self.problem, labels)
        if self._best is None or outcome.rank < self._best.rank:
            self._best = outcome
        return outcome

    def _needs_fresh_starts(self) -> bool:
        """As the search begins. A start is no guide once mending has changed much of it.

        Under migration, fresh starts are drawn towards it anyway.
        """
        best, problem = self._best, self.problem
        return best is None or problem.migration > 0 or best.repairs > RUINED_SHARE * len(best.labels)

    def _whole_run(self) -> Iterator[int]:
        problem = self.problem
        if problem.initial is not None:
            self._offer(problem.initial)
        if problem.demands and problem.is_trivial:
            self._offer(problem.spread(_only_partition(problem.core)))
        elif problem.is_trivial:
            self._best = assess(problem, _only_partition(problem))
        else:
            for ticks in self._search():
                yield ticks
                if self._out_of_time():
                    self._best = self._best_with_present()
                    break
        self._best = with_light_parts_filled(problem, self._best or self._best_with_present())
        self._stage = Stage(problem.graph, self._best.labels, levels=self._present().levels)
        self._phase, self._message = "done", "Finished: this is the best partition that the run found."
        self.done = True

    def _out_of_time(self) -> bool:
        """On a large graph one more step could overrun by far, so a run with a result stops early."""
        left, tolerance = self._seconds_left(), 0.08 * (self.problem.time_limit or 0)
        return left <= 0 or (self._best is not None and left < min(tolerance, self._longest_step - tolerance))

    def _best_with_present(self) -> Outcome:
        _, labels, clusters, _, _ = self._present()
        if self._best is not None and self._best.balanced and (self._seconds_left() <= 0 or labels.min() < 0):
            return self._best
        present = repair(self.problem, labels if clusters is None else labels.take(clusters))
        return present if self._best is None or present.rank < self._best.rank else self._best

    def _note_changes(self) -> None:
        values = self.params.as_dict()
        if values != self._values:
            changed = (name for name in values if values[name] != self._values[name])
            self.changes += [Change(self.ticks, name, values[name]) for name in changed]
            self._values = values


def small_problem() -> tuple[Model, Problem]:
    """What kernels are compiled on."""
    cells = np.arange(24 * 24).reshape(24, 24)
    first, second = np.append(cells[:-1], cells[:, :-1]), np.append(cells[1:], cells[:, 1:])
    places = np.column_stack([*np.divmod(cells.ravel(), 24), np.zeros(cells.size)])
    model = Model("grid", from_edges(cells.size, first, second), coordinates=places)
    return model, pose(model.graph, 5, imbalance=0, contiguous=True)


def needs_prices(problem: Problem) -> bool:
    return bool(problem.core.terms) or (problem.together is not None and problem.contiguous)


def _only_partition(problem: Problem) -> Ints:
    """With one part, or one vertex a part, only the match of weights to limits is left to choose."""
    labels = np.zeros(problem.graph.vertex_count, np.int32)
    if problem.k == len(labels):
        by_weight = np.argsort(problem.graph.vertex_weights, kind="stable")
        labels[by_weight] = np.argsort(problem.limits, kind="stable")
    return labels
