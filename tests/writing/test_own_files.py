"""An export in the format that the mesh came in is the user's file plus the partition."""

import os
import shutil
import subprocess

import h5py
import meshio
import numpy as np
import pytest
from vtkmodules.vtkFiltersSources import vtkPlaneSource
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader, vtkXMLPolyDataWriter

import antmesh
from antmesh.cli import main
from antmesh.reading.loading import load_upload
from antmesh.writing import saving
from support.partitions import INPUTS, dealt, quad_sheet, stripes
from support.readers import arrays, cell_table, exodus_arrays, gmsh_session, seen


def only_adds(before, after):
    words = iter(after.replace(b"><", b"> <").split())
    return all(word in words for word in before.replace(b"><", b"> <").split())


def require(program):
    if not shutil.which(program) and not os.environ.get("CI"):
        pytest.skip(f"{program} is not installed")


@pytest.mark.parametrize("ending", [b"\n", b"\r\n"])
@pytest.mark.parametrize(
    "name", ["periodic.msh", "unsorted.msh", "saveall.msh", "lagrange_hex.vtu", "sets.inp"]
)
@pytest.mark.parametrize("nodal", [False, True])
def test_a_text_file_only_gains_text(tmp_path, name, nodal, ending):
    (tmp_path / name).write_bytes(before := (INPUTS / name).read_bytes().replace(b"\n", ending))
    report, path = dealt(tmp_path / name, nodal=nodal), tmp_path / f"x-{name}"
    report.save(path)
    after = path.read_bytes()
    assert only_adds(before, after)
    assert after.count(b"\n") == after.count(ending) and len(after) > len(before)
    assert np.array_equal(antmesh.evaluate(report.model, path).labels, report.labels)
    if path.suffix != ".inp":
        np.testing.assert_equal(tuple(seen(path)), tuple(seen(tmp_path / name)))
        assert ("part" in cell_table(path)[2]) == nodal


@pytest.mark.parametrize("nodal", [False, True])
@pytest.mark.parametrize("suffix", [".vtu", ".vtk", ".xdmf", ".msh", ".med", ".exo"])
def test_an_earlier_part_field_is_kept_under_another_name(tmp_path, suffix, nodal):
    stripes().save(tmp_path / f"a{suffix}")
    dealt(tmp_path / f"a{suffix}", nodal=nodal).save(tmp_path / f"b{suffix}")
    report = dealt(tmp_path / f"b{suffix}", 4, nodal=nodal)
    for path in tmp_path.iterdir():
        path.unlink()
    report.save(tmp_path / f"c{suffix}")
    centres, fields, _ = cell_table(tmp_path / f"c{suffix}")
    assert np.array_equal(fields["original_part"], centres[:, 0] // 2)
    assert np.array_equal(antmesh.evaluate(report.model, tmp_path / f"c{suffix}").labels, report.labels)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("x.vtk", {"binary": False}),
        ("x.vtk", {}),
        ("x.vtu", {"binary": False}),
        ("x.xdmf", {"data_format": "XML"}),
    ],
)
def test_a_file_without_fields_gains_them(tmp_path, name, options):
    sheet = quad_sheet()
    meshio.Mesh(sheet.points, sheet.cells[1:]).write(tmp_path / name, **options)
    dealt(tmp_path / name, 3).save(path := tmp_path / f"out-{name}")
    assert only_adds((tmp_path / name).read_bytes(), path.read_bytes())
    assert cell_table(path)[1]["part"].tolist() == [0, 1, 2] * 8


def test_polydata_with_raw_appended_arrays(tmp_path):
    source, writer, reader = vtkPlaneSource(), vtkXMLPolyDataWriter(), vtkXMLPolyDataReader()
    source.SetResolution(2, 2)
    writer.SetInputConnection(source.GetOutputPort())
    writer.SetFileName(str(tmp_path / "in.vtp"))
    writer.EncodeAppendedDataOff()
    writer.Write()
    dealt(tmp_path / "in.vtp").save(tmp_path / "x.vtp")
    reader.SetFileName(str(tmp_path / "x.vtp"))
    reader.Update()
    assert arrays(reader.GetOutput().GetCellData())["part"].tolist() == [0, 1, 0, 1]
    assert reader.GetOutput().GetPointData().GetNormals().GetTuple(8) == (0, 0, 1)


def test_exodus_keeps_every_array(tmp_path):
    dealt(INPUTS / "plane.exo").save(tmp_path / "x.exo")
    before, after = exodus_arrays(INPUTS / "plane.exo"), exodus_arrays(tmp_path / "x.exo")
    before.pop("time_whole", None)
    assert before == {name: after[name] for name in before}
    assert cell_table(tmp_path / "x.exo")[1]["part"].tolist() == [0, 1]


def test_med_keeps_every_array_and_attribute(tmp_path):
    def contents(path):
        found = {}
        with h5py.File(path) as root:
            root.visititems(found.__setitem__)
            return {
                name: (dict(item.attrs), item[()] if isinstance(item, h5py.Dataset) else None)
                for name, item in found.items()
                if not name.startswith("CHA")
            }

    dealt(INPUTS / "tets.med").save(tmp_path / "x.med")
    np.testing.assert_equal(contents(tmp_path / "x.med"), contents(INPUTS / "tets.med"))
    assert set(cell_table(tmp_path / "x.med")[1]["part"]) == {0, 1}


def test_an_upload_exports_as_itself():
    before = (INPUTS / "periodic.msh").read_bytes()
    name, content = saving.download(dealt(load_upload({"mine.msh": before})), ".msh")
    assert name == "mine-parts.msh" and content.startswith(before)


def test_a_file_that_has_changed_is_exported_as_it_was_read(tmp_path):
    (tmp_path / "in.msh").write_bytes(before := (INPUTS / "unsorted.msh").read_bytes())
    report = dealt(tmp_path / "in.msh")
    (tmp_path / "in.msh").write_bytes((INPUTS / "periodic.msh").read_bytes())
    with pytest.warns(UserWarning, match=r"in\.msh has changed since it was read"):
        report.save(tmp_path / "x.msh")
    assert (tmp_path / "x.msh").read_bytes().startswith(before)


def test_gmsh_ghost_cells_are_not_elements():
    assert antmesh.load(INPUTS / "split_1.msh").graph.vertex_count == 16


def gmsh_partitions(path):
    """The number of partitions, each surface element's, and the tags in each group."""
    with gmsh_session(path) as gmsh:
        model, owners, groups = gmsh.model, {}, {}
        for dimension, entity in model.getEntities():
            tags = np.concatenate([[], *model.mesh.getElements(dimension, entity)[1]]).tolist()
            if dimension == 2:
                owners |= dict.fromkeys(tags, model.getPartitions(2, entity).tolist())
            for group in model.getPhysicalGroupsForEntity(dimension, entity):
                groups.setdefault((dimension, group, model.getPhysicalName(dimension, group)), set()).update(
                    tags
                )
        return model.getNumberOfPartitions(), owners, groups


@pytest.mark.parametrize(
    ("version", "binary", "parametric"),
    [(2.2, 0, 0), (2.2, 1, 0), (2.2, 0, 1), (2.2, 1, 1), (4.0, 0, 0), (4.1, 0, 1), (4.1, 1, 0)],
)
def test_gmsh_counts_the_partitions(tmp_path, version, binary, parametric):
    with gmsh_session() as gmsh:
        gmsh.model.occ.addRectangle(0, 0, 0, 1, 1)
        gmsh.model.occ.synchronize()
        for dimension, entities, name in (2, [1], "body"), (1, [1, 2], "wall"), (0, [1], "pin"):
            gmsh.model.addPhysicalGroup(dimension, entities, name=name)
        gmsh.model.mesh.generate(2)
        for name, value in {
            "MshFileVersion": version,
            "Binary": binary,
            "SaveParametric": parametric,
        }.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.write(str(tmp_path / "in.msh"))
    groups, source = gmsh_partitions(tmp_path / "in.msh")[2], tmp_path / "in.msh"
    for k in (3, 2):
        report = dealt(source, k)
        saving.save(report, source := tmp_path / f"x{k}.msh", partitioned=True, tell=bool)
        owners = dict(
            zip(report.model.mesh.element_ids.tolist(), (report.labels[:, None] + 1).tolist(), strict=True)
        )
        assert gmsh_partitions(source) == (k, owners, groups)


def test_the_command_partitions_another_format_or_replaces_gmshs_own_partitions(tmp_path, capsys):
    for name, k in ("markers.su2", 2), ("parted41.msh", 3):
        dealt(INPUTS / name, k).save(tmp_path / "x.part")
        outputs = "-o", tmp_path / "x.msh", "-o", tmp_path / "x.json"
        with pytest.raises(SystemExit, match="0"):
            main(list(map(str, ["evaluate", INPUTS / name, tmp_path / "x.part", "--partitioned", *outputs])))
        count, owners, _ = gmsh_partitions(tmp_path / "x.msh")
        assert count == k == len(np.unique(list(owners.values())))
    assert "earlier partitions are replaced" in capsys.readouterr().err
    with pytest.raises(antmesh.InputError, match="only a whole Gmsh file"):
        stripes().save(tmp_path / "x.vtu", partitioned=True)


def test_calculix_solves_the_deck_to_the_same_answer_and_knows_its_sets(tmp_path):
    def solved(deck):
        subprocess.run(["ccx", deck.stem], cwd=deck.parent, check=True, capture_output=True)
        return deck.with_suffix(".dat").read_text()

    require("ccx")
    sheet, mine = quad_sheet(), tmp_path / "mine"
    mine.mkdir()
    nodes = "".join(f"{number},{x},{y},0\n" for number, (x, y, _) in enumerate(sheet.points, 1))
    cells = "".join(f"{99 - n},{a},{b},{c},{d}\n" for n, (a, b, c, d) in enumerate(sheet.cells[1].data + 1))
    (mine / "mesh.txt").write_text(f"*NODE,NSET=NALL\n{nodes}*ELEMENT,TYPE=CPS4,ELSET=Part_1\n{cells}")
    (mine / "loads.txt").write_text("*CLOAD\n35,2,-5.\n")
    (mine / "job.inp").write_text(
        "*INCLUDE,INPUT=mesh.txt\n*MATERIAL,NAME=M\n*ELASTIC\n1000.,.3\n"
        "*SOLID SECTION,ELSET=Part_1,MATERIAL=M\n"
        "1.\n*BOUNDARY\n1,1,2\n29,1,2\n*STEP\n*STATIC\n*INCLUDE,INPUT=loads.txt\n*NODE PRINT,NSET=NALL\nU\n"
        "*END STEP\n"
    )
    antmesh.evaluate(mine / "job.inp", np.arange(24) % 6 // 4).save(deck := tmp_path / "parts.inp")
    assert solved(deck) == solved(mine / "job.inp") != ""
    deck.write_text(
        deck.read_text().replace("*END STEP", "*EL PRINT,ELSET=PART2_1,TOTALS=ONLY\nEVOL\n*END STEP")
    )
    assert float(solved(deck).split()[-1]) == pytest.approx(8)


def test_each_instance_gets_its_share_of_a_set_in_the_assembly(tmp_path):
    antmesh.evaluate(INPUTS / "sets.inp", [0, 1, 1, 1]).save(tmp_path / "x.inp")
    lines = [line for line in (tmp_path / "x.inp").read_text().splitlines() if not line.startswith("**")]
    assert lines[-7:] == [
        *("*ELSET, ELSET=PART_0, INSTANCE=I1", "1", "*ELSET, ELSET=PART_1, INSTANCE=I1", "2"),
        *("*ELSET, ELSET=PART_1, INSTANCE=I2", "1, 2", "*END ASSEMBLY"),
    ]
