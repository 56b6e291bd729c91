import pytest
from scores import doubts, heard, kern, quarters, read


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("**kern;*^;*|*^;2d|2f|2a;*|*v|*v;*v|*v;4g", "D-F-A D-F-A G"),
        ("**kern|**kern;1C|2g;*|*^;.|4e|2a;.|4f|.;*|*v|*v;4D|4b", "C-G C-G C-E-A C-F-A D-B"),
        ("**kern|**kern;*^|*^;2C|4D|4e|2f;.|4E|4g|.;*v|*v|*|*;*|*v|*v;4F|4a", "C-D-E-F C-E-F-G F-A"),
        ("**kern|**dynam;2C|p;*x|*x;f|4d", "C C D"),
        ("**kern;2C;*+;*|**kern;4D|4f", "C C D-F"),
        ("**kern|**kern;4C|4e;*-|*;4g", "C-E G"),
        ("**kern;4c 2e;4d;2g b", "C-E D-E G-B G-B"),
        ("**kern|**kern;.|f#q;4C|4e;8dQ|.;.|16aq 16cc;4G|4b", "C-E G-B"),
        ("**kern;4rGG;4c;4ryy;4eyy", ". C . E"),
        ("**kern|**harm|**text;4c|I|bad;.|.|face;4d|V|a", "C D"),
        ("**kern|**kern;*clefX|*;4f|4c;*clefG2|*;4f|4dR;4f|4dTR", "C F D-F"),
        ("**kern;*^;*S/sic|*S/ossia;4c|4d;*v|*v;4e", "C E"),
        ("**kern||**kern;4c||4e", "C-E"),
        ("**kern;4c;*-;**kern;4d;*-", "C D"),
    ],
)
def test_what_sounds(lines, expected):
    assert quarters(kern(*lines.split(";")), "kern") == expected
    assert doubts(kern(*lines.split(";")), "kern") == []


def test_lengths_and_pitches():
    assert heard(kern("**kern", "0CC", "00B-", "4%3.cc##", "3%2ddd", "6e"), "kern") == [
        (36, 0, 8), (58, 8, 24), (64, 187 / 6, 191 / 6), (74, 24, 28.5), (86, 28.5, 187 / 6)
    ]  # fmt: skip


def test_a_tuplet_of_seventeen_is_exact():
    music = read(kern("**kern", *["68c"] * 17, "4d"), "kern")
    assert (music.ppq, music.notes[4].tolist(), music.repairs) == (480 * 17, [480 * n for n in range(18)], [])


@pytest.mark.parametrize(("token", "meter"), [("3/3%2", [2, 1]), ("3/0", [6, 1]), ("2+3/8", [5, 8]), ("3/2%3", [9, 2])])
def test_meters(token, meter):
    assert read(kern("**kern", f"*M{token}", "1c"), "kern").signatures[1:, 0].tolist() == meter


def test_spines_that_disagree_start_the_next_bar_together():
    text = kern("**kern|**kern", "*M2/4|*M2/4", "=6|=6", "2C|2e", "=7|=7", "2D|4f", "=8|=8", "2E|2g", "*-|*-")
    assert quarters(text, "kern") == "C-E C-E D-F D E-G E-G"
    assert read(text, "kern").repairs == ["the spines disagree about time, and were lined up again, in bar 7"]


@pytest.mark.parametrize(
    ("lines", "words"),
    [("**kern;=3;4c;d", "no length"), ("**kern;=3;4c;4zz", "'4zz'"), ("**kern|**kern;=3|=3;4c|4d;4e", "fewer tokens")],
)
def test_doubts_name_the_bar(lines, words):
    assert any(words in doubt and "bar 3" in doubt for doubt in read(kern(*lines.split(";")), "kern").repairs)


def test_a_stray_byte_in_a_title():
    assert read(b"!!!OTL: Caf\xe9 \xc3\xa9\n**kern\n4c\n", "kern").headers == [("OTL", "Café é")]


@pytest.mark.parametrize(
    ("barlines", "numbers"),
    [("=1 =2 =- =- =3", "1 2 2 2 3"), ("=1 = = =4", "1 2 3 4"), ("= = =", "1 2 3"), ("=7 = =1", "7 8 1")],
)
def test_a_bar_without_a_number_never_takes_the_next_ones(barlines, numbers):
    lines = [line for barline in barlines.split() for line in (barline, "2c")]
    assert [number for number, *_ in read(kern("**kern", "*M2/4", *lines), "kern").bars] == numbers.split()
