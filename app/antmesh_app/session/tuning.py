"""A tab's runs in the background: its peers, its sliders' curves and its search for good settings."""

import math
import time
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any, NamedTuple

from antmesh.compiled.crew import usable_cores
from antmesh.methods import run_class
from antmesh.sweeps.pool import Pool
from antmesh.sweeps.response import LOOKS, SEEDS, Curve
from antmesh.sweeps.trials import Bench, Request, Trial
from antmesh_app.session import preparing
from antmesh_app.session.peers import peer_seeds, peers_in
from antmesh_app.session.search import Search
from antmesh_app.session.settings import REFERENCE_METHOD
from antmesh_app.session.state import TabState

POOL = Pool(min(max(usable_cores() - 1, 1), 4))
"""It serves every tab, and leaves a core for the pictures."""
PERIOD = 0.3
"""Seconds between looks at what has arrived, and that a slider must rest before runs are made for it."""
RUN_SECONDS, CURVE_SECONDS = 5.0, 60.0
"""The CPU time that one run, and one curve, may take unasked."""
_PEER_TURNS = [(0, 0, place * LOOKS[0] // len(SEEDS)) for place in range(len(SEEDS))]

Turn = tuple[int, int, int]


class Cost(NamedTuple):
    runs: int
    seconds: float
    """Of waiting, if the pool has nothing else to do; 0 while no run has been timed."""
    at_least: bool
    """Whether a run was dropped before its length was known."""


class Series(NamedTuple):
    """Runs that are drawn together. `turns` says when each seed's are made, among those of all series."""

    trials: Sequence[Trial]
    seeds: Sequence[int]
    turns: Sequence[Turn]

    def missing(self) -> list[tuple[Turn, Request]]:
        return [
            (turn, Request(trial, seed))
            for turn, seed in zip(self.turns, self.seeds, strict=False)
            for trial in self.trials
            if seed not in trial.rows and trial.error is None
        ]

    @property
    def dear(self) -> bool:
        slow = any(trial.overran >= RUN_SECONDS for trial in self.trials)
        return slow or sum(trial.seconds for trial in self.trials) > CURVE_SECONDS


class Tuning:
    def __init__(self, state: TabState, pool: Pool = POOL) -> None:
        self._state, self._pool = state, pool
        self.curves: dict[str, Curve] = {}
        """Those that hold for the present settings."""
        self.search: Search | None = None
        self.asked = False
        """Whether the viewer has agreed to the cost of the runs that would otherwise wait."""
        self.cost: Cost | None = None
        """Of those runs, once there is nothing else to do or they are asked for."""
        self._names: Sequence[str] = ()
        self._bench: Bench | None = None
        self._present: Trial | None = None
        self._posed: object = None
        self._ordered: object = None
        self._due, self._search_wanted = 0.0, False
        state.param.watch(lambda *_: self._drop_outdated(), ["settings", "values", "model"])

    @property
    def searching(self) -> bool:
        return self._search_wanted or (self.search is not None and self.search.heat is not None)

    def agree(self, asked: bool) -> None:
        self.asked, self._due = asked, 0.0

    def find(self, wanted: bool) -> None:
        """Start the search, or end it and forget its outcome."""
        self.search, self._search_wanted, self._due = None, wanted, 0.0

    def close(self) -> None:
        if self._ordered is not None:
            self._pool.withdraw(self)
            self._ordered = None

    def tick(self, names: Sequence[str]) -> bool:
        """`names` are the parameters that get curves. Returns whether there may be something new to show."""
        state, self._names = self._state, names
        if state.hidden or state.playback is None:
            self.close()
            return False
        if self.search is not None and self.search.heat is not None:
            self.search.advance()
        heat = self.search and self.search.heat
        if time.monotonic() < self._due and not (heat and heat is not self._ordered):
            return False
        self._due = time.monotonic() + PERIOD * state.lag.stretch**2
        bench, present = self._set_up()
        if len(peers := peers_in(present, state.settings.seed, state.settings.sandbox)) != len(state.peers):
            state.peers = peers
        # Until the page has compiled the kernels, a worker would only compile them a second time.
        if state.settings.sandbox or run_class(REFERENCE_METHOD).is_compiled():
            self._order(bench, present)
        return True

    def _drop_outdated(self) -> None:
        state, before = self._state, self._bench
        posed = state.model, state.first_settings
        if posed != self._posed:
            settings, self._posed, state.peers = state.settings, posed, ()
            self._bench = Bench(state.model, settings.k, settings.method, settings.held_in_sweeps())
        if self._bench is None or before is None or self._bench.key != before.key:
            self.curves, self._present = {}, None
        if self._present is None or self._present.params != state.values:
            self.curves = {
                name: curve for name, curve in self.curves.items() if curve.holds_for(state.values)
            }
            self.search, self._present, self.cost, self.asked, state.peers = None, None, None, False, ()
            self._due = time.monotonic() + PERIOD
            self.close()

    def _set_up(self) -> tuple[Bench, Trial]:
        if self._bench is None:
            self._drop_outdated()
        state, bench = self._state, self._bench
        assert bench is not None
        if self._present is None:
            self._present = bench.trial(state.values)
        defaults = state.defaults
        for name in self._names:
            if name not in self.curves:
                self.curves[name] = Curve(bench, state.values, name, defaults[name])
        if self._search_wanted:
            self.search, self._search_wanted = Search(bench, state.values, defaults), False
        return bench, self._present

    def _order(self, bench: Bench, present: Trial) -> None:
        order: Any
        if self.search is not None and (order := self.search.heat) is not None:
            requests, limit, self.cost = order.requests, order.cpu_limit, None
        else:
            requests, limit = self._plan(bench, present), math.inf if self.asked else RUN_SECONDS
            order = requests, limit
        if order != self._ordered:
            self._pool.ask(self, bench, requests, limit)
        self._ordered = order

    def _plan(self, bench: Bench, present: Trial) -> list[Request]:
        declared = bench.parameters.offered()
        everything = [Series([present], peer_seeds(self._state.settings.seed), _PEER_TURNS)] + [
            Series(self.curves[name].trials, SEEDS, _turns(rank, declared[name].primary))
            for rank, name in enumerate(self._names)
        ]
        if self.asked:
            allowed = everything
        elif present.overran >= RUN_SECONDS or self._state.model.graph.vertex_count >= preparing.LARGE:
            # One run tells what the others would cost.
            allowed = (
                [] if present.seconds_a_run else [Series([present], everything[0].seeds[:1], _PEER_TURNS)]
            )
        else:
            allowed = [series for series in everything if not series.dear]
        requests = _in_turn(allowed)
        waiting = requests if self.asked else [] if requests else _in_turn(everything)
        seconds = sum(request.trial.seconds_a_run or present.seconds_a_run for request in waiting)
        unknown = any(request.trial.overran and not request.trial.rows for request in waiting)
        self.cost = Cost(len(waiting), seconds / self._pool.size, unknown) if waiting else None
        return requests


def _turns(rank: int, headline: bool) -> list[Turn]:
    """Curves fill together up to their first look, then one at a time to each next; headline ones first."""
    looks = (bisect_right(LOOKS, place) for place in range(len(SEEDS)))
    return [
        (look + len(LOOKS) * (not headline), rank * bool(look), place) for place, look in enumerate(looks)
    ]


def _in_turn(series: Sequence[Series]) -> list[Request]:
    turns = sorted((each for one in series for each in one.missing()), key=lambda each: each[0])
    return list(dict.fromkeys(request for _, request in turns))
