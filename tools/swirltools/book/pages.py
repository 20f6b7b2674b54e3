"""The book's generated pages, as Markdown."""

import html

from swirltools.book.api import entry_page, module_pages
from swirltools.book.html import Manifests, badge, item_name, output_links
from swirltools.ledger.collect import collect_claims, escape_markdown, verdict_table
from swirltools.ledger.conclusions import causes, conclusions
from swirltools.papers import STUDIES, study_title

API_PACKAGES = (
    "swirlbook",
    *(f"swirlbook.{name}" for name in ("cyclone", "hydrocyclone", "electrocyclone", "dryer")),
    *(f"swirlbook.{name}" for name in ("particles", "flow", "vessel")),
    "swirltools",
    *(f"swirltools.{name}" for name in ("readers", "plots", "openfoam", "report", "ledger")),
    "swirltools.studies",
)


def front_page(manifests: Manifests, contents: dict[str, list[str]]) -> str:
    """Each paper's conclusions with their verdicts, and the table of `contents` by caption."""
    lines = [
        "# What holds, and what does not",
        "",
        "swirlbook recomputes five papers on cyclones and spray drying. Here are their conclusions",
        "in our words. Each verdict is computed from rows of [the ledger](ledger/all.md), by",
        "[fixed rules](docs/ledger.md), and links to its evidence and to what that assumes.",
        "Under each we count the rows for it, against it and left open, and say what they rest on.",
        "Students may prefer the [reading order](docs/reading-order.md).",
    ]
    found = conclusions(manifests)
    for study, (title, paper) in STUDIES.items():
        lines += ["", f"## {title}", "", f"*{paper}.*", "", '<ul class="conclusions">']
        for number, one in enumerate((one for one in found if one.study == study), 1):
            link = f'<a href="papers/{study}.html#conclusion-{number}">{badge(one.verdict)}</a>'
            basis = f"<small>Rows: {html.escape(one.basis)}</small>"
            lines.append(f"<li>{link}<span>{html.escape(one.conclusion)}{basis}</span></li>")
        lines += ["</ul>", "", f"[The evidence, causes and figures](papers/{study}.md)"]
    lines += [
        "",
        "## The ledger in numbers",
        "",
        "Arithmetic only repeats a sum on printed numbers, so it is counted apart from models,",
        "simulations and statements. One cause can make many rows miss, so we count causes.",
        "",
        *verdict_table(collect_claims(manifests)),
    ]
    for caption, pages in contents.items():
        lines += ["", "```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"]
    return "\n".join(lines) + "\n"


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
    head = "".join(
        f"<th><button>{name}</button></th>"
        for name in ("Item", "Claim", "Published", "Computed", "Verdict")
    )
    title = "All claims" if study == "all" else study_title(study)
    lines = ["---", "hide-toc: true", "---", f"# {title}", ""]
    lines += [
        "Click a heading to sort by it. [How verdicts are reached](../docs/ledger.md).",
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
    lines = [f"# {study_title(study)}", "", *paper, "```{toctree}", ":maxdepth: 2", "", *notebooks]
    return "\n".join([*lines, "```", ""])


def api_pages() -> dict[str, str]:
    """The API reference: the entry points by task, and then a page for each package."""
    return {"entry-points": entry_page()} | module_pages(API_PACKAGES)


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
    tolerance = claim["tolerance"] not in ("", "0") and f"± {float(claim['tolerance']):.2g}"
    published, computed = (
        f"{text[column]} {text['unit']}" if text[column] else ""
        for column in ("published", "computed")
    )
    cause = html.escape(causes.get(claim["cause"], claim["cause"]))
    cells = (
        f"{html.escape(item_name(claim['item']))}<small>{study_title(claim['study'])}</small>{links}",
        f"{text['quantity']}<small>{text['reason']}</small>",
        f"{published}<small>{tolerance or ''}</small>",
        f"{computed}<small>{text['origin']}</small>",
        f"{badge(claim['verdict'])}<small>{text['check']}</small><small>{cause}</small>",
    )
    data = " ".join(
        f'data-{name}="{text[name]}"' for name in ("study", "verdict", "check", "cause")
    )
    return f"<tr {data}>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"
