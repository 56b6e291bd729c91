"""The package as users get it, away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import sample

pytestmark = pytest.mark.usefixtures("clients")

CHECKOUT = Path(__file__).parents[1]


def call(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")}
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=cwd, env=environment)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_from_a_wheel_and_from_git(tmp_path):
    call("git", "clone", "--quiet", CHECKOUT, "clone", cwd=tmp_path)
    call(sys.executable, "-m", "build", "--outdir", "dist", "clone", cwd=tmp_path)
    shutil.rmtree(tmp_path / "clone")
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {name.split("/")[0] for name in archive.namelist() if "dist-info" not in name} == {"chromadb_music"}
        prebuilt = sorted(Path(name).name for name in archive.namelist() if name.endswith(".prebuilt"))
        assert [name.partition("-")[0] for name in prebuilt] == ["empty", "parsed"]

    call(sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    pip, chromadb = tmp_path / "venv/bin/pip", tmp_path / "venv/bin/chromadb"
    sample.write(tmp_path / "music")
    (tmp_path / "music" / "score.krn").write_text("**kern\n*M1/4\n4c\n*-\n")
    for number, source in enumerate([wheel, f"git+{CHECKOUT.as_uri()}"]):
        call(pip, "install", "--quiet", source, cwd=tmp_path)
        database = ["--db", f"{number}.duckdb"]
        call(chromadb, "ingest", "music", *database, cwd=tmp_path)
        assert len(list((tmp_path / "venv").rglob("*.prebuilt"))) == 2, "those that were built with it served"
        assert "analysed" in call(chromadb, "show", "score.krn", *database, cwd=tmp_path)
        assert "Maurice Ravel" in call(chromadb, "report", *database, cwd=tmp_path)
        assert "Ravel" in call(chromadb, "query", "from composers", *database, cwd=tmp_path)
        call(chromadb, "report", "--html", f"{number}.html", *database, cwd=tmp_path)
        assert "Maurice Ravel" in (tmp_path / f"{number}.html").read_text()
        call(pip, "uninstall", "--quiet", "--yes", "chromadb-music", cwd=tmp_path)


def test_the_example_notebook(sample_database, tmp_path, monkeypatch):
    import nbclient
    import nbformat

    monkeypatch.setenv("MUSIC", str(sample_database.parent / "music"))
    notebook = nbformat.read(CHECKOUT / "docs" / "example.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in data for data in shown) == 4
    assert any("Maurice Ravel" in data.get("text/html", "") for data in shown)
