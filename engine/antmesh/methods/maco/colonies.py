"""The colonies and their habitat, put to work on one graph after another."""

import math
from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.methods.maco import layout, walking
from antmesh.methods.maco import world as arrays
from antmesh.methods.maco.aco import cool, run_ants
from antmesh.methods.maco.food import drop_food
from antmesh.methods.maco.lifting import gathered
from antmesh.methods.maco.parameters import MAX_ANTS, MacoParameters
from antmesh.methods.maco.stocking import stock
from antmesh.methods.maco.world import FORAGING, NOBODY, Food, Habitat, World
from antmesh.rng import Random

_STEPS_A_SLICE = 50_000
X = dict(accept=0.9, cold=0.45, over=1.0, reach=3, room=2.0, stretch=24, arc=7, degree=0.33, ranks=3.0,
         last0=0.55, last=0.8, price0=2.0, price=0.45, stretches=18, scout=1, scout2=1, linger=0, food=20, steep=1.5, inward=.05, astray=.55, gamma=0.4, topheat=1.5, base=1, sector=0, lanes=8, noise=6, full=100, near=3, detour=2, astray2=0.06, looks=2, hard=1.6, under=2.5)


class Colonies:
    """Trails and ants outlast a level; `settle` replaces the food."""

    world: World

    def __init__(self, limits: Longs, params: MacoParameters, random: Random) -> None:
        k = len(limits)
        self.params, self._random = params, random
        self._centres, columns, rows = layout.plot_centres(k, params.spacing)
        self._offsets = layout.larder_offsets(params.spacing)
        self._states = np.zeros(1, arrays.STATE)
        self.state = state = self._states[0]
        state["columns"], state["rows"], state["arc"] = columns, rows, len(self._offsets) * X["arc"] // 24
        state["x"][:18] = [X[n] for n in "accept cold over reach room stretch stretches scout linger scout2 hard noise looks base full near detour sector".split()]
        trails = np.ones((k * int(X["lanes"]), columns * rows), np.float32)
        self.habitat = Habitat(
            nests=np.zeros(k, arrays.NEST),
            ants=np.zeros(k * MAX_ANTS, arrays.ANT),
            trails=trails,
            trail_bits=trails.view(np.int32),
            trail_pull=np.empty_like(walking.TABULATED_TRAILS),
            appeal_pull=walking.appeals(X),
            larders=np.empty((k, len(self._offsets)), np.int32),
            facing=np.empty((k, k), np.int8),
        )
        self.habitat.nests["limit"] = limits
        self.habitat.ants["colony"] = np.tile(np.arange(k), MAX_ANTS)
        state["lanes"] = X["lanes"]
        self.habitat.ants["lane"] = self.habitat.ants["colony"] * int(X["lanes"])
        self.border = 0
        self._applied: dict[str, float] = {}
        self.start_afresh()

    def start_afresh(self) -> None:
        """Wipe the trails and bring every ant home."""
        layout.place_nests(self.habitat, self._centres, self._offsets, self.state["columns"], self.state["arc"])
        ants = self.habitat.ants
        ants["column"], ants["row"] = self._centres[ants["colony"]].T
        ants["state"], ants["wait"] = FORAGING, 0
        self.habitat.trails[:] = 1

    def move_nests(self, graph: Graph, owners: Ints) -> None:
        """Let colonies that share a border in this partition become neighbours on the grid."""
        if len(self._centres) > 3:
            self._centres = layout.neighbourly_centres(graph, owners, self._centres, self._random)
            self.start_afresh()

    def settle(self, graph: Graph, owners: Ints, finest: bool, coarseness: float = 1) -> None:
        """Lay out a graph as food. The ants change `owners` in place; -1 marks loose food."""
        state, habitat, count = self.state, self.habitat, graph.vertex_count
        cells = habitat.trails.shape[1]
        food = Food(
            graph=graph,
            owners=owners,
            pieces=np.zeros(count, arrays.PIECE),
            stock=np.zeros(cells, np.int32),
            heaps=np.full(cells, NOBODY, np.int32),
            leads=np.empty(len(graph.neighbours) if owners.min() < 0 else 0, np.int32),
            best_rank=np.zeros((len(habitat.nests), cells), np.int8),
            shelf_of=np.empty((len(habitat.nests), cells), np.int32),
            buckets=np.empty((min(count, habitat.trails.size), arrays.RANKS), np.int32),
            sources=np.empty((len(habitat.nests), cells), np.int32),
            tabu_list=np.empty(arrays.TABU_SLOTS, np.int32),
            moved=np.empty(count, np.int32),
        )
        self.world = World(habitat, food, self._states, self._random)
        self._empty_nests()
        self._scale_to(graph, finest)
        self._apply_parameters()
        self.border = stock(self.world) * coarseness ** X["gamma"]
        self.heat = X["topheat"] ** math.log(coarseness, 100)
        self.state["daring"] = self.params.daring * self.heat
        state["excess"] = np.maximum(habitat.nests["weight"] - habitat.nests["limit"], 0).sum()
        score = state["cut"] + state["excess_price"] * state["excess"]
        state["best_score"] = -math.inf if state["loose"] else score
        self.plan(self.params.effort * self.border)

    def plan(self, steps: float) -> None:
        """Set the ant steps that the level lasts."""
        self.state["budget"] = max(1, int(steps))
        if not self.state["steps"]:
            cool(self.world)

    def advance(self, rounds: int) -> int:
        """Step every ant up to `rounds` times, for a few milliseconds at most. Return the rounds."""
        self._apply_parameters()
        ants = int(self.state["ants"]) * len(self._centres)
        return run_ants(self.world, min(rounds, 1 + _STEPS_A_SLICE // ants))

    def refine(self, graph: Graph, labels: Ints, finest: bool = True) -> Iterator[int]:
        """Improve a partition in place by raids, yielding the rounds of each slice."""
        self.settle(graph, labels, finest)
        while self.progress < 1:
            yield self.advance(_STEPS_A_SLICE)
        labels[:] = self.best_owners()

    @property
    def progress(self) -> float:
        return min(1.0, self.state["steps"] / self.state["budget"])

    @property
    def gathering(self) -> bool:
        return not gathered(self.state)

    def best_owners(self) -> Ints:
        """The state of this level with the lowest cut, counting excess weight against it."""
        return self.world.food.pieces["best_owner"].astype(np.int32)

    def _empty_nests(self) -> None:
        state, nests, ants = self.state, self.habitat.nests, self.habitat.ants
        for tally in ("steps", "loose", "cut", "moved", "tabu_count", "shelves"):
            state[tally] = 0
        state["free_shelf"], state["fed_at"] = NOBODY, state["rounds"]
        nests["weight"], nests["pieces"], nests["caller"], nests["fed_at"] = 0, 0, NOBODY, state["rounds"]
        ants["state"] = np.where(ants["state"] == FORAGING, FORAGING, arrays.GOING_HOME)
        ants["load"], ants["team"], ants["quarry"], nests["first_lead"], nests["sources"] = 0, 1, NOBODY, NOBODY, 0

    def _scale_to(self, graph: Graph, finest: bool) -> None:
        """Measure gains and weights in the level's own units, so that one setting suits every level."""
        state, edges = self.state, len(graph.neighbours)
        edge_weight = graph.edge_weights.mean() if edges else 1.0
        state["gain_unit"] = unit = edge_weight * max(1, edges / graph.vertex_count / 4) ** X["degree"]
        state["rank_scale"] = X["ranks"] / unit
        state["piece_weight"] = piece = graph.vertex_weights.mean() or 1.0
        limits = self.habitat.nests["limit"]
        targets = limits * (graph.vertex_weights.sum() / max(1, limits.sum()))
        self.habitat.nests["least"] = targets - X["under"] * (limits - targets)
        state["last_slack"] = piece * (X["last0"] if finest else X["last"])
        state["excess_price"] = unit / piece * (X["price0"] if finest else X["price"])

    def _apply_parameters(self) -> None:
        values = self.params.as_dict()
        if values == self._applied:
            return
        if values["ants"] < self.state["ants"]:
            self._retire_ants(values["ants"])
        for name in values.keys() & set(arrays.STATE.names or ()):
            self.state[name] = values[name]
        self.habitat.trail_pull[:] = walking.TABULATED_TRAILS ** values["alpha"]
        self.habitat.appeal_pull[:] = walking.appeals(X) ** values["beta"]
        self._applied = values

    def _retire_ants(self, kept: int) -> None:
        """The ants that leave hand in their food, and calls for help are called off."""
        ants, first = self.habitat.ants, kept * len(self._centres)
        for number in first + np.flatnonzero(ants["load"][first:]):
            drop_food(self.world, ants[number])
        ants["state"][(ants["state"] == arrays.CALLING) | (ants["state"] == arrays.HELPING)] = FORAGING
        ants["team"], self.habitat.nests["caller"] = 1, NOBODY
        leaving = ants[first:]
        leaving["column"], leaving["row"] = self._centres[leaving["colony"]].T
        leaving["state"], leaving["wait"], leaving["deposit"] = FORAGING, 0, 0
