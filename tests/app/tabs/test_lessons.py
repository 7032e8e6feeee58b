"""Each lesson's buttons work, and what its text claims holds over many seeds."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import antmesh
from antmesh_app.session.sources import open_sample
from antmesh_app.session.state import TabState
from antmesh_app.tabs.lessons.catalogue import LESSONS
from support.colonies import run_epochs
from support.tab_state import settle

SEEDS = range(1, 11)


def started(name, seed, tried=False, **params):
    lesson = LESSONS[name]
    settings = replace(lesson.settings, seed=seed, **(lesson.configured if tried else {}))
    params = {**settings.params, **(lesson.tuned if tried else {}), **params}
    return replace(settings, params=params).start(open_sample(lesson.sample).model)


def watched(run, ticks=None):
    while not run.done:
        run.step(ticks)
        yield run.snapshot()


def finished(run):
    while not run.done:
        run.step()
    return run


def both(name, measure):
    """A figure of the finished run for each seed, before and after the lesson's button."""
    return [np.array([measure(started(name, seed, tried)) for seed in SEEDS]) for tried in (False, True)]


def cut(run):
    return finished(run).result().cut


def test_the_course_takes_45_minutes():
    assert sum(lesson.minutes for lesson in LESSONS.values()) == 45


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)
def test_a_lesson_plays_makes_its_change_and_takes_it_back(lesson):
    state = TabState(tab="Lessons")
    lesson.start(state)
    assert (state.tab != "Lessons", state.playing, lesson.is_tried(state)) == (True, True, False)
    state.pause()
    values = settle(state).values
    lesson.try_it(state)
    assert (state.playing, state.lesson, lesson.is_tried(state)) == (True, lesson, True)
    lesson.undo(state)
    assert (state.values, lesson.is_tried(state)) == (values, lesson.reseeds)
    state.configure(method="supercolony")
    assert state.lesson is None
    state.close()


def test_the_cut_counts_the_links_between_triangles_and_rises_with_the_parts():
    result = finished(started("dual graph", 1)).result()
    triangles = list(enumerate(map(set, result.model.mesh.blocks[0].corners.tolist())))
    links = [(a, b) for (a, these), (b, those) in combinations(triangles, 2) if len(these & those) == 2]
    assert result.cut == sum(result.labels[a] != result.labels[b] for a, b in links)
    two, four = both("dual graph", cut)
    assert (four > two).all()


def test_a_quarter_of_the_elements_has_well_over_half_the_halo():
    def halo(run):
        result = finished(run).result()
        return antmesh.evaluate(result.model, result).totals()["volume"] / result.k

    four, sixteen = both("halos", halo)
    assert (sixteen > 0.6 * four).all()


def test_imbalance_buys_a_lower_cut():
    level, loose = both("balance", lambda run: finished(run).result())
    assert all(np.ptp(result.part_weights) < result.k for result in level)
    assert all(result.imbalance > 0.1 for result in loose)
    assert sum(new.cut < old.cut for old, new in zip(level, loose, strict=True)) >= len(SEEDS) - 1


def test_levels_shrink_the_clusters_and_nearly_always_beat_one_level():
    sizes = [len(now.level_labels) for now in watched(started("multilevel", 1)) if now.phase == "raiding"]
    assert sizes == sorted(sizes)
    assert sizes[0] * 10 < sizes[-1]
    many, one = both("multilevel", cut)
    assert (one > many).sum() >= len(SEEDS) - 1


def test_seeds_end_far_apart_and_either_alpha_wins_on_some():
    usual, other = (
        np.array([cut(started("luck", seed, alpha=a)) for seed in range(1, 17)]) for a in (1, 1.5)
    )
    assert usual.max() > 1.1 * usual.min()
    assert min((other < 0.97 * usual).sum(), (usual < 0.97 * other).sum()) >= 1


def stretch(run, epochs=60):
    """The mean imbalance, food for an ant step, and share of cells with a road, once settled."""
    first = run_epochs(run, epochs).readings["food brought home"]
    seen = [run_epochs(run, 5) for _ in range(epochs // 5)]
    food = np.divide(*np.subtract(seen[-1].readings["food brought home"], first))
    figures = [(now.imbalance, food, (now.scene.trails.max(axis=0) > 2).mean()) for now in seen]
    return np.mean(figures, axis=0)


def in_the_sandbox(name, seed):
    """Each figure after the button, and after it is put back, over that of a twin that was left alone."""
    run = started(name, seed)
    run_epochs(run, 40)
    twin, first = run.branch(), run.params.as_dict()
    for values in (LESSONS[name].tuned, first):
        for parameter in LESSONS[name].tuned:
            twin.apply(parameter, values[parameter])
        yield stretch(twin) / stretch(run)


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_blind_ants_fall_behind_and_recover(seed):
    (imbalance, food, _), (imbalance_after, food_after, _) = in_the_sandbox("alpha and beta", seed)
    assert (imbalance > 8, food < 0.5) == (True, True)
    assert (imbalance_after < 3, food_after > 0.8) == (True, True)


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_old_roads_pile_up_and_mislead_until_they_evaporate(seed):
    (imbalance, food, roads), (*_, roads_after) = in_the_sandbox("evaporation", seed)
    assert (imbalance > 1.5, food < 0.85, roads > 1.5, roads_after < 1.2) == (True, True, True, True)


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_confetti_becomes_territories_and_only_jolts_make_the_cut_jump(seed):
    def cuts_and_jolts(tried):
        run = started("jolts", seed, tried, rounds=1)
        return np.array([(now.cut, now.scene.jolts) for now in watched(run, 1) if now.phase == "fighting"]).T

    (cuts, jolts), (calm, _) = cuts_and_jolts(False), cuts_and_jolts(True)
    assert cuts[0] > 4 * cuts.min()
    jolted = np.flatnonzero(np.diff(jolts[:-20]) > 0) + 1
    assert len(jolted)
    assert all(cuts[at] > 1.3 * max(cuts[at - 1], cuts[at : at + 20].min()) for at in jolted)
    assert np.diff(calm[30:]).max() < 0.5 * np.diff(cuts)[jolted - 1].mean()


def test_more_parents_share_a_smaller_backbone():
    def backbone(run):
        scenes = (now.scene for now in watched(run, 1) if now.scene and now.scene.backbone is not None)
        return np.mean([next(scenes).backbone.mean() for _ in range(8)])

    two, eight = both("memetic", backbone)
    assert (eight < two).all()


def test_fewer_noisy_mutations_are_kept():
    usual, noisy = both(
        "generational", lambda run: np.divide(*finished(run).snapshot().readings["mutations kept"])
    )
    assert (noisy < usual).sum() >= len(SEEDS) - 1


def test_straying_further_gives_more_numbers_of_parts_but_no_clearly_better_cut():
    near, far = both("fusion-fission", lambda run: finished(run).snapshot())
    assert all(
        len(wide.scene.counts) > len(narrow.scene.counts) for narrow, wide in zip(near, far, strict=True)
    )
    assert all(np.corrcoef(now.scene.counts, now.scene.best_cuts)[0, 1] > 0.9 for now in far)
    assert np.mean([now.cut for now in far]) > 0.98 * np.mean([now.cut for now in near])
