import re
import shutil

import pytest
import sample
import scores
import smf
from scores import NAMES

from chromadb_music.corpus import Corpus
from chromadb_music.report import write_html

pytestmark = pytest.mark.usefixtures("clients")

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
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
    """Nothing may be logged, and no request may leave the page."""
    from playwright.sync_api import sync_playwright

    complaints, requests = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page()
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: complaints.append(what))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(written[1].as_uri())
        page.wait_for_selector("body[data-showing]")
        yield page
        browser.close()
    assert complaints == []
    assert [url for url in requests if not url.startswith(("data:", "blob:", written[1].parent.as_uri()))] == []


def shown(page):
    page.wait_for_function("document.body.dataset.showing === location.hash")
    return page.locator("#view h2").inner_text()


def fact(page, name):
    return page.locator(f".facts dt:text-is('{name}') + dd").inner_text()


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
    assert shown(page) == HOSTILE
    assert page.locator("#readout").inner_text().startswith("Bar 0, beat 3: G")
    page.locator("#chromagram").focus()
    for key in ("ArrowDown", "ArrowRight"):
        page.keyboard.press(key)
    assert page.locator("#readout").inner_text().startswith("Bar 7, beat 2: C-E")
    page.keyboard.press("Space")
    page.wait_for_function("document.getElementById('readout').textContent.startsWith('Bar 8')")
    page.wait_for_selector("#play:text-is('Play')")


@pytest.mark.parametrize(
    ("typed", "condition"),
    [
        ("V7", "numeral = 'V7'"),
        ("G7", "chord_name = 'G dominant seventh'"),
        ("Neapolitan", "numeral similar to 'bII(\\d|maj).*|bII|V\\d*/#IV'"),
    ],
)
def test_the_search_box_finds_chords(page, written, typed, condition):
    page.locator("#search input").fill(typed)
    page.keyboard.press("Enter")
    assert shown(page).lower() == f"the chord {typed}".lower()
    expected = written[0].query(f"select count(*) from chords where {condition} group by piece_id order by 1 desc")
    assert page.locator("#view td:nth-child(3)").all_inner_texts() == [str(frames) for (frames,) in expected] != []


def test_the_ranking_by_a_tag_and_every_view_at_phone_width(page, written):
    page.locator("#ranking select").select_option("mode")
    assert shown(page) == "Ranking by mode"
    assert sorted(page.locator("#view td:nth-child(2)").all_inner_texts()) == sorted(
        str(pieces) for (pieces,) in written[0].query("select pieces from group_stats where tag = 'mode'")
    )
    page.set_viewport_size({"width": 360, "height": 700})
    for address in ("#by/mode", "#composer/%3Cscript%3E", "#piece/1", "#codeword/2192", "#piece/none", "#findings"):
        page.goto(written[1].as_uri() + address)
        page.wait_for_function("document.body.dataset.showing === location.hash")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, address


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
