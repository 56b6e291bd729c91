import pytest
import smf
from helpers import codewords, mapping, one_line, run, statuses, zipped

from chromadb_music.ingest.formats.musicxml.reader import read_score


def heard(text, score_format):
    """(pitch, start, end) in quarter notes."""
    music = read_score(text.encode(), score_format)
    return sorted(
        (pitch, start / music.ppq, end / music.ppq) for pitch, start, end in music.notes[[2, 4, 5]].T.tolist()
    )


def note(step, halves, before="", after=""):
    duration = f"<duration>{halves}</duration>" if halves else ""
    return f"<note>{before}<pitch><step>{step}</step><octave>4</octave></pitch>{duration}{after}</note>"


def musicxml(*bars, attributes=""):
    opening = (
        "<attributes><divisions>2</divisions><time><beats>3</beats><beat-type>4</beat-type>"
        f"</time>{attributes}</attributes>"
    )
    measures = "".join(f'<measure number="{n}">{"" if n else opening}{bar}</measure>' for n, bar in enumerate(bars))
    parts = '<part-list><score-part id="P"><part-name>P</part-name></score-part></part-list>'
    return f'<?xml version="1.0"?><score-partwise>{parts}<part id="P">{measures}</part></score-partwise>'


# An eighth-note pickup, a grace note, a chord symbol, a tie over the barline and a repeat sign.
XML = musicxml(
    note("G", 1),
    "<harmony><root><root-step>B</root-step></root><kind>major</kind></harmony>"
    + note("D", 0, "<grace/>", "<type>eighth</type>")
    + note("C", 4)
    + note("E", 2, after='<tie type="start"/>'),
    note("E", 2, after='<tie type="stop"/>')
    + note("F", 4)
    + '<barline location="right"><repeat direction="backward"/></barline>',
)
KERN = "**kern\n*M3/4\n8g\n=1\n8dq\n2c\n[4e\n=2\n4e]\n2f\n=:|!\n*-\n"
ABC = 'X:1\nT:Tune\nM:3/4\nL:1/8\nK:C\nG | "B"{D}C4 E2- | E2 F4 :|\n'
TUNE = [(60, 3, 5), (64, 5, 7), (65, 7, 9), (67, 2.5, 3)]


@pytest.mark.parametrize(
    ("text", "score_format"), [(XML, "musicxml"), (KERN, "kern"), (ABC, "abc")], ids=["xml", "kern", "abc"]
)
def test_one_tune_in_three_formats(text, score_format):
    assert heard(text, score_format) == TUNE
    assert heard("\ufeff" + text.replace("\n", "\r\n"), score_format) == TUNE


def test_a_transposing_instrument_sounds_at_concert_pitch():
    clarinet = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
    assert heard(musicxml(note("D", 6), attributes=clarinet), "musicxml") == [(60, 0, 3)]
    assert heard("**kern\n*ITrd1c2\n*M3/4\n=1\n2.c\n==\n*-\n", "kern") == [(60, 0, 3)]  # kern is written as it sounds


def test_an_octave_line_is_not_applied_twice():
    line = '<direction><direction-type><octave-shift type="{}" size="8"/></direction-type></direction>'
    assert heard(musicxml(line.format("down") + note("C", 6) + line.format("stop")), "musicxml") == [(60, 0, 3)]


def test_only_the_tied_note_of_a_chord_is_merged():
    first = note("C", 6, after='<tie type="start"/>') + note("E", 6, "<chord/>")
    second = note("C", 6, after='<tie type="stop"/>') + note("E", 6, "<chord/>")
    assert heard(musicxml(first, second), "musicxml") == [(60, 0, 6), (64, 0, 3), (64, 3, 6)]


def test_an_overfull_bar_does_not_set_the_parts_adrift():
    upper, lower = musicxml(note("E", 8), note("F", 6)), musicxml(note("C", 6), note("D", 6))
    second = lower[lower.index("<part id") : lower.index("</score-partwise>")].replace('"P"', '"Q"')
    both = upper.replace("</part-list>", '<score-part id="Q"/></part-list>').replace("</part>", "</part>" + second)
    assert heard(both, "musicxml") == [(60, 0, 3), (62, 3, 6), (64, 0, 4), (65, 3, 6)]
    assert read_score(both.encode(), "musicxml").repairs == ["lined up the parts in 1 bar of unequal length"]


def test_timewise_musicxml():
    timewise = musicxml(note("C", 6)).replace("partwise", "timewise")
    timewise = timewise.replace('<part id="P"><measure number="0">', '<measure number="0"><part id="P">')
    assert heard(timewise.replace("</measure></part>", "</part></measure>"), "musicxml") == [(60, 0, 3)]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            "K:C\n^F F G =F | F4 | F4 |]",
            [(66, 0, 1), (66, 1, 2), (67, 2, 3), (65, 3, 4), (65, 4, 8), (65, 8, 12)],
        ),
        ("K:D\nF4 | c4 |]", [(66, 0, 4), (73, 4, 8)]),
        ("K:D\nF2 c2", [(66, 0, 2), (73, 2, 4)]),
        ("K:C\nG | C4 |]", [(67, 3, 4), (60, 4, 8)]),
        ("K:C\n^F4- | F2 F2 | C4 |]", [(66, 0, 6), (65, 6, 8), (60, 8, 12)]),
        ("K:C\n[CE]4- | [CE]4 | D4 |]", [(60, 0, 8), (64, 0, 8), (62, 8, 12)]),
        (
            "K:G\n[DF]4 | [^CE]2 C2 | D4 |]",
            [(62, 0, 4), (66, 0, 4), (61, 4, 6), (64, 4, 6), (61, 6, 8), (62, 8, 12)],
        ),
        ("K:C\nV:1\nE4 | F4 |]\nV:2\nC4 | D4 |]", [(64, 0, 4), (65, 4, 8), (60, 0, 4), (62, 4, 8)]),
        (
            "K:C\nV:1\nE4 |\nV:2\nC4 |\nV:1\nF4 |]\nV:2\nD4 |]",
            [(64, 0, 4), (65, 4, 8), (60, 0, 4), (62, 4, 8)],
        ),
        (
            "V:S\nV:A\nK:C\n[V:S] E4 |\n[V:A] C4 |\n[V:S] F4 |]\n[V:A] D4 |]",
            [(64, 0, 4), (65, 4, 8), (60, 0, 4), (62, 4, 8)],
        ),
        ("K:C\nF4 | F4 |\nK:G\nF4 | [K:C] F4 |]", [(65, 0, 4), (65, 4, 8), (66, 8, 12), (65, 12, 16)]),
        (
            "K:Ador\nz F !trill!c2 & E4 | Z | _B b2 z",
            [(66, 1, 2), (72, 2, 4), (64, 0, 4), (70, 8, 9), (82, 9, 11)],
        ),
        ("K:C transpose=-2\nD4 | [L:1/8] D8 |]\nw: a bad face\n\nA fine dance.", [(60, 0, 4), (60, 4, 8)]),
        ("K:C\n|: C4 |1 D4 :|2 E4 |]", [(60, 0, 4), (62, 4, 8), (64, 8, 12)]),
        (
            "K:C\n(3CDE F2 | G>A B2 | C4 |]",
            [
                (60, 0, 2 / 3),
                (62, 2 / 3, 4 / 3),
                (64, 4 / 3, 2),
                (65, 2, 4),
                (67, 4, 5.5),
                (69, 5.5, 6),
                (71, 6, 8),
                (60, 8, 12),
            ],
        ),
    ],
)
def test_abc_rules(body, expected):
    assert heard(f"X:1\nM:4/4\nL:1/4\n{body}\n", "abc") == sorted(expected)


def test_scores_go_into_the_same_tables(corpus, music):
    container = '<container><rootfiles><rootfile full-path="s.xml"/></rootfiles></container>'
    files = {
        "a.musicxml": XML,
        "b.xml": XML.encode("utf-16"),
        "c.MXL": zipped({"META-INF/container.xml": container, "s.xml": XML}),
        "d.krn": KERN,
        "book.abc": f"{ABC}\n{ABC.replace('X:1', 'X:2')}",
        "free.abc": "X:1\nM:none\nL:1/4\nK:C\nC D | E F | G A |]\n",
        "bad.musicxml": "<score-partwise><oops",
        "bad.krn": "hello",
        "bad.abc": "hello",
    }
    corpus.ingest(smf.write(music, files))
    good = ["a.musicxml", "b.xml", "c.MXL", "d.krn", "book.abc#1", "book.abc#2"]
    assert codewords(corpus) == dict.fromkeys(good, [16, 2048, 2048, 128, 128, 64, 64])  # noqa: RUF024
    assert {path: status for path, status in statuses(corpus).items() if path not in good} == {
        "free.abc": "no_time_signature"
    } | dict.fromkeys(["bad.musicxml", "bad.krn", "bad.abc"], "unreadable")
    corpus.ingest(smf.write(music, {"book.abc": ABC}))
    assert [path for path in statuses(corpus) if "book" in path] == ["book.abc"]


def test_without_the_extra_a_score_waits_for_it(corpus, music, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("chromadb_music.ingest.reading.readers._has_score_extra", lambda: False)
        corpus.ingest(smf.write(music, {"x.krn": KERN}))
    status, detail = mapping(corpus, "select path, status, detail from piece_status")["x.krn"]
    assert (status, 'pip install "chromadb-music[music21]"' in detail) == ("unreadable", True)
    assert corpus.ingest(music).statuses == {"analysed": 1}


def test_demo(tmp_path, sample_copy):
    output = one_line(run("demo", "--db", tmp_path / "demo.duckdb").stdout)
    assert all(word in output for word in ("Ciconia", "Webern", "Clara Schumann", "music21", "sample is small"))
    check = "select count(distinct composer) > 20 and bool_and(status = 'analysed') as fine from piece_status"
    assert run("query", check, "--format", "csv", "--db", tmp_path / "demo.duckdb").stdout == "fine\ntrue\n"
    assert "already holds other music" in run("demo", "--db", sample_copy, code=1).stderr
