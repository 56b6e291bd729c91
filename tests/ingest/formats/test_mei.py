import pytest
import smf
from helpers import mapping
from scores import heard, mei, mei_bar, mei_movement, quarters, read

from chromadb_music.ingest import OverLimitError, RefusedError

bar = mei_bar
TIE = "<tie startid='#x' endid='#y'/>"
SPAN = "<tupletSpan num='3' numbase='2' startid='#x' endid='#y'/>"


@pytest.mark.parametrize(
    ("bars", "expected"),
    [
        ([bar("f4 c4"), bar("f4[accid='n'] f4"), bar("f2")], "F# C F F F# F#"),
        (
            [bar("c4[accid.ges='s'] c4"), bar("<note pname='d' oct='4' dur='4'><accid accid='f'/></note> d4")],
            "C# C C# C#",
        ),
        ([bar("e4 c4", "c4[accid='s'] g4")], "C#-E C#-G"),
        ([bar("c8[grace='acc' accid='s'] d4 c4"), bar("<graceGrp>a8</graceGrp> e2")], "D C# E E"),
        ([bar("c4 d4[accid='s' tie='i']"), bar("d4[tie='t'] d4")], "C D# D# D"),
        ([bar("c4 d4[accid='1qs' xml:id='x']", after=TIE), bar("d4[xml:id='y'] d4")], "C D# D# D"),
        ([bar("<tuplet num='3' numbase='2'><beam>c8 d8 e8</beam></tuplet> g4")], "C-D-E G"),
        ([bar("c8[xml:id='x'] d8 e8[xml:id='y'] g4", after=SPAN)], "C-D-E G"),
        ([bar("c8[tuplet='i1'] d8[tuplet='m1'] e8[tuplet='t1'] g4")], "C-D-E G"),
        ([bar("c2"), bar("<mRest/>"), bar("<multiRest num='2'/>"), bar("<space dur='4'/> d4")], "C C . . . . . . . D"),
        ([bar("g4", "<mRest/>"), bar("c2")], ". G C C"),
        (
            [bar("c4 d4"), bar("<mRpt/>"), bar("e4 <beatRpt/>"), bar("<mRpt2/>"), bar("<mSpace/>")],
            "C D C D E E C D E E",
        ),
        ([bar("<chord dur='4' xml:id='x'>c4 e4</chord><chord copyof='#x'/>")], "C-E C-E"),
        ([bar("<note copyof='#y'/><note xml:id='y' copyof='#x'/>"), bar("e4[xml:id='x'] g4[xml:id='']")], "E E E G"),
        ([bar("<fTrem>c2 e2</fTrem>"), bar("<bTrem>d2</bTrem>")], "C-E C-E D D"),
        ([bar("<app><rdg>c4</rdg><lem>d4</lem></app><choice><sic>e4</sic><corr>g4</corr></choice>")], "D G"),
        ([bar("<app><rdg>c4</rdg><rdg>d4</rdg></app><subst><del>e4</del><add>a4</add></subst>")], "C A"),
        ([bar("f2"), "<scoreDef key.sig='1f' meter.count='3'/>", bar("f4 b2")], "F# F# F A# A#"),
        ([bar("c4 <clef shape='perc'/> d4"), "<staffDef n='1' clef.shape='G' trans.semi='-2'/>", bar("d2")], "C . C C"),
    ],
)
def test_what_sounds(bars, expected):
    text = mei(mei_movement(*bars, score='keysig="1s"'))
    assert (quarters(text, "mei"), read(text, "mei").repairs) == (expected, [])


def test_ties_are_merged_in_both_spellings():
    bars = bar("c4[tie='i'] c4[tie='t']"), bar("d4[xml:id='x'] d4[xml:id='y']", after=TIE)
    assert heard(mei(mei_movement(*bars)), "mei") == [(60, 0, 2), (62, 2, 4)]


def test_an_ossia_is_silent_and_counted():
    other = "<oStaff><oLayer><note pname='e' oct='4' dur='2'/></oLayer></oStaff>"
    text = mei(
        mei_movement(bar("c2").replace("<staff", f"<ossia>{other}<staff").replace("</staff>", "</staff></ossia>"))
    )
    assert quarters(text, "mei") == "C C"
    assert read(text, "mei").repairs == ["left 1 of 2 written notes silent, as an ossia or other alternative"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_header_is_read_and_its_incipit_is_not(corpus, music, encoding):
    head = (
        "<fileDesc><titleStmt><title>Romanze<titlePart>a transcription</titlePart></title>"
        "<composer><persName>Clara Schumann</persName></composer></titleStmt></fileDesc>"
        f"<workList><work><incip>{mei_movement(bar('g2'))}</incip>"
        "<creation><date notbefore='1852' notafter='1854'/></creation></work></workList>"
    )
    text = mei(mei_movement(bar("c2")), mei_movement(bar("d2")), head=head)
    corpus.ingest(smf.write(music, {"a.mei": text.encode(encoding), "b.xml": text + " "}))
    assert set(
        mapping(corpus, "select path, format, composer, header_title, year, pitched_notes from pieces").values()
    ) == {("mei", "Clara Schumann", "Romanze", 1853, 2)}


@pytest.mark.parametrize(
    ("movement", "cause"),
    [
        (mei_movement("<staff><layer><note dur='brevis'/></layer></staff>"), "mensural notation"),
        (mei_movement(bar("c2"), staff="notationtype='mensural.white'"), "mensural notation"),
        (mei_movement("<staff><layer><syllable><neume/></syllable></layer></staff>"), "neumes"),
        ("", "no bars"),
    ],
)
def test_other_notations_are_refused(movement, cause):
    with pytest.raises(RefusedError, match=cause):
        read(mei(movement), "mei")


def test_a_small_file_cannot_unfold_without_end():
    copies = "".join(f"<beam xml:id='n{n + 1}'>" + f"<beam copyof='#n{n}'/>" * 30 + "</beam>" for n in range(9))
    for layer in (f"<beam xml:id='n0'>c4</beam>{copies}", "<multiRest num='999999999'/>"):
        with pytest.raises(OverLimitError):
            read(mei(mei_movement(bar(layer))), "mei")
