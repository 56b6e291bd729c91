"""The package as users get it, away from the checkout."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import chorales
import pytest
import sample
import smf

pytestmark = pytest.mark.usefixtures("clients")

CHECKOUT = Path(__file__).parents[1]


def call(*command, cwd):
    """With no chromadb on the PATH."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA", "MAKE"))}
    folders = environment["PATH"].split(os.pathsep)
    environment["PATH"] = os.pathsep.join(folder for folder in folders if not Path(folder, "chromadb").exists())
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=cwd, env=environment)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def follow_readme(folder, package):
    """Every line in order, with `package` to install."""
    readme = (CHECKOUT / "README.md").read_text(encoding="utf-8")
    songs = {f"Bach/{tonic}.mid": chorales.midi(chorales.MINOR, tonic) for tonic in range(3)}
    music = smf.write(sample.write(folder / "my music"), songs)
    smf.write(folder, {"song.mid": songs["Bach/0.mid"], "example.py": re.search(r"(?s)```python\n(.*?)```", readme)[1]})
    script = "".join(re.findall(r"(?s)```sh\n(.*?)```", readme))
    script = script.replace("~/music", f"'{music}'").replace(".[music21]", package)
    printed = call("bash", "-ec", f"{script}python example.py", cwd=folder)
    assert "Only the files with composer=Bach,mode=minor" in printed
    assert "{'composer': 'Johann Sebastian Bach', 'entropy'" in printed
    assert re.search(r"[1-9]\d* places? in", printed)


def test_the_readme_from_a_fresh_clone(tmp_path):
    call("git", "clone", "--quiet", CHECKOUT, "clone", cwd=tmp_path)
    suggested = re.findall(r"(?m)^  (\S*chromadb .*)", call("make", "demo", cwd=tmp_path / "clone"))
    assert [len(call("bash", "-c", line, cwd=tmp_path / "clone").splitlines()) > 20 for line in suggested] == [True] * 3
    follow_readme(tmp_path / "clone", ".[music21]")


def test_from_a_wheel_and_from_git(tmp_path):
    call("git", "clone", "--quiet", CHECKOUT, "clone", cwd=tmp_path)
    call(sys.executable, "-m", "build", "--outdir", "dist", "clone", cwd=tmp_path)
    shutil.rmtree(tmp_path / "clone")
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {name.split("/")[0] for name in archive.namelist() if "dist-info" not in name} == {"chromadb_music"}
        prebuilt = sorted(Path(name).name for name in archive.namelist() if name.endswith(".prebuilt"))
        assert [name.partition("-")[0] for name in prebuilt] == ["empty", "parsed"]

    follow_readme(tmp_path, str(wheel))
    pip, chromadb = tmp_path / ".venv/bin/pip", tmp_path / ".venv/bin/chromadb"
    sample.write(tmp_path / "music")
    (tmp_path / "music" / "score.krn").write_text("**kern\n*M1/4\n4c\n*-\n")
    for number, source in enumerate([wheel, f"git+{CHECKOUT.as_uri()}"]):
        call(pip, "install", "--quiet", source, cwd=tmp_path)
        database = ["--db", f"{number}.duckdb"]
        call(chromadb, "ingest", "music", *database, cwd=tmp_path)
        assert len(list((tmp_path / ".venv").rglob("*.prebuilt"))) == 2, "those that were built with it served"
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
