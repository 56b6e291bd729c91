import pytest
import smf
from helpers import composers, mapping, piece, run
from scores import chord, measure, musescore, musicxml, note

from chromadb_music.corpus.choosing import built_in_composers
from chromadb_music.ingest.catalogue.headers import stated_in
from chromadb_music.ingest.catalogue.names import Directory

CHOPIN = "Frédéric Chopin"


def score(*headers, number=[0]):  # noqa: B006
    """Each in other bytes than the last."""
    number[0] += 1
    return "".join(f"!!!{header}\n" for header in headers) + f"**kern\n*M4/4\n*e-:\n4c\n*-\n!! {number[0]}\n"


@pytest.mark.parametrize(
    "name",
    [
        "Chopin, Fryderyk",
        "Fr. Chopin",
        "Fr&eacute;d. Chopin",
        "CHOPIN, F.",
        "Chopin, Frederick; Chopin, F.",
        "Chopin?",
        "par F. Chopin (1810-1849)",
        "Chopin, Fryderyk Franciszek",
    ],
)
def test_spellings_of_a_known_name(name):
    stated = stated_in("kern", [("COM", name)])
    assert Directory(built_in_composers()).find_stated(stated.composer, stated.birth, stated.death).name == CHOPIN


@pytest.mark.slow
def test_who_names_a_score(corpus, music):
    files = {
        "Haydn/a.krn": (score("COM: Chopin"), "Joseph Haydn", "folder"),
        "kern/b.krn": (score("COA: Liszt", "COM: Chopin"), CHOPIN, "header"),
        "kern/c.krn": (score("COA: Liszt"), "Franz Liszt", "header"),
        "kern/d.krn": (score(), "kern", "folder"),
        "kern/e.mid": (piece(1), "kern", "folder"),
        "sets/Grieg/f.krn": (score("COM: A Typist"), "Edvard Grieg", "path"),
        "chopin-mazurkas/g.krn": (score(), CHOPIN, "path"),
        "scores/h.krn": (score("COM: Regis, Johannes", "CDT: ~1425///-1496///"), "Johannes Regis", "header"),
        "Hays/i.krn": (score("COM: Will Hays", "CDT: 1837-1907"), "Hays", "folder"),
        "JRP/j.krn": (score("COM: Mouton, Jean", "CDT: ~1459-1522/10/30"), "Jean Mouton", "header"),
        "JRP/k.krn": (score("COM: J. Mouton?"), "Jean Mouton", "header"),
        "JRP/l.krn": (score("COM: Mouton", "CDT: 1459-1522"), "Jean Mouton", "header"),
        "JRP/m.krn": (score("COA: Josquin", "CDT: 1450-1521", "COM: Moulu"), "Moulu", "header"),
        "JRP/n.krn": (score("COM: Bach", "CDT: 1642-1703"), "Bach (1642–1703)", "header"),
        "JRP/o.krn": (score("COM: Johann Christoph Bach"), "Johann Christoph Bach", "header"),
    }
    corpus.ingest(smf.write(music, {path: data for path, (data, *_) in files.items()}))
    expected = {path: tuple(named) for path, (_, *named) in files.items()}
    assert mapping(corpus, "select path, composer, composer_from from pieces") == expected
    dates = mapping(corpus, "select composer, birth, death, dates_from from composers")
    assert [dates[name] for name in ("Hays", "Jean Mouton", "Moulu")] == [
        (1837, 1907, "header"),
        (1459, 1522, "header"),
        (None,) * 3,
    ]

    corpus.ingest(music, composer_from="folder")
    corpus.ingest(music / "kern")
    assert composers(corpus) == {path: path.split("/")[0] for path in files} | {"Haydn/a.krn": "Joseph Haydn"}


@pytest.mark.slow
def test_what_each_format_states_and_that_the_table_wins(corpus, music):
    named = (
        "<work><work-title>Suite</work-title></work><movement-title>Air</movement-title><identification><creator "
        'type="composer">Chopin\n(1810-1849)</creator></identification>'
    )
    tags = '<metaTag name="composer">Chopin</metaTag><metaTag name="composed_end">1841</metaTag>'
    files = {
        "a.krn": score(
            "COM: Chopin", "OTL@EN: Air", "OTL@@DE: Lied &uuml;", "ODT: 1830///-1832///", "AGN: Mass; Kyrie"
        ),
        "b.xml": musicxml(note("C", 6), head=named, attributes="<key><fifths>-1</fifths><mode>minor</mode></key>"),
        "c.mscx": musescore(measure(chord("half", 60), meter=(2, 4)), head=tags),
        "d.abc": "X:1\nT:Caf\\'e\nC:Chopin\nR:Reel\nM:4/4\nK:Ddor\nD4|",
        "e.krn": score("COM: Chopin", "ODT: 1830", "AGN: Mass"),
        "m.csv": "path,composer,year,genre\ne.krn,Liszt,1850,Motet; Hymn\n",
    }
    corpus.ingest(smf.write(music, files), metadata=music / "m.csv")
    assert mapping(
        corpus, "select title, composer, header_title, year, year_from, header_tonic, header_mode from pieces"
    ) == {
        "a": (CHOPIN, "Lied ü", 1831, "header", 3, "minor"),
        "b": (CHOPIN, "Suite: Air", None, None, 2, "minor"),
        "c": (CHOPIN, None, 1841, "header", None, None),
        "d": (CHOPIN, "Café", None, None, None, None),
        "e": ("Franz Liszt", None, 1850, "metadata", 3, "minor"),
    }
    genres = "select title, value, source from piece_tags join pieces using (piece_id) where tag = 'genre' order by all"
    assert list(corpus.query(genres)) == [
        ("a", "kyrie", "header"),
        ("a", "mass", "header"),
        ("d", "reel", "header"),
        ("e", "hymn", "metadata"),
        ("e", "motet", "metadata"),
    ]
    corpus.close()
    assert "Lied ü" in run("show", "lied_u", "--db", corpus.path).stdout
