"""A study's causes and conclusions, as ``data/<study>/verdicts.toml`` declares them."""

import re
import tomllib
from collections import Counter
from dataclasses import dataclass
from typing import Any

from swirlbook.errors import InputError
from swirltools import paths
from swirltools.ledger.claims import MISSES, TESTED, VERDICTS
from swirltools.papers import STUDIES

Row = dict[str, str]

CONCLUSION_COLUMNS = (
    "study",
    "conclusion",
    "verdict",
    "evidence",
    "output",
    "where",
    "rows",
    "basis",
)
#: Where a cause lies, and how a reader is told.
LIES_WITH = {
    "paper": "the paper",
    "copy": "our damaged copy",
    "ours": "our model or its inputs",
    "unknown": "not known",
}
_ROWS_SPELLED_OUT = 4
_SIDES = {
    "supported by": ("reproduced",),
    "contradicted by": MISSES,
    "consistent with": ("consistent",),
}
_SOURCES = {"simulated": "our simulation", "substitute": "substitute data or models"}


@dataclass(frozen=True, kw_only=True)
class Cause:
    """One root cause, and the ledger rows that it accounts for."""

    name: str
    title: str
    lies_with: str
    explanation: str
    rows: list[Row]


@dataclass(frozen=True, kw_only=True)
class Conclusion:
    """A paper's conclusion in our words, and the ledger rows that decide it."""

    study: str
    conclusion: str
    where: str
    assumes: str
    output: str
    rows: list[Row]
    tested_on: str = ""

    @property
    def verdict(self) -> str:
        """Whether it holds, holds in part, is consistent, does not hold or cannot be tested."""
        verdicts = {row["verdict"] for row in self.rows} & set(TESTED)
        if "reproduced" in verdicts:
            return "holds" if len(verdicts) == 1 else "holds in part"
        if verdicts & set(MISSES):
            return "does not hold"
        return "consistent" if verdicts else "cannot be tested"

    @property
    def basis(self) -> str:
        """A sentence on how its rows divide, and what they were tested on."""
        tested = [row for row in self.rows if row["verdict"] in TESTED]
        if not tested:
            return "There is nothing to compare it with."
        counts = {side: sum(r["verdict"] in own for r in tested) for side, own in _SIDES.items()}
        (side, count), *others = ((side, count) for side, count in counts.items() if count)
        parts = [f"{side.capitalize()} {count} check{'s' * (count > 1)}"]
        parts += [f"{side} {count}" for side, count in others]
        tally = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
        sources = self.tested_on or " and ".join(sorted(set(map(_source, tested))))
        doubt = " Our span is too wide to confirm it." * (self.verdict == "consistent")
        return f"{tally}, on {sources}.{doubt}"

    @property
    def points(self) -> list[str]:
        """The rows in sentences, or their counts where they are many."""
        if len(self.rows) <= _ROWS_SPELLED_OUT:
            return [_sentence(row) for row in self.rows]
        counts = Counter(row["verdict"] for row in self.rows)
        tally = ", ".join(f"{counts[v]} {v.replace('_', ' ')}" for v in VERDICTS if counts[v])
        firsts = [next(row for row in self.rows if row["verdict"] == v) for v in counts]
        return [f"{len(self.rows)} rows: {tally}. The first of each:", *map(_sentence, firsts)]

    def row(self) -> Row:
        """Its line of ``conclusions.csv``."""
        return {
            "study": self.study,
            "conclusion": self.conclusion,
            "verdict": self.verdict,
            "evidence": " ".join([*self.points, f"Assumes: {self.assumes}"]),
            "output": self.output,
            "where": self.where,
            "rows": " | ".join(map(row_name, self.rows)),
            "basis": self.basis,
        }


def row_name(row: Row) -> str:
    """How a conclusion names a ledger row."""
    return f"{row['item']}: {row['quantity']}"


def declared(study: str) -> dict[str, Any]:
    """The study's file, checked for its form."""
    path = paths.ROOT / "data" / study / "verdicts.toml"
    try:
        content = tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None
    content = {"causes": {}, "conclusions": [], "advice": []} | content
    forms = (
        (content["causes"].values(), {"title", "lies_with", "explanation"}),
        (content["conclusions"], {"conclusion", "where", "rows", "assumes", "output"}),
        (content["advice"], {"advice", "where"}),
    )
    for entries, keys in forms:
        for entry in entries:
            if entry.keys() - ({"tested_on"} if "rows" in keys else set()) != keys:
                raise InputError(f"{path}: {entry} needs exactly {', '.join(sorted(keys))}")
            if entry.get("lies_with", "paper") not in LIES_WITH:
                raise InputError(f"{path}: lies_with must be one of {', '.join(LIES_WITH)}")
    return content


def causes(claims: list[Row], study: str) -> list[Cause]:
    """The declared causes that account for some row of a study, in the order of its file."""
    own = [claim for claim in claims if claim["study"] == study]
    found = [
        Cause(name=name, rows=[claim for claim in own if claim["cause"] == name], **entry)
        for name, entry in declared(study)["causes"].items()
    ]
    return [cause for cause in found if cause.rows]


def conclusions(manifests: list[dict[str, Any]]) -> list[Conclusion]:
    """The conclusions whose rows and figure are all there; a run of one notebook has few."""
    return [found for study in STUDIES for found in _resolve(manifests, study)[0]]


def advice(study: str) -> list[str]:
    """What a paper recommends, each with its place. Advice states no result, and has no verdict."""
    return [f"{one['advice'].rstrip('.')} ({one['where']})." for one in declared(study)["advice"]]


def faults(manifests: list[dict[str, Any]], study: str) -> list[str]:
    """What a complete run of a study lacks, and where it withholds a verdict that it could give."""
    known = declared(study)["causes"]
    found, problems = _resolve(manifests, study)
    for row in (row for m in manifests for row in m["claims"] if row["study"] == study):
        if row["verdict"] in MISSES and row["cause"] not in known:
            problems.append(f"{row_name(row)} has the undeclared cause {row['cause']!r}")
        if row["verdict"] == "not_checkable" and row["published"] and row["computed"]:
            problems.append(f"{row_name(row)} has two values to compare; give it a span")
    return problems + [
        f"{one.conclusion!r} names {row_name(row)}, which does not test it"
        for one in found
        for row in one.rows
        if row["verdict"] not in TESTED and one.verdict != "cannot be tested"
    ]


def _resolve(manifests: list[dict[str, Any]], study: str) -> tuple[list[Conclusion], list[str]]:
    own = [manifest for manifest in manifests if manifest["study"] == study]
    claims = {row_name(c): c for m in own for c in m["claims"] if c["verdict"] != "no_claim"}
    files = {name: output["files"][0] for m in own for name, output in m["outputs"].items()}
    found, absent = [], []
    for entry in declared(study)["conclusions"]:
        matches = {
            name: [key for key in claims if re.fullmatch(re.escape(name).replace(r"\*", ".*"), key)]
            for name in entry["rows"]
        }
        lacking = [f"no row {name!r}" for name, keys in matches.items() if not keys]
        lacking += [f"no output {entry['output']!r}"] * (entry["output"] not in files)
        absent += lacking
        if not lacking:
            rows = [claims[key] for key in dict.fromkeys(k for ks in matches.values() for k in ks)]
            output = f"figures/{study}/{files[entry['output']]}"
            found.append(Conclusion(study=study, **entry | {"rows": rows, "output": output}))
    return found, absent


def _source(row: Row) -> str:
    if row["check"] == "arithmetic":
        return "the paper's own numbers"
    return _SOURCES.get(row["origin"], "models run again")


def _sentence(row: Row) -> str:
    quantity = row["quantity"]
    if re.match(r"[a-z]{2}|a ", quantity):  # A symbol keeps its case.
        quantity = quantity[0].upper() + quantity[1:]
    parts = [f"{quantity} ({row['verdict'].replace('_', ' ')})."]
    for label, column in (("The paper", "published"), ("Ours", "computed")):
        if row[column]:
            unit = row["unit"] * row[column][-1].isdigit()  # words take none
            parts.append(f"{label}: {row[column]} {unit}".rstrip(" .") + ".")
    if row["low"]:
        parts.append(f"Our span: {row['low']} to {row['high']} {row['unit']}".rstrip() + ".")
    return " ".join(parts + [row["reason"]] * (row["verdict"] == "not_checkable"))
