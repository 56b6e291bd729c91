"""Opens a page in Chromium, and does there what a person does."""

import csv
import shutil
from contextlib import contextmanager

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextmanager
def opened(file, width=1280, **options):
    """Nothing may be logged, and no request may leave the page."""
    from playwright.sync_api import sync_playwright

    complaints, requests = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": width, "height": 800}, **options)
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: complaints.append(what))
        page.on("request", lambda request: requests.append(request.url))
        page.set_default_timeout(20_000)
        page.goto(file.as_uri())
        page.wait_for_selector("body[data-showing]")
        yield page
        browser.close()
    assert complaints == []
    assert [url for url in requests if not url.startswith(("data:", "blob:", file.parent.as_uri()))] == []


def shown(page):
    page.wait_for_function("document.body.dataset.showing === location.hash")
    return page.locator("#view h2").inner_text() if page.locator("#view").is_visible() else None


def visit(page, address):
    page.evaluate("address => { location.hash = address }", address)
    return shown(page)


def search(page, text):
    before = page.url
    page.locator("#search input").fill(text)
    page.keyboard.press("Enter")
    page.wait_for_function("before => location.href !== before", arg=before)
    page.wait_for_function("!document.querySelector('#search input').value")
    return shown(page)


def fact(page, name):
    return page.locator(f".facts dt:text-is('{name}') + dd").inner_text()


def saved(page, within, kind):
    with page.expect_download() as download:
        page.locator(within).get_by_role("button", name=f"Save {kind}").first.click()
    return download.value.path()


def saved_rows(page, within):
    with saved(page, within, "CSV").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))
