"""Pieces of HTML that the book's pages share. Their links hold one folder below the root."""

import html
import re
from pathlib import Path
from typing import Any

import pandas as pd

from swirltools.report.tables import table_views

Manifests = list[dict[str, Any]]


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
    names = {"png": "figure", "csv": "data"}
    targets = {
        names[file[-3:]]: f"{folder}/{file}" for file in output["files"] if file[-3:] in names
    }
    page = notebook.replace(".ipynb", ".html")
    targets["notebook"] = f"../{page}#{section_label(notebook, output['section'])}"
    return " ".join(f'<a href="{target}">{name}</a>' for name, target in targets.items())


def picture(source: str, description: str) -> str:
    """An image that opens at full size."""
    image = f'<img src="{source}" alt="{html.escape(description)}" loading="lazy">'
    return f'<a href="{source}">{image}</a>'


def table(path: Path, headings: dict[str, str] | None = None, *, rows: int | None = 60) -> str:
    """A CSV file under readable headings, on one line, as Markdown needs of HTML."""
    data = pd.read_csv(path, keep_default_na=False, na_values=[""])
    markup = table_views(data, headings, rows=rows)["text/html"]
    return f'<div class="data">{" ".join(markup.split())}</div>'


def exhibit(manifests: Manifests, study: str, name: str, caption: str = "") -> str:
    """A study's figure or table, with a caption and its links."""
    manifest = next(m for m in manifests if m["study"] == study and name in m["outputs"])
    output = manifest["outputs"][name]
    title = f"{item_name(name)}: {caption}" if caption else item_name(name)
    legend = f"{html.escape(title)}. {output_links(manifest, output)}"
    if output["files"][0].endswith(".png"):
        body = picture(f"../figures/{study}/{name}.png", title)
    else:
        body = table(Path("figures", study, f"{name}.csv"), output.get("headings"))
        legend += f"<br>{html.escape(output['note'])}" * bool(output["note"])
    return f"<figure>{body}<figcaption>{legend}</figcaption></figure>"


def gallery(manifests: Manifests, study: str, captions: dict[str, str]) -> list[str]:
    """Lines that show outputs by name: the figures side by side, then the tables folded."""
    files = {
        n: o["files"] for m in manifests if m["study"] == study for n, o in m["outputs"].items()
    }
    shown = {
        name: exhibit(manifests, study, name, captions[name]) for name in captions if name in files
    }
    drawn = [name for name in shown if files[name][0].endswith(".png")]
    folded = [
        f"<details><summary>{html.escape(f'{item_name(name)}: {captions[name]}'.rstrip(': '))}"
        f"</summary>{shown[name]}</details>"
        for name in shown
        if name not in drawn
    ]
    return ['<div class="gallery">', *(shown[name] for name in drawn), "</div>", *folded]
