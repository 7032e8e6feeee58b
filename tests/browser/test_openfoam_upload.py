import shutil

import antmesh
from support.openfoam import polymesh, stored


def test_a_zipped_case_is_drawn_and_gives_the_file_that_decomposepar_reads(dashboard, tmp_path):
    case = stored(tmp_path / "pump", polymesh())
    page = dashboard.open(sample="teaching", k=2, method="multilevel").page
    dashboard.upload(shutil.make_archive(str(case), "zip", case))
    page.get_by_text("4 elements, 3 graph edges").wait_for()
    dashboard.wait_until(lambda: dashboard.figure("phase") == "ready")
    dashboard.run_to_end()
    dashboard.wait_until(
        lambda: dashboard.evaluate("territory", "model.data.image[0].some((pixel) => pixel)")
    )
    parts = dashboard.download("cellDecomposition")
    assert (parts.name, antmesh.evaluate(case, parts).cut) == ("cellDecomposition", dashboard.cut())
