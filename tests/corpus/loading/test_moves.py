"""A piece that nobody touched keeps its composer and tags, whatever happens around it."""

import random
import shutil

import pytest
import smf
from helpers import composers, mapping, piece
from scores import mei, mei_bar, mei_movement

from chromadb_music.corpus import Corpus

TAGS = (
    "select location, composer, list(tag || '=' || value order by tag) filter (tag = 'genre') "
    "from pieces left join piece_tags using (piece_id) group by all"
)


@pytest.mark.parametrize(("option", "moved_to"), [(None, "Will Hays"), ("", "library")])
@pytest.mark.slow
def test_an_option_follows_only_the_pieces_that_it_named(corpus, tmp_path, option, moved_to):
    smf.write(tmp_path, {"library/Chopin/a.mid": piece(1), "library/b.mid": piece(2), "inbox/song.mid": piece(3)})
    corpus.ingest(tmp_path / "library")
    corpus.ingest(tmp_path / "inbox", composer="Will Hays")
    (tmp_path / "inbox/song.mid").rename(tmp_path / "library/song.mid")
    (tmp_path / "inbox").rmdir()
    summary = corpus.ingest(tmp_path / "library", composer=option)
    assert composers(corpus) == {"Chopin/a.mid": "Frédéric Chopin", "b.mid": "library", "song.mid": moved_to}
    assert summary.reattributed == (option == "")
    summary = corpus.ingest(tmp_path / "library", composer="")
    assert composers(corpus)["song.mid"] == "library"
    assert ("1 stored piece changed composer: 1 from Will Hays to library." in summary.notices) == (option is None)


@pytest.mark.slow
def test_a_table_that_moved_with_its_folder_replaces_its_old_rows(corpus, tmp_path):
    rows = "path,composer\na.mid,Satie\n"
    smf.write(tmp_path / "old", {"a.mid": piece(1), "b.mid": piece(2), "t.csv": rows + "b.mid,Satie\n"})
    corpus.ingest(tmp_path / "old", metadata=tmp_path / "old/t.csv")
    new = smf.write((tmp_path / "old").rename(tmp_path / "new"), {"t.csv": rows})
    corpus.ingest(new, metadata=new / "t.csv")
    assert composers(corpus) == {"a.mid": "Erik Satie", "b.mid": "new"}


@pytest.mark.slow
def test_split_movements_stay_split_and_count_once_after_a_move(corpus, tmp_path):
    smf.write(tmp_path / "old", {"x.mei": mei(mei_movement(mei_bar("c2")), mei_movement(mei_bar("d2")))})
    corpus.ingest(tmp_path / "old", split_movements=True)
    corpus.ingest((tmp_path / "old").rename(tmp_path / "new"))
    assert sorted(mapping(corpus, "select location, 1 from pieces")) == [f"{tmp_path}/new/x.mei#{n}" for n in (1, 2)]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_any_history(tmp_path, seed):
    dice, numbers = random.Random(seed), iter(range(1000))
    folders = []

    def add_files(folder):
        names = (f"{dice.choice(['', 'Chopin/', 'misc/'])}{dice.choice('abc')}.mid" for _ in range(dice.randint(1, 3)))
        smf.write(folder, {name: piece(next(numbers)) for name in names if not (folder / name).exists()})

    def step(corpus):
        """Returns the folder that it has ingested, if all in it may change."""
        action = (
            dice.choice(["new", "add", "merge", "merge", "rename", "table", "prune"]) if len(folders) > 1 else "new"
        )
        dice.shuffle(folders)
        if action == "new":
            add_files(folder := tmp_path / f"folder{next(numbers)}")
            folders.append(folder)
            corpus.ingest(folder, composer=dice.choice([None, "Will Hays", "Satie"]))
            return None
        folder, files = folders[0], sorted(folders[0].rglob("*.mid"))
        if action == "table":
            rows = "".join(f"{file.relative_to(folder)},Weber,song\n" for file in files[:1])
            corpus.ingest(metadata=smf.write(folder, {"t.csv": f"path,composer,genre\n{rows}"}) / "t.csv")
            return folder
        if action == "add":
            add_files(folder)
        elif action == "prune" and files:
            dice.choice(files).unlink()
        elif action == "rename":
            folder = folders[0] = folder.rename(tmp_path / f"folder{next(numbers)}")
        elif action == "merge":
            emptied = folders.pop()
            for file in sorted(emptied.rglob("*.mid")):
                if not (target := folder / file.relative_to(emptied)).exists():
                    smf.write(folder, {target.relative_to(folder): file.read_bytes()})
            shutil.rmtree(emptied)
        corpus.ingest(folder, prune=action == "prune")
        return None

    with Corpus(tmp_path / "x.duckdb") as corpus:
        for _ in range(14):
            before = mapping(corpus, TAGS)
            given_table = step(corpus)
            after = mapping(corpus, TAGS)
            untouched = [place for place in before if place in after and not place.startswith(f"{given_table}/")]
            assert {place: after[place] for place in untouched} == {place: before[place] for place in untouched}


def test_a_folder_that_is_moved_back_is_followed(corpus, tmp_path):
    here = smf.write(tmp_path / "here", {"a.mid": piece(1), "b.mid": piece(2)})
    corpus.ingest(here)
    corpus.ingest(away := here.rename(tmp_path / "away"))
    assert corpus.ingest(away.rename(here)).moved == 2
    assert list(corpus.query("select location from pieces order by 1")) == [(f"{here}/a.mid",), (f"{here}/b.mid",)]
