"""A paper's chapter in the book, and the page of all verdicts."""

import html
from pathlib import Path
from urllib.parse import urlencode

from swirltools.book.front import HEADLINES, tally
from swirltools.book.html import Manifests, badge, exhibit, item_name, toctree
from swirltools.book.notebooks import listing
from swirltools.ledger.collect import collect_claims, escape_markdown, findings, verdict_table
from swirltools.ledger.conclusions import LIES_WITH, Conclusion, advice, causes, conclusions
from swirltools.ledger.items import items
from swirltools.ledger.ranges import plausible_ranges
from swirltools.papers import STUDIES


def paper_page(manifests: Manifests, study: str) -> str:
    """A paper's findings, its figures and tables in its own order, its notebooks and its errata."""
    title, paper = STUDIES[study]
    lines = [f"# {title}", "", f"{HEADLINES[study].about} {tally(manifests, study)}", ""]
    lines += [f"*{escape_markdown(paper)}.*", "", "## Findings", ""]
    lines += [exhibit(manifests, study, HEADLINES[study].figure), ""]
    for number, one in enumerate((c for c in conclusions(manifests) if c.study == study), 1):
        lines += [_conclusion(manifests, one, number), ""]
    lines += _folded("The paper's advice, which has no verdict", advice(study))
    lines += _folded("What else we found", findings(manifests, study))
    lines += ["## Figures and tables"]
    for item in (item for item in items(manifests) if item["study"] == study):
        name = item["item"]
        rows = f'<a href="../ledger/all.html?study={study}&amp;search={name}">its checks</a>'
        status = f"{badge(item['verdict'])} {item['made'].capitalize()}; see {rows}."
        lines += ["", f"({study}-{name})=", f"### {item_name(name)}", ""]
        lines += [exhibit(manifests, study, name, item["shows"], status)]
    notebooks, own = listing(study)
    lines += ["", "## Notebooks", "", *notebooks, "", "## Errata", ""]
    lines += [
        f"[The errata](../docs/errata/{study}.md) give our reading of each damaged equation. Every "
        "published value that we do not reproduce has one of these causes."
    ]
    for cause in causes(collect_claims(manifests), study):
        count = f"{len(cause.rows)} check" + "s" * (len(cause.rows) > 1)
        link = f'<a href="../ledger/all.html?study={study}&amp;cause={cause.name}">{count}</a>'
        lines += ["", f"**{escape_markdown(cause.title)}.** {escape_markdown(cause.explanation)}"]
        lines += [f"The fault lies with: {LIES_WITH[cause.lies_with]} ({link})."]
    ranges = [str(one) for one in plausible_ranges(study).values()]
    lines += ["", *_folded("The ranges that we allow for what the paper leaves unstated", ranges)]
    return "\n".join([*lines, *toctree([*own, f"Errata <../docs/errata/{study}>"]), ""])


def verdicts_page(manifests: Manifests) -> str:
    """Each paper's conclusions with their verdicts."""
    lines = [
        "# The verdicts",
        "",
        "These are the papers' conclusions in our words. Each verdict is computed from",
        "[the ledger](../ledger/all.md), our list of checks, by [fixed rules](../docs/ledger.md).",
        "Click one for its evidence. `make verify` [recomputes them all](../docs/running.md).",
        "",
        "A conclusion *holds* if all its checks confirm it, and *holds in part* if some do. It is",
        "*consistent*, and unconfirmed, if the paper's value merely lies within our *span*: the",
        "range that our result can take over all that the paper leaves unstated.",
    ]
    found = conclusions(manifests)
    for study, (title, _) in STUDIES.items():
        lines += ["", f"## {title}", "", '<ul class="conclusions">']
        for number, one in enumerate((one for one in found if one.study == study), 1):
            words = f"{html.escape(one.conclusion)}<small>{html.escape(one.basis)}</small>"
            link = f'<a href="{study}.html#conclusion-{number}">'
            lines.append(
                f"<li>{link}<span>{badge(one.verdict)}</span><span>{words}</span></a></li>"
            )
        lines += ["</ul>"]
    lines += [
        "",
        "## The checks in numbers",
        "",
        "Arithmetic only repeats a sum on printed numbers, so it is counted apart from models,",
        "simulations and statements. One cause can make many checks fail, so we count causes.",
        "",
        *verdict_table(collect_claims(manifests)),
    ]
    return "\n".join(lines) + "\n"


def _folded(title: str, points: list[str]) -> list[str]:
    listed = "".join(f"<li>{html.escape(point)}</li>" for point in points)
    return [f"<details><summary>{title}</summary><ul>{listed}</ul></details>", ""] * bool(points)


def _conclusion(manifests: Manifests, one: Conclusion, number: int) -> str:
    points = "".join(f"<li>{html.escape(point)}</li>" for point in one.points)
    name, (first, *others) = Path(one.output).stem, one.rows
    search = {"study": one.study, "search": "" if others else first["quantity"]}
    if others and {row["item"] for row in others} == {first["item"]} != {"text"}:
        search["search"] = first["item"]
    return (
        f'<div class="conclusion" id="conclusion-{number}">'
        f'<p class="claim">{badge(one.verdict)} {html.escape(one.conclusion)}</p>'
        f"<details><summary>{html.escape(one.basis)}</summary><ul>{points}</ul>"
        f"<p>The paper says so in {html.escape(one.where)}. {html.escape(one.assumes)} "
        f'<a href="../ledger/all.html?{urlencode(search)}">See how it was checked.</a></p>'
        f"{exhibit(manifests, one.study, name)}</details></div>"
    )
