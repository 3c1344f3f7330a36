from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.slow
def test_the_analysts_notebook_runs_in_a_kernel(sample_dir, monkeypatch):
    monkeypatch.setenv("DAYTIMER_DATA", str(sample_dir))
    notebook = nbformat.read(EXAMPLES / "analyst.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": str(EXAMPLES)}}).execute()
    shown = [
        output["data"] for cell in notebook.cells for output in cell.get("outputs", ()) if "data" in output
    ]
    assert len(shown) == sum(cell.cell_type == "code" for cell in notebook.cells)
    assert sum("image/png" in each for each in shown) == 1
    assert any("WCCO" in each["text/plain"] for each in shown)
