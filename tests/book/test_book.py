"""The book, built from the notebooks' stored outputs and opened from its folder in Chromium."""

import csv
import functools
import subprocess
import sys
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest

from swirltools.papers import STUDIES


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
    command = [sys.executable, "-m", "swirltools.book", "--notebooks", "notebooks", "--out", out]
    result = subprocess.run(command, cwd=repository, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return out


@pytest.fixture(scope="module")
def tab(chromium):
    return chromium.new_context(offline=True).new_page()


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


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_it_opens_on_the_conclusions_and_each_leads_to_its_figure(book, tab, repository):
    conclusions = rows_of(repository / "figures/conclusions.csv")
    tab.goto((book / "index.html").as_uri())
    listed = tab.locator("ul.conclusions li")
    assert listed.all_text_contents() == [
        f"{c['verdict']}{c['conclusion']}Rows: {c['basis']}" for c in conclusions
    ]
    listed.locator("a").last.click()
    tab.wait_for_url("**/papers/**")
    assert conclusions[-1]["conclusion"] in tab.locator(":target").inner_text()
    assert tab.locator(f":target a[href='../{conclusions[-1]['output']}']").count() > 0


@pytest.mark.parametrize("study", STUDIES)
def test_a_papers_gallery_has_every_numbered_item(book, tab, repository, study):
    items = [row for row in rows_of(repository / "data/inventory.csv") if row["study"] == study]
    tab.goto((book / "papers" / f"{study}.html").as_uri())
    assert tab.locator("#figures-and-tables figure").count() == len(items)


def test_the_ledger_is_searched_filtered_and_sorted_offline(book, tab, repository):
    claims = rows_of(repository / "figures/claims.csv")
    shown = tab.locator("table.ledger tbody tr:visible")
    tab.goto((book / "ledger/all.html").as_uri() + "?cause=two-pressures")
    assert shown.count() == sum(claim["cause"] == "two-pressures" for claim in claims) > 0
    tab.select_option("select[name=cause]", "")
    assert shown.count() == len(claims)
    tab.select_option("select[name=study]", "hydrocyclone")
    tab.select_option("select[name=check]", "arithmetic")
    tab.click("th:has-text('Published')")
    printed = [
        float(text.split()[0])
        for text in shown.locator("td:nth-child(3)").all_inner_texts()
        if text[0].isdigit()
    ]
    assert printed == sorted(printed) and printed[0] < 1 and printed[-1] > 1000
    tab.fill("form.ledger input", "SHORT tons")
    assert shown.count() == 1


def test_no_table_runs_off_the_page(book, tab):
    too_wide = """[...document.querySelectorAll(".data, .cell_output .text_html")]
        .filter(box => box.scrollWidth > box.clientWidth + 1)
        .map(box => box.innerText.slice(0, 60))"""
    found = []
    for path in [*book.glob("papers/*.html"), *book.glob("notebooks/*/*.html")]:
        tab.goto(path.as_uri())
        tab.evaluate("document.querySelectorAll('details:not(.hide)').forEach(d => d.open = true)")
        found += [(path.name, text) for text in tab.evaluate(too_wide)]
    assert found == []


@pytest.mark.parametrize("study", STUDIES)
def test_one_click_leads_from_a_ledger_row_to_figure_data_and_section(book, tab, repository, study):
    claims = [row for row in rows_of(repository / "figures/claims.csv") if row["study"] == study]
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


def test_a_lessons_answers_unfold_and_its_animation_plays_offline(book, tab):
    tab.goto((book / "notebooks/cut_size/01_models.html").as_uri())
    exercises, answer = tab.locator("section[id$=exercises]"), "Their product is the drift"
    assert answer not in exercises.inner_text()
    exercises.locator("summary:text-is('Answer')").first.click()
    assert exercises.inner_text().count(answer) == 1
    animation = tab.locator("section[id$=equilibrium-orbit] .cell_output img")
    first = animation.screenshot()
    assert any(animation.screenshot() != first for _ in range(60))
