"""The book, built from the notebooks' stored outputs and opened from its folder in Chromium."""

import csv
import functools
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest

from swirlbook.report.ledger import findings
from swirlbook.report.manifest import read_manifests
from swirlbook.studies import STUDIES


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.resources = set(), [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.ids.add(attributes.get("id"))
        if target := attributes.get("href") or attributes.get("src"):
            (self.links if tag == "a" else self.resources).append(target)


read = functools.cache(Page)


@pytest.fixture(scope="module")
def book(tmp_path_factory, repository):
    out = tmp_path_factory.mktemp("book") / "html"
    command = [sys.executable, "-m", "swirlbook.book", "--notebooks", "notebooks", "--out", out]
    result = subprocess.run(command, cwd=repository, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return out


@pytest.fixture(scope="module")
def tab():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])
        yield browser.new_context(offline=True).new_page()
        browser.close()


def test_no_link_is_broken_and_no_resource_is_outside(book):
    broken, pages = [], sorted(book.rglob("*.html"))
    for path in pages:
        page = read(path)
        broken += [(path.name, url) for url in page.resources if urlsplit(url).netloc]
        for url in map(urlsplit, {*page.links, *page.resources}):
            if url.scheme or url.netloc:
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if not target.is_file() or (
                url.fragment and unquote(url.fragment) not in read(target).ids
            ):
                broken.append((path.name, url.geturl()))
    assert len(pages) > 50
    assert broken == []


def test_every_page_draws_its_equations_without_an_outside_request(book, tab):
    faults, drawn = [], 0
    tab.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    tab.on("requestfailed", lambda request: faults.append(request.url))
    tab.on("pageerror", lambda error: faults.append(str(error)))
    for path in sorted(book.rglob("*.html")):
        tab.goto(path.as_uri())
        if equations := tab.locator(".math").count():
            tab.evaluate("MathJax.startup.promise")
            assert tab.locator(".math:has(mjx-container svg)").count() == equations, path.name
            # MathJax boxes an error, and draws an unknown command in red.
            assert tab.locator("[data-mjx-error], mjx-container [fill=red]").count() == 0, path.name
            drawn += equations
    assert drawn > 300
    assert faults == []


def test_it_opens_on_the_findings(book, tab, repository):
    tab.goto((book / "index.html").as_uri())
    manifests = read_manifests(repository / "figures")
    for study in STUDIES:
        section = tab.locator("section section", has=tab.locator(f'a[href="ledger/{study}.html"]'))
        assert section.locator("li").count() == len(findings(manifests, study)) > 0


@pytest.mark.parametrize("study", STUDIES)
def test_one_click_leads_from_a_ledger_row_to_figure_data_and_section(book, tab, repository, study):
    with (repository / "figures/claims.csv").open(encoding="utf-8") as file:
        claims = [claim for claim in csv.DictReader(file) if claim["study"] == study]
    tab.goto((book / "ledger" / f"{study}.html").as_uri())
    rows = tab.locator("table.ledger tbody tr")
    assert rows.count() == len(claims)
    for name in ("data", "notebook"):
        assert rows.locator(f"a:text-is('{name}')").count() == len(claims)
    figures = rows.locator("a:text-is('figure')")
    assert figures.count() == sum(claim["output"].endswith(".png") for claim in claims)
    figures.first.click()
    tab.wait_for_function("document.images[0]?.naturalWidth > 300")
    tab.go_back()
    rows.locator("a:text-is('notebook')").first.click()
    tab.wait_for_url("**/notebooks/**")
    assert tab.locator(":target").count() == 1
