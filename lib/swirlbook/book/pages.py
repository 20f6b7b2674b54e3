"""The book's generated pages, as Markdown."""

import html
import pkgutil
import re
from collections import Counter
from typing import Any

import swirlbook
from swirlbook.report.claims import VERDICTS
from swirlbook.report.ledger import collect_claims, escape_markdown, findings, verdict_table
from swirlbook.studies import STUDIES, study_title

Manifests = list[dict[str, Any]]

API_PACKAGES = (
    "cyclone",
    "hydrocyclone",
    "electrocyclone",
    "dryer",
    "particles",
    "flow",
    "reading",
    "cfd",
    "report",
)


def section_label(notebook: str, heading: str) -> str:
    """The anchor of a notebook's section."""
    return "-".join(
        re.findall(r"[a-z0-9]+", f"{notebook.removesuffix('.ipynb')} {heading}".lower())
    )


def front_page(manifests: Manifests, contents: dict[str, list[str]]) -> str:
    """The findings, paper by paper, and the table of `contents` by caption."""
    claims = collect_claims(manifests)
    lines = [
        "# What reproduced, and what did not",
        "",
        "swirlbook recomputes five papers on cyclones and spray drying, and gives each published",
        "claim a verdict. Every number on this page comes from [that ledger](docs/ledger.md).",
        "Students may prefer the [reading order](docs/reading-order.md).",
        "",
        *verdict_table(claims),
    ]
    for study, (title, paper) in STUDIES.items():
        own = [claim for claim in claims if claim["study"] == study]
        lines += ["", f"## {title}", "", f"*{paper}.*", ""]
        lines += [f"- {text}" for text in findings(manifests, study)]
        lines += ["", "| Verdict | Claims | Where |", "| --- | --- | --- |"]
        for verdict in VERDICTS[:-1]:
            items = Counter(claim["item"] for claim in own if claim["verdict"] == verdict)
            if items:
                link = f'<a href="ledger/{study}.html#{verdict}">{verdict.replace("_", " ")}</a>'
                lines.append(f"| {link} | {items.total()} | {_item_list(list(items))} |")
        lines += ["", f"[The ledger](ledger/{study}.md) · [The errata](docs/errata/{study}.md)"]
    for caption, pages in contents.items():
        lines += ["", "```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"]
    return "\n".join(lines) + "\n"


def ledger_page(manifests: Manifests, study: str) -> str:
    """A study's claims by verdict, each linked to its figure, data and notebook section."""
    own = [manifest for manifest in manifests if manifest["study"] == study]
    links = {
        f"figures/{study}/{output['files'][0]}": _links(manifest, output)
        for manifest in own
        for output in manifest["outputs"].values()
    }
    claims = collect_claims(own)
    lines = ["---", "hide-toc: true", "---", f"# {study_title(study)}", ""]
    counts = Counter(claim["verdict"] for claim in claims)
    present = [verdict for verdict in VERDICTS if counts[verdict]]
    jumps = [f'<a href="#{name}">{counts[name]} {name.replace("_", " ")}</a>' for name in present]
    lines += [" · ".join([*jumps, "[How verdicts are reached](../docs/ledger.md)"])]
    head = "".join(
        f"<th>{name}</th>" for name in ("Item", "Claim", "Published", "Computed", "Open")
    )
    for verdict in present:
        lines += ["", f"## {verdict.replace('_', ' ').capitalize()}", ""]
        lines += [f'<table class="ledger" id="{verdict}"><thead><tr>{head}</tr></thead><tbody>']
        lines += [_row(c, links[c["output"]]) for c in claims if c["verdict"] == verdict]
        lines += ["</tbody></table>"]
    return "\n".join(lines) + "\n"


def study_page(study: str, notebooks: list[str]) -> str:
    """A study's list of notebooks."""
    paper = [f"{escape_markdown(STUDIES[study].paper)}.", ""] if study in STUDIES else []
    lines = [f"# {study_title(study)}", "", *paper, "```{toctree}", ":maxdepth: 2", "", *notebooks]
    return "\n".join([*lines, "```", ""])


def api_pages() -> dict[str, str]:
    """One reference page for each package, and one for the modules beside them."""
    top = [found.name for found in pkgutil.iter_modules(swirlbook.__path__) if not found.ispkg]
    groups = {"swirlbook": [f"swirlbook.{name}" for name in top]}
    for package in API_PACKAGES:
        found = pkgutil.walk_packages(
            [f"{swirlbook.__path__[0]}/{package}"], f"swirlbook.{package}."
        )
        groups[f"swirlbook.{package}"] = [module.name for module in found if not module.ispkg]
    pages = {}
    for title, modules in groups.items():
        lines = [f"# {title}"]
        for module in (name for name in modules if "._" not in name):
            heading = module.removeprefix(f"{title}.")
            lines += [
                "",
                f"## `{heading}`",
                "",
                "```{eval-rst}",
                f".. automodule:: {module}",
                "```",
            ]
        pages[title] = "\n".join(lines) + "\n"
    return pages


def _item_list(items: list[str]) -> str:
    kinds: dict[str, list[str]] = {}
    for item in items:
        kind, _, number = item.partition("-")
        kinds.setdefault(kind, []).append(number)
    plural = {kind: kind + "s" * (len(numbers) > 1) for kind, numbers in kinds.items()}
    return "; ".join(
        f"{plural[kind]} {', '.join(numbers)}".strip() for kind, numbers in kinds.items()
    )


def _links(manifest: dict[str, Any], output: dict[str, Any]) -> str:
    folder, notebook = f"../figures/{manifest['study']}", manifest["notebook"]
    names = {"png": "figure", "csv": "data"}
    targets = {
        names[file[-3:]]: f"{folder}/{file}" for file in output["files"] if file[-3:] in names
    }
    page = notebook.replace(".ipynb", ".html")
    targets["notebook"] = f"../{page}#{section_label(notebook, output['section'])}"
    return " ".join(f'<a href="{target}">{name}</a>' for name, target in targets.items())


def _row(claim: dict[str, str], links: str) -> str:
    text = {column: html.escape(value) for column, value in claim.items()}
    tolerance = (
        f"<small>± {text['tolerance']}</small>" if text["tolerance"] not in ("", "0") else ""
    )
    published, computed = (
        f"{text[column]} {text['unit']}" if text[column] else ""
        for column in ("published", "computed")
    )
    cells = (
        text["item"],
        f"{text['quantity']}<small>{text['reason']}</small>",
        f"{published}{tolerance}",
        f"{computed}<small>{text['origin']}</small>",
        links,
    )
    return "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"
