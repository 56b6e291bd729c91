"""Each reader keeps a note's staff, voice and spelling."""

import random
from collections import Counter

import pytest
from helpers import unpack
from scores import chord, kern, measure, mei, mei_bar, mei_movement, musescore, note, of_parts, part, read

from chromadb_music.harmony import name_of


def written(text, score_format):
    """Staff, voice and name."""
    music = read(text, score_format)
    return sorted(f"{staff}.{voice} {name_of(fifths)}" for staff, voice, fifths in music.written.T.tolist())


def test_musicxml():
    g_sharp = note("G", 6).replace("</step>", "</step><alter>1</alter>")
    clarinet = part(g_sharp, attributes="<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>")
    left_hand = note("C", 6, after="<voice>5</voice><staff>2</staff>")
    piano = part(f"{g_sharp}<backup><duration>6</duration></backup>{left_hand}", attributes="<staves>3</staves>")
    assert written(of_parts(piano, clarinet), "musicxml") == ["1.1 G#", "2.5 C", "4.1 F#"]


def test_musescore_and_a_tie_keeps_the_first_spelling():
    def spelled(pitch, tpc, tie=""):
        return chord("half", pitch, on_note=f"<tpc>{tpc}</tpc>" + f'<Spanner type="Tie"><{tie}/></Spanner>' * bool(tie))

    upper = measure(spelled(68, 22, "next") + spelled(68, 10, "prev"), spelled(61, 9), meter=(4, 4))
    assert written(musescore(upper, measure(spelled(48, 26))), "musescore") == ["1.1 G#", "1.2 Db", "2.1 B#"]


def test_kern():
    lines = ["**kern|**kern|**kern", "*staff2|*staff2|*staff1", "*|*|*^", "4C-|4E|4g#|4a--", "*-|*-|*-|*-"]
    assert written(kern(*lines), "kern") == ["1.1 G#", "1.2 Abb", "2.1 Cb", "2.2 E"]


def test_abc():
    tune = "X:1\nL:1/4\nM:1/4\n%%score (S A) B\nK:Eb\nV:S\nA|\nV:A\n^F|\nV:B transpose=-2\nC & =E|\n"
    assert written(tune, "abc") == ["1.1 Ab", "1.2 F#", "2.1 Bb", "2.2 D"]


def test_mei():
    score = mei(
        mei_movement(mei_bar("f2", "a2[accid='f']"), score='key.sig="1s"', staff='trans.semi="-3" trans.diat="-2"')
    )
    assert written(score, "mei") == ["1.1 D#", "1.2 F"]


def share_with_music21(files, score_format):
    """Of all the notes that either reader has, those that both give the same name and staff."""
    from music21 import converter

    same = total = 0
    for file in files:
        music, parts = read(file.read_bytes(), score_format), converter.parse(file, storePickle=False).parts
        ours = Counter(zip(music.written[0].tolist(), map(name_of, music.written[2].tolist()), strict=True))
        theirs = Counter(
            (staff, head.name.replace("-", "b"))
            for staff, own in enumerate(parts, 1)
            for one in own.recurse().notes
            for head in getattr(one, "notes", [one])
            if one.quarterLength and (not head.tie or head.tie.type == "start")
        )
        same, total = same + (ours & theirs).total(), total + (ours | theirs).total()
    return same / total


@pytest.mark.slow
@pytest.mark.parametrize(("pattern", "score_format"), [("chor*.krn", "kern"), ("lc*.mxl", "musicxml")])
def test_music21_has_the_same_spellings_on_the_same_staves(open_scores, pattern, score_format):
    files = random.Random(0).sample(sorted(open_scores[0].rglob(pattern)), 6)
    assert share_with_music21(files, score_format) > 0.985


@pytest.mark.slow
def test_music21_spells_mei_alike_where_every_accidental_is_encoded(reference_files, tmp_path):
    """music21 does not apply MEI's key signatures."""
    unpack(reference_files / "scores" / "mei.tar.xz", tmp_path)
    assert share_with_music21(tmp_path.glob("mei/MEI_5.1/**/Brahms*.mei"), "mei") > 0.985


@pytest.mark.slow
def test_music21_spells_abc_alike(tmp_path):
    from music21 import corpus

    for tune in random.Random(0).sample(sorted(corpus.getComposer("ryansMammoth")), 20):
        # Without a version, music21 lets an accidental hold for one note only.
        (tmp_path / tune.name).write_bytes(b"%abc-2.1\n" + tune.read_bytes())
    assert share_with_music21(tmp_path.iterdir(), "abc") > 0.985
