from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).parent.parent / "notebooks"

# Something that only a notebook which worked can show.
SHOWN = {
    "1-mesh-to-solver": ["data:image/png;base64,", "gear-5.vtu"],
    "2-maco-step-by-step": ["plate: 4 parts by maco", "widget-view"],
    "3-parameter-study": ["cut over METIS"],
    "4-a-rule-of-your-own": ["Your rule changes the imbalance by"],
}


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_without_a_warning(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "Notebooks are kept without outputs."
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert [text for text in SHOWN[path.stem] if text not in str(outputs)] == []
