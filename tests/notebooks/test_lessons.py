"""Every lesson has the form that docs/reading-order.md promises.

The exercises' own assertions run with the notebooks, on the default and on distant inputs.
"""

import json
import re
import statistics

import pytest

from swirltools.paths import ROOT, notebooks_in


def cells_of(path):
    cells = json.loads(path.read_bytes())["cells"]
    return [
        cell | {"source": "".join(cell["source"]), "tags": cell["metadata"].get("tags", [])}
        for cell in cells
    ]


NOTEBOOKS = {f"{p.parent.name}/{p.stem}": cells_of(p) for p in notebooks_in(ROOT / "notebooks")}
LESSONS = [name for name, cells in NOTEBOOKS.items() if cells[0]["source"].startswith("# Lesson ")]


def split(name):
    """A lesson's teaching, its exercises, and what follows them."""
    cells = NOTEBOOKS[name]
    headings = [i for i, cell in enumerate(cells) if cell["source"].startswith("## ")]
    (start,) = (i for i in headings if cells[i]["source"].startswith("## Exercises"))
    end = next((i for i in headings if i > start), len(cells))
    return cells[:start], cells[start:end], cells[end:]


def code(cells):
    return [cell for cell in cells if cell["cell_type"] == "code"]


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_opens_with_its_aims_and_what_it_assumes(name):
    opening = NOTEBOOKS[name][0]["source"]
    assert "**After this lesson you can**" in opening
    assert "**You need**" in opening


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_a_picture_and_a_check_in_short_cells(name):
    teaching = split(name)[0]
    assert any("image/png" in o.get("data", {}) for c in code(teaching) for o in c["outputs"])
    shown = [c["source"] for c in code(teaching[3:]) if "hide-input" not in c["tags"]]
    assert any("assert" in source for source in shown)
    lengths = [len(source.splitlines()) for source in shown]
    assert statistics.median(lengths) < 10
    assert max(lengths) <= 20


@pytest.mark.parametrize("name", LESSONS)
def test_each_exercise_has_a_folded_answer_that_is_tested(name):
    exercises = split(name)[1]
    asked = [i for i, c in enumerate(exercises) if re.search(r"^\*\*\d\. ", c["source"], re.M)]
    assert len(asked) >= 3
    for cell in (exercises[index + 1] for index in asked):
        assert "hide-input" in cell["tags"]
        assert cell["metadata"]["jupyter"]["source_hidden"]
        assert "assert" in cell["source"]
        (output,) = cell["outputs"]
        assert "".join(output["data"]["text/html"]).startswith("<details>")


@pytest.mark.parametrize("name", LESSONS)
def test_the_bookkeeping_comes_after_the_exercises(name):
    teaching, exercises, _ = split(name)
    ledger = r"report\.(check|statement|not_checkable|no_claim|claims|claims_from)\("
    assert [c["source"] for c in code(teaching + exercises) if re.search(ledger, c["source"])] == []


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_its_number_in_the_reading_order(name):
    number = re.match(r"# Lesson (\d+)\. ", NOTEBOOKS[name][0]["source"])[1]
    order = (ROOT / "docs/reading-order.md").read_text(encoding="utf-8")
    assert re.search(rf"^\| {number} \| \[[^]]+\]\(../notebooks/{name}.ipynb\)", order, re.M)


def test_the_course_has_its_twelve_lessons():
    numbers = [int(NOTEBOOKS[name][0]["source"].split()[2].rstrip(".")) for name in LESSONS]
    assert sorted(numbers) == list(range(1, 13))


def test_no_cell_of_any_notebook_passes_a_screen():
    lengths = {
        name: max(len(cell["source"].splitlines()) for cell in code(cells))
        for name, cells in NOTEBOOKS.items()
    }
    assert {name: lines for name, lines in lengths.items() if lines > 40} == {}
