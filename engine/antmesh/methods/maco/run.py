"""MACO: coarsen the graph, let the colonies gather its coarsest level, then raid on every level."""

import math
import threading
from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled import crew, rng
from antmesh.errors import InputError
from antmesh.graph.metrics import cut_weight
from antmesh.graph.model import Model
from antmesh.methods.maco.aco import run_ants
from antmesh.methods.maco.colonies import COARSE_EFFORT, Colonies
from antmesh.methods.maco.mapping import geometric_map, random_map
from antmesh.methods.maco.observe import GAUGES, observe, readings
from antmesh.methods.maco.parameters import MacoParameters
from antmesh.methods.maco.roaming import Roaming, epoch_ticks
from antmesh.methods.maco.scene import MacoScene
from antmesh.methods.maco.world import NOBODY
from antmesh.multilevel.balance import rebalance
from antmesh.multilevel.coarsen import Hierarchy, Stage
from antmesh.multilevel.matching import match, match_plainly
from antmesh.multilevel.priced.pins import fitted_to_pins
from antmesh.runs.endless import RoamingRun
from antmesh.runs.gauges import Readings
from antmesh.runs.problem import Problem
from antmesh.runs.run import small_problem

Work = Generator[int, None, Ints]

_BORDER_GROWTH = 0.55
"""A border grows with about this power of a level's size: 1/2 in 2D meshes, 2/3 in 3D."""
_FRESH_SHARE = 0.6
"""The share of the cycles that start from nothing: new shapes gain more than reworking the best does."""
_HEAVIEST_CLUSTER = 1.3
"""In mean weights of the coarsest level. Even pieces are easier to gather into even parts."""
_MOST_TRAIL_CELLS = 2**26
"""256 MB."""
_STEPS_AN_OFFER = 5
"""The ant steps a vertex between two offers of a coarse level, so that offering stays the lesser cost."""
_OPENING_FUNCTIONS = 92

_opening = threading.Lock()


class MacoRun(RoamingRun[MacoParameters]):
    method = "maco"
    parameters = MacoParameters
    tick_name = "ant step"
    max_parts = 1024
    gauges = GAUGES
    warm_up_params: ClassVar[Mapping[str, object]] = {"effort": 10, "tries": 1}
    warm_up_functions = 115

    def __init__(self, model: Model, problem: Problem, given: Mapping[str, object]) -> None:
        super().__init__(model, problem, given)
        k, spacing = problem.k, self.params.spacing
        self._plots, self._most_cells = random_map(k, spacing), _MOST_TRAIL_CELLS // (k * self.params.lanes)
        if self._plots.columns * self._plots.rows > self._most_cells:
            raise InputError(f"A spacing of {spacing} makes too large a grid for {k} colonies. Lower it.")
        self._hierarchy = Hierarchy(problem.graph)
        self._cycle = self._tries_left = 0
        self._furthest, self._offered_at = 0.0, 0
        self._roamers: Roaming | None = None

    @classmethod
    def compile_opening(cls, problem: Problem | None = None) -> None:
        """Nothing is repaired until the first gathering is over."""
        if problem is not None and (problem.endless or problem.demands or problem.initial is not None):
            cls.compile(problem)
        else:
            _compile_opening()

    @classmethod
    def _warm_up_pieces(cls, model: Model, problem: Problem) -> list[Callable[[], object]]:
        stripes = np.arange(problem.graph.vertex_count, dtype=np.int32) % problem.k

        def unmapped() -> None:
            run = MacoRun(
                model, replace(problem, initial=stripes), {**cls.warm_up_params, "geometric": False}
            )
            while not run.done:
                run.step()

        return [*_opening_pieces(model, problem), *super()._warm_up_pieces(model, problem)[::-1], unmapped]

    @cached_property
    def _colonies(self) -> Colonies:
        """Made at the first step or the first scene, whichever comes first: a map can take a while."""
        problem, params, grid = self.problem, self.params, self._plots
        if params.geometric:
            grid = geometric_map(self.model, problem.k, params.spacing, self._most_cells, problem.time_limit)
        colonies = Colonies(problem.limits, params, rng.seeded(problem.seed, 2), grid)
        if problem.initial is not None and (colonies.geometric or problem.endless):
            colonies.move_nests(problem.graph, problem.initial)
        return colonies

    def _let_out(self) -> Colonies:
        """The colonies, drawing from the run's random numbers, which a mere look must leave alone."""
        colonies = self._colonies
        colonies.draw_from(self._random)
        if self.params.geometric and not colonies.geometric:
            self._counts["fallbacks to the random mapping"] = 1
        return colonies

    def _search(self) -> Iterator[int]:
        colonies, limit = self._let_out(), self.problem.time_limit
        while self._cycle < self.params.cycles or limit is not None:
            start = self.problem.initial if self._cycle == 0 else self._next_start()
            yield from self._coarsen(start)
            level = len(self._hierarchy.graphs) - 1
            if start is None:
                owners = yield from self._best_gathering(colonies, level)
            else:
                owners = self._hierarchy.restrict(level, start)
                self._move_nests(level, owners)
                owners = yield from self._raid(colonies, level, owners)
            while level:
                owners, level = self._hierarchy.project(level, owners), level - 1
                owners = yield from self._raid(colonies, level, owners)
            self._offer(self.problem.spread(owners))
            self._cycle += 1

    def _next_start(self) -> Ints | None:
        """Early cycles start from nothing, to find other shapes; later ones rework the best."""
        limit = self.problem.time_limit
        share = (self._cycle + 0.5) / self.params.cycles if limit is None else self.seconds / limit
        return None if share < _FRESH_SHARE or self._best is None else self._best.labels

    def _coarsen(self, start: Ints | None) -> Iterator[int]:
        graph, smallest = self.problem.graph, self.params.coarsest * self.problem.k
        self._hierarchy = hierarchy = self.problem.hierarchy(start)
        heaviest = math.ceil(_HEAVIEST_CLUSTER * graph.vertex_weights.sum() / smallest)
        self._phase, self._tries_left = "coarsening", self.params.tries if start is None else 0
        merging = match_plainly if self.params.plain_matching else match
        while self.params.multilevel and hierarchy.coarsen(self._random, smallest, heaviest, merging):
            level, count = len(hierarchy.graphs) - 1, hierarchy.graphs[-1].vertex_count
            owners = np.full(count, NOBODY, np.int32) if start is None else hierarchy.restrict(level, start)
            self._stage = hierarchy.stage(level, owners)
            self._message = f"Neighbours are merged in pairs: {count:,} clusters are left."
            yield 1

    def _best_gathering(self, colonies: Colonies, level: int) -> Work:
        """A bad start cannot be mended later, and starts are cheap, so there are several."""
        best, best_score = np.empty(0, np.int32), math.inf
        while self._tries_left:
            self._tries_left -= 1
            owners = yield from self._gather(colonies, level)
            owners = fitted_to_pins(self._hierarchy, owners, self.problem.limits)
            self._move_nests(level, owners)
            owners = yield from self._raid(colonies, level, owners)
            if colonies.state["best_score"] < best_score:
                best, best_score = owners, colonies.state["best_score"]
            if self._seconds_left() < 0.8 * (self.problem.time_limit or 0) and not self._cycle:
                self._tries_left = 0
        if best is not owners:
            self._move_nests(level, best)
        return best

    def _gather(self, colonies: Colonies, level: int) -> Work:
        graph = self._hierarchy.graphs[level]
        owners = np.full(graph.vertex_count, NOBODY, np.int32)
        if colonies.state["rounds"]:
            colonies.start_afresh()
        self._settle(colonies, level, owners)
        attempt = f"try {self.params.tries - self._tries_left} of {self.params.tries}"
        self._phase = "gathering"
        self._say(f"Ants carry loose food to their nests, and call for help if it is heavy ({attempt}).")
        give_up = 0.7 * self._seconds_left() if self.problem.time_limit else 0
        while colonies.gathering and self._seconds_left() > give_up:
            yield self._tallied(colonies.advance(self._allowance))
        if left := int(np.count_nonzero(owners == NOBODY)):
            self._counts["ungathered pieces"] = self._counts.get("ungathered pieces", 0) + left
            rebalance(graph, owners, self.problem.limits)
        return owners

    def _raid(self, colonies: Colonies, level: int, owners: Ints) -> Work:
        self._settle(colonies, level, owners)
        self._phase = "raiding"
        self._say(f"Colonies raid each other for border {self._pieces_name(level)}, ever more cautiously.")
        began, seconds = self.seconds, 0.95 * self._seconds_left() / self._work_ahead(level)
        while colonies.progress < 1:
            yield self._tallied(colonies.advance(self._allowance))
            # Against the clock, a level that would overrun its share of the time is cut short.
            affordable = colonies.state["steps"] * seconds / max(1e-9, self.seconds - began)
            colonies.plan(min(affordable, self.params.effort * colonies.work))
        owners = colonies.best_owners()
        self._offer_coarse(level, owners)
        return owners

    def _offer_coarse(self, level: int, owners: Ints) -> None:
        """So that there is a best partition to show long before the finest level is done."""
        steps, clusters = int(self._colonies.state["all_steps"]), self._hierarchy.clusters(level)
        if clusters is None or steps - self._offered_at < _STEPS_AN_OFFER * len(clusters):
            return
        if self._best is None or cut_weight(self._hierarchy.graphs[level], owners) < self._best.cut:
            self._offered_at = steps
            self._offer(owners.take(clusters))

    def _settle(self, colonies: Colonies, level: int, owners: Ints) -> None:
        self._stage = stage = self._hierarchy.stage(level, owners)
        pins = self._hierarchy.pins[level] if owners.min() >= 0 else None  # Gathering takes no heed of them.
        colonies.settle(stage.graph, owners, stage.clusters, pins)

    def _move_nests(self, level: int, owners: Ints) -> None:
        self._colonies.move_nests(self._hierarchy.graphs[level], owners, self._hierarchy.clusters(level))

    def _say(self, message: str) -> None:
        fell_back = self.params.geometric and not self._colonies.geometric
        self._message = f"{message} {self._colonies.map.note}" if fell_back else message

    def _pieces_name(self, level: int) -> str:
        return "clusters" if level else "vertices" if self.model.mesh is None else "elements"

    def _inhabit(self, labels: Ints) -> None:
        self._roamers, self._phase = Roaming(self._let_out(), self.problem, labels, self._random), "roaming"
        self._say(f"Colonies raid each other for border {self._pieces_name(0)}, to follow the load.")

    def _follow_weights(self) -> None:
        assert self._roamers is not None
        self._roamers.follow(self.problem)

    def _roam(self) -> int:
        assert self._roamers is not None
        rounds = self._roamers.advance(self._allowance)
        # The levels come and go several times a second, too fast to be worth drawing.
        self._stage = Stage(self.problem.graph, self._roamers.labels)
        return self._tallied(rounds)

    @property
    def epoch_ticks(self) -> int:
        return epoch_ticks(self.problem)

    def _tallied(self, rounds: int) -> int:
        state = self._colonies.state
        self._counts["ant steps"], self._counts["lifts"] = int(state["all_steps"]), int(state["lifts"])
        self._counts["calls for help"] = int(state["calls"])
        return rounds

    def _work_ahead(self, level: int) -> float:
        """The raids left in this cycle, in multiples of those of this level."""
        sizes = np.array([graph.vertex_count for graph in self._hierarchy.graphs[: level + 1]])
        return float(((sizes / sizes[-1]) ** (_BORDER_GROWTH - COARSE_EFFORT)).sum()) + self._tries_left

    @property
    def expected_ticks(self) -> int:
        params, k = self.params, self.problem.k
        count = self.problem.graph.vertex_count
        # Until there is a border to measure, that of a flat mesh stands in.
        levels = math.log2(max(1, count / (params.coarsest * k))) if params.multilevel else 0
        border = min(count, 2.6 * math.sqrt(count) * (math.sqrt(k) - 0.9))
        ahead = cycle = params.effort * border * (0.8 * levels + params.tries) + params.tries * k * k * 350
        if self._phase == "raiding":
            colonies = self._colonies
            ahead = params.effort * colonies.work * (self._work_ahead(self._stage.level) - colonies.progress)
        if self._cycle:
            cycle = (self._counts.get("ant steps", 0) + ahead) / (self._cycle + 1)
        ahead += cycle * max(0, params.cycles - self._cycle - 1)
        return self.ticks + (0 if self.done else 1 + int(ahead / (k * params.ants)))

    def _schedule_progress(self) -> float:
        self._furthest = max(self._furthest, self.ticks / max(1, self.expected_ticks))
        return self._furthest

    def _scene(self) -> MacoScene:
        return observe(self._colonies)

    def _readings(self) -> Readings:
        return readings(self._colonies)


def _opening_pieces(model: Model, problem: Problem) -> list[Callable[[], object]]:
    """The ants take as long as all the rest, so they wait for nothing."""
    run = MacoRun(model, problem, {})
    idle, colonies = (Colonies(problem.limits, run.params, rng.seeded(0)) for _ in range(2))
    loose = np.full(problem.graph.vertex_count, NOBODY, np.int32)

    def set_out() -> None:
        while run.snapshot().phase in ("ready", "coarsening"):
            run.step(1)

    def look() -> None:
        colonies.settle(problem.graph, loose)
        observe(colonies)

    return [lambda: run_ants(idle.bare_world(problem.graph, loose), 0), look, set_out]


def _compile_opening() -> None:
    with _opening:
        if not MacoRun.is_compiled():
            crew.together(MacoRun.method, _OPENING_FUNCTIONS, _opening_pieces(*small_problem()))
