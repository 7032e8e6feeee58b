"""The statistics of curves and races, on made-up runs whose truth is known."""

import math

import numpy as np
import pytest
from scipy.stats import permutation_test, ttest_rel

from antmesh.methods import METHODS, run_class
from antmesh.sweeps.racing import FRESH_SEEDS, race
from antmesh.sweeps.response import SEEDS, Curve, spread_values
from antmesh.sweeps.significance import chance_of_luck, mean_and_margin
from antmesh.sweeps.trials import Bench
from support.graphs import grid

DEFAULTS = {name: each.default for name, each in run_class("maco").parameters.declared().items()}


class World:
    """Each seed has its own luck, which all settings share, and each run some more."""

    def __init__(self, number, effect=lambda params: {}):
        self.bench, self.effect = Bench(grid(4, 4), 2, "maco", {}), effect
        self.random = np.random.default_rng(number)
        self.luck = self.random.normal(0, 10, FRESH_SEEDS[-1] + 1)

    def run(self, trial, seed):
        row = {"cut": 100, "balanced": True, "final_imbalance": 0, "work": 1000} | self.effect(trial.params)
        row["cut"] += round(self.luck[seed] + self.random.exponential(3))
        trial.rows.setdefault(seed, row)

    def response(self, figure="cut", seeds=SEEDS):
        curve = Curve(self.bench, DEFAULTS, "alpha", 1.0)
        for trial in curve.trials:
            for seed in seeds:
                self.run(trial, seed)
        return curve.response(figure)

    def verdict(self, **changes):
        heats, self.seeds = race(self.bench, DEFAULTS | changes, DEFAULTS), []
        try:
            while True:
                requests = next(heats).requests
                self.seeds.append({seed for _, seed in requests})
                for request in requests:
                    self.run(*request)
        except StopIteration as end:
            return end.value


def test_the_tests_agree_with_scipy():
    table = np.random.default_rng(1).normal([0, 0.5, 1], 1, (5, 3))
    exact = permutation_test(
        table.T,
        lambda *columns, axis: np.var(np.mean(columns, axis=axis), axis=0),
        permutation_type="samples",
        alternative="greater",
    )
    assert chance_of_luck(table) == pytest.approx(exact.pvalue, abs=0.02)
    assert chance_of_luck(np.ones((6, 7))) == 1
    mean, margin = mean_and_margin(table[:, 0] - table[:, 1])
    assert (mean - margin, mean + margin) == pytest.approx(ttest_rel(*table.T[:2]).confidence_interval())


@pytest.mark.parametrize("method", METHODS)
def test_a_curve_spans_the_slider_and_holds_the_default(method):
    for each in run_class(method).parameters.offered().values():
        values = spread_values(each, each.default)
        assert {each.low, each.high, each.default} <= set(values) and len(values) <= 8
        assert values == [each.checked(value) for value in values]


def test_luck_is_not_taken_for_an_effect_and_shared_seeds_reveal_one_smaller_than_their_spread():
    assert not any(World(number).response().good for number in range(40))
    valleys = [
        World(number, lambda params: {"cut": 106 - 6 * (1 <= params["alpha"] <= 2)}) for number in range(40)
    ]
    assert not valleys[0].response(seeds=SEEDS[:5]).judged
    assert sum(valley.response().good == (1, 1.8) for valley in valleys) >= 36


def test_a_low_cut_that_is_not_balanced_is_not_the_best():
    frozen = {"cut": 50, "balanced": False, "final_imbalance": 0.4}
    response = World(0, lambda params: frozen if params["alpha"] == 0 else {}).response()
    assert response.good[0] > 0 and [point.balanced for point in response.points[:2]] == [False, True]


def test_runs_that_never_get_there_count_as_the_worst():
    response = World(0, lambda params: {"work_to_good": 7 if params["alpha"] < 5 else None}).response(
        "work_to_good"
    )
    assert [point.median for point in response.points[-2:]] == [7, math.inf] and response.good[1] < 5


def test_a_race_finds_a_gain_that_needs_two_changes_and_confirms_it_on_fresh_seeds():
    world = World(0, lambda params: {"cut": 100 - 8 * (params["alpha"] > 3) - 8 * (params["beta"] > 3)})
    verdict = world.verdict(alpha=0.0, beta=0.0)
    assert verdict.better and verdict.changes["alpha"] > 3 and verdict.changes["beta"] > 3
    assert abs(verdict.gain - 16) < verdict.margin < 3
    assert not world.seeds[-1] & set.union(*world.seeds[:-1])


def test_a_race_seldom_offers_luck():
    verdicts = [World(number).verdict() for number in range(20)]
    assert sum(bool(each.changes) for each in verdicts) > 10 and sum(each.better for each in verdicts) <= 2


@pytest.mark.parametrize("price", [{"work": 1300}, {"balanced": False}])
def test_a_race_is_not_won_with_more_work_or_imbalance(price):
    verdict = World(0, lambda params: {"cut": 70, **price} if params["alpha"] > 3 else {}).verdict(alpha=1.0)
    assert verdict.changes.get("alpha", 0) <= 3 and bool(verdict.dearer) == ("work" in price)


def test_the_defaults_are_offered_at_their_price_when_the_present_settings_do_too_little():
    verdict = World(0, lambda params: {"cut": 130, "work": 250} if params["effort"] == 5 else {}).verdict(
        effort=5
    )
    assert verdict.better and not verdict.equal_work and verdict.work == 4
    assert verdict.changes == {"effort": DEFAULTS["effort"]}


def test_a_race_offers_balance_though_it_costs_cut():
    verdict = World(0, lambda params: {} if params["alpha"] else {"cut": 70, "balanced": False}).verdict(
        alpha=0.0
    )
    assert verdict.better and verdict.gain < 0 and verdict.balanced == (0, 24)
