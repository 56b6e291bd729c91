import re
import shutil

import pytest
import sample
import scores
import smf
from browsing import fact, opened, saved, saved_rows, search, shown, visit
from lxml import etree
from PIL import Image
from scipy import stats
from scores import NAMES

from chromadb_music.corpus import Corpus
from chromadb_music.report import write_html

pytestmark = pytest.mark.usefixtures("clients")

BACH = "Johann Sebastian Bach"
HOSTILE = "</script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def written(sample_database, tmp_path_factory, clients):
    folder = tmp_path_factory.mktemp("page")
    score = scores.kern(f"!!!OTL: {HOSTILE}", "**kern", "*M3/4", "4g", "=7", "2.c 2.e", "=8", "2.d", "*-")
    with Corpus(shutil.copy(sample_database, folder)) as corpus:
        corpus.ingest(smf.write(folder / "more", {"Bach/air.krn": score}))
        write_html(corpus, folder / "report.html")
        assert str(folder) not in (folder / "report.html").read_text()
        yield corpus, folder / "report.html"


@pytest.fixture
def page(written):
    with opened(written[1]) as page:
        yield page


def test_tables_sort_and_filter(page):
    def column(number):
        return page.locator(f"#richness tbody tr:visible td:nth-child({number})").all_inner_texts()

    assert "<script>" in column(2)
    lengths = sorted(len(words) + 7 * (name == BACH) for name, words in sample.POOLED.items())
    for expected in (lengths, lengths[::-1]):
        page.locator("#richness th").nth(3).click()
        assert [int(text.replace(",", "")) for text in column(4)] == expected
    for _ in range(2):
        page.locator("#richness th").nth(2).click()
        assert column(3)[-3:] == ["–"] * 3
    page.locator("#richness input").fill("bartok")
    assert column(2) == ["Béla Bartók"]
    page.locator('#figure-heaps_composers a[aria-label^="<script>"] circle').hover()
    assert page.locator("#tip").inner_text().startswith(f"<script>\nL = {len(sample.POOLED['<script>']):,}")


def test_from_the_trend_down_to_the_bar(page, written):
    corpus = written[0]
    page.locator('#figure-richness_trend a[aria-label^="Maurice Ravel"] circle').click()
    (row,) = corpus.rows("from richness_intervals where composer = 'Maurice Ravel'")
    assert shown(page) == "Maurice Ravel (1875–1937)"
    assert (fact(page, "richness"), fact(page, "95% interval")) == (
        f"{row['richness']:+.2f}",
        f"{row['low']:+.2f} to {row['high']:+.2f}",
    )
    sql = page.locator("#view section:has(h3:text-is('Nearest composers')) pre").text_content()
    assert page.locator("#view section:has(h3:text-is('Nearest composers')) td a").all_inner_texts() == [
        row["other_composer"] for row in corpus.rows(sql)
    ]

    page.locator("#view td a", has_text="piece 1").click()
    assert (shown(page), fact(page, "length L")) == ("piece 1", "50")
    piece_id = int(page.url.rpartition("/")[2])
    page.locator(".system").first.click(position={"x": 22 + 12 * 9 + 6, "y": 60})
    (frame,) = corpus.rows(
        "select bar, beat, key_name, note_names, tokens.codeword as token from codewords join codeword_names "
        "using (codeword) "
        "join frame_positions using (piece_id, frame) join local_keys using (piece_id, frame) join tokens "
        "using (piece_id, frame) where piece_id = ? and frame = 9",
        [piece_id],
    )
    readout = page.locator("#readout").inner_text()
    assert (frame["bar"], frame["beat"]) == ("3", 2)
    notes, chord = re.match(r"Bar 3, beat 2: (.*?), heard as (.*)\. Counted", readout).groups()
    heard = [("C D EF G A B".index(note[0]) + note.count("#") - note.count("b")) % 12 for note in notes.split("-")]
    assert heard == [NAMES.index(name) for name in frame["note_names"].split("-")]
    (named,) = corpus.rows("from chords where piece_id = ? and frame = 9", [piece_id])
    assert chord == f"{named['chord_name']}, {named['numeral']} in {frame['key_name']}"
    assert page.url.endswith(f"#piece/{piece_id}/9")
    assert page.locator(".system .rare").count() >= 3

    page.locator("#readout a").click()
    shown(page)
    assert (
        int(fact(page, "tokens").replace(",", ""))
        == corpus.rows("from codeword_counts where codeword = ?", [frame["token"]])[0]["tokens"]
    )
    place = page.locator("#view td a", has_text="beat").first
    text = place.inner_text()
    place.click()
    shown(page)
    assert page.locator("#readout").inner_text().lower().startswith(text)
    assert page.locator("#readout a").get_attribute("href") == f"#codeword/{frame['token']}"
    for _ in range(3):
        page.go_back()
    assert shown(page).startswith("Maurice Ravel")


def test_by_keyboard_with_a_hostile_title(page):
    page.locator("#search input").focus()
    page.keyboard.type("air.krn")
    page.keyboard.press("Enter")
    page.wait_for_url("**#piece/*")
    assert shown(page) == HOSTILE
    assert page.locator("#readout").inner_text().startswith("Bar 0, beat 3: G")
    page.locator("#chromagram").focus()
    for key in ("ArrowDown", "ArrowRight"):
        page.keyboard.press(key)
    assert page.locator("#readout").inner_text().startswith("Bar 7, beat 2: C-E")
    page.keyboard.press("Space")
    page.wait_for_function("document.getElementById('readout').textContent.startsWith('Bar 8')")
    page.wait_for_selector("#play:text-is('Play')")


def test_the_ranking_by_a_tag_and_every_view_at_phone_width(page, written):
    page.locator("#ranking select").select_option("mode")
    assert shown(page) == "Ranking by mode"
    assert sorted(page.locator("[data-table=groups] td:nth-child(2)").all_inner_texts()) == sorted(
        str(pieces) for (pieces,) in written[0].query("select pieces from group_stats where tag = 'mode'")
    )
    page.set_viewport_size({"width": 360, "height": 700})
    for address in ("#by/mode", "#composer/%3Cscript%3E", "#piece/1", "#codeword/2192", "#piece/none", "#findings"):
        page.goto(written[1].as_uri() + address)
        page.wait_for_function("document.body.dataset.showing === location.hash")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, address
    for address in ("#ranking", "#composer/Maurice%20Ravel", "#by/mode"):
        visit(page, address)
        box = page.locator("td.main:visible").first.bounding_box()
        assert box["x"] + box["width"] <= 360, address


def test_a_page_without_the_music_or_with_only_some(page, written, monkeypatch):
    corpus, file = written
    write_html(corpus, file.with_name("bare.html"), contents=False)
    monkeypatch.setattr("chromadb_music.report.page.music.MOST_FRAMES", 10)
    write_html(corpus, file.with_name("small.html"))
    for name, words in (("bare.html", "was left out of this page"), ("small.html", "holds the music of 1 pieces")):
        page.goto(file.with_name(name).as_uri() + "#piece/1")
        shown(page)
        assert words in page.locator("#view").inner_text()
        assert page.locator(".system").count() == 0
        assert search(page, "V I") == "Places with V I"
        assert "chromadb find 'V I' --db" in page.locator("#view code").inner_text()
        assert re.search("holds no chords|the chords of only 1 pieces", page.locator("#view aside").inner_text())


def test_the_address_keeps_a_tables_order_and_filter(page):
    def titles():
        return page.locator("#view [data-table=pieces] tbody tr:visible td:first-child").all_inner_texts()

    visit(page, "#composer/Maurice%20Ravel")
    for _ in range(2):
        page.locator("#view [data-table=pieces] th", has_text="title").click()
    before = titles()
    page.locator("#view [data-table=pieces] td a").first.click()
    shown(page)
    page.go_back()
    assert before == sorted(before, reverse=True) != sorted(before)
    assert (shown(page), titles()) == ("Maurice Ravel (1875–1937)", before)
    visit(page, "#ranking")
    page.locator("#richness th", has_text="composer").click()
    page.locator("#richness input").fill("el")
    page.reload()
    shown(page)
    assert page.locator("#richness input").input_value() == "el"
    names = page.locator("#richness tbody tr:visible td:nth-child(2)").all_inner_texts()
    assert names == sorted(name for name in sample.POOLED if "el" in name.replace("é", "e").lower())


@pytest.mark.parametrize("width", [1280, 390])
def test_the_nearest_point_is_named_and_then_opened(written, width):
    with opened(written[1], width, has_touch=True) as page:
        dots = page.locator("#figure-richness_trend .points a")
        page.locator("#figure-richness_trend").scroll_into_view_if_needed()
        centres = {}
        for dot in dots.all():
            box = dot.bounding_box()
            centres[dot.get_attribute("aria-label").split("\n")[0]] = complex(
                box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            )
        for spot in (centre + step for centre in centres.values() for step in (-7, 5j)):
            page.mouse.move(spot.real, spot.imag)
            named = page.locator("#tip").inner_text().split("\n")[0]
            assert abs(centres[named] - spot) <= min(abs(centre - spot) for centre in centres.values()) + 1.5
        spot = centres["Maurice Ravel"] + 3
        page.mouse.move(0, 0)
        page.touchscreen.tap(spot.real, spot.imag)
        assert (shown(page), page.locator("#tip").inner_text().split("\n")[0]) == (None, "Maurice Ravel")
        page.touchscreen.tap(spot.real, spot.imag)
        page.wait_for_url("**#composer/*")
        assert shown(page).startswith("Maurice Ravel")


def test_keys_reach_the_points_and_open_them(page, written):
    page.locator("#search input").focus()
    for key in ("Tab", "ArrowRight"):
        page.keyboard.press(key)
    (_,), (second,) = written[0].query("select composer from composer_richness order by year nulls last limit 2")
    page.wait_for_function("name => document.getElementById('tip').textContent.startsWith(name)", arg=second)
    assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") == "solid"
    page.keyboard.press("Enter")
    assert shown(page).startswith(second)
    page.locator("#view .plot [tabindex='0']").focus()
    page.keyboard.press("End")
    page.keyboard.press("Enter")
    shown(page)
    (longest,) = written[0].rows("select max(tokens) as tokens from piece_stats where composer = ?", [second])
    assert fact(page, "length L") == f"{longest['tokens']:,}"


def test_figures_and_tables_are_saved(page, written):
    page.locator("#richness input").fill("bartok")
    rows = {row["composer"]: row for row in saved_rows(page, "#richness")}
    assert {name.removeprefix("'") for name in rows} == sample.POOLED.keys()
    assert [name for name in rows if name.startswith(("=", "+", "-", "@"))] == []
    (row,) = written[0].rows("from composer_richness where composer = ?", [BACH])
    assert float(rows[BACH]["richness"]) == pytest.approx(row["richness"])
    for address, within, words in (
        ("#findings", "#figure-richness_trend", "middle of each composer's working life"),
        ("#composer/%3Cscript%3E", "#view figure", "<script>. A point is a piece"),
        ("#codeword/2192", "#view figure", "half-century from"),
        ("#piece/1", "figure:has(#strip)", "Dots are cadences"),
        ("#piece/1", "figure:has(#chromagram)", "estimated chords"),
    ):
        visit(page, address)
        drawing = etree.parse(saved(page, within, "SVG")).getroot()
        assert words in " ".join("".join(drawing.itertext()).split())
        with Image.open(saved(page, within, "PNG")) as image:
            assert image.width == pytest.approx(3 * float(drawing.get("width")), abs=1)
            assert len(image.convert("RGB").getcolors(2**24)) > 50


def test_groups_have_the_intervals_of_report_by(page, written):
    visit(page, "#by/mode")
    expected = written[0].query(
        "select mode, list(entropy) from (select mode, avg(entropy) as entropy from piece_stats "
        "group by mode, composer) group by mode"
    )
    rows = saved_rows(page, "[data-table=entropy-of-pieces]")
    assert {row["mode"]: (float(row["95% from"]), float(row["to"])) for row in rows} == {
        mode: pytest.approx(tuple(stats.ttest_1samp(means, 0).confidence_interval()), abs=0.01)
        for mode, means in expected
    }
