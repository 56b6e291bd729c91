import shutil

import pytest
import sample

from chromadb_music.report import write_html

pytestmark = pytest.mark.usefixtures("clients")

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def test_the_page(sample_corpus, tmp_path):
    from playwright.sync_api import sync_playwright

    file = tmp_path / "report.html"
    write_html(sample_corpus, file)
    assert str(sample_corpus.path.parent) not in file.read_text()
    complaints, requests = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page()
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: complaints.append(what))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(file.as_uri())
        assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") == 11
        assert page.locator("script").count() == 1

        def column(number):
            return page.locator(f"#richness tbody tr:visible td:nth-child({number})").all_inner_texts()

        assert "<script>" in column(2)
        lengths = sorted(len(words) for words in sample.POOLED.values())
        for expected in (lengths, lengths[::-1]):
            page.locator("#richness th").nth(3).click()
            assert [int(text.replace(",", "")) for text in column(4)] == expected
        for _ in range(2):
            page.locator("#richness th").nth(2).click()
            assert column(3)[-3:] == ["–"] * 3
        page.locator("#richness input").fill("bartok")
        assert column(2) == ["Béla Bartók"]

        page.locator('#figure-heaps_composers circle[aria-label^="<script>"]').hover()
        assert page.locator("#tip").inner_text().startswith(f"<script>\nL = {len(sample.POOLED['<script>']):,}")
        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        browser.close()
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [file.as_uri()]
