"""The colonies and their habitat, put to work on one graph after another."""

import math
from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import part_weights
from antmesh.methods.maco import layout, walking
from antmesh.methods.maco import world as arrays
from antmesh.methods.maco.aco import cool, run_ants
from antmesh.methods.maco.food import drop_food
from antmesh.methods.maco.lifting import gathered
from antmesh.methods.maco.mapping import Map, random_map
from antmesh.methods.maco.nests import central_cells, scatter_nests
from antmesh.methods.maco.parameters import MAX_ANTS, MacoParameters
from antmesh.methods.maco.stocking import stock
from antmesh.methods.maco.world import FORAGING, NOBODY, Food, Habitat, Record, Records, World

_STEPS_A_SLICE = 50_000
"""A few milliseconds, so that Pause and a time limit are prompt."""
_LARDER_SHARE = 0.3
"""The food for one rival lies on this share of the cells round a nest, facing that rival."""
COARSE_EFFORT = 0.42
"""A level with c times fewer vertices gets c to this power times the effort: it decides the shapes."""
_COARSE_HEAT = 0.09
"""It is also c to this power times as hot, since the finer levels mend what it roughens."""
_PLOTS_OF_PATIENCE = 5
"""On a geometric map a gatherer's patience is the walk across this many plots; else, across the grid."""
_EMIGRATION, _FULL_WAIT = 0.25, 2.0
"""In patiences: when an empty nest starts a second territory, and what a full one waits to double.

So a colony that is shut in moves out before the others take its share, and the last crumbs go soon.
"""
_LAST_SLACK = 0.55, 0.8
"""In pieces, on the finest level and on a coarse one, whose balance the next level can still mend."""
_EXCESS_PRICE = 2, 0.45
"""Likewise: the edges that a piece too many counts for, in choosing a level's best state."""
_UNDERFILL = 2.5
"""A nest may lack this many times what it may have too much. With no floor it could be squeezed out."""
_ROAMING_SLACK = 1.5
"""In allowed imbalances: the difference between two roaming nests that is worth an edge of cut."""


class Colonies:
    """Trails and ants outlast a level; `settle` replaces the food. The mapping is random without `map`.

    No array here is a view of another, so that a deep copy lives a life of its own.
    """

    world: World

    def __init__(self, limits: Longs, params: MacoParameters, random: Random, map: Map | None = None) -> None:
        k, lanes = len(limits), params.lanes
        self.params, self._random, self.map = params, random, map or random_map(k, params.spacing)
        self._plots = layout.plot_centres(k, params.spacing)[0]
        self._offsets = layout.larder_offsets(params.spacing)
        self._states = np.zeros(1, arrays.STATE)
        self.state["columns"], self.state["rows"], self.state["lanes"] = (
            self.map.columns,
            self.map.rows,
            lanes,
        )
        walk = _PLOTS_OF_PATIENCE * params.spacing if self.geometric else self.map.columns + self.map.rows
        self.state["patience"], self.state["emigration"], self.state["full_wait"] = (
            walk,
            _EMIGRATION,
            _FULL_WAIT,
        )
        self.state["arc"] = round(_LARDER_SHARE * len(self._offsets))
        self.habitat = Habitat(
            nests=np.zeros(k, arrays.NEST),
            ants=np.zeros(k * MAX_ANTS, arrays.ANT),
            trails=np.ones((k * lanes, self.map.columns * self.map.rows), np.float32),
            trail_pull=np.empty_like(walking.TABULATED_TRAILS),
            appeal_pull=walking.appeals(),
            larders=np.empty((k, len(self._offsets)), np.int32),
            facing=np.empty((k, k), np.int8),
        )
        self.limits = limits
        self.habitat.ants["colony"] = np.tile(np.arange(k), MAX_ANTS)
        self.habitat.ants["lane"] = self.habitat.ants["colony"] * lanes
        self.work = 0.0
        """The level's ant steps for each unit of effort."""
        self.roaming = False
        """Whether the raids stay at one temperature, for a load that moves."""
        self._applied: dict[str, float] = {}
        self.start_afresh()

    @property
    def state(self) -> Record:
        return self._states[0]

    @property
    def geometric(self) -> bool:
        return self.map.vertex_places is not None

    def draw_from(self, random: Random) -> None:
        """Use these random numbers from the next `settle` on."""
        self._random = random

    def start_afresh(self) -> None:
        """Wipe the trails and bring every ant home. On a geometric map the nests take new places."""
        if self.geometric:
            scatter_nests(self.habitat.nests, self.map.cells(), self.map.columns, self._random)
        else:
            layout.place_nests(self.habitat, self._plots, self._offsets, self.map.columns, self.state["arc"])
        self._wipe()

    def move_nests(self, graph: Graph, owners: Ints, clusters: Ints | None = None) -> None:
        """Put each nest in its part or, under the random mapping, beside those that its part borders on."""
        if self.geometric:
            nests = self.habitat.nests
            sites = central_cells(self.map.cells(clusters), owners, len(nests), self.map.columns)
            nests["row"][sites >= 0], nests["column"][sites >= 0] = np.divmod(
                sites[sites >= 0], self.map.columns
            )
            self._wipe()
        elif len(self._plots) > 3:
            self._plots = layout.neighbourly_centres(graph, owners, self._plots, self._random)
            self.start_afresh()

    def _wipe(self) -> None:
        self._send_home(self.habitat.ants)
        self.habitat.trails[:] = 1

    def _send_home(self, ants: Records) -> None:
        for axis in ("column", "row"):
            ants[axis] = self.habitat.nests[axis][ants["colony"]]
        ants["state"], ants["stamina"], ants["load"], ants["quarry"] = FORAGING, 0, 0, NOBODY

    def settle(
        self, graph: Graph, owners: Ints, clusters: Ints | None = None, pins: Ints | None = None
    ) -> None:
        """Lay out a graph as food. The ants change `owners` in place; -1 marks loose food.

        On a coarse level, `clusters` gives the vertex of this graph that holds each original one.
        Pieces with `pins` belong to those colonies, and are tabu for ever.
        """
        coarseness = 1 if clusters is None else len(clusters) / len(owners)
        state, habitat = self.state, self.habitat
        self.world = self.bare_world(graph, owners, clusters)
        if pins is not None:
            self.world.food.pieces["tabu"], owners[pins >= 0] = pins >= 0, pins[pins >= 0]
        self._empty_nests()
        if owners.min() < 0:
            habitat.ants["quarry"] = NOBODY
        self._scale_to(graph, coarseness)
        self._apply_parameters()
        self.work = stock(self.world) * coarseness**COARSE_EFFORT
        state["excess"] = np.maximum(habitat.nests["weight"] - habitat.nests["limit"], 0).sum()
        score = state["cut"] + state["excess_price"] * state["excess"]
        state["best_score"] = -math.inf if state["loose"] else score
        self.plan(2**62 if self.roaming else self.params.effort * self.work)

    def bare_world(self, graph: Graph, owners: Ints, clusters: Ints | None = None) -> World:
        """With room for a level's food, of which none is laid out yet."""
        habitat, count = self.habitat, graph.vertex_count
        cells = habitat.trails.shape[1]
        food = Food(
            graph=graph,
            owners=owners,
            cells=self.map.cells(clusters),
            pieces=np.zeros(count, arrays.PIECE),
            stock=np.zeros(cells, np.int32),
            heaps=np.full(cells, NOBODY, np.int32),
            leads=np.empty(len(graph.neighbours) if owners.min() < 0 else 0, np.int32),
            best_rank=np.zeros((len(habitat.nests), cells), np.int8),
            shelf_of=np.empty((len(habitat.nests), cells), np.int32),
            buckets=np.empty((min(count, len(habitat.nests) * cells), arrays.RANKS), np.int32),
            sources=np.empty((len(habitat.nests), cells), np.int32),
            tabu_list=np.empty(arrays.TABU_SLOTS, np.int32),
            moved=np.empty(count, np.int32),
        )
        return World(habitat, food, self._states, self._random)

    def reweigh(self, weights: Longs) -> None:
        """Give roaming colonies' pieces new weights, and leave the ants to their errands."""
        food, nests = self.world.food, self.habitat.nests
        food = food._replace(graph=food.graph._replace(vertex_weights=weights))
        self.world = self.world._replace(food=food)
        nests["weight"] = part_weights(food.graph, food.owners, len(nests))
        self._scale_nests(food.graph, coarse=False)
        self.state["excess"] = np.maximum(nests["weight"] - nests["limit"], 0).sum()

    def plan(self, steps: float) -> None:
        """Set the ant steps that the level lasts."""
        self.state["budget"] = max(1, int(steps))
        if not self.state["steps"]:
            cool(self.world)

    def advance(self, rounds: int) -> int:
        """Step every ant up to `rounds` times, for a few milliseconds at most. Return the rounds."""
        self._apply_parameters()
        ants = int(self.state["ants"]) * len(self._plots)
        return run_ants(self.world, min(rounds, 1 + _STEPS_A_SLICE // ants))

    def refine(self, graph: Graph, labels: Ints) -> Iterator[int]:
        """Improve a partition in place by raids, yielding the rounds of each slice."""
        self.settle(graph, labels)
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
        ants["state"][(ants["state"] == arrays.CALLING) | (ants["state"] == arrays.HELPING)] = (
            arrays.GOING_HOME
        )
        # Errands go on. A raider goes by the place of its scent, and never looks up the old level's piece.
        ants["chained"], ants["team"] = 0, 1
        nests["first_lead"], nests["sources"] = NOBODY, 0
        nests["site"], nests["column_sum"], nests["row_sum"] = NOBODY, 0, 0

    def _scale_to(self, graph: Graph, coarseness: float) -> None:
        """Measure gains and weights in the level's own units, so that one setting suits every level."""
        state, edges = self.state, len(graph.neighbours)
        edge_weight = graph.edge_weights.mean() if edges else 1.0
        state["gain_unit"] = edge_weight * max(1, edges / graph.vertex_count / 4) ** (1 / 3)
        state["heat"] = 1 if self.roaming else coarseness**_COARSE_HEAT
        self._scale_nests(graph, coarse=coarseness > 1)

    def _scale_nests(self, graph: Graph, coarse: bool) -> None:
        state, nests, limits = self.state, self.habitat.nests, self.limits
        state["piece_weight"] = piece = graph.vertex_weights.mean() or 1.0
        state["excess_price"] = state["gain_unit"] / piece * _EXCESS_PRICE[coarse]
        targets = limits * (graph.vertex_weights.sum() / max(1, limits.sum()))
        if self.roaming:
            # A nest that rested at its limit would have no room for the load's next move.
            nests["limit"] = nests["least"] = np.ceil(targets)
            state["last_slack"] = max(piece, _ROAMING_SLACK * (limits - targets).mean())
        else:
            nests["limit"], nests["least"] = limits, targets - _UNDERFILL * (limits - targets)
            state["last_slack"] = piece * _LAST_SLACK[coarse]

    def _apply_parameters(self) -> None:
        values = self.params.as_dict()
        if values == self._applied:
            return
        if values["ants"] < self.state["ants"]:
            self._retire_ants(values["ants"])
        self._send_home(self.habitat.ants[min(values["ants"], self.state["ants"]) * len(self._plots) :])
        for name in values.keys() & set(arrays.STATE.names or ()):
            self.state[name] = values[name]
        self.habitat.trail_pull[:] = walking.TABULATED_TRAILS ** values["alpha"]
        self.habitat.appeal_pull[:] = walking.appeals() ** values["beta"]
        self._applied = values

    def _retire_ants(self, kept: int) -> None:
        """The ants that leave hand in their food, and calls for help are called off."""
        ants, first = self.habitat.ants, kept * len(self._plots)
        for number in first + np.flatnonzero(ants["load"][first:]):
            drop_food(self.world, ants[number])
        ants["state"][(ants["state"] == arrays.CALLING) | (ants["state"] == arrays.HELPING)] = FORAGING
        ants["team"], self.habitat.nests["caller"] = 1, NOBODY
        ants["deposit"][first:] = 0
