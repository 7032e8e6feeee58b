import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import antmesh
from antmesh.graph.csr import to_matrix
from antmesh.report import layers
from antmesh.report.figures import MEANINGS, measure
from support.graphs import random_weighted, recount_cut
from support.metis import run_metis
from support.partitions import quad_sheet, stripes


def test_three_stripes_on_paper():
    report = stripes()
    assert {name: column.tolist() for name, column in report.parts.items()} == {
        "part": [0, 1, 2],
        "vertices": [8, 8, 8],
        "weight": [8, 8, 8],
        "cut": [4, 8, 4],
        "volume": [4, 8, 4],
        "border": [4, 8, 4],
        "shared_nodes": [5, 10, 5],
        "neighbours": [1, 2, 1],
        "pieces": [1, 1, 1],
    }
    assert (report.cut, report.imbalance, report.shared_nodes, report.strays) == (8, 0, 10, 0)
    assert report.matrix().tolist() == [[0, 4, 0], [4, 0, 4], [0, 4, 0]]
    assert {*report.totals(), *report.parts} - {"part"} <= MEANINGS.keys()


def test_a_node_where_four_parts_meet_is_counted_once():
    report = antmesh.evaluate(quad_sheet(2, 2), [0, 1, 2, 3])
    assert (report.shared_nodes, report.parts["shared_nodes"].tolist()) == (5, [3, 3, 3, 3])


def test_weights_and_targets_set_the_imbalance():
    labels = np.arange(24) // 6 > 0
    assert antmesh.evaluate(quad_sheet(), labels).imbalance == 0.5
    assert antmesh.evaluate(quad_sheet(), labels, targets=[1, 3]).imbalance == 0
    assert antmesh.evaluate(quad_sheet(), labels, weights="cost").parts["weight"].tolist() == [21, 279]


@pytest.mark.parametrize(
    ("source", "k"), [("solid", 12), ("geometric", 9), (random_weighted(400, 900, 1), 7)]
)
def test_figures_agree_with_gpmetis(tmp_path, source, k):
    model = antmesh.load(source)
    antmesh.evaluate(model, np.zeros(model.graph.vertex_count)).save(tmp_path / "x.graph")
    printed = run_metis("gpmetis", tmp_path / "x.graph", k)
    report = antmesh.evaluate(model, tmp_path / f"x.graph.part.{k}")
    neighbours, pieces = report.parts["neighbours"], report.parts["pieces"]
    assert f"Edgecut: {report.cut}, communication volume: {report.volume}." in printed
    assert f"constraint #0:  {report.totals()['balance']:.3f} out of" in printed
    assert f"actual: {report.parts['weight'].max()}," in printed
    assert f"max: {neighbours.max()}, min: {neighbours.min()}, avg: {neighbours.mean():.2f}" in printed
    components = re.search(r"after removing the cut edges(?::| has) (\d+)", printed)
    assert report.pieces == (int(components[1]) if components else k)
    assert ("Each partition is contiguous" in printed) == (pieces.max() == 1)


@given(st.integers(1, 40), st.integers(0, 80), st.integers(1, 6), st.integers(0, 99))
def test_figures_and_layers_agree_with_networkx_while_some_vertices_have_no_owner(vertices, edges, k, seed):
    model = random_weighted(vertices, edges, seed)
    graph, labels = model.graph, np.random.default_rng(seed).integers(-1, k, vertices, np.int32)
    network = nx.from_scipy_sparse_array(to_matrix(graph))
    members = [set(np.flatnonzero(labels == part).tolist()) for part in range(k)]
    foreign = [{labels[other] for other in network[v]} - {labels[v], -1} for v in range(vertices)]
    report, strays = measure(model, labels, k), layers.strays(graph, labels)
    for part, own in enumerate(members):
        cuts = [0 if other is own else nx.cut_size(network, own, other, "weight") for other in members]
        pieces = list(nx.connected_components(network.subgraph(own)))
        assert report.matrix()[part].tolist() == cuts
        assert report.parts["cut"][part] == sum(cuts)
        assert report.parts["volume"][part] == sum(len(foreign[v]) for v in own)
        assert report.parts["border"][part] == sum(bool(foreign[v]) for v in own)
        assert report.parts["pieces"][part] == len(pieces)
        assert strays[labels == part].sum() == len(own) - max(map(len, pieces), default=0)
        reach = nx.multi_source_dijkstra_path_length(network, own, 2, lambda *_: 1) if own else {}
        assert layers.halo(graph, labels, part, 2).tolist() == [reach.get(v, -1) for v in range(vertices)]
    assert not strays[labels < 0].any()


def test_a_gain_is_the_fall_in_the_cut():
    graph, labels = random_weighted(30, 90, 2).graph, np.arange(30, dtype=np.int32) % 4
    for vertex in range(30):
        gains = layers.gains(graph, labels, vertex)
        assert list(gains.values()) == sorted(gains.values(), reverse=True)
        for part, gain in gains.items():
            moved = np.where(np.arange(30) == vertex, part, labels)
            assert gain == recount_cut(graph, labels) - recount_cut(graph, moved)


def test_the_layers_of_three_stripes():
    report = stripes()
    graph, labels = report.model.graph, report.labels
    assert layers.border(graph, labels)[:6].tolist() == [False, True, True, True, True, False]
    assert layers.halo(graph, labels, None, 2)[:6].tolist() == [2, 1, 1, 1, 1, 2]
    assert len(layers.cut_edges(graph, labels)[0]) == 8
    assert [ends.tolist() for ends in layers.cut_edges(graph, labels, (2, 1))] == [
        [4, 10, 16, 22],
        [3, 9, 15, 21],
    ]


def test_a_result_shows_itself_in_a_notebook_with_its_name_as_text():
    model = antmesh.Model("<b>x</b>", antmesh.load("grid").graph)
    result = antmesh.partition(model, 2, "multilevel")
    html = result._repr_html_()
    assert "data:image/png;base64,iVBOR" in html and f"<td>{result.cut}</td>" in html
    assert "&lt;b&gt;x&lt;/b&gt;" in html
