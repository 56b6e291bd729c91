import re
from pathlib import Path

import pytest
import typer

from chromadb_music.cli.app import app
from chromadb_music.report.sections.registry import SECTIONS
from chromadb_music.report.terminal.view_reference import reference_page

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_views_page_is_current():
    assert page("views.md") == reference_page(), "run `make docs`"


def test_every_command_flag_section_and_setting_is_documented(corpus):
    for name, command in typer.main.get_command(app).commands.items():
        flags = [flag for parameter in command.params for flag in parameter.opts if flag.startswith("--")]
        assert [word for word in (f"chromadb {name}", *flags) if word not in page("cli.md")] == []
    assert [section for section in SECTIONS if f"`{section}`" not in page("cli.md")] == []
    assert [setting for setting in corpus.settings if f"`{setting}`" not in page("method.md")] == []


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [
        (file, link) for file in pages for link in re.findall(r"\]\(([^):#]+)[)#]", file.read_text(encoding="utf-8"))
    ]
    assert len(links) > 10
    assert [link for file, link in links if not (file.parent / link).exists()] == []


@pytest.mark.slow
def test_the_python_page_runs(sample_database, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "music").symlink_to(sample_database.parent / "music")
    exec("\n".join(re.findall(r"(?s)```python\n(.*?)```", page("python.md"))), {})
    assert "Johann Sebastian Bach" in capsys.readouterr().out
