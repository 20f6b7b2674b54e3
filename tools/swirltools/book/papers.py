"""A paper's page in the book, and the README's findings. Both open on the conclusions."""

import html
import re
from pathlib import Path

import pandas as pd

from swirlbook.errors import InputError
from swirltools.book.html import Manifests, badge, exhibit, gallery
from swirltools.ledger.collect import collect_claims, escape_markdown, findings, markdown_table
from swirltools.ledger.conclusions import LIES_WITH, Conclusion, causes, conclusions
from swirltools.papers import STUDIES
from swirltools.paths import data_path

_FINDINGS = re.compile(r"(<!-- findings[^>]*-->\n).*?(<!-- end of findings -->)", re.DOTALL)


def paper_page(manifests: Manifests, study: str) -> str:
    """A paper's conclusions with their figures, the causes of its misses, and its gallery."""
    title, paper = STUDIES[study]
    lines = [f"# {title}", "", f"*{paper}.*", ""]
    lines += [
        f"[All its claims](../ledger/{study}.md) · [Errata](../docs/errata/{study}.md) · "
        f"[Notebooks](../notebooks/{study}/index.md)",
        "",
        "## Conclusions",
    ]
    for number, one in enumerate((c for c in conclusions(manifests) if c.study == study), 1):
        lines += ["", _conclusion(manifests, one, number)]
    lines += ["", "## Causes", "", "Every claim that we do not reproduce has one of these causes."]
    for cause in causes(collect_claims(manifests), study):
        count = f"{len(cause.rows)} row" + "s" * (len(cause.rows) > 1)
        link = f'<a href="../ledger/{study}.html?cause={cause.name}">{count}</a>'
        lines += ["", f"### {escape_markdown(cause.title)}", "", escape_markdown(cause.explanation)]
        lines += ["", f"Lies with: {LIES_WITH[cause.lies_with]}. {link}."]
    if found := findings(manifests, study):
        lines += ["", "## Further findings", "", *(f"- {text}" for text in found)]
    items = pd.read_csv(data_path("inventory.csv")).query("study == @study")
    captions = dict(zip(items["item"], items["shows"], strict=True))
    lines += ["", "## Figures and tables", "", "The paper's numbered items, as we remade them.", ""]
    return "\n".join([*lines, *gallery(manifests, study, captions), ""])


def with_findings(readme: str, manifests: Manifests) -> str:
    """`readme` with the papers' conclusions between its two marks."""
    found, lines = conclusions(manifests), []
    for study, (title, _) in STUDIES.items():
        rows = [
            [escape_markdown(one.conclusion), f"[{one.verdict}]({one.output})", one.basis]
            for one in found
            if one.study == study
        ]
        if rows:
            lines += ["", *markdown_table([title, "Verdict", "Ledger rows"], rows)]
    text, count = _FINDINGS.subn(
        lambda marks: "\n".join([marks[1] + "\n".join(lines), "", marks[2]]), readme
    )
    if count != 1:
        raise InputError("the README needs one <!-- findings --> and one <!-- end of findings -->")
    return text


def _conclusion(manifests: Manifests, one: Conclusion, number: int) -> str:
    points = "".join(f"<li>{html.escape(point)}</li>" for point in one.points)
    return (
        f'<div class="conclusion" id="conclusion-{number}">'
        f'<p class="claim">{badge(one.verdict)} {html.escape(one.conclusion)} '
        f"<small>({html.escape(one.where)})</small></p><ul>{points}</ul>"
        f"<p><em>Assumes:</em> {html.escape(one.assumes)}</p>"
        f"{exhibit(manifests, one.study, Path(one.output).stem)}</div>"
    )
