"""Who wrote what, and the two tables that a user may give."""

import unicodedata

import pytest
import reference
import smf
from helpers import codewords, composers, mapping, piece

from chromadb_music.corpus import CorpusError
from chromadb_music.corpus.choosing import built_in_composers
from chromadb_music.ingest.catalogue.names import Directory
from chromadb_music.ingest.catalogue.table_files import TableError
from chromadb_music.ingest.catalogue.user_tables import read_composers, read_metadata

BACH = "Johann Sebastian Bach"
NAMES = Directory(built_in_composers())


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        (
            BACH,
            [
                "bach-js",
                "Bach",
                "J.S. Bach",
                "BachJS",
                "Bach, Johann Sebastian",
                "BACH",
                "js_bach",
                "Bach (1685-1750)",
            ],
        ),
        ("Alexander Scriabin", ["Skriabin", "Scriabin", "A. Skriabin"]),
        ("Antonín Dvořák", ["Dvorak", "Dvořák", unicodedata.normalize("NFD", "Dvořák")]),
        ("Carl Philipp Emanuel Bach", ["C.P.E. Bach", "bach-cpe", "cpebach"]),
        ("Clara Schumann", ["Clara Schumann", "schumann_clara", "Schumann, C."]),
        ("Ludwig van Beethoven", ["Beethoven, Ludwig van", "L. van Beethoven", "van Beethoven"]),
    ],
)
def test_spellings(name, spellings):
    assert {NAMES.composer(spelling).name for spelling in spellings} == {name}


@pytest.mark.parametrize(
    "name",
    [
        "Bachovich",
        "J. Bach",
        "P.D.Q. Bach",
        "Bach (1714-1788)",
        "Strauss",
        "Mozzart",
        "Bach-Busoni",
        "巴赫",
        "???",
    ],
)
def test_no_guess(name):
    unknown = NAMES.composer(name)
    assert (unknown.name, unknown.birth, unknown.death) == (name, None, None)


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("chopin-op10-1", "Frédéric Chopin"),
        ("Chopin10", "Frédéric Chopin"),
        ("bach_cpe_sonata", "Carl Philipp Emanuel Bach"),
        ("schumann-clara-trio", "Clara Schumann"),
        ("schumann-c-major-fantasy", "Robert Schumann"),
        ("schumann-c-romance", None),
        ("bachovich-fugue", None),
        ("Barber of Seville", None),
        ("etude-chopin", None),
    ],
)
def test_file_names(title, name):
    assert getattr(NAMES.find_at_start(title), "name", None) == name


def test_the_papers_composers_are_built_in_under_their_folder_names(corpus):
    paper = list(corpus.query("select folder, composer, birth, death from published_composers"))
    assert len(paper) == 76
    for folder, *person in paper:
        known = NAMES.composer(folder)
        assert [known.name, known.birth, known.death, known.dates_from] == [*person, "paper"]
    assert all(NAMES.composer(known.name).name == known.name for known in built_in_composers())


def test_folders_file_names_and_the_option(corpus, tmp_path):
    smf.write(tmp_path, {"Bach/Vivaldi/a.mid": piece(1), "flat/chopin-op10-1.mid": piece(2), "flat/b.mid": piece(3)})
    corpus.ingest(tmp_path / "Bach", tmp_path / "flat")
    by_rule = {"Vivaldi/a.mid": BACH, "chopin-op10-1.mid": "Frédéric Chopin", "b.mid": "flat"}
    assert composers(corpus) == by_rule
    corpus.ingest(tmp_path / "flat", composer="liszt")
    corpus.ingest(tmp_path / "flat")
    assert mapping(corpus, "select composer, pieces, year from composer_stats") == {
        BACH: (1, 1727.5),
        "Franz Liszt": (2, 1858.5),
    }
    corpus.ingest(tmp_path / "flat", composer="")
    assert composers(corpus) == by_rule


@pytest.mark.slow
def test_tables_apply_later_without_the_music(corpus, music, tmp_path):
    corpus.ingest(smf.write(music, {"Bach/a.mid": smf.of_codewords(), "hays/b.mid": piece(2), "misc/é.mid": piece(3)}))
    music.rename(tmp_path / "gone")
    tables = {
        "c.csv": "name,birth,death,aliases\nWill Hays,1837,1907,hays;wsh\nJ.S. Bach,1600,1650,\nNobody,,,\n",
        "m.csv": (
            'path,composer,title,year,key\nmisc\\e\u0301.mid,wsh,"Song, no. 1",1870,\na.mid,,,,G major\nlost.mid,X,,,\n'
        ),
    }
    smf.write(tmp_path, tables)
    notices = corpus.ingest(composers=tmp_path / "c.csv", metadata=tmp_path / "m.csv").notices
    assert mapping(corpus, "select composer, birth, death, pieces from composer_stats") == {
        "Will Hays": (1837, 1907, 2),
        "J.S. Bach": (1600, 1650, 1),
    }
    assert mapping(corpus, "select path, title, year from pieces")["misc/é.mid"] == ("Song, no. 1", 1870)
    assert codewords(corpus, "tokens")["Bach/a.mid"] == reference.transposed(smf.CADENCE, (7, "major"))
    assert list(
        corpus.query("select key_name, found_key_name, correlation from piece_keys where key_from = 'metadata'")
    ) == [("G major", "C major", None)]
    assert [notice.split(".csv")[1] for notice in notices if ".csv" in notice and "understood" not in notice] == [
        ": 'Nobody' matches no file.",
        ": applied 2 of 3 rows.",
        ", line 4: 'lost.mid' matches no file.",
        ": applied 2 of 3 rows.",
    ]

    smf.write(tmp_path, {"m.csv": "path,title\nb.mid,Other\n"})
    corpus.ingest(metadata=tmp_path / "m.csv")
    assert composers(corpus) == {"Bach/a.mid": "J.S. Bach", "hays/b.mid": "Will Hays", "misc/é.mid": "misc"}


@pytest.mark.slow
def test_a_short_name_in_the_table_keeps_the_person(corpus, music, tmp_path):
    smf.write(tmp_path, {"c.csv": "name,birth,death\nBach,1684,\n"})
    corpus.ingest(smf.write(music, {"bach-js/a.mid": piece(1), "Bach/b.mid": piece(2)}), composers=tmp_path / "c.csv")
    assert list(corpus.query("select composer, birth, death, pieces from composer_stats")) == [("Bach", 1684, 1750, 2)]
    assert list(corpus.query("select paper_tokens from composer_comparison")) == [(757945,)]


@pytest.mark.slow
def test_maestro_and_asap(corpus, music):
    tables = {
        "maestro.csv": (
            "canonical_composer,canonical_title,split,year,midi_filename\nAlban Berg,Sonata,train,2018,2018/p.midi\n"
        ),
        "asap.csv": "composer,title,folder,xml_score,midi_score,midi_performance\n"
        "Bach,Fugue,f,f/s.musicxml,f/s.mid,f/1.mid\nBach,Fugue,f,f/s.musicxml,f/s.mid,f/2.mid\n",
    }
    smf.write(
        music,
        tables | {name: piece(n) for n, name in enumerate(["2018/p.midi", "f/s.mid", "f/1.mid", "f/2.mid"])},
    )
    corpus.ingest(metadata=music / "asap.csv")
    corpus.ingest(music, metadata=music / "maestro.csv")
    assert mapping(corpus, "select path, composer, title, year from pieces") == {
        "2018/p.midi": ("Alban Berg", "Sonata", None)
    } | {f"f/{name}.mid": (BACH, "Fugue", None) for name in "s12"}


def test_an_ambiguous_path_is_reported_not_guessed(corpus, music, tmp_path):
    smf.write(
        tmp_path,
        {"music/A/x.mid": piece(1), "music/B/x.mid": piece(2), "m.csv": "path,composer\nx.mid,Liszt\n"},
    )
    assert "fits 2 files" in corpus.ingest(music, metadata=tmp_path / "m.csv").notices[1]
    assert set(composers(corpus).values()) == {"A", "B"}


PLAIN = 'name,birth,death,aliases\n"Dvořák, A.",1841,1904,Toni\n'


@pytest.mark.parametrize(
    "data",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        f"```csv\n{PLAIN.replace('1841', '1.841E+03')}```\n".encode(),
        PLAIN.replace("\n", "\r").encode(),
        unicodedata.normalize("NFD", PLAIN).encode(),
        "sep=;\r\nName;Birth;Death;Aliases\r\nDvořák, A.;1841,0;1.904;Toni\r\n;;;\r\n".encode(),
        "My composers\n\n Died \tBorn\tNAME\tAlias\t\n1904-05-01\t1841.0\tDvořák,\u00a0A. \tToni\t\n".encode(),
    ],
)
def test_tables_as_spreadsheets_save_them(tmp_path, data):
    (only,), _ = read_composers(smf.write(tmp_path, {"c.csv": data}) / "c.csv")
    assert (only.name, only.birth, only.death, only.aliases) == ("Dvořák, A.", 1841, 1904, ("Toni",))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (PLAIN.encode("cp1250"), "line 2: not UTF-8"),
        ("name,birth,death\nBach, J.S.,1685,1750\n", "line 2: 4 cells under 3 headings"),
        ("name,birth,death\nX,1750,1685\n", "line 2: X cannot have been born"),
        ("name,birth,death\nX,18th century,\n", "line 2: birth is '18th century'"),
        ("name,birth,death\nX,1700,\nx,1701,\n", "line 3: 'x' is also in line 2"),
        ('name,birth,aliases\nX,1700,"a\nY,1800,b\n', "never closed"),
        ("name,birth,born\nX,1700,1701\n", "two columns"),
        ("X,1700,1750\n", "no header"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_what_is_ambiguous_is_refused_before_anything_is_stored(corpus, music, data, cause):
    with pytest.raises(CorpusError, match=rf"c\.csv.*{cause}"):
        corpus.ingest(smf.write(music, {"x.mid": piece(1), "c.csv": data}), composers=music / "c.csv")
    assert composers(corpus) == {}


def test_a_western_code_page_is_read_with_a_notice(tmp_path):
    smf.write(tmp_path, {"c.csv": "name;birth\r\nGabriel Fauré;1845\r\n".encode("cp1252")})
    (only,), (notice, _) = read_composers(tmp_path / "c.csv")
    assert (only.name, "Windows-1252, giving Fauré" in notice) == ("Gabriel Fauré", True)


def test_keys_as_people_write_them(tmp_path):
    keys = {
        "C": (0, "major"),
        "c": (0, "minor"),
        "F# minor": (6, "minor"),
        "Bb": (10, "major"),
        "bb": (10, "minor"),
        "b": (11, "minor"),
        "E-flat major": (3, "major"),
        "B- major": (10, "major"),
        "A-minor": (9, "minor"),
        "Am": (9, "minor"),
        "C♯:min": (1, "minor"),
        "c major": (0, "major"),
        "Cb": (11, "major"),
        "B MINOR": (11, "minor"),
    }
    smf.write(
        tmp_path,
        {
            "m.csv": "path,key\n" + "".join(f"{key},{key}\n" for key in keys),
            "bad.csv": "path,key\nx,D dorian\n",
        },
    )
    assert {row.path: (row.tonic, row.mode) for row in read_metadata(tmp_path / "m.csv", "")[0]} == keys
    with pytest.raises(TableError, match="line 2: key is 'D dorian'"):
        read_metadata(tmp_path / "bad.csv", "")
