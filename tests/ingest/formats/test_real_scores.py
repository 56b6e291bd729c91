"""The readers against independent ones, on public corpora that are not part of the repository."""

import csv

from helpers import mapping, statuses

from chromadb_music.corpus import Corpus


def table(file):
    csv.field_size_limit(10**7)
    with file.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_score_cases(corpus, reference_files):
    cases = table(reference_files / "score-cases" / "expected.csv")
    corpus.ingest(reference_files / "score-cases")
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
        "piece_stats.piece_id = coalesce(duplicate_of, status.piece_id)"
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
