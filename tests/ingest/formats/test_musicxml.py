import pytest
from scores import doubts, heard, musicxml, note, of_parts, part, quarters, read

from chromadb_music.ingest.limits import OverLimitError

BACK = "<backup><duration>6</duration></backup>"
REST = '<note><rest measure="yes"/><duration>6</duration></note>'
CHORD = "<chord/>"


def attributes(text):
    return f"<attributes>{text}</attributes>"


def style(text):
    return attributes(f"<measure-style>{text}</measure-style>")


def transpose(semitones, staff=""):
    return attributes(f"<transpose{staff and f' number={staff!r}'}><chromatic>{semitones}</chromatic></transpose>")


def marked(text):
    return f"<notations>{text}</notations>"


def harmonic(role):
    return marked(f"<technical><harmonic><artificial/><{role}-pitch/></harmonic></technical>")


def tremolo(end):
    return marked(f'<ornaments><tremolo type="{end}">3</tremolo></ornaments>')


CASES = {
    "analysis": (['<harmony><function>V65</function><kind text="x">other</kind></harmony>' + note("C", 6)], "C C C"),
    "chord lengths": ([note("C", 2) + note("E", 6, CHORD) + note("D", 4)], "C-E D-E D-E"),
    "cue": ([note("C", 2, "<cue/>") + note("D", 4)], ". D D"),
    "invisible": ([note("C", 6).replace("<note>", '<note print-object="no">')], "C C C"),
    "not played": ([note("C", 2).replace("<note>", '<note dynamics="0.00">') + note("D", 4)], ". D D"),
    "slash": ([note("B", 2, after="<notehead>slash</notehead>") + note("D", 4)], ". D D"),
    "forward": ([note("C", 2) + "<forward><duration>4</duration></forward>", note("D", 2)], "C . . D"),
    "empty bar": ([note("C", 6), "", note("D", 2)], "C C C . . . D"),
    "harmonic": ([note("C", 6, after=harmonic("base")) + note("G", 6, CHORD, harmonic("touching"))], "G G G"),
    "diamond": ([note("C", 6) + note("F", 6, CHORD, "<notehead>diamond</notehead>")], "C C C"),
    "tremolo": (
        [note("C", 2, after=tremolo("start")) + note("G", 2, CHORD) + note("E", 2, after=tremolo("stop"))],
        "C-E-G C-E-G",
    ),
    "quarter tones": (
        [
            note("C", 2).replace("<oct", "<alter>0.5</alter><oct")
            + note("E", 2).replace("<oct", "<alter>-0.5</alter><oct")
        ],
        "C# E",
    ),
    "transposed from mid-bar": (
        [note("D", 2) + transpose(-2) + note("D", 4) + BACK + note("A", 2) + note("A", 4)],
        "D-A C-G C-G",
    ),
    "one staff transposed": (
        [transpose(-2, "2") + note("D", 6) + BACK + note("A", 6, after="<staff>2</staff>")],
        "D-G D-G D-G",
    ),
    "ossia": (
        [
            attributes('<staff-details number="2"><staff-type>ossia</staff-type></staff-details>')
            + note("D", 6)
            + BACK
            + note("A", 6, after="<staff>2</staff>")
        ],
        "D D D",
    ),
    "percussion clef on and off": (
        [
            attributes("<clef><sign>percussion</sign></clef>") + note("C", 6),
            attributes("<clef><sign>G</sign></clef>") + note("D", 2),
        ],
        ". . . D",
    ),
    "two-bar repeat": (
        [
            note("C", 6),
            note("D", 6),
            style('<measure-repeat type="start">2</measure-repeat>') + REST,
            REST,
            style('<measure-repeat type="stop"/>') + REST,
            note("E", 2),
        ],
        "C C C D D D C C C D D D . . . E",
    ),
    "repeat written out": (
        [note("C", 6), style('<measure-repeat type="start">1</measure-repeat>') + note("D", 6)],
        "C C C D D D",
    ),
    "new divisions": ([note("C", 6), attributes("<divisions>0.5</divisions>") + note("D", 1)], "C C C D D"),
}


@pytest.mark.parametrize(("bars", "expected"), CASES.values(), ids=CASES)
def test_what_sounds(bars, expected):
    assert quarters(musicxml(*bars), "musicxml") == expected
    assert doubts(musicxml(*bars), "musicxml") == []


@pytest.mark.parametrize("back", [768, 771])
def test_rounded_tuplets_do_not_build_up(back):
    ratio = (
        "<type>16th</type><time-modification><actual-notes>7</actual-notes><normal-notes>4</normal-notes>"
        "</time-modification>"
    )
    bar = (
        note("C", 37, after=ratio) * 7
        + note("D", 512)
        + f"<backup><duration>{back}</duration></backup>"
        + note("E", 256)
    )
    assert quarters(musicxml(bar, bar, divisions=256), "musicxml") == "C-E D D C-E D D"


def test_meters_that_add_up():
    for time, meter in (
        ("<beats>3+2</beats><beat-type>8</beat-type>", [5, 8]),
        ("<beats>2</beats><beat-type>4</beat-type><beats>3</beats><beat-type>8</beat-type>", [7, 8]),
    ):
        assert (
            read(musicxml(attributes(f"<time>{time}</time>") + note("C", 1)), "musicxml").signatures[1:, -1].tolist()
            == meter
        )


def test_the_others_wait_for_a_cadenza():
    text = of_parts(
        part(note("C", 6), note("C", 6) + note("D", 2) * 3, note("E", 2)),
        part(note("G", 6), note("G", 6), note("A", 2)),
    )
    assert quarters(text, "musicxml") == "C-G " * 6 + "D D D E-A"
    assert "in bar 1" in read(text, "musicxml").repairs[0]


def test_a_note_that_cannot_be_read_is_named_and_keeps_its_time():
    text = musicxml(note("C", 6), note("H", 2) + note("D", 4))
    assert (quarters(text, "musicxml"), read(text, "musicxml").repairs) == (
        "C C C . D D",
        ["did not understand a <note> in bar 1"],
    )


def titled(title, prologue='<?xml version="1.0"?>'):
    text = musicxml(note("C", 6), head=f"<movement-title>{title}</movement-title>")
    return prologue + text.removeprefix('<?xml version="1.0"?>')


@pytest.mark.parametrize(
    ("data", "title"),
    [
        *(
            (titled(title, f'<?xml version="1.0" encoding="{name}"?>').encode(name), title)
            for name, title in [
                ("Shift_JIS", "春"),
                ("GB2312", "春"),
                ("UTF-16", "春"),
                ("UTF-32", "春"),
                ("koi8-r", "Весна"),
                ("mac_roman", "Été"),
            ]
        ),
        (titled("Été", '<?xml version="1.0" encoding="UTF-16"?>').encode(), "Été"),
        (titled("Été", '\n<?xml version="1.0" encoding="nonsense"?>').encode(), "Été"),
        (titled("Caf\xe9").encode("latin-1"), "Café"),
        (titled("a\x01 & b&#1;"), "a & b"),
        (
            titled("Faur&eacute; &Scaron;", '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD" "partwise.dtd">'),
            "Fauré Š",
        ),
        (titled("&me;", '<!DOCTYPE score-partwise [<!ENTITY me "Own">]>'), "Own"),
        (titled("x").replace("<score-partwise", '<score-partwise xmlns="urn:example"'), "x"),
    ],
)
def test_a_title_never_costs_the_file(data, title):
    assert read(data, "musicxml").headers == [("movement-title", title)]
    assert heard(data, "musicxml") == [(60, 0, 3)]


def test_an_external_entity_is_never_loaded(tmp_path):
    (tmp_path / "other.txt").write_text("private")
    text = titled("&x;", f'<!DOCTYPE score-partwise [<!ENTITY x SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>')
    assert read(text, "musicxml").headers == [("movement-title", "&x;")]


@pytest.mark.slow
def test_entities_cannot_multiply():
    entities = "".join(f'<!ENTITY e{n} "{f"&e{n + 1};" * 300}">' for n in range(9))
    with pytest.raises(OverLimitError):
        read(titled("&e0;", f"<!DOCTYPE score-partwise [{entities}]>"), "musicxml")


@pytest.mark.parametrize("aside", ["", "<!-- <note> -->", f"<!-- {note('C', 2)} -->", "<?skip <note> ?>"])
def test_a_note_that_recurs_sounds_each_time(aside):
    unreadable = note("X", 2)
    score = musicxml(aside + note("C", 2) + unreadable + note("C", 2), unreadable + note("C", 4))
    assert heard(score, "musicxml") == [(60, 0, 1), (60, 2, 3), (60, 4, 6)]
