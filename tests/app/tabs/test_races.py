import threading

import numpy as np
import pytest

import antmesh
from antmesh import InputError
from antmesh.graph.distance import distance
from antmesh.peers import installed_peers, peer_partition
from antmesh.runs.problem import pose
from antmesh_app.tabs.compare.entrants import Entry, parse_settings
from antmesh_app.tabs.compare.race import Race
from antmesh_app.tabs.compare.tab import CompareTab
from support.graphs import grid, random_weighted, recount_cut
from support.tab_state import opened, tick_until


def raced(*entries, seconds=0.3, k=4, **asked):
    model = antmesh.load("plate")
    race = Race(
        model, pose(model.graph, k, **asked), [Entry(*entry.split(" ", 1)) for entry in entries], seconds
    )
    race.run()
    assert race.done and race.error is None
    return race


def test_entrants_get_the_same_time_and_end_valid_in_matched_colours():
    race = raced("maco", "maco alpha=0 seed=5", "multilevel")
    first = race.standings[0].labels
    for standing, course in zip(race.standings, race.courses, strict=True):
        assert standing.done and standing.valid and standing.seconds >= 0.25
        assert standing.cut == course[-1].cut == recount_cut(race.model.graph, standing.labels)
        assert np.count_nonzero(standing.labels != first) == distance(standing.labels, first, 4)


@pytest.mark.parametrize("peer", ["metis", "kahip"])
def test_a_peer_races_in_its_own_process_which_then_ends(peer):
    psutil = pytest.importorskip("psutil")
    if peer not in installed_peers():
        pytest.skip(f"{peer} is not installed.")
    before = psutil.Process().children()
    standing = (race := raced("multilevel", peer, seconds=0.1, k=2)).standings[1]
    alone = peer_partition(peer, race.model.graph, 2).labels
    assert (
        standing.cut == recount_cut(race.model.graph, standing.labels) <= recount_cut(race.model.graph, alone)
    )
    assert psutil.Process().children() == before
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("antmesh-peer")]


def test_metis_is_given_the_weights_and_the_target_sizes():
    pytest.importorskip("pymetis")
    graph = random_weighted(400, 1200, seed=1).graph
    weights = np.bincount(
        peer_partition("metis", graph, 2, targets=np.array([1.0, 3])).labels, graph.vertex_weights
    )
    assert weights[0] / weights.sum() == pytest.approx(0.25, abs=0.03)


def test_settings_are_read_as_people_type_them():
    assert parse_settings(" alpha = 2, beta=0;seed=3") == {"alpha": "2", "beta": "0", "seed": "3"}


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (Entry("maco", "alpha"), "name=value"),
        (Entry("maco", "alfa=1"), "Did you mean alpha"),
        (Entry("maco", "alpha=-1"), "alpha must be"),
        (Entry("maco", "seed=x"), "seed must be"),
    ],
)
def test_a_wrong_setting_is_refused_before_the_race_and_names_its_entrant(entry, message):
    model = grid(5, 5)
    with pytest.raises(InputError, match=f"^B, MACO: .*{message}"):
        Race(model, pose(model.graph, 2), [Entry("maco"), entry], 1)


def test_stopping_keeps_each_entrants_best_and_a_new_problem_clears_the_race():
    state = opened("plate", method="multilevel")
    tab = CompareTab(state)
    tab.entries, tab.seconds = [Entry("multilevel"), Entry("maco")], 600
    tab.start()
    tick_until(state, lambda: tab.race.standings and min(each.seconds for each in tab.race.standings) > 0)
    tab.close()
    tick_until(state, lambda: tab.race.done)
    assert all(standing.valid and standing.seconds < 60 for standing in tab.race.standings)
    state.configure(method="maco")
    assert tab.race is not None
    state.configure(k=3)
    assert tab.race is None
