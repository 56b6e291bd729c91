import pytest
import smf
from helpers import codewords
from scores import heard, quarters, read


def tune(body):
    return f"X:1\nM:4/4\nL:1/4\nK:C\n{body}\n"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("(10:2:10CCCCCDDDDD E2|", "C D E E"),
        ("(12CCCCCCDDDDDD E2|", "C D E E"),
        ("c4|d4|\n&& E4|F4|\nG|", "C-E C-E C-E C-E D-F D-F D-F D-F G"),
        ("G4|c2 d2 &\\\nE4 & C2 B,2|A|", "G G G G C-E C-E D-E-B D-E-B A"),
        ("C2 (& D2|E2 & F2|G2 &) A2|", "C C D-F D-F E-G E-G A A"),
        ('"^Fr\\"ohlich"CE"G7"GB|', "C E G B"),
        ("[CE\\\nG]2 D2|", "C-E-G C-E-G D D"),
        ("C\nw: la \\\n bad face\n+: cage\nD", "C D"),
        ("K:D \\\n ^g\nFG", "F# G#"),
        ("[K:clef=perc]BB[K:clef=treble]CD|", ". . C D"),
        ("V:perc\nCD\nV:2 perc\nBB\nV:3\n%%MIDI channel 10\nAA", "C D"),
        ("+CEG+ +trill+D +ff++FA+2|", "C-E-G D F-A F-A"),
        ("^/F _3/2B _/E ^3/2C|", "F# A# E D"),
        ("[K:C#]B[K:Ebm]C[K:F#mix]E[K:Glyd]C|", "C B E C#"),
    ],
)
def test_what_sounds(body, expected):
    assert (quarters(tune(body), "abc"), read(tune(body), "abc").repairs) == (expected, [])


def test_voices_that_disagree_start_the_next_bar_together():
    text = tune("V:1\nC4|D3|E|\nV:2\nG4|A4|B|")
    assert quarters(text, "abc") == "C-G " * 4 + "D-A " * 3 + "A E-B"
    assert read(text, "abc").repairs == ["the parts disagree about the length, and were lined up again, in bar 2"]


def test_a_stray_sign_is_named():
    assert read(tune('C4|"G7 D4|'), "abc").repairs == ["did not understand '\"' in bar 2"]


BOOK = "X:1\nT:One\nM:2/4\nL:1/4\nK:G\nGF|\n\nX:2\nT:Two\nM:2/4\nL:1/4\nK:F\nAB|\n"


@pytest.mark.parametrize(
    "book",
    [
        BOOK.replace("\n", "\r\n").encode("utf-16"),
        "  " + BOOK.replace("\n", "\n  "),
        BOOK.replace("X:1\n", "").replace("X:2\n", ""),
        BOOK.replace("X:1\n", ""),
        "L:1/4\n" + "% preface\n" * 999 + "\n" + BOOK.replace("L:1/4\n", ""),
    ],
    ids=["utf-16", "indented", "unnumbered", "first unnumbered", "file header"],
)
@pytest.mark.slow
def test_a_book_as_people_save_it(corpus, music, book):
    corpus.ingest(smf.write(music, {"book.abc": book}))
    assert codewords(corpus) == {"book.abc#1": [16, 32], "book.abc#2": [4, 2]}


@pytest.mark.slow
def test_progress_counts_the_tunes_of_a_book(corpus, music):
    steps = set()
    corpus.ingest(
        smf.write(music, {"book.abc": BOOK * 900}), progress=lambda stage, done, total: steps.add((stage, done / total))
    )
    assert len([share for stage, share in steps if stage == "Reading" and 0 < share < 1]) >= 3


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
