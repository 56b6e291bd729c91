import re
import shutil
from pathlib import Path

import chorales
import pytest
import smf
import typer

from chromadb_music.cli.app import app
from chromadb_music.corpus import Corpus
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


RECIPES = re.findall(r"(?s)## ([^\n]*)\n[^#]*?```sql\n(.*?)```", page("cookbook.md"))


@pytest.fixture(scope="module")
def with_cadences(sample_database, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cadences")
    files = {
        "Planted/major.mid": chorales.midi(chorales.MAJOR, 9),
        "Planted/minor.mid": chorales.midi(chorales.MINOR, 1),
    }
    with Corpus(shutil.copy(sample_database, folder)) as corpus:
        corpus.ingest(smf.write(folder / "music", files))
        corpus.configure(cache_chords=True)
        yield corpus


def test_the_cookbook_has_a_dozen_recipes():
    assert len(RECIPES) == page("cookbook.md").count("```sql") >= 12


@pytest.mark.parametrize("sql", [sql for _, sql in RECIPES], ids=[question for question, _ in RECIPES])
@pytest.mark.slow
def test_each_recipe_gives_an_answer(with_cadences, sql):
    assert len(with_cadences.query(sql)) > 0


@pytest.mark.slow
def test_the_recipes_find_what_was_planted(with_cadences):
    recipes, planted = dict(RECIPES), with_cadences.where("composer=Planted")
    assert list(planted.query(recipes["Where is there a IV–V–I, or iv–V–i?"])) == [
        ("Planted/major.mid", "3", 1, "A major"),
        ("Planted/major.mid", "14", 1, "A major"),
        ("Planted/minor.mid", "2", 1, "C# minor"),
        ("Planted/minor.mid", "14", 1, "C# minor"),
    ]
    assert list(planted.query(recipes["What follows the dominant, in major and in minor?"])) == [
        ("minor", "i", 4),
        ("major", "I", 3),
        ("major", "vi", 1),
    ]
    assert set(planted.query(recipes["How do pieces end?"])) == {("major", "I", 1), ("minor", "i", 1)}


@pytest.mark.slow
def test_the_python_page_runs(sample_database, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "music").symlink_to(sample_database.parent / "music")
    exec("\n".join(re.findall(r"(?s)```python\n(.*?)```", page("python.md"))), {})
    assert "Johann Sebastian Bach" in capsys.readouterr().out
