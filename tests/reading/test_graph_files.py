"""METIS files, Matrix Market, edge lists, and graphs in memory."""

import networkx as nx
import numpy as np
import pytest
from scipy import io, sparse

import antmesh
from support.mesh_files import edges_of, load_text

PATH = {(0, 1): 1, (1, 2): 1, (2, 3): 1}
WEIGHTED = {(0, 1): 5, (1, 2): 6, (2, 3): 7}


@pytest.mark.parametrize("sizes", [0, 1])
@pytest.mark.parametrize("vertex_weights", [0, 1, 3])
@pytest.mark.parametrize("edge_weights", [0, 1])
def test_every_fmt_code(sizes, vertex_weights, edge_weights, tmp_path):
    lines = [f"% heading\n5 3 {sizes}{int(vertex_weights > 0)}{edge_weights} {vertex_weights or ''}"]
    for vertex, row in enumerate([[(2, 5)], [(3, 6), (1, 5)], [(2, 6), (4, 7)], [(3, 7)], []]):
        entries = [number for entry in row for number in entry[: 1 + edge_weights]]
        numbers = [9] * sizes + [vertex, 8, 8][:vertex_weights] + entries
        lines += ["\t".join(map(str, numbers)), "% a comment"]
    model = load_text(tmp_path, "g.graph", "\n".join(lines))
    assert edges_of(model.graph) == (WEIGHTED if edge_weights else PATH)
    assert model.graph.vertex_weights.tolist() == (list(range(5)) if vertex_weights else [1] * 5)
    assert model.loads.tolist() == [[n, 8, 8] for n in range(5)] if vertex_weights == 3 else not model.loads


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3 2\n2\n1 3\n1\n", "vertex 2 lists 3, but 3 does not list 2"),
        ("2 1 1\n2 5\n1 4\n", "another weight"),
        ("2 1\n3\n1\n", "numbered from 1 to 2"),
        ("2 1\n1\n0\n", "neighbour 0"),
        ("2 1\n1 2\n1\n", "lists itself"),
        ("2 2\n2 2\n1 1\n", "twice"),
        ("2 5\n2\n1\n", "promises 5 edges"),
        ("2 1\n2\n1\n1\n", "more lines"),
        ("2 1 1\n2\n1\n", "lacks a weight"),
        ("2 1 1\n2 0\n1 0\n", "at least 1"),
        ("2 1 1\n2 3000000000\n1 3000000000\n", "Scale them down"),
        ("2 1 10\n-1 2\n1 1\n", "negative"),
        ("2 1 1\n2 1.5\n1 1.5\n", "'1.5' is not a whole number"),
        ("2 1\n99999999999999999999999\n1\n", "not a whole number"),
        ("1000000000 1\n2\n1\n", "the limit"),
        ("5000000 1\n2\n1\n", "cut off"),
        ("0 0\n", "no vertices"),
        ("a b\n", "starts with"),
    ],
)
def test_bad_metis_files(text, cause, tmp_path):
    with pytest.raises(antmesh.InputError, match=f"g.graph: .*{cause}"):
        load_text(tmp_path, "g.graph", text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,1\n1,2\n2,3\n", PATH),
        ("1 2\n2 1\n2  3\n3\t4\n4 4\n", PATH),
        ("# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t4\n", PATH),
        ("My network,,\n,,\nfrom,to,\n1,2,\n,,\n2,3,\n3,4,\n,,\n", PATH),
        ('sep=;\n"Knoten A";"Knoten B"\n"1";"2"\n"2";"3"\n"3";"4"\n', PATH),
        (",source,target\n0,1,2\n1,2,3\n2,3,4\n", PATH),
        (",i,j\n0,1,2\n1,2,3\n2,3,4\n", PATH),
        (",1,2\n,2,3\n,3,4\n", PATH),
        ("1.0,2.0\n2.0,3.0\n3.0,4.0\n", PATH),
        ("1.000000000000000000e+00 2.000000000000000000e+00\n2e0 3e0\n3e0 4e0\n", PATH),
        ("0 1 {}\n1 2 {}\n2 3 {}\n", PATH),
        ("0 1 {'weight': 5}\n1 2 {'c': 1, 'weight': 6}\n2 3 {'weight': 7.0}\n", WEIGHTED),
        ("1,2,5\n2,3,6\n3,4,7\n2,1,5\n", WEIGHTED),
        ("u;v;Gewicht\n1;2;5,0\n2;3;6,0\n3;4;7,0\n", WEIGHTED),
        ("Weight,Target,Source\n5,2,1\n6,3,2\n7,4,3\n", WEIGHTED),
        ("a,b\nb,c\nc,d\n", PATH),
        ("n1,n2\nn2,n3\nn3,n4\n", PATH),
        ('Source,Target\n"Oslo, NO",Bonn\nBonn,New York\nNew York,Lima\n', PATH),
        ("one,other,km\na,b,5\nb,c,6\nc,d,7\n", WEIGHTED),
    ],
)
def test_edge_lists(text, expected, tmp_path):
    assert edges_of(load_text(tmp_path, "g.csv", text).graph) == expected


def test_an_edge_list_keeps_its_names_and_tells_of_gaps(tmp_path):
    model = load_text(tmp_path, "g.csv", "30,10\n10,200\n")
    assert (model.vertex_names, edges_of(model.graph)) == (("10", "30", "200"), {(0, 1): 1, (0, 2): 1})
    assert "gaps" in model.warnings[0]


@pytest.mark.parametrize(
    ("text", "edges", "warning"),
    [
        ("4 6\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n", 6, "not as an edge"),
        ("4 4 3\n1 2\n2 3\n3 4\n", 3, "not as an edge"),
        ("4 3\n3 2\n2 1\n1 4\n", 4, "read as an edge"),
        ("1,2,5\n2,3,\n", 2, "without a weight"),
        ("Bonn,Oslo\noslo,Lima\n", 2, "upper and lower case"),
    ],
)
def test_doubtful_edge_lists_say_how_they_were_read(text, edges, warning, tmp_path):
    model = load_text(tmp_path, "g.edges", text)
    assert model.graph.edge_count == edges
    assert warning in model.warnings[-1]


def test_fractional_weights_are_scaled(tmp_path):
    model = load_text(tmp_path, "g.csv", "1;2;0,5\n2;3;1,25\n")
    assert (edges_of(model.graph), "by 1000" in model.warnings[0]) == ({(0, 1): 500, (1, 2): 1250}, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2\n3\n4,5\n", "does not name two"),
        ("0,1,1,0\n1,0,0,1\n1,0,0,1\n0,1,1,0\n", "4 columns"),
        ("0.5,1.5\n2.5,3.5\n", "not a plain whole number"),
        ("999;1.000\n1.000;1.001\n", "thousands"),
        ("1,2,-1\n", "negative"),
        ('1,2,"1,500"\n', "two ways"),
        ("1;2;1.200\n2;3;4,5\n", "differ in their marks"),
        ("source,target\n", "no edges"),
    ],
)
def test_bad_edge_lists(text, cause, tmp_path):
    with pytest.raises(antmesh.InputError, match=f"g.csv: .*{cause}"):
        load_text(tmp_path, "g.csv", text)


def test_a_txt_file_is_told_by_its_lines(tmp_path):
    assert edges_of(load_text(tmp_path, "g.txt", "4 3\n2\n1 3\n2 4\n3\n").graph) == PATH
    assert edges_of(load_text(tmp_path, "g.txt", "4 3\n3 2\n2 1\n").graph) == PATH
    assert load_text(tmp_path, "g.txt", "4 4\n2 4\n1 3\n2 4\n1 3\n").vertex_names is None


ADJACENCY = sparse.diags_array([[5, 6, 7], [5, 6, 7]], offsets=[1, -1], dtype=float)
MATRICES = {
    "adjacency": (ADJACENCY, WEIGHTED, ""),
    "one triangle": (sparse.triu(ADJACENCY), WEIGHTED, ""),
    "laplacian": (sparse.eye_array(4) * 20 - ADJACENCY, PATH, "not positive"),
    "unsymmetric": (ADJACENCY + sparse.triu(ADJACENCY), PATH, "not symmetric"),
    "complex": (ADJACENCY * 1j, PATH, "not positive"),
}


@pytest.mark.parametrize("name", MATRICES)
def test_matrices_in_memory_and_in_files(name, tmp_path):
    matrix, expected, warning = MATRICES[name]
    io.mmwrite(tmp_path / "sparse.mtx", matrix)
    io.mmwrite(tmp_path / "dense.mtx", matrix.toarray())
    for source in (matrix, sparse.lil_matrix(matrix), tmp_path / "sparse.mtx", tmp_path / "dense.mtx"):
        model = antmesh.load(source)
        assert edges_of(model.graph) == expected
        assert warning in model.warnings[0] if warning else not model.warnings


@pytest.mark.parametrize(
    ("body", "cause"),
    [("3 4 1\n1 2\n", "square"), ("3 3 1000000000\n1 2\n", "cut off"), ("3 3 1\n1 4\n", "not a valid")],
)
def test_bad_matrix_files(body, cause, tmp_path):
    with pytest.raises(antmesh.InputError, match=cause):
        load_text(tmp_path, "m.mtx", "%%MatrixMarket matrix coordinate pattern general\n" + body)


def test_networkx_keeps_its_order_of_nodes_and_its_weights():
    network = nx.MultiGraph()
    network.add_nodes_from(["z", ("y", {"weight": 4}), 7, "w", "alone"])
    network.add_weighted_edges_from([("z", "y", 2), ("y", "z", 3), ("y", 7, 6), ("w", 7, 7), (7, 7, 1)])
    graph = antmesh.load(network).graph
    assert (edges_of(graph), graph.vertex_weights.tolist()) == (WEIGHTED, [1, 4, 1, 1, 1])
    assert edges_of(antmesh.load(nx.path_graph(4).to_directed()).graph) == PATH


@pytest.mark.parametrize("source", [None, np.eye(3), nx.Graph(), nx.Graph([(0, 1, {"weight": "heavy"})])])
def test_objects_that_are_no_graph(source):
    with pytest.raises(antmesh.InputError, match="Cannot read"):
        antmesh.load(source)


@pytest.mark.parametrize("text", ["0 0\n1 2\n", "x,y\n0,0\n1,2\n", "0 0 0\n1 2 0\n", "2\n2\n2 1 2\n1 0 0\n"])
def test_coordinates_beside_a_graph(text, tmp_path):
    (tmp_path / "g.xyz").write_text(text)
    assert load_text(tmp_path, "g.graph", "2 1\n2\n1\n").coordinates.tolist() == [[0, 0, 0], [1, 2, 0]]


def test_coordinates_that_do_not_fit(tmp_path):
    (tmp_path / "g.xyz").write_text("0 0\n")
    model = load_text(tmp_path, "g.graph", "2 1\n2\n1\n")
    assert model.coordinates is None
    assert "g.xyz was not used" in model.warnings[0]
    with pytest.raises(antmesh.InputError, match=r"g\.xyz: .*each of the 2 vertices"):
        antmesh.load(model, coordinates=tmp_path / "g.xyz")
    assert antmesh.load(model, coordinates=np.eye(2)).coordinates.shape == (2, 3)
    with pytest.raises(antmesh.InputError, match="for meshes"):
        antmesh.load(model, nodal=True)
