import numpy as np
import pytest

from antmesh.compiled import rng
from antmesh.graph.csr import from_edges, to_matrix
from antmesh.multilevel.clustering import cluster
from antmesh.multilevel.coarsen import Hierarchy
from antmesh.multilevel.matching import match, match_plainly
from support.graphs import grid, random_weighted, recount_cut

each_merging = pytest.mark.parametrize("merging", [match, cluster])


def coarsened(graph, merging, keep=None, smallest=10, heaviest=10**9):
    hierarchy, random = Hierarchy(graph, keep), rng.seeded(1)
    while hierarchy.coarsen(random, smallest, heaviest, merging):
        pass
    return hierarchy


@pytest.mark.parametrize("seed", range(5))
@each_merging
def test_every_level_keeps_weights_and_cuts(merging, seed):
    graph = random_weighted(400, 300 * (seed + 1), seed).graph
    hierarchy = coarsened(graph, merging)
    assert len(hierarchy.graphs) > 2
    for level, coarse in enumerate(hierarchy.graphs[1:], 1):
        labels = np.random.default_rng(level).integers(4, size=coarse.vertex_count, dtype=np.int32)
        fine = labels[hierarchy.clusters(level)]
        assert recount_cut(coarse, labels) == recount_cut(graph, fine)
        assert recount_cut(hierarchy.graphs[level - 1], hierarchy.project(level, labels)) == recount_cut(
            graph, fine
        )
        assert np.array_equal(
            np.bincount(hierarchy.clusters(level), graph.vertex_weights), coarse.vertex_weights
        )
        matrix = to_matrix(coarse).copy()
        matrix.sum_duplicates()
        assert matrix.nnz == len(coarse.neighbours)
        assert not matrix.diagonal().any()
        assert (matrix != matrix.T).nnz == 0


@each_merging
def test_a_kept_partition_exists_on_the_top_level(merging):
    graph = grid(30, 30).graph
    keep = (np.arange(900) // 7 % 3).astype(np.int32)
    hierarchy = coarsened(graph, merging, keep)
    top = len(hierarchy.graphs) - 1
    assert top > 1
    assert np.array_equal(hierarchy.restrict(top, keep)[hierarchy.clusters(top)], keep)


@each_merging
def test_no_merged_vertex_is_too_heavy(merging):
    assert coarsened(grid(30, 30).graph, merging, heaviest=12).graphs[-1].vertex_weights.max() in range(8, 13)


@pytest.mark.parametrize("leaves", [0, 999])
@each_merging
def test_stars_and_edgeless_graphs_shrink(merging, leaves):
    graph = from_edges(1000, np.zeros(leaves), np.arange(1, leaves + 1))
    assert coarsened(graph, merging).graphs[-1].vertex_count <= 10


def test_a_plain_matching_is_maximal_and_blind_to_weights():
    graph, keep = random_weighted(300, 900, 1).graph, np.arange(300, dtype=np.int32) % 2
    firsts = match_plainly(graph, keep, 0, rng.seeded(1))
    edges = to_matrix(graph).toarray().astype(bool) & (keep[:, None] == keep)
    sizes, seconds = np.bincount(firsts, minlength=300), np.flatnonzero(firsts != np.arange(300))
    single = sizes == 1
    assert sizes.max() == 2 and edges[seconds, firsts[seconds]].all()
    assert not edges[np.ix_(single, single)].any()
    unweighted = graph._replace(
        edge_weights=graph.edge_weights * 0 + 1, vertex_weights=np.ones(300, np.int64)
    )
    assert (match_plainly(unweighted, keep, 0, rng.seeded(1)) == firsts).all()
