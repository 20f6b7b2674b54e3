"""The manifest: what one notebook wrote, and the claims it judged."""

import csv
import json
import re
from pathlib import Path
from typing import Any

from swirlbook.errors import InputError
from swirltools.ledger.claims import COLUMNS, infer_check

#: Of run records, and of the manifests of the first release.
FORMAT_VERSION = 1
#: Version 2 added each claim's check and cause, and the run's parameters. Version 3 added each
#: claim's span, and each output's message, source and making.
MANIFEST_VERSION = 3

#: Set by the runner: the folder that receives a notebook's outputs.
OUTPUT_VARIABLE = "SWIRLBOOK_OUTPUT"
#: Set by the runner: JSON of the notebook's ``defaults`` and the values ``given`` in their place.
PARAMETERS_VARIABLE = "SWIRLBOOK_PARAMETERS"
#: Set where no export will follow, since the PDFs cost more than the other formats together.
NO_PDF_VARIABLE = "SWIRLBOOK_NO_PDF"
#: Of the folder beside an executed notebook in which its PDFs wait for an export.
PDF_FOLDER_SUFFIX = ".pdfs"
#: Written into the output folder by a finished notebook.
HANDOVER_FILE = "handover.json"
#: The key, in a cell output's metadata, of the figure's or table's name.
OUTPUT_TAG = "swirlbook_output"


def write_json(path: Path, content: dict[str, Any]) -> None:
    """Write `content` with the format version."""
    version = MANIFEST_VERSION if "claims" in content else FORMAT_VERSION
    text = json.dumps({"format_version": version, **content}, indent=1, ensure_ascii=False)
    path.write_text(text + "\n", encoding="utf-8")


def read_json(path: Path) -> dict[str, Any]:
    """Read a manifest or run record, refusing a format that this version does not know."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except json.JSONDecodeError as error:
        raise InputError(f"{path} is damaged ({error}); delete it and run again") from None
    version = content.pop("format_version", None)
    known = range(1, MANIFEST_VERSION + 1) if "claims" in content else (FORMAT_VERSION,)
    if version not in known:
        raise InputError(f"{path} is not in format version {' or '.join(map(str, known))}")
    if "claims" in content:
        content["claims"] = [_current(row) for row in content["claims"]]
        if version < 2:
            content |= {"parameters": {}, "changed": {}}
        if version < 3:
            for output in content["outputs"].values():
                output |= {"message": first_sentence(output.get("note", "")), "source": ""}
                output["made"] = ""
    return content


def read_claims(path: Path) -> list[dict[str, str]]:
    """The rows of a ``claims.csv`` of any version, which its header shows, with today's columns."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file)
        if tuple(rows.fieldnames or ()) not in (COLUMNS[:-4], COLUMNS[:-2], COLUMNS):
            raise InputError(f"{path} lacks the columns of a ledger: {', '.join(COLUMNS)}")
        return [_current(row) for row in rows]


def first_sentence(caption: str) -> str:
    """A caption's message.

    >>> first_sentence("The cut is 2.9 µm. The rest is assumed.")
    'The cut is 2.9 µm.'
    """
    return re.split(r"(?<=[.?])\s+(?![a-z(])", caption, maxsplit=1)[0]


def read_manifests(figures: Path) -> list[dict[str, Any]]:
    """Every notebook's manifest under a ``figures`` folder."""
    return [read_json(path) for path in sorted(figures.glob("*/*.json"))]


def output_files(manifest: dict[str, Any]) -> list[str]:
    """The names of all files that a manifest lists."""
    return [name for output in manifest["outputs"].values() for name in output["files"]]


def _current(row: dict[str, str]) -> dict[str, str]:
    """A claim with the columns that its version lacked. Its verdict stays as it was given."""
    if "check" not in row:
        row = row | {"check": infer_check(row), "cause": ""}
    return row if "low" in row else row | {"low": "", "high": ""}
