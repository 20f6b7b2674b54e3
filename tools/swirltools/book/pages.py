"""The book's generated pages, as Markdown."""

import html
import re

from swirltools.book.api import entry_page, module_pages
from swirltools.book.html import Manifests, badge, item_name, output_links, toctree
from swirltools.book.notebooks import listing
from swirltools.ledger.collect import collect_claims, escape_markdown
from swirltools.ledger.conclusions import causes
from swirltools.papers import STUDIES, study_title

API_PACKAGES = (
    "swirlbook",
    *(f"swirlbook.{name}" for name in ("cyclone", "hydrocyclone", "electrocyclone", "dryer")),
    *(f"swirlbook.{name}" for name in ("particles", "flow", "vessel")),
    "swirltools",
    *(f"swirltools.{name}" for name in ("readers", "plots", "openfoam", "report", "ledger")),
    "swirltools.studies",
)
_COLUMNS = ("Item", "Claim", "Published", "Computed", "Verdict")


def ledger_page(manifests: Manifests, study: str) -> str:
    """The claims of a study, or of ``"all"``, in a table that can be searched and sorted."""
    own = [manifest for manifest in manifests if study in ("all", manifest["study"])]
    links = {
        f"figures/{manifest['study']}/{output['files'][0]}": output_links(manifest, output)
        for manifest in own
        for output in manifest["outputs"].values()
    }
    claims = collect_claims(own)
    titles = {c.name: c.title for name in STUDIES for c in causes(claims, name)}
    labels = {name: study_title(name) for name in STUDIES} | titles
    filters = ["study"] * (study == "all") + ["verdict", "check", "cause"]
    head = "".join(f"<th><button>{name}</button></th>" for name in _COLUMNS)
    title = "The ledger" if study == "all" else study_title(study)
    lines = ["---", "hide-toc: true", "---", f"# {title}", ""]
    lines += [
        "Each row checks one published number or statement. Search for an item, such as *table 8*,",
        "or for any words, and click a heading to sort by it.",
        "[How verdicts are reached](../docs/ledger.md).",
        "",
        '<form class="ledger"><label>Search <input type="search" name="search"></label>',
        *(_filter(column, claims, labels) for column in filters),
        "<output></output></form>",
        f'<table class="ledger"><thead><tr>{head}</tr></thead><tbody>',
        *(_row(claim, links[claim["output"]], titles) for claim in claims),
        "</tbody></table>",
    ]
    return "\n".join(lines) + "\n"


def study_page(study: str, notebooks: list[str]) -> str:
    """A study's list of notebooks."""
    paper = [f"{escape_markdown(STUDIES[study].paper)}.", ""] if study in STUDIES else []
    title = "Notebooks for your own case" if study == "design" else study_title(study)
    lines = [f"# {title}", "", *paper, *listing(study)[0], *toctree(notebooks), ""]
    return "\n".join(lines)


def api_pages() -> dict[str, str]:
    """The API reference: the entry points by task, and then a page for each package."""
    modules = module_pages(API_PACKAGES)
    return {"entry-points": entry_page() + "\n".join(toctree(list(modules)))} | modules


def _filter(column: str, claims: list[dict[str, str]], labels: dict[str, str]) -> str:
    options = "".join(
        f'<option value="{html.escape(value)}">'
        f"{html.escape(labels.get(value, value.replace('_', ' ')))}</option>"
        for value in dict.fromkeys(claim[column] for claim in claims)
        if value
    )
    select = f'<select name="{column}"><option value="">any</option>{options}</select>'
    return f"<label>{column.capitalize()} {select}</label>"


def _row(claim: dict[str, str], links: str, causes: dict[str, str]) -> str:
    text = {column: html.escape(value) for column, value in claim.items()}
    tolerance = (
        claim["tolerance"] not in ("", "0") and f"tolerance ± {float(claim['tolerance']):.2g}"
    )
    published, computed = (
        _unbroken(f"{text[column]} {text['unit']}") if text[column] else ""
        for column in ("published", "computed")
    )
    span = _unbroken(f"our span {text['low']} to {text['high']}") if claim["low"] else ""
    check = claim["check"] and f"check: {text['check']}"
    cause = html.escape(causes.get(claim["cause"], claim["cause"]))
    cells = (
        f"{html.escape(item_name(claim['item']))}<small>{study_title(claim['study'])}</small>{links}",
        f"{text['quantity']}<small>{text['reason']}</small>",
        f"{published}<small>{tolerance or ''}</small>",
        f"{computed}<small>{span}</small><small>origin: {text['origin']}</small>",
        f"{badge(claim['verdict'])}<small>{check}</small><small>{cause}</small>",
    )
    data = " ".join(
        f'data-{name}="{text[name]}"' for name in ("study", "item", "verdict", "check", "cause")
    )
    return (
        f"<tr {data}>"
        + "".join(map('<td data-name="{}">{}</td>'.format, _COLUMNS, cells))
        + "</tr>"
    )


def _unbroken(text: str) -> str:
    """`text` with each of its numbers kept on one line."""
    numbers = re.sub(r"(?<![\w#])[-+]?\d[\d.,]*(e[-+]?\d+)?", r"<data>\g<0></data>", text)
    return f"<span>{numbers}</span>"
