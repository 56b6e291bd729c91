import pytest
import smf
from helpers import codewords, mapping, statuses, zipped
from scores import chord, heard, kern, measure, musescore, musicxml, note, of_parts, part, read

from chromadb_music.ingest.limits import OverLimitError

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
    both = of_parts(part(note("E", 8), note("F", 6)), part(note("C", 6), note("D", 6)))
    assert heard(both, "musicxml") == [(60, 0, 3), (62, 3, 6), (64, 0, 4), (65, 3, 6)]
    assert read(both, "musicxml").repairs == ["the parts disagree about the length, and were lined up again, in bar 0"]


def test_timewise_musicxml():
    timewise = musicxml(note("C", 6)).replace("partwise", "timewise")
    timewise = timewise.replace('<part id="P0"><measure number="0">', '<measure number="0"><part id="P0">')
    assert heard(timewise.replace("</measure></part>", "</part></measure>"), "musicxml") == [(60, 0, 3)]


@pytest.mark.slow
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


MSCX = musescore(measure(chord("half", 60, 64), meter=(2, 4)), head='<metaTag name="workTitle">Air</metaTag>')


def test_bars_and_headers_are_stored(corpus, music):
    titled = musicxml(
        note("G", 2), note("C", 4), note("D", 2), note("E", 6), head="<work><work-title>É</work-title></work>"
    )
    corpus.ingest(
        smf.write(
            music, {"a.xml": titled, "b.krn": "!!!COM: Dvo&rcaron;&aacute;k\n" + KERN, "c.abc": ABC, "d.mscx": MSCX}
        )
    )
    rows = "select path, list([{}] order by ordinal) from {} join pieces using (piece_id) group by 1"
    upbeat = [[0, 0, 0], [1, 3, 3], [2, 6, 6]]
    assert mapping(corpus, rows.format("number::int, start_tick // ppq, downbeat_tick // ppq", "bars")) == {
        "a.xml": [[0, 0, 0], [1, 3, 3], [2, 5, 3], [3, 6, 6]],
        "b.krn": upbeat,
        "c.abc": upbeat,
        "d.mscx": [[1, 0, 0]],
    }
    assert mapping(corpus, rows.format("name, value", "piece_headers")) == {
        "a.xml": [["work-title", "É"]],
        "b.krn": [["COM", "Dvo&rcaron;&aacute;k"]],
        "c.abc": [["X", "1"], ["T", "Tune"], ["M", "3/4"], ["L", "1/8"], ["K", "C"]],
        "d.mscx": [["workTitle", "Air"]],
    }


def test_a_musescore_file_beside_its_export_counts_once(corpus, music):
    files = {"a.mscx": MSCX, "a.musicxml": XML, "b.mscx": MSCX + " ", "b.musicxml": "<broken", "c/a.mscx": MSCX + "  "}
    files |= {"c/a.mscz": zipped({"a.mscx": MSCX}), "c/.a.mscz,": zipped({"a.mscx": MSCX})}
    corpus.ingest(smf.write(music, files))
    assert statuses(corpus) == {
        "a.mscx": "duplicate",
        "c/a.mscz": "duplicate",
        "b.musicxml": "unreadable",
    } | dict.fromkeys(("a.musicxml", "b.mscx", "c/a.mscx"), "analysed")
    assert mapping(corpus, "select path, detail from piece_status")["a.mscx"] == "the MuseScore file of a.musicxml"


def test_other_formats_are_counted_by_name(corpus, music):
    files = {"a.sib": "x", "b.SIB": "x", "e.zip": zipped({"f.musx": "x"})}
    summary = corpus.ingest(smf.write(music, files | {"old.mscx": MSCX.replace("3.02", "2.06")}))
    for words in ("2 Sibelius files. To use them, export", "1 Finale file", "1 file of MuseScore 2"):
        assert words in " ".join(summary.notices)
    assert (summary.other_files, summary.statuses) == (3, {"unreadable": 1})


@pytest.mark.parametrize(
    ("text", "score_format"),
    [
        ("X:1\nM:4/4\nK:C\nC8|Z999999999|C8|", "abc"),
        (kern("**kern", "*M4/4", "1%999999c", "=2", "1c", "*-"), "kern"),
        (musicxml(note("C", 10**12), note("C", 1)), "musicxml"),
        (musescore(measure(chord("half", 60), meter=(2, 4), length="9999999/1") * 2), "musescore"),
        (
            musicxml(
                note("C", 6) + note("D", 6, "<chord/>") * 3000,
                '<attributes><measure-style><measure-repeat type="start"/></measure-style></attributes>',
                *[""] * 3000,
            ),
            "musicxml",
        ),
    ],
    ids=["rests", "kern", "duration", "bar", "repeats"],
)
def test_a_small_file_cannot_unfold_without_end(text, score_format):
    with pytest.raises(OverLimitError):
        read(text, score_format)


@pytest.mark.parametrize("beats", [4444, 444_444_444])
def test_a_mistyped_meter_is_pointed_out(corpus, music, beats):
    corpus.ingest(smf.write(music, {"x.xml": musicxml(note("C", 6), note("D", 6)).replace(">3<", f">{beats}<")}))
    assert codewords(corpus) == {"x.xml": [2048] * 3 + [512] * 3}
    assert "no bar comes near filling the meter" in corpus.rows("from piece_status")[0]["detail"]
