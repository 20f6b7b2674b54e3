"""Merges the notebooks' manifests into ``claims.csv`` and its readable page."""

import re
from collections import Counter
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from swirlbook.errors import InputError
from swirltools.files import replacing
from swirltools.ledger.claims import COLUMNS, MISSES, TESTED, VERDICTS
from swirltools.ledger.conclusions import CONCLUSION_COLUMNS, LIES_WITH, advice, causes, conclusions
from swirltools.ledger.items import ITEM_COLUMNS, items
from swirltools.ledger.manifest import read_manifests
from swirltools.ledger.ranges import plausible_ranges
from swirltools.ledger.scorecard import write_scorecard
from swirltools.papers import STUDIES, study_title


def write_ledger(figures: Path) -> Counter[str]:
    """Write the ledger and its summaries into `figures`, and count the verdicts."""
    manifests = read_manifests(figures)
    claims = collect_claims(manifests)
    write_scorecard(figures, manifests)
    files = {
        "conclusions.csv": _csv(CONCLUSION_COLUMNS, [c.row() for c in conclusions(manifests)]),
        "items.csv": _csv(ITEM_COLUMNS, items(manifests)),
        "claims.md": _page(claims, manifests),
        "claims.csv": _csv(COLUMNS, claims),
    }
    for name, text in files.items():
        with replacing(figures / name) as unfinished:
            unfinished.write_text(text, encoding="utf-8")
    return Counter(claim["verdict"] for claim in claims)


def summarize(figures: Path, counts: Counter[str]) -> str:
    """One line on a ledger that was just written."""
    verdicts = ", ".join(f"{counts[name]} {name}" for name in VERDICTS if counts[name])
    line = f"{figures / 'claims.csv'}: {verdicts or 'no claims'}"
    claims = collect_claims(read_manifests(figures))
    if misses := [claim for claim in claims if claim["verdict"] in MISSES]:
        line += f"; causes of the misses: {len(_cause_names(misses))}"
    if redone := sum(c["check"] == "arithmetic" and c["verdict"] == "reproduced" for c in claims):
        line += f"; reproduced by arithmetic alone: {redone}"
    return line


def collect_claims(manifests: list[dict[str, Any]]) -> list[dict[str, str]]:
    """All claims, in the order of the studies and their items."""
    claims = [claim for manifest in manifests for claim in manifest["claims"]]
    written = [(m["study"], name) for m in manifests for name in m["outputs"]]
    made = [(claim["study"], claim["item"], claim["quantity"]) for claim in claims]
    for key, count in Counter([*written, *made]).items():
        if count > 1:
            raise InputError(f"two notebooks both produce {' '.join(key)}")
    return sorted(claims, key=_position)


def findings(manifests: list[dict[str, Any]], study: str) -> list[str]:
    """What a study's notebooks found, beside their rows."""
    return [text for m in manifests if m["study"] == study for text in m["findings"]]


def verdict_table(claims: list[dict[str, str]]) -> list[str]:
    """Markdown lines: each study's rows, with arithmetic apart and the misses counted by cause."""
    rows = []
    for study, group in groupby(claims, lambda claim: claim["study"]):
        own = list(group)
        tested = [claim for claim in own if claim["verdict"] in TESTED]
        shares = []
        for arithmetic in (True, False):
            verdicts = [
                c["verdict"] for c in tested if (c.get("check") == "arithmetic") == arithmetic
            ]
            shares.append(f"{verdicts.count('reproduced')} of {len(verdicts)}")
        misses = _cause_names([claim for claim in own if claim["verdict"] in MISSES])
        slips = _cause_names([claim for claim in own if claim["verdict"] == "paper_inconsistent"])
        verdicts = [claim["verdict"] for claim in own]
        counts = *map(verdicts.count, ("consistent", "not_checkable")), len(misses), len(slips)
        rows.append([study_title(study), *shares, *map(str, counts)])
    header = ["Study", "Arithmetic reproduced", "Other checks reproduced", "Consistent"]
    header += ["Not checkable", "Causes of the misses", "Of these, contradictions"]
    return markdown_table(header, rows)


def markdown_table(header: list[str], rows: list[list[str]]) -> list[str]:
    """Markdown lines of a table."""
    return [
        "| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |"
        for row in (header, ["---"] * len(header), *rows)
    ]


def escape_markdown(text: str) -> str:
    """`text` such that Markdown shows it as it is."""
    return re.sub(r"([*_<>$\[\]`])", r"\\\1", text)


def _csv(columns: tuple[str, ...], rows: list[dict[str, str]]) -> str:
    return pd.DataFrame(rows, columns=columns).to_csv(index=False, lineterminator="\n")


def _position(claim: dict[str, str]) -> tuple[Any, ...]:
    kind, *numbers = claim["item"].split("-")
    order = [*STUDIES, claim["study"]].index(claim["study"])
    return order, claim["study"], kind, [number.zfill(3) for number in numbers]


def _cause_names(misses: list[dict[str, str]]) -> set[tuple[str, str]]:
    # A miss without a cause, as in a version 1 manifest, counts by itself.
    return {(c["study"], c.get("cause") or f"{c['item']} {c['quantity']}") for c in misses}


def _summary(
    claims: list[dict[str, str]], manifests: list[dict[str, Any]], study: str
) -> list[str]:
    parts = {
        "Conclusions": [
            f"**{found.verdict.capitalize()}.** {found.conclusion} {found.basis}"
            for found in conclusions(manifests)
            if found.study == study
        ],
        "Advice": advice(study),
        "Plausible ranges of what is not stated": list(map(str, plausible_ranges(study).values())),
        "Causes": [
            f"**{cause.title}** (`{cause.name}`; rows: {len(cause.rows)}; lies with: "
            f"{LIES_WITH[cause.lies_with]}). {cause.explanation}"
            for cause in causes(claims, study)
        ],
        "Findings": findings(manifests, study),
    }
    lines = []
    for title, texts in parts.items():
        if texts:
            lines += [f"### {title}", "", *(f"- {text}" for text in texts), ""]
    return [*lines, "### Rows"]


def _page(claims: list[dict[str, str]], manifests: list[dict[str, Any]]) -> str:
    lines = [
        "# The ledger",
        "",
        "Every published claim beside our result. `make all` writes this page and",
        "[claims.csv](claims.csv). `docs/ledger.md` says how verdicts are reached.",
        "",
        *verdict_table(claims),
    ]
    shown = ["quantity", "published", "computed", "low", "high", "unit", "tolerance", "origin"]
    shown += ["verdict", "check", "cause"]
    for study, group in groupby(claims, lambda claim: claim["study"]):
        lines += ["", f"## {study_title(study)}", ""]
        lines += _summary(claims, manifests, study)
        rows = [
            [
                f"[{claim['item']}]({claim['output'].removeprefix('figures/')})",
                *(escape_markdown(claim[column]) for column in [*shown, "reason"]),
            ]
            for claim in group
        ]
        lines += ["", *markdown_table(["item", *shown, "reason"], rows)]
    return "\n".join(lines) + "\n"
