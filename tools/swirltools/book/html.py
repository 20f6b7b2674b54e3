"""Pieces of HTML that the book's pages share. Their links hold one folder below the root."""

import html
import re
from pathlib import Path
from typing import Any

import pandas as pd
from PIL import Image

from swirltools.report.tables import table_views

Manifests = list[dict[str, Any]]
_PIXELS_PER_INCH = 120  # a little more than printed, since a screen is further away


def section_label(notebook: str, heading: str) -> str:
    """The anchor of a notebook's section."""
    return "-".join(
        re.findall(r"[a-z0-9]+", f"{notebook.removesuffix('.ipynb')} {heading}".lower())
    )


def item_name(item: str) -> str:
    """``figure-3-6`` as "Figure 3-6", and ``well-mixed`` as "Well mixed"."""
    return re.sub(r"(?<!\d)-|-(?!\d)", " ", item).capitalize()


def badge(verdict: str) -> str:
    """A verdict of a row or of a conclusion, in its colour."""
    words = verdict.replace("_", " ")
    return f'<span class="verdict {words.replace(" ", "-")}">{words}</span>'


def output_links(manifest: dict[str, Any], output: dict[str, Any]) -> str:
    """Links to an output's figure, its data and its section of the notebook."""
    folder, notebook = f"../figures/{manifest['study']}", manifest["notebook"]
    names = {"png": "figure", "svg": "vector file", "csv": "data"}
    targets = {
        names[file[-3:]]: f"{folder}/{file}" for file in output["files"] if file[-3:] in names
    }
    page = notebook.replace(".ipynb", ".html")
    targets["notebook"] = f"../{page}#{section_label(notebook, output['section'])}"
    return " ".join(f'<a href="{target}">{name}</a>' for name, target in targets.items())


def picture(source: str, description: str, file: Path | None = None) -> str:
    """A figure, from ``figures/`` or from `file`, at its printed size. A click enlarges it.

    Its size is stated, so that a link to a later place still lands there when it has loaded.
    """
    with Image.open(file or source.replace("../", "")) as image:
        width, height = (round(_PIXELS_PER_INCH * n / image.info["dpi"][0]) for n in image.size)
    tag = f'<img src="{source}" alt="{html.escape(description)}" width="{width}" height="{height}"'
    return f'<a href="{source}">{tag} loading="lazy"></a>'


def toctree(pages: list[str]) -> list[str]:
    """Lines that hang `pages` under the present one in the sidebar."""
    return ["", "```{toctree}", ":hidden:", "", *pages, "```"]


def table(path: Path, headings: dict[str, str] | None = None, *, rows: int | None = 60) -> str:
    """A CSV file under readable headings, on one line, as Markdown needs of HTML."""
    data = pd.read_csv(path, keep_default_na=False, na_values=[""])
    markup = table_views(data, headings, rows=rows)["text/html"]
    return f'<div class="data">{" ".join(markup.split())}</div>'


def output_of(manifests: Manifests, study: str, name: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The manifest that has a study's figure or table, and its entry there."""
    manifest = next(m for m in manifests if m["study"] == study and name in m["outputs"])
    return manifest, manifest["outputs"][name]


def exhibit(manifests: Manifests, study: str, name: str, shows: str = "", status: str = "") -> str:
    """A study's figure, or its table behind a fold, with its caption and its links."""
    manifest, output = output_of(manifests, study, name)
    shows = shows[:1].upper() + shows[1:]
    title = f"<b>{html.escape(shows)}.</b> " * bool(shows)
    legend = f"{title}{html.escape(output['note'])}<br>{status} {output_links(manifest, output)}"
    if output["files"][0].endswith(".png"):
        body = picture(
            f"../figures/{study}/{name}.png", output["message"] or shows or item_name(name)
        )
        return f"<figure>{body}<figcaption>{legend}</figcaption></figure>"
    body = table(Path("figures", study, f"{name}.csv"), output.get("headings"))
    folded = f"<details><summary>Show the table</summary>{body}</details>"
    return f"<figure><figcaption>{legend}</figcaption>{folded}</figure>"
