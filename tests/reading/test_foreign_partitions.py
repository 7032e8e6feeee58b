"""Partitions and weights, as other tools and people write them."""

import gzip

import meshio
import numpy as np
import pytest

import antmesh
from antmesh.reading.partitions import open_partition, read_partition
from antmesh.reading.weights import read_weights
from support.metis import run_metis
from support.partitions import quad_sheet, slabs, stripes

SHEET, LABELS = stripes().model, stripes().labels.tolist()
LINES = "".join(f"{part}\n" for part in LABELS)
FOAM = "/* OpenFOAM */\nFoamFile {format %s; class labelList; object cellDecomposition;}\n"


def scotch_map(base):
    return "24\n" + "".join(f"{vertex + base}\t{LABELS[vertex]}\n" for vertex in reversed(range(24)))


def written(folder, content, name="x.part"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


@pytest.mark.parametrize(
    "content",
    [
        LINES,
        "".join(f"{part + 1}\n" for part in LABELS),
        "".join(f"{part:.18e}\n" for part in LABELS),
        "".join(f'"{part}";\n' for part in LABELS),
        " ".join(map(str, LABELS)),
        f"% made elsewhere\npart\n{LINES}\n\n",
        LINES.replace("\n", "\r\n").encode("utf-8-sig"),
        LINES.encode("utf-16"),
        gzip.compress(LINES.encode(), mtime=0),
        "# Note! #1\n#NOTE!\n" + LINES,
        scotch_map(0),
        scotch_map(1).replace("\n", "\r\n").encode("utf-16"),
        f"{FOAM % 'ascii'}24\n(\n{LINES})\n",
        gzip.compress(f"{FOAM % 'binary'}24\n(".encode() + np.array(LABELS, "<i4").tobytes() + b")", mtime=0),
    ],
    ids=range(14),
)
def test_every_spelling_gives_the_same_parts(tmp_path, content):
    assert read_partition(SHEET, written(tmp_path, content)).tolist() == LABELS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "has 0 part numbers"),
        (LINES + "1\n", "has 25 part numbers, but mesh has 24 elements"),
        ("-1\n" + LINES[2:], "entry 1 is -1"),
        ("0\n1.5\n" + LINES[4:], "entry 2 is 1.5"),
        ("nan\n" + LINES[2:], "entry 1 is nan"),
        ("99999999999\n" + LINES[2:], "4,096 parts at most"),
        ("1 0\n" * 12, "'1 0' is not one number"),
        (bytes(range(256)), "binary"),
        (scotch_map(0)[:-5], "promises a vertex and a part on 24 lines"),
        (scotch_map(0).replace("\n5\t", "\n4\t"), "each vertex once"),
        (FOAM.replace("labelList", "volScalarField") % "ascii", "decomposePar -cellDist"),
        (FOAM % "ascii" + "2(0 1)", "has 2 part numbers, but mesh has 24 elements"),
    ],
    ids=range(12),
)
def test_a_bad_part_file_is_named_with_its_fault(tmp_path, content, cause):
    with pytest.raises(antmesh.InputError, match=f"x.part.*{cause}"):
        read_partition(SHEET, written(tmp_path, content))


def test_scotch_and_openfoam_count_from_0_though_that_part_is_empty(tmp_path):
    for text in (FOAM % "ascii" + "24{1}", "24\n" + "".join(f"{vertex} 1\n" for vertex in range(24))):
        labels, k, notes = open_partition(SHEET, written(tmp_path, text))
        assert (labels.tolist(), k, notes) == ([1] * 24, 2, ())


@pytest.mark.parametrize("spoilt", ["#DIV/0!", "#N/A", "#¡VALOR!", "#ЗНАЧ!", "1.#QNAN", "-1.#IND00"])
def test_a_number_that_was_not_worked_out_is_no_comment(tmp_path, spoilt):
    with pytest.raises(antmesh.InputError, match="line 2 has #"):
        read_weights(SHEET, written(tmp_path, f"1\n{spoilt}\n" + "1\n" * 23))
    for name, text in {
        "first.csv": f"{spoilt},2\n2,3\n3,4\n",
        "last.csv": f"from,to\n1,2\n2,{spoilt}\n",
        "a.graph": f"3 1\n2\n1\n{spoilt}\n\n",
        "a.off": f"OFF 3 1 0\n0 0 {spoilt}\n1 0 0\n0 1 0\n3 0 1 2\n",
        "a.obj": f"v 0 0 {spoilt}\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
    }.items():
        with pytest.raises(antmesh.InputError, match="#"):
            antmesh.load(written(tmp_path, text, name))
    graph, places = written(tmp_path, "1,2\n", "a.csv"), written(tmp_path, f"0 0 {spoilt}\n1 0 {spoilt}\n")
    with pytest.raises(antmesh.InputError, match="is not a number"):
        antmesh.load(graph, coordinates=places)


def test_the_count_in_a_name_tells_an_empty_first_part_from_counting_from_one(tmp_path):
    from_one = "".join(f"{part + 1}\n" for part in LABELS)
    labels, k, notes = open_partition(SHEET, written(tmp_path, from_one, "x.part.3"))
    assert (labels.tolist(), k, len(notes)) == (LABELS, 3, 1)
    report = antmesh.evaluate(SHEET, written(tmp_path, from_one, "x.part.5"))
    assert report.parts["vertices"].tolist() == [0, 8, 8, 8, 0]
    with pytest.raises(antmesh.InputError, match="3 parts, but k is 2"):
        antmesh.evaluate(SHEET, LABELS, k=2)


def test_group_numbers_in_a_field_become_parts_and_boundary_cells_are_skipped():
    mesh = quad_sheet()
    mesh.cell_data["material"] = [np.full(6, 7), 10 * np.array(LABELS) + 10]
    assert read_partition(antmesh.load(mesh), "material").tolist() == LABELS
    with pytest.raises(antmesh.InputError, match=r"no file or field 'materiel'.*cost, material"):
        read_partition(antmesh.load(mesh), "materiel")


def test_a_field_named_like_a_file_is_the_field(tmp_path):
    mesh, path = quad_sheet(), str(written(tmp_path, "5\n" * 24))
    mesh.cell_data[path] = mesh.cell_data["cost"]
    assert read_weights(antmesh.load(mesh), path).tolist() == list(range(1, 25))


def test_both_files_of_mpmetis_open(tmp_path):
    model = antmesh.load("plate")
    triangles = "".join(f"{a} {b} {c}\n" for a, b, c in model.mesh.blocks[0].corners + 1)
    printed = run_metis("mpmetis", "-ncommon=2", written(tmp_path, f"4435\n{triangles}", "x.mesh"), 6)
    report = antmesh.evaluate(model, tmp_path / "x.mesh.epart.6")
    assert f"Edgecut: {report.cut}." in printed
    from_nodes = antmesh.evaluate(model, tmp_path / "x.mesh.npart.6")
    assert (from_nodes.labels == report.labels).mean() > 0.95
    assert "partitions the nodes" in from_nodes.warnings[0]
    nodal = read_partition(antmesh.load(model, nodal=True), tmp_path / "x.mesh.npart.6")
    assert np.array_equal(nodal, np.loadtxt(tmp_path / "x.mesh.npart.6"))


def test_a_node_of_no_element_may_have_no_part(tmp_path):
    mesh = meshio.Mesh(np.eye(4, 3), [("triangle", [[0, 1, 3]])])
    path = written(tmp_path, "0\n0\n-2\n1\n", "x.npart")
    assert read_partition(antmesh.load(mesh, nodal=True), path).tolist() == [0, 0, 0, 1]


def test_a_partition_of_another_mesh_is_refused(tmp_path):
    slabs(antmesh.load(quad_sheet(6, 4)), 2).save(tmp_path / "other.vtu")
    with pytest.raises(antmesh.InputError, match=r"other\.vtu is another mesh"):
        read_partition(SHEET, tmp_path / "other.vtu")


def test_weights_from_a_file_a_field_and_an_array_agree(tmp_path):
    whole = list(range(1, 25))
    path = written(tmp_path, "weight\n" + "\n".join(map(str, whole)), "weights.csv")
    assert [read_weights(SHEET, source).tolist() for source in (path, str(path), "cost", whole)] == [
        whole
    ] * 4


def test_fractional_weights_keep_their_proportions():
    assert read_weights(SHEET, [0.5, 1.25] * 12).tolist() == [50, 125] * 12
    areas = np.random.default_rng(1).random(24) * 1e-9
    for weights in (areas, areas * 1e30):
        whole = read_weights(SHEET, weights)
        assert whole / whole.sum() == pytest.approx(areas / areas.sum(), abs=1e-4)


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ([1] * 23, "23 weights"),
        ([-1] + [1] * 23, "entry 1 is -1"),
        ([1] * 23 + [np.inf], "entry 24 is inf"),
        ([0] * 24, "every weight is 0"),
        (np.ones((24, 2)), "one number an entry"),
        ("height", "on the nodes"),
    ],
)
def test_bad_weights_are_refused(weights, cause):
    with pytest.raises(antmesh.InputError, match=cause):
        read_weights(SHEET, weights)


def test_a_decimal_comma_is_not_read_as_two_weights(tmp_path):
    with pytest.raises(antmesh.InputError, match="'1,5' is not one number"):
        read_weights(SHEET, written(tmp_path, "1,5\n" * 12))
