"""Every Python block of the README and the docs runs.

A page's blocks run in order as one script, in a folder with ``data/`` and the files of
``tests/docs/``, which stand for a user's own. ``tests/docs/<page>.before`` defines what the page
takes for granted, and ``<page>.after`` checks what it promises.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
GIVEN = Path(__file__).with_name("docs")


def blocks(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


PAGES = [page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))) if blocks(page)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_blocks_of_a_page_run(page, tmp_path):
    folder = shutil.copytree(GIVEN, tmp_path / "work")
    (folder / "data").symlink_to(ROOT / "data")
    before, after = (
        path.read_text() if (path := GIVEN / f"{page.stem}.{side}").exists() else ""
        for side in ("before", "after")
    )
    (folder / "page.py").write_text("\n".join([before, *blocks(page), after]))
    result = subprocess.run(
        [sys.executable, "page.py"],
        cwd=folder,
        env=os.environ | {"MPLBACKEND": "Agg"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr[-3000:]
    assert "SlipWarning" not in result.stderr


def test_the_readme_is_short_and_shows_what_its_example_prints(capsys):
    text = (ROOT / "README.md").read_text()
    exec(blocks(ROOT / "README.md")[0], {})
    assert f"```text\n{capsys.readouterr().out}```" in text
    assert len(text.split()) <= 900
