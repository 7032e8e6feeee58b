"""Finding good parameters: candidates race on shared seeds, and the winner is confirmed on fresh ones."""

import math
from collections.abc import Generator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy

from antmesh.errors import InputError
from antmesh.sweeps.measures import cost_figure
from antmesh.sweeps.response import LEVEL, SEEDS, spread_values
from antmesh.sweeps.significance import mean_and_margin
from antmesh.sweeps.trials import Bench, Request, Trial, scores, table_of

FRESH_SEEDS = range(1001, 1025)
MORE_WORK = 1.1
"""A candidate whose mean work is over this many times that of the present settings drops out."""
_HEATS = 2, 4, 8, 16, 24
"""The seeds of each heat, after which half of the field drops out."""
_FIELD = 8, 40
_BUDGET_SECONDS = 25
"""Of CPU time. Slow runs get a smaller field and fewer seeds, down to a floor."""
_RUNS_A_CANDIDATE = 6
_FEWEST_SEEDS = 8
_SLOWEST = 4
"""A run is dropped once it has taken this many times as long as one of the present settings."""


class Heat(NamedTuple):
    requests: list[Request]
    cpu_limit: float
    runs_after: int
    """About how many runs the later heats will need."""


class Verdict(NamedTuple):
    """Figures are means over the fresh seeds."""

    candidates: int
    dearer: int
    """How many of them dropped out for doing more work."""
    changes: dict[str, Any]
    """What the winner has other than the present settings; empty if they won."""
    better: bool = False
    equal_work: bool = True
    """If not, nothing won at equal work, and the winner is the defaults."""
    seeds: int = 0
    cut: float = math.nan
    """That of the present settings."""
    gain: float = math.nan
    margin: float = math.nan
    """Half the width of the gain's 95% interval."""
    work: float = math.nan
    """The winner's, as a multiple of that of the present settings."""
    balanced: tuple[int, int] = 0, 0
    """How many runs were: of the present settings, and of the winner."""


def race(
    bench: Bench, params: Mapping[str, Any], defaults: Mapping[str, Any]
) -> Generator[Heat, None, Verdict]:
    """Go on once every request of a heat has settled or overrun. Only the parameters in `defaults` move."""
    present, cost = bench.trial(params), cost_figure(bench.common.method)
    yield Heat(_requests([present], SEEDS[: _HEATS[0]]), math.inf, _FIELD[0] * _RUNS_A_CANDIDATE)
    _check(present)
    affordable = _BUDGET_SECONDS / max(present.seconds_a_run, 1e-6)
    size = int(np.clip(affordable / _RUNS_A_CANDIDATE, *_FIELD))
    most_seeds = int(np.clip(affordable / 6, _FEWEST_SEEDS, len(FRESH_SEEDS)))
    limit = 1 + _SLOWEST * present.seconds_a_run
    field = _entrants(bench, present, defaults, size)
    entered, heats = set(field), [count for count in _HEATS if count <= most_seeds]
    dearer: list[Trial] = []
    for done, count in enumerate(heats, 1):
        later = (len(heats) - done) * len(field) * count // 2 + 2 * most_seeds
        yield Heat(_requests([present, *field], seeds := SEEDS[:count]), limit, later)
        _check(present, seeds)
        fair = _no_dearer(present, field, seeds, cost)
        dearer += [trial for trial in field if trial not in fair and trial.error is None]
        field = [fair[place] for place in scores(fair, seeds, "cut").mean(axis=0).argsort()] if fair else []
        if done < len(heats) and len(field) > 1:
            blend = bench.trial({**params, **_changes(field[1], present), **_changes(field[0], present)})
            field = field[: max(2, len(field) // 2)] + [blend] * (blend not in entered)
            entered.add(blend)
    verdict, fresh = Verdict(len(entered), len(dearer), {}), FRESH_SEEDS[:most_seeds]
    if field and _promise(field[0], present, seeds) < 0:
        verdict = yield from _confirm(verdict, present, field[0], fresh, cost)
    # Settings that do too little are as good as any at that work, which would be poor advice on its own.
    if not verdict.better and (usual := bench.trial({**params, **defaults})) in dearer:
        harder = yield from _confirm(verdict, present, usual, fresh, cost)
        return harder._replace(equal_work=False) if harder.better else verdict
    return verdict


def _entrants(bench: Bench, present: Trial, defaults: Mapping[str, Any], size: int) -> list[Trial]:
    """The defaults, each changed parameter put back, and the headline ones moved: alone and together."""
    params, declared, random = present.params, bench.parameters.offered(), np.random.default_rng(0)
    grids = {
        name: spread_values(declared[name], default)
        for name, default in defaults.items()
        if declared[name].primary
    }
    restored = [{name: default} for name, default in defaults.items() if default != params[name]]
    headline = {name: defaults[name] for name in grids}
    alone = [{name: value} for name, values in grids.items() for value in values]
    mixed = [
        {name: values[random.integers(len(values))] for name, values in grids.items()} for _ in range(size)
    ]
    random.shuffle(alone)
    # Values that a curve has shown to be good come first, since a small field cannot hold them all.
    alone.sort(key=lambda change: _promise(bench.trial({**params, **change}), present))
    changes = [defaults, headline, *restored, *alone[: 2 * size // 3], *mixed]
    trials = dict.fromkeys(bench.trial({**params, **change}) for change in changes)
    return [trial for trial in trials if trial is not present][:size]


def _promise(trial: Trial, present: Trial, seeds: Sequence[int] = SEEDS) -> float:
    """Below 0 if it did better, on those of the seeds that both have."""
    shared = [seed for seed in seeds if seed in trial.rows and seed in present.rows]
    return float(np.diff(scores([present, trial], shared, "cut").mean(axis=0))[0]) if shared else 0.0


def _no_dearer(present: Trial, field: list[Trial], seeds: Sequence[int], cost: str) -> list[Trial]:
    """Those that finished, with no more work. Few seeds leave some doubt about that."""
    finished = [trial for trial in field if all(seed in trial.rows for seed in seeds)]
    own, *works = table_of([present, *finished], seeds, cost).mean(axis=0)
    most = own * (1 + (MORE_WORK - 1) * max(1, math.sqrt(_FEWEST_SEEDS / len(seeds))))
    return [trial for trial, work in zip(finished, works, strict=True) if work <= most]


def _confirm(
    heats: Verdict, present: Trial, winner: Trial, seeds: Sequence[int], cost: str
) -> Generator[Heat, None, Verdict]:
    """Better is clearly more often balanced, or a clearly lower cut that is not bought with imbalance."""
    yield Heat(_requests([present, winner], seeds), math.inf, 0)
    _check(present)
    _check(winner)
    cuts, balanced, works = (table_of([present, winner], seeds, name).T for name in ("cut", "balanced", cost))
    gain, margin = mean_and_margin(cuts[0] - cuts[1], LEVEL)
    mended, broken = (int((balanced[one] > balanced[1 - one]).sum()) for one in (1, 0))
    fairer = (
        mended > 0 and scipy.special.bdtrc(mended - 1, mended + broken, 0.5) < LEVEL / 2
    )  # The sign test.
    return heats._replace(
        changes=_changes(winner, present),
        better=bool(fairer or (gain > margin and mended >= broken and balanced[1].mean() > 0.5)),
        seeds=len(seeds),
        cut=float(cuts[0].mean()),
        gain=gain,
        margin=margin,
        work=float(works[1].sum() / works[0].sum()) if works[0].any() else 1.0,
        balanced=(int(balanced[0].sum()), int(balanced[1].sum())),
    )


def _requests(trials: Sequence[Trial], seeds: Sequence[int]) -> list[Request]:
    return [Request(trial, seed) for seed in seeds for trial in trials]


def _changes(trial: Trial, present: Trial) -> dict[str, Any]:
    return {name: value for name, value in trial.params.items() if value != present.params[name]}


def _check(trial: Trial, seeds: Sequence[int] = ()) -> None:
    if trial.error is not None or any(seed not in trial.rows for seed in seeds):
        raise InputError(f"The race was stopped. {trial.error or 'The present settings ran too slowly.'}")
