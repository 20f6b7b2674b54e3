"""The notebooks as pages of the book: their titles, their order, their anchors and pictures."""

import base64
import functools
import html
import io
import re
from pathlib import Path
from typing import Any

import nbformat
from PIL import Image

from swirltools.book.html import picture, section_label
from swirltools.ledger.manifest import OUTPUT_TAG
from swirltools.paths import notebooks_in

_LONGEST_SHOWN = 12  # lines of code in a cell that is not folded


@functools.cache
def titles() -> dict[str, str]:
    """Each notebook's title, by its page, such as ``notebooks/cut_size/01_models``."""
    return {
        path.with_suffix("").as_posix(): nbformat.read(path, 4).cells[0].source.split("\n")[0][2:]
        for path in notebooks_in(Path("notebooks"))
    }


def lessons() -> list[str]:
    """The pages of the course, in order."""
    found = {page: re.match(r"Lesson (\d+)", title) for page, title in titles().items()}
    return [page for _, page in sorted((int(m[1]), page) for page, m in found.items() if m)]


def listing(study: str) -> tuple[list[str], list[str]]:
    """A list of a study's notebooks, and those of their pages that the course does not hold."""
    pages = [page for page in titles() if page.split("/")[1] == study]
    lines = [f"- [{titles()[page]}](/{page}.ipynb)" for page in pages]
    return lines, [f"/{page}" for page in pages if page not in lessons()]


def copy_as_page(executed: Path, source: Path, name: Path) -> None:
    """Copy a notebook into the book's `source`, with anchors, described pictures and a download."""
    notebook = nbformat.read(executed, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = "\n".join(
                f"\n({section_label(name.as_posix(), line)})=\n{line}"
                if line.startswith("#")
                else line
                for line in cell.source.splitlines()
            )
            continue
        long = len(cell.source.splitlines()) > _LONGEST_SHOWN
        if long and "parameters" not in cell.metadata.get("tags", []):
            cell.metadata["tags"] = ["hide-input"]
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):
                output.data = {"text/html": _described(output, name.parent.name)}
    link = f'<p class="download"><a href="{name.name}" download>Download this notebook</a></p>'
    notebook.cells[0].source = re.sub(
        r"(?m)^# .*$", rf"\g<0>\n\n{link}\n", notebook.cells[0].source, count=1
    )
    (source / name).parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, source / name)


def _described(output: Any, study: str) -> str:
    name = output.metadata.get(OUTPUT_TAG, "")
    words = output.metadata.get("image/png", {}).get("alt") or name.replace("-", " ").capitalize()
    if (published := Path("figures", study, f"{name}.png")).exists():
        stem = f"../../{published.with_suffix('').as_posix()}"
        links = f'<a href="{stem}.csv">data</a> <a href="{stem}.svg">vector file</a>'
        return f"<figure>{picture(f'{stem}.png', words)}<figcaption>{links}</figcaption></figure>"
    content = output.data["image/png"]
    width, height = Image.open(io.BytesIO(base64.b64decode(content))).size
    size = f'width="{width}" height="{height}"'
    return f'<img src="data:image/png;base64,{content}" {size} alt="{html.escape(words)}">'
