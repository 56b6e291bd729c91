"""The readers against independent ones, on public corpora that are not part of the repository."""

import csv
import re
import shutil
from pathlib import Path

import pytest
from helpers import mapping, run, statuses, unpack
from reference import pitch_classes
from scores import NAMES, quarters

from chromadb_music.corpus import Corpus


def table(file):
    csv.field_size_limit(10**7)
    with file.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize("folder", ["score-cases", "more-cases", "mei-cases"])
def test_score_cases(corpus, reference_files, folder):
    cases = table(reference_files / folder / "expected.csv")
    corpus.ingest(reference_files / folder)
    heard = mapping(
        corpus,
        "select path, string_agg(coalesce(nullif(note_names, ''), '.'), ' ' order by frame) from codewords "
        "join codeword_names using (codeword) join pieces using (piece_id) group by 1",
    )
    assert statuses(corpus) == {case["file"]: case["status"] for case in cases}
    assert heard == {case["file"]: case["codewords"] for case in cases if case["codewords"]}


def test_awkward_books_and_meter(corpus, reference_files):
    corpus.ingest(reference_files / "awkward-input")
    lengths = (
        "select list(tokens order by status.path) from piece_status as status join piece_stats on "
        "piece_stats.piece_id = coalesce(duplicate_of, status.piece_id) where status.path not like '%.mei'"
    )
    assert list(corpus.query(lengths)) == [([8, 12, 6] * 3 + [8],)]


def test_open_scores(open_scores):
    folder, database = open_scores
    with Corpus(database, read_only=True) as corpus:
        assert corpus.rows("from pieces where refusal is not null and format <> 'musescore'") == []
        heard = mapping(
            corpus,
            """
            with placed as (
                select path, pitch, ppq, start_tick - min(start_tick) over piece as onset,
                    onset + duration_ticks as ending
                from notes join pieces using (piece_id) where channel <> 9 window piece as (partition by piece_id)
            ),
            shares as (select *, unnest(generate_series(onset // ppq, (ending - 1) // ppq)) as quarter from placed),
            sets as (select path, quarter, bit_or(2048 >> (pitch % 12)) as bits from shares group by all)
            select path, list([quarter, bits] order by quarter) from sets group by path
            """,
        )
    rows = table(folder / "expected.csv")
    assert len(rows) == 1913
    for row in rows:
        expected = [[quarter, int(bits, 16)] for quarter, bits in enumerate(row["sets"].split()) if int(bits, 16)]
        assert heard[row["path"]] == expected, row["path"]


def test_annotated_scores(annotated_scores):
    folder, database = annotated_scores
    with Corpus(database, read_only=True) as corpus:
        found = mapping(corpus, "select path, tokens, types from piece_stats")
    rows = table(folder / "pieces.csv")
    differing = [
        row["piece"] for row in rows if found[row["piece"] + ".mscx"] != (int(row["tokens"]), int(row["types"]))
    ]
    # Four have a staff in a meter of its own, three a warning of the next meter, and two muted notes or tremolos.
    assert (len(rows), len(differing)) == (654, 9)


# The works in which verovio's reading is not what the file says. Each is there in two versions of MEI.
VEROVIO_DIFFERS = {
    "Bach.*Ein_feste|Musikalisches_Opfer|Beethoven_(op.18|StringQuartet)": "it ignores key signatures",
    "Hymn_to_joy|Berlioz": "it ignores transposing staves",
    "Brahms_StringQuartet|Chopin_Mazurka": "it ignores tuplets that only marks or an incomplete span state",
    "Brahms_WieMelodien|Czerny_(op603|Praeludium)|Mandoline|(?i:butterfly)": "it guesses the length of spaces",
    "Altenburg_(?i:concerto)": "it lets a whole rest lengthen a bar of 2/4",
}


def test_mei_samples(reference_files, tmp_path):
    unpack(reference_files / "scores" / "mei.tar.xz", tmp_path)
    agreeing, first_chords = [], {}
    for row in table(tmp_path / "mei" / "expected.csv"):
        ours = quarters((tmp_path / "mei" / row["path"]).read_bytes(), "mei", from_first_onset=True).split()
        theirs = ["-".join(NAMES[n] for n in pitch_classes(int(bits, 16))) or "." for bits in row["sets"].split()]
        first_chords[Path(row["path"]).stem] = ours[0]
        if not re.search("|".join(VEROVIO_DIFFERS), row["path"]):
            agreeing.append(sum(map(str.__eq__, ours, theirs)) / max(len(ours), len(theirs)))
    assert (len(agreeing), min(agreeing) >= 0.98) == (41, True)
    # The chorale opens on D major, and Berlioz's band on A minor.
    assert (first_chords["Bach-JS_Ein_feste_Burg"], first_chords["Berlioz_Symphony_Op25"]) == ("C#-D-F#-A", "C-E-A")


def test_mei_editions(reference_files, corpus, tmp_path):
    unpack(reference_files / "scores" / "mei-editions.tar.xz", tmp_path)
    corpus.ingest(tmp_path / "mei-editions")
    differing = corpus.query("select title from piece_stats group by 1 having count(distinct tokens) > 1 order by 1")
    # One was transcribed anew, and two have a bar of whole rests under 2/2 in one edition and 4/2 in the other.
    assert [title for (title,) in differing] == ["DC0203", "DC0212", "DC0303"]
    mozart = "select tokens, detail from piece_stats join piece_status using (piece_id) where title = '550-001'"
    assert list(corpus.query(mozart)) == [(597, None)]


def test_the_quartets_split_into_their_movements(open_scores, corpus):
    corpus.ingest(open_scores[0] / "StringQuartets", split_movements=True)
    counts = mapping(
        corpus, "select split_part(path, '/', 3) || ' ' || left(composer, 4), count(*) from pieces group by 1"
    )
    assert {name: count for name, count in counts.items() if count != 4} == {
        "String_Quartet,_Op._89 Amy ": 1,
        "Grosse_Fuge_in_B-flat_major,_Op.133 Ludw": 1,
        "String_Quartet_No.2,_Op.17_(Sz.67) Béla": 3,
        "String_Quartet_No.2,_H.115 Fran": 3,
        "String_Quartet_No.1,_Op.51_No.1 Joha": 3,  # nothing but a heading marks the finale
        "String_Quartet_No.6,_Op.18_No.6 Ludw": 5,  # the file numbers La Malinconia as a movement
        "String_Quartet_No.13_in_B♭_major,_Op.130 Ludw": 6,
    }
    notes = "select sum(pitched_notes) from pieces where location like '%/StringQuartets/%'"
    with Corpus(open_scores[1], read_only=True) as whole:
        assert corpus.rows(notes) == whole.rows(notes)


RECIPES = re.findall(
    r"`chromadb (ingest [^`]*)`", (Path(__file__).parents[3] / "docs" / "scores.md").read_text(encoding="utf-8")
)
MAIN_COMPOSERS = {
    "bach-370-chorales": "Johann Sebastian Bach",
    "beethoven-piano-sonatas": "Ludwig van Beethoven",
    "chopin-mazurkas": "Frédéric Chopin",
    "joplin": "Scott Joplin",
    "Jos": "Josquin des Prez",
    "Lieder": "Johannes Brahms",
    "StringQuartets": "Ludwig van Beethoven",
    "When-in-Rome": "Ludwig van Beethoven",
}
BY_COLLECTION = (
    "select collection, mode(composer), avg((birth + death is not null)::int) >= 0.85 from pieces join composers "
    "using (composer) group by 1"
)


def test_the_corpora_together_have_their_composers_and_dates(open_scores):
    with Corpus(open_scores[1], read_only=True) as corpus:
        assert mapping(corpus, BY_COLLECTION) == {name: (composer, True) for name, composer in MAIN_COMPOSERS.items()}


@pytest.mark.parametrize("name", MAIN_COMPOSERS)
def test_the_recipe_for_each_corpus(open_scores, tmp_path, monkeypatch, name):
    (recipe,) = (words for words in map(str.split, RECIPES) if words[1].split("/")[0] == name)
    monkeypatch.chdir(open_scores[0])
    run(*recipe, "--db", tmp_path / "x.duckdb")
    with Corpus(tmp_path / "x.duckdb", read_only=True) as corpus:
        assert mapping(corpus, BY_COLLECTION) == {name: (MAIN_COMPOSERS[name], True)}
        assert bool(corpus.rows("from group_stats where tag = 'gender'")) == ("--composers" in recipe)


def test_the_recipe_for_the_dcml(annotated_scores, tmp_path, monkeypatch):
    folder = annotated_scores[0]
    (recipe,) = (words for words in map(str.split, RECIPES) if words[1] == "corelli/MS3")
    shutil.copytree(folder / "scores/Arcangelo Corelli/corelli", tmp_path / "corelli/MS3")
    shutil.copy(folder / "tables/corelli.metadata.tsv", tmp_path / "corelli/metadata.tsv")
    monkeypatch.chdir(tmp_path)
    assert "applied 149 of 149 rows" in run(*recipe).stderr
    with Corpus(shutil.copy(annotated_scores[1], tmp_path)) as corpus:
        corpus.ingest(metadata=sorted((folder / "tables").iterdir()))
        found = mapping(corpus, "select path, composer, year, year_from from pieces")
    assert found == {
        f"{row['piece']}.mscx": (row["composer"], int(row["year"]), "metadata") for row in table(folder / "pieces.csv")
    }
