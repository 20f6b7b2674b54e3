"""One row for each numbered table and figure of the papers: ``items.csv``."""

import csv
from collections import Counter
from typing import Any

from swirltools import paths
from swirltools.ledger.claims import MISSES, TESTED

ITEM_COLUMNS = ("study", "item", "shows", "made", "verdict", "output", *TESTED, "not_checkable")
#: An item counts as made in the first of these ways that one of its rows names.
_MAKINGS = ("simulated", "substitute", "recomputed", "drawn", "transcribed")


def inventory() -> dict[tuple[str, str], str]:
    """What each numbered item shows, by study and item."""
    if not (path := paths.ROOT / "data" / "inventory.csv").exists():
        return {}
    with path.open(encoding="utf-8", newline="") as file:
        return {(row["study"], row["item"]): row["shows"] for row in csv.DictReader(file)}


def items(manifests: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The items that have an output and rows, with how they were made and their verdicts."""
    outputs = {(m["study"], name): one for m in manifests for name, one in m["outputs"].items()}
    claims = [claim for manifest in manifests for claim in manifest["claims"]]
    found = []
    for (study, item), shows in inventory().items():
        rows = [claim for claim in claims if (claim["study"], claim["item"]) == (study, item)]
        if rows and (output := outputs.get((study, item))):
            counts = Counter(row["verdict"] for row in rows)
            made = output["made"] or min((row["origin"] for row in rows), key=_MAKINGS.index)
            file = f"figures/{study}/{output['files'][0]}"
            cells = [study, item, shows, made, _verdict(counts), file]
            cells += [counts[name] for name in ITEM_COLUMNS[len(cells) :]]
            found.append(dict(zip(ITEM_COLUMNS, cells, strict=True)))
    return found


def _verdict(counts: Counter[str]) -> str:
    """An item is only as firm as its weakest tested row, but one that divides says so."""
    if any(counts[name] for name in MISSES) and (counts["reproduced"] or counts["consistent"]):
        return "mixed"
    weakest_first = ("paper_inconsistent", "differs", "consistent", "reproduced", "not_checkable")
    return next((name for name in weakest_first if counts[name]), "no_claim")
