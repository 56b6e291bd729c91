import re

import pytest
import smf
from helpers import mapping
from scores import heard, mei, mei_bar, mei_movement, quarters, read

from chromadb_music.ingest import OverLimitError, RefusedError
from chromadb_music.ingest.formats.mei import document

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
    chain = "".join(f"<beam xml:id='n{n}' copyof='#n{n + 1}'/>" for n in range(30))
    for layer in (f"<beam xml:id='n0'>c4</beam>{copies}", chain, "<multiRest num='999999999'/>"):
        with pytest.raises(OverLimitError):
            read(mei(mei_movement(bar(layer))), "mei")


def test_an_original_is_searched_once_for_all_its_copies(monkeypatch):
    searched, select = [], document.select
    monkeypatch.setattr(document, "select", lambda within, path: searched.append(within.tag) or select(within, path))
    layer = "<beam xml:id='a'>c4</beam>" + "<beam copyof='#a'/>" * 3
    assert quarters(mei(mei_movement(bar(layer))), "mei") == "C C C C"
    assert searched.count("beam") == 1


def two_staves(upper, lower, after=""):
    second = re.search("<layer>.*</layer>", bar(lower))[0]
    return bar(upper, after=f"<staff n='2'>{second}</staff>{after}")


COPY = "<cpMark staff='2' tstamp='1' tstamp2='0m+2' {}/>"
COME_SOPRA = COPY.format("origin.tstamp='-1m+1'")
BY_BEATS = "<tupletSpan staff='1' num='3' numbase='2' tstamp='{}' tstamp2='{}'/>"


@pytest.mark.parametrize(
    ("bars", "expected"),
    [
        ([bar("<rest dur='4' xml:id='r'/> e4[xml:id='e']", "<rest sameas='#r'/><note sameas='#e'/>")], ". E"),
        ([bar("c1[dur.ges='2']"), bar("d4[dots.ges='1'] e8")], "C C D D-E"),
        ([bar("c4[dur.ges='1024p'] d4")], "C D"),
        ([two_staves("c4[accid='s' staff='2'] c4", "<rest dur='4'/> c4")], "C# C-C#"),
        ([bar("<note pname='c' oct='4' dur='4'><accid accid='s' func='edit'/></note> c4")], "C# C"),
        ([bar("f4[accid='f' accid.ges='n'] f4")], "F F"),
        ([bar("c4[accid='s'] <barLine/> c4")], "C# C"),
        ([bar("f4[pname.ges='e'] g4[pname.ges='f']")], "E F"),
        (["<scoreDef key.sig='mixed' key.sig.mixed='b4f c5s'/>", bar("b4 c4"), bar("f2")], "A# C# F F"),
        (["<scoreDef oct.default='3'/>", bar("<note pname='d' dur='2'/>")], "D D"),
        ([bar("<chord>c2 e4</chord>"), bar("<chord dur='4' dots='1'>c4 e4[dots='0']</chord> g8")], "C-E C C-E C-G"),
        ([bar("d4 c4[accid='s']", after="<tie staff='1' tstamp='2' tstamp2='1m+1'/>"), bar("c4 c4")], "D C# C# C"),
        ([bar("g4 c8 d8 e8", after=BY_BEATS.format(2, "0m+2.667"))], "G C-D-E"),
        ([bar("g4 c4 d8", after=BY_BEATS.format(2, "1m+1.667")), bar("e4 a8 b4")], "G C-D E-A B"),
        ([bar("g4 c4[xml:id='x'] d8", after=SPAN), bar("e4 a8[xml:id='y'] b4")], "G C-D E-A B"),
        ([bar("c4 d4"), bar("<beatRpt/> e4")], "C D D E"),
        ([bar("e2", "c4 d4"), bar("g2", "<mRpt/>")], "C-E D-E C-G D-G"),
        ([two_staves("c2", "e4 g4"), two_staves("d2", "<mSpace/>", COME_SOPRA)], "C-E C-G D-E D-G"),
        (["<staffDef n='1'><layerDef n='2' trans.semi='-2'/></staffDef>", bar("e2", "d2")], "C-E C-E"),
        (["<staffDef n='2' xml:id='s' trans.semi='-2'/>", bar("d2").replace('n="1"', "def='#s'")], "C C"),
        # The clarinet keeps two sharps more than the score.
        (["<staffDef n='1' keysig='3s' trans.semi='-2'/><scoreDef keysig='1f'/>", bar("f4 b4")], "E A"),
    ],
)  # fmt: skip
def test_what_editions_write(bars, expected):
    test_what_sounds(bars, expected)


def test_voices_that_share_notes_both_play_them():
    text = (
        bar("c2[xml:id='c']", "")
        .replace("<layer></layer>", "<layer sameas='#l'/>")
        .replace("<layer>", "<layer xml:id='l'>")
    )
    assert heard(mei(mei_movement(text)), "mei") == [(60, 0, 2)] * 2
    doubled = two_staves("c4 d4", "<mSpace/>", COPY.format("origin.staff='1' dis='8' dis.place='below'"))
    assert [pitch for pitch, *_ in heard(mei(mei_movement(doubled)), "mei")] == [48, 50, 60, 62]


def test_a_hidden_sign_keeps_the_meter():
    hidden = "<scoreDef meter.count='3' meter.unit='1'><meterSig rend='invis'/></scoreDef>"
    assert read(mei(mei_movement(bar("c2"), hidden, bar("c1 d1 e1"))), "mei").signatures[1:].T.tolist() == [
        [2, 4],
        [3, 1],
    ]


def test_a_movement_that_defines_its_staves_starts_afresh():
    horn = mei_movement(bar("f2"), score="keysig='1s'", staff="trans.semi='-7'")
    bare = f"<mdiv><score><section>{bar('f2')}</section></score></mdiv>"
    assert quarters(mei(horn, bare, mei_movement(bar("f2"))), "mei") == "B B B B F F"


@pytest.mark.parametrize(("version", "sounding"), [("3.0.0", "C C"), ("5.0", "")])
def test_channels_count_from_1_before_mei_4(version, sounding):
    text = mei(mei_movement("<staffDef n='1'><instrDef midi.channel='9'/></staffDef>", bar("c2")))
    assert quarters(text.replace("<mei ", f"<mei meiversion='{version}' "), "mei") == sounding


@pytest.mark.parametrize(
    ("inside", "named"),
    [
        (bar("c2 <gap/>"), "<gap>"),
        (bar("<proport num='3'/> c2"), "<proport>"),
        (bar("c2", after="<bend/>"), "<bend>"),
        (bar("c2 <newInMei9/>"), "<newInMei9>"),
        (bar("c2 <accid accid='s'/>"), "<accid>"),
        (bar("c2", "<note sameas='#lost'/>"), "sameas"),
        (bar("c2", after="<cpMark staff='1' origin.startid='#x'/>"), "<cpMark>"),
        ("<staffDef n='1' trans.diat='-1'/>" + bar("c2"), "trans.diat"),
        ("<staffDef n='1' num.default='3'/>" + bar("c2"), "num.default"),
        ("<scoreDef keysig='x'/>" + bar("c2"), "keysig"),
    ],
)
def test_what_is_not_followed_is_named(inside, named):
    assert named in "; ".join(read(mei(mei_movement(inside)), "mei").repairs)


@pytest.mark.parametrize(
    ("layer", "cause"),
    [("c4" + "<beatRpt/>" * 20_000, "signs"), ("<tuplet>" * 1500 + " c4" + "</tuplet>" * 1500, "nested")],
    ids=["run", "nest"],
)
def test_absurd_bars_are_refused(layer, cause):
    with pytest.raises(OverLimitError, match=cause):
        read(mei(mei_movement(bar(layer))), "mei")


def test_the_composer_in_each_way_of_stating_one(corpus, music):
    credits = {
        "<composer/><respStmt><resp>Edited by</resp><name>Ann Onne</name><resp>Composed by:</resp><name>{}</name></respStmt>": "Claudio Monteverdi",  # noqa: E501
        "<respStmt><resp codedval='cmp'/><persName>{}</persName></respStmt>": "Franz Schubert",
        "<respStmt><persName role='arr cmp'>{}</persName></respStmt>": "Johannes Brahms",
        "<composer>Wolfgang Amadé Mozart</composer>": "Wolfgang Amadeus Mozart",
    }
    heads = [f"<fileDesc><titleStmt>{credit.format(name)}</titleStmt></fileDesc>" for credit, name in credits.items()]
    corpus.ingest(
        smf.write(music, {f"mei/{n}.mei": mei(mei_movement(bar("c2")), head=head) for n, head in enumerate(heads)})
    )
    assert [name for (name,) in corpus.query("select composer from pieces order by path")] == [*credits.values()]


def test_a_horn_without_a_signature_stays_without():
    bars = [f'<scoreDef keysig="{signature}"/>{mei_bar("f4 b4")}' for signature in ("1f", "0", "2s")]
    horn = mei_movement(*bars, score='keysig="3f"', staff='keysig="0" trans.semi="-9"')
    assert quarters(mei(horn), "mei") == "G# D G# D G# D"
