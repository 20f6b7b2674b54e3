"""The book, built from the notebooks' stored outputs and opened from its folder in Chromium."""

import csv
import functools
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from swirltools.papers import STUDIES


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.resources, self.images = set(), [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.ids.add(attributes.get("id"))
        self.images += [attributes] * (tag == "img")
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
    # Leaving a page cancels the pictures that it is still loading.
    tab.on("requestfailed", lambda r: r.failure == "net::ERR_ABORTED" or faults.append(r.url))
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


def sidebar(tab):
    return tab.locator(".sidebar-tree a").evaluate_all("links => links.map(a => a.href)")


def test_the_front_page_shows_five_findings_and_three_ways_in(book, tab):
    tab.goto((book / "index.html").as_uri())
    pictures = tab.locator("figure.headline img")
    found = tab.locator("article p > strong").all_inner_texts()[-5:]
    found = [sentence.replace("’", "'") for sentence in found]
    assert pictures.evaluate_all("images => images.map(image => image.alt)") == found
    assert all(len(sentence.split()) > 5 for sentence in found)
    assert tab.locator(".ways b").all_inner_texts() == [
        f"For a {reader}" for reader in ("researcher", "reviewer", "student")
    ]
    links = sidebar(tab)
    assert len(links) == len(set(links))
    assert tab.locator(".sidebar-tree a:visible").count() <= 35
    top = tab.locator(".sidebar-tree .toctree-l1 > a").evaluate_all("all => all.map(a => a.href)")
    assert [
        sum(f"/{study}" in link and "/docs/" not in link for link in top) for study in STUDIES
    ] == [1] * 5


def distance_from_top(tab):
    tab.evaluate("Promise.all([...document.images].map(i => (i.loading = 'eager', i.decode())))")
    return tab.locator(":target").bounding_box()["y"]


def test_a_verdict_lands_on_its_conclusion_and_its_evidence(book, tab, repository):
    conclusions = rows_of(repository / "figures/conclusions.csv")
    listed = tab.locator("ul.conclusions li")
    for place in range(len(conclusions) - 1, 0, -5):
        tab.goto((book / "papers/verdicts.html").as_uri())
        assert listed.count() == len(conclusions)
        listed.nth(place).locator("a").click()
        tab.wait_for_url("**#conclusion-*")
        assert conclusions[place]["conclusion"] in tab.locator(":target").inner_text()
        assert tab.locator(f":target a[href='../{conclusions[place]['output']}']:visible").count()
        assert 0 <= distance_from_top(tab) < 150
        tab.click(":target a:text('See how it was checked')")
        tab.wait_for_url("**/ledger/all.html*")
        assert tab.locator("table.ledger tbody tr:visible").count()


@pytest.mark.parametrize("study", STUDIES)
def test_a_chapter_has_every_item_in_order_with_its_verdict_and_files(book, tab, repository, study):
    items = [row for row in rows_of(repository / "figures/items.csv") if row["study"] == study]
    tab.goto((book / "papers" / f"{study}.html").as_uri())
    shown = tab.locator("#figures-and-tables figure").evaluate_all(
        """all => all.map(one => [one.querySelector(".verdict").textContent,
            [...one.querySelectorAll("figcaption a")].map(a => a.getAttribute("href"))])"""
    )
    assert len(shown) == len(items) > 0
    for (verdict, links), item in zip(shown, items, strict=True):
        stem = f"../{item['output'][:-4]}"
        assert verdict == item["verdict"].replace("_", " ")
        assert f"{stem}.csv" in links and any("/notebooks/" in link for link in links)
        assert (f"{stem}.svg" in links) == item["output"].endswith(".png")


def test_next_leads_through_the_course_and_each_lesson_can_be_downloaded(book, tab, repository):
    tab.goto((book / "docs/reading-order.html").as_uri())
    for number in range(1, 13):
        tab.goto(tab.locator("a.next-page").evaluate("link => link.href"))
        assert tab.locator("h1").inner_text().startswith(f"Lesson {number}")
        file = Path(urlsplit(tab.locator(".download a").evaluate("link => link.href")).path)
        with tab.expect_download() as download:
            tab.click(".download a")
        assert download.value.suggested_filename == file.name
        saved = Path(download.value.path()).read_bytes()
        assert saved == file.read_bytes() == (repository / file.relative_to(book)).read_bytes()


def test_every_picture_is_described_and_has_its_size(book):
    images = [image for path in book.rglob("*.html") for image in read(path).images]
    assert len(images) > 200
    assert [one["src"][:60] for one in images if not {"width", "height", "alt"} <= set(one)] == []
    assert [one["alt"] for one in images if not one["alt"] or ".png" in one["alt"]] == []


@pytest.mark.parametrize("words", ["table 8", "table-8", "Tab. 8"])
def test_searching_for_an_item_gives_its_rows(book, tab, repository, words):
    claims = rows_of(repository / "figures/claims.csv")
    tab.goto((book / "ledger/all.html").as_uri())
    tab.fill("form.ledger input", words)
    expected = sum(claim["item"] == "table-8" for claim in claims)
    assert tab.locator("table.ledger tbody tr:visible").count() == expected > 0


def test_going_back_keeps_the_search_and_the_order(book, tab):
    tab.goto((book / "ledger/all.html").as_uri())
    tab.fill("form.ledger input", "table 8")
    tab.click("th:has-text('Computed')")
    shown = tab.locator("table.ledger tbody tr:visible")
    before = shown.all_inner_texts()
    shown.first.locator("a:text-is('notebook')").click()
    tab.wait_for_url("**/notebooks/**")
    tab.go_back()
    assert shown.all_inner_texts() == before


def test_on_a_phone_numbers_stay_whole_and_wide_equations_say_that_they_scroll(book, chromium):
    phone = chromium.new_page(viewport={"width": 390, "height": 800})
    fits = "document.documentElement.scrollWidth <= 390"
    phone.goto((book / "ledger/all.html").as_uri())
    lines = phone.locator("data").evaluate_all("all => all.map(n => n.getClientRects().length)")
    assert set(lines) == {1} and phone.evaluate(fits)
    wide = 0
    for page in ("index", "notebooks/cut_size/01_models", "notebooks/hydrocyclone/01_swirl"):
        phone.goto((book / f"{page}.html").as_uri())
        phone.evaluate("window.MathJax?.startup.promise")
        marks = phone.locator(".math-wrapper").evaluate_all(
            """all => all.filter(box => box.querySelector("svg").getBoundingClientRect().width
                > box.clientWidth + 1).map(box => getComputedStyle(box, "::before").content)"""
        )
        assert all("Scroll" in mark for mark in marks) and phone.evaluate(fits), page
        wide += len(marks)
    assert wide > 0
    phone.close()


def test_the_reference_has_short_signatures(book, tab):
    for path in book.glob("api/swirl*.html"):
        tab.goto(path.as_uri())
        defaults = tab.locator(".default_value").all_text_contents()
        assert [text for text in defaults if len(text) > 120] == [], path.name
        # A description such as "K." would be read as the start of a lettered list.
        assert not tab.locator(".field-list ol").count(), path.name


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
    tab.goto((book / "ledger/all.html").as_uri() + f"?study={study}")
    rows = tab.locator("table.ledger tbody tr:visible")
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
    assert 0 <= distance_from_top(tab) < 700


def test_a_lessons_answers_unfold_and_its_animation_plays_offline(book, tab):
    tab.goto((book / "notebooks/cut_size/01_models.html").as_uri())
    exercises, answer = tab.locator("section[id$=exercises]"), "Their product is the drift"
    assert answer not in exercises.inner_text()
    exercises.locator("summary:text-is('Answer')").first.click()
    assert exercises.inner_text().count(answer) == 1
    animation = tab.locator("section[id$=equilibrium-orbit] .cell_output img")
    first = animation.screenshot()
    assert any(animation.screenshot() != first for _ in range(60))
