"""Whose piece it is, where folder and header say different things."""

import pytest
import smf
from helpers import composers, mapping, one_line, piece, run
from scores import chord, kern, measure, musescore, musicxml, note


def score(*headers):
    return kern(*(f"!!!{header}" for header in headers), "**kern", "*M2/4", "2c", "*-")


@pytest.mark.parametrize(
    ("folder", "headers", "expected"),
    [
        ("pl-kk", ["COM: Pękiel, Bartłomiej", "CDT: <1633-1670"], ("Bartłomiej Pękiel", None, None)),
        ("Gor", ["COM: Gorczycki, Grzegorz", "CDT: ~1665-1734"], ("Grzegorz Gorczycki", 1665, None)),
        ("Gorczycki", ["COM: Gorczycki, Grzegorz", "CDT: 1665-1734"], ("Gorczycki", 1665, None)),
        ("Chopin", ["COM: Gorczycki, Grzegorz"], ("Frédéric Chopin", 1810, None)),
        ("pl-kk", ["COM: Anonim"], ("Anonymous", None, None)),
        ("scores", ["COM: anonymous (Paris 568)"], ("Anonymous", None, None)),
        ("Anonyme", [], ("Anonymous", None, None)),
        ("unknown", [], ("Anonymous", None, None)),
        ("unknown", ["COM: Chopin"], ("Frédéric Chopin", 1810, None)),
        ("scores", ["COA: Chopin"], ("Frédéric Chopin", 1810, "doubtful")),
        ("scores", ["COM: attr. Chopin"], ("Frédéric Chopin", 1810, "doubtful")),
        ("scores", ["COM: Fryderyk Chopin (opus dubium)"], ("Frédéric Chopin", 1810, "doubtful")),
        ("scores", ["COM: Chopin (1810?-1849)"], ("Frédéric Chopin", 1810, None)),
    ],
)
@pytest.mark.slow
def test_folder_and_header(corpus, music, folder, headers, expected):
    corpus.ingest(smf.write(music, {f"{folder}/x.krn": score(*headers)}))
    doubt = "select value from piece_tags where tag = 'attribution'"
    assert list(corpus.query(f"select composer, birth, ({doubt}) from composers")) == [expected]


@pytest.mark.parametrize(
    ("credits", "composer"),
    [
        (["Ballade", "F. Chopin, Op. 23"], "Frédéric Chopin"),
        (["Chopin", "Robert Schumann (1810-1856)"], "Robert Schumann"),
        (["Franz Schubert", "Franz Liszt"], "scores"),
        (["Field", "arr. Franz Liszt"], "scores"),
    ],
)
def test_a_known_composer_is_taken_from_untyped_credits(corpus, music, credits, composer):
    head = "".join(f"<credit><credit-words>{line}</credit-words></credit>" for line in credits)
    corpus.ingest(smf.write(music, {"scores/x.musicxml": musicxml(note("C", 6), head=head)}))
    assert composers(corpus) == {"scores/x.musicxml": composer}


def test_the_parts_of_an_unzipped_score_are_no_pieces(corpus, music):
    text = musescore(measure(chord("half", 60), meter=(2, 4)))
    corpus.ingest(
        smf.write(music, {"A/x.mscx": text, "A/Excerpts/0_Flute/0_Flute.mscx": text, "B/Excerpts/y.mid": piece(1)})
    )
    assert sorted(composers(corpus)) == ["A/x.mscx", "B/Excerpts/y.mid"]


@pytest.mark.slow
def test_lists_show_the_users_title_and_tell_like_ones_apart(corpus, music):
    files = {f"Weber/{name}.krn": score("OTL: Allegro", f"ONB: {name}") for name in ("op1/1", "op2/1", "op2/3", "x")}
    corpus.ingest(smf.write(music, files | {"t.csv": "path,title\nx.krn,Finale\n"}), metadata=music / "t.csv")
    assert sorted(mapping(corpus, "select title, 1 from piece_titles")) == [
        "Allegro (3.krn)", "Allegro (op1/1.krn)", "Allegro (op2/1.krn)", "Finale"
    ]  # fmt: skip
    corpus.close()
    assert "title Finale" in one_line(run("show", "x.krn", "--db", corpus.path).stdout)
    assert "Finale" in run("report", "pieces", "--db", corpus.path).stdout
