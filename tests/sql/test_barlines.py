"""In a score, beats are counted from the barline."""

from fractions import Fraction
from itertools import count

import pytest
import smf
from helpers import codewords, mapping
from hypothesis import given, settings
from hypothesis import strategies as st

C, D, E, F, G = 2048, 512, 128, 64, 16
METERS = ["2/4", "3/4", "6/8", "2/2", "3/8", "9/8"]


def tune(body, meter="2/4"):
    return f"X:1\nM:{meter}\nL:1/16\nK:C\n{body}\n"


@pytest.mark.parametrize(
    ("body", "expected", "bars"),
    [
        ("C8|D6|E4F4|G8|", [C, C, D, D, E, F, G, G], "1 1 2 2 3 3 4 4"),
        ("C8|D2|E4F4|G8|", [C, C, D, E, F, G, G], "1 1 2 3 3 4 4"),
        ("C8|D6|E2|F8|", [C, C, D, D + E, F, F], "1 1 2 2 3 3"),
        ("C8|D9|E8|F8|", [C, C, D, D, D, E, E, F, F], "1 1 2 2 2 3 3 4 4"),
    ],
)
def test_where_the_gap_lies(corpus, music, body, expected, bars):
    corpus.ingest(smf.write(music, {"x.abc": tune(body)}))
    assert codewords(corpus) == {"x.abc": expected}
    assert " ".join(bar for (bar,) in corpus.query("select bar from frame_positions order by frame")) == bars


def test_a_gap_holds_no_sound_and_keeps_the_grid(corpus, music):
    corpus.ingest(smf.write(music, {"x.abc": tune("C8|D5-|D4E4|F4G4|")}))
    assert mapping(corpus, "select frame, beats from chromas where pitch_class = 2") == {2: 1, 3: 0.25, 4: 1}
    assert corpus.rows("select grid_fit, division from piece_quality") == [{"grid_fit": 1, "division": 1}]


@pytest.mark.parametrize("beat_unit", ["denominator", "felt", "quarter"])
@pytest.mark.slow
def test_full_bars_give_the_same_codewords_whatever_comes_before(corpus, music, beat_unit):
    files, numbers = {}, count()

    @settings(max_examples=60)
    @given(
        st.sampled_from(METERS),
        st.sampled_from(METERS),
        st.lists(st.integers(1, 40), min_size=1, max_size=4),
        st.randoms(),
    )
    def add_a_pair(first_meter, meter, lengths, dice):
        opening, full = (int(16 * Fraction(text)) for text in (first_meter, meter))
        if lengths[-1] == opening or sum(lengths[-2:]) == opening:  # those are a full bar themselves
            lengths = [*lengths, opening + 1]
        run = "".join("".join(f"{dice.choice('CDEFGAB')}2" for _ in range(full // 2)) + "|" for _ in range(3))
        before = "".join(f"^C{length}|" for length in [opening, *lengths])
        number = next(numbers)
        files[f"{number}/after.abc"] = tune(f"{before}[M:{meter}]{run}", first_meter)
        files[f"{number}/alone.abc"] = tune(run, meter)

    add_a_pair()
    corpus.configure(beat_unit=beat_unit)
    corpus.ingest(smf.write(music, files))
    found = codewords(corpus)
    for number in range(len(files) // 2):
        alone = found[f"{number}/alone.abc"]
        assert found[f"{number}/after.abc"][-len(alone) :] == alone, files[f"{number}/after.abc"]
