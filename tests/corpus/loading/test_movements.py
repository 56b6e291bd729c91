import pytest
import smf
from helpers import codewords, mapping, one_line, run, statuses
from scores import chord, kern, measure, mei, mei_bar, mei_movement, musescore, note, of_parts

C, D, E, G = 2048, 512, 128, 16
FINAL = "<barline><bar-style>light-heavy</bar-style></barline>"
BREAK = "<LayoutBreak><subtype>section</subtype></LayoutBreak>"


def xml_bar(number, notes, heading="", closing=""):
    opening = "<attributes><divisions>1</divisions><time><beats>2</beats><beat-type>4</beat-type></time></attributes>"
    words = f"<direction><direction-type><words>{heading}</words></direction-type></direction>"
    return f'<measure number="{number}">{opening}{words}{notes}{closing}</measure>'


def frame(heading):
    return f"<VBox><Text><text>{heading}</text></Text></VBox>"


# Each has a bar of C; then a pickup G and a bar of D, with a trio of E.
WORKS = {
    "x.musicxml": of_parts(
        xml_bar(1, note("C", 2), "Allegro", FINAL)
        + xml_bar(0, note("G", 1), "II. Menuetto")
        + xml_bar(1, note("D", 2), "", FINAL)
        + xml_bar(1, note("E", 2), "Trio")
    ),
    "x.mscx": musescore(
        measure(chord("half", 60), meter=(2, 4), before=BREAK)
        + frame("II. Menuetto")
        + measure(chord("quarter", 67), length="1/4")
        + measure(chord("half", 62), before=BREAK)
        + frame("Trio")
        + measure(chord("half", 64))
    ),
    "x.mei": mei(
        mei_movement(mei_bar("c2")),
        mei_movement(mei_bar("g4"), mei_bar("d2"), label="II. Menuetto"),
        mei_movement(mei_bar("e2"), label="Trio"),
    ),
    "x.krn": kern(
        *["**kern", "*M2/4", "2c", "*-", "!!!OMD: II. Menuetto", "**kern", "*M2/4", "4g", "=1", "2d", "*-"],
        *["!!!OMD: Trio", "**kern", "*M2/4", "2e", "*-"],
    ),
}


@pytest.mark.parametrize("name", WORKS)
@pytest.mark.slow
def test_each_movement_becomes_a_piece_and_can_be_joined_again(corpus, music, name):
    smf.write(music, {name: WORKS[name]})
    corpus.ingest(music)
    whole = codewords(corpus)
    assert list(whole) == [name]
    corpus.ingest(music, split_movements=True)
    assert codewords(corpus) == {f"{name}#1": [C, C], f"{name}#2": [G, D, D, E, E]}
    assert list(
        corpus.query(
            "select min(frame), max(header_title) from codewords join pieces using (piece_id) where movement = 2"
        )
    ) == [(1, "II. Menuetto")]
    tags = (
        "select path, list(value order by tag) from piece_tags join pieces using (piece_id) "
        "where tag in ('work', 'movement') group by 1"
    )
    assert mapping(corpus, tags) == {f"{name}#1": ["1", "x"], f"{name}#2": ["2", "x"]}
    ids = mapping(corpus, "select path, piece_id from pieces")
    assert (corpus.ingest(music).unchanged, corpus.ingest(music, reread=True).reread) == (2, 2)
    assert mapping(corpus, "select path, piece_id from pieces") == ids
    corpus.ingest(music, split_movements=False)
    assert codewords(corpus) == whole
    assert len(corpus.rows("from notes")) == 4


def test_copies_count_once_and_a_files_key_is_its_first_movements(corpus, music, tmp_path):
    smf.write(music, {name: WORKS[name] for name in ("x.musicxml", "x.mscx")} | {"y.musicxml": WORKS["x.musicxml"]})
    table = smf.write(tmp_path, {"t.csv": "path,key,title\nx.musicxml,F minor,Quartet\n"}) / "t.csv"
    corpus.ingest(music, split_movements=True, metadata=table)
    assert [path for path, status in sorted(statuses(corpus).items()) if status == "analysed"] == [
        "x.musicxml#1",
        "x.musicxml#2",
    ]
    assert mapping(corpus, "select title, key_from from piece_keys join pieces using (piece_id)") == {
        "Quartet#1": "metadata",
        "Quartet#2": "found",
    }


@pytest.mark.slow
def test_the_advice_to_split_works(music, tmp_path):
    database = tmp_path / "x.duckdb"
    said = one_line(run("ingest", smf.write(music, {"x.mei": WORKS["x.mei"]}), "--db", database).stderr)
    assert "1 file seems to hold several movements" in said
    assert f"chromadb ingest {music} --split-movements --db {database}" in said
    again = run("ingest", music, "--split-movements", "--db", database)
    assert "2 analysed" in again.stdout
    assert "several movements" not in one_line(again.stderr)


@pytest.mark.slow
def test_the_metadata_may_name_the_bars_at_which_movements_start(corpus, music):
    def give(bars, *paths, **options):
        smf.write(music, {"m.csv": f"path,movement_bars\nx.krn,{bars}\n"})
        return corpus.ingest(*paths, metadata=music / "m.csv", **options).notices

    smf.write(music, {"x.krn": kern("**kern", "*M1/4", "=1", "4c", "=2", "4d", "=3", "4e", "=4", "4g", "*-")})
    give('"1, 3"', music)
    assert codewords(corpus) == {"x.krn#1": [C, D], "x.krn#2": [E, G]}
    assert corpus.ingest(music).reread == 0
    give("2 4")
    assert codewords(corpus) == {"x.krn#1": [C], "x.krn#2": [D, E], "x.krn#3": [G]}
    corpus.ingest(music.rename(music.with_name("moved")))
    assert len(codewords(corpus)) == 3
    corpus.ingest(music.with_name("moved").rename(music))
    assert "x.krn was not split at its movement_bars: no bar 9 follows in it." in give("9")
    give("3", music, split_movements=False)
    assert codewords(corpus) == {"x.krn": [C, D, E, G]}


@pytest.mark.slow
def test_show_suggests_where_movements_start(music):
    bars = [line for n in range(1, 451) for line in (f"={n}", *["*M2/4"] * (n == 201), "2c" if n > 200 else "4c")]
    smf.write(music, {"x.krn": kern("**kern", "*M1/4", *bars, "*-")})
    assert "stated anew at 201 (2/4)." in one_line(run("show", music / "x.krn", "--db", music / "none").stdout)
