"""The page's search, and its view of a piece, on music whose chords are labelled or estimated."""

import itertools
import shlex
import shutil
import warnings

import chorales
import pytest
import smf
from browsing import fact, opened, saved_rows, search, shown
from helpers import run
from scores import chord, measure, musescore

from chromadb_music.corpus import Corpus
from chromadb_music.report import write_html

pytestmark = pytest.mark.usefixtures("clients")

SEARCHES = (
    *("ii6 V I", "deceptive", "N6", "PAC", "neapolitan", "V7 I", "ii6 I64 V I", "Cad64 V|V7 i", "ii|IV * I", "II-V-I"),
    *("viio7 i", "V6/5 I", "V/V V", "III vi", "augmented sixth", "♭II⁶ → V", "G7 C", "D- A7/C#", "C/G G7", "V(4) V"),
    *("half cadence", "ii6 V PAC", "V-I|PAC", "iv HC|IAC"),
)
# Two labels to a bar of Ab major, or eight where eighth notes follow.
BARS = ("Ab.I V", "I ii6 V(64) V7 I|PAC @none IV V|HC", "I V", "vi V|HC")


@pytest.fixture(scope="module")
def written(tmp_path_factory, clients):
    folder = tmp_path_factory.mktemp("searching")
    bars = "".join(
        measure(
            "".join(
                f"<Harmony><harmonyType>1</harmonyType><name>{text}</name></Harmony>"
                + chord("half" if len(bar.split()) == 2 else "eighth", (63, 67, 70)[n % 3])
                for n, text in enumerate(bar.split())
            ),
            meter=(4, 4),
        )
        for bar in BARS
    )
    files = {"A/bwv166.6.mid": chorales.midi(chorales.MAJOR, 0), "A/bwv66.6.mid": chorales.midi(chorales.MINOR, 2)}
    files |= {"A/=1+1.mid": chorales.midi(chorales.MAJOR, 3), "B/adagio.mscx": musescore(bars)}
    with Corpus(folder / "x.duckdb") as corpus:
        corpus.ingest(smf.write(folder / "music", files))
        write_html(corpus, folder / "model.html")
        corpus.configure(chords_from="labels", cache_chords=True)
    with Corpus(corpus.path, read_only=True) as corpus:
        write_html(corpus, folder / "labels.html")
        yield corpus, folder / "labels.html"


def places_in_both(page, corpus, text):
    assert search(page, text) == f"Places with {text}"
    assert "cannot search" not in page.locator("#view").inner_text(), text
    rows = saved_rows(page, "#view") if page.locator("#view table").count() else []
    with warnings.catch_warnings(action="ignore"):
        hits = corpus.find(text).to_arrow().to_pylist()
    return (
        sorted((int(row["id"]), row["bar"].lstrip("'"), round(float(row["beat"]), 1), row["key"]) for row in rows),
        sorted((hit["piece_id"], hit["bar"], round(round(hit["beat"], 2), 1), hit["key_name"]) for hit in hits),
    )


def test_the_box_gives_the_places_of_find(written):
    with opened(written[1]) as page:
        for text in SEARCHES[:5]:
            on_page, found = places_in_both(page, written[0], text)
            assert on_page == found != [], text


@pytest.mark.parametrize("chords_from", ["model", "labels"])
def test_it_gives_them_in_real_scores_too(annotated_scores, tmp_path, chords_from):
    with Corpus(shutil.copy(annotated_scores[1], tmp_path)) as whole:
        whole.configure(chords_from=chords_from, cache_chords=True)
        write_html(whole, tmp_path / "x.html")
        with opened(tmp_path / "x.html") as page:
            for text in SEARCHES:
                on_page, found = places_in_both(page, whole, text)
                assert on_page == found, text
                assert found or (text, chords_from) == ("V(4) V", "model"), text


def test_what_the_page_cannot_search_gets_a_command_that_works(written, monkeypatch):
    monkeypatch.chdir(written[1].parent)
    with opened(written[1]) as page:
        for text in ("-II6 V", "ii63 V7[no5]"):
            search(page, text)
            assert "This page cannot search" in page.locator("#view aside").inner_text()
            result = run(*shlex.split(page.locator("#view code").inner_text())[1:])
            assert (result.exit_code, "bwv" in result.stdout) == (0, True)
        search(page, "IAC")
        assert "Not estimated" in page.locator("#view aside").inner_text()


def test_from_hit_to_hit_across_pieces(written):
    with opened(written[1]) as page:
        search(page, "ii6 V I")
        assert [(row["piece"], row["chords"]) for row in saved_rows(page, "#view")] == [
            ("'=1+1", "estimated"),
            ("bwv166.6", "estimated"),
            ("adagio", "labelled"),
        ]
        page.locator("#view td a").first.click()
        assert (shown(page), page.locator(".numeral.found").all_text_contents()) == ("=1+1", ["ii6", "V7", "I"])
        page.locator("#next").focus()
        for title in ("bwv166.6", "adagio"):
            page.keyboard.press("Enter")
            assert shown(page) == title
        assert page.locator(".numeral.found").all_text_contents() == ["ii6", "Cad64", "V7", "I"]
        assert "ii6 on beat 1.5" in page.locator("#readout").inner_text()
        assert (page.locator(".hit").is_visible(), page.locator("#next").count()) == (True, 0)
        page.locator("#previous").click()
        assert (shown(page), page.locator("#readout").inner_text()[:13]) == ("bwv166.6", "Bar 7, beat 1")
        assert search(page, "bwv 66.6") == "bwv66.6"
        assert search(page, "C-E-G") == "C-E-G: C major"


@pytest.mark.parametrize("width", [1280, 390])
def test_a_piece_shows_all_that_its_analyst_wrote(written, width):
    with opened(written[1], width) as page:
        search(page, "adagio")
        assert (fact(page, "key"), fact(page, "transposed from")) == (
            "Ab major (labelled by numerals in the score)",
            "Eb major",
        )
        numerals = page.locator(".numeral.labelled").all()
        assert " ".join(one.text_content() for one in numerals[:10]) == "I V I ii6 Cad64 V7 I N.C. IV V"
        places = [float(one.get_attribute("x")) for one in numerals[2:5]]
        assert places[2] - places[1] == places[1] - places[0] > 0
        page.locator("#strip a[aria-label^='HC']").last.click()
        shown(page)
        assert page.locator("#readout").inner_text().startswith("Bar 4, beat 3")
        for title in ("adagio", "bwv66.6"):
            search(page, title)
            boxes = [one.bounding_box() for one in page.locator("#view svg text").all()]
            assert not any(
                all(
                    a[at] + a[size] > b[at] + 1 and b[at] + b[size] > a[at] + 1
                    for at, size in (("x", "width"), ("y", "height"))
                )
                for a, b in itertools.combinations(boxes, 2)
            )
        assert (fact(page, "key"), page.locator(".numeral.labelled").count()) == ("D minor (estimated)", 0)
        assert page.locator(".numeral").first.evaluate("one => getComputedStyle(one).fontStyle") == "italic"


def test_the_analysts_key_heads_a_piece_whose_chords_are_the_models(written):
    with opened(written[1].with_name("model.html")) as page:
        search(page, "adagio")
        assert (fact(page, "key")[:18], fact(page, "chords")) == ("Ab major (labelled", "a model's estimates")
        assert page.locator(".cadence.labelled").all_text_contents() == ["PAC", "HC", "HC"]
