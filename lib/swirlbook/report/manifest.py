"""The manifest: what one notebook wrote, and the claims it judged."""

import json
from pathlib import Path
from typing import Any

from swirlbook.errors import InputError

FORMAT_VERSION = 1

#: Set by the runner: the folder that receives a notebook's outputs.
OUTPUT_VARIABLE = "SWIRLBOOK_OUTPUT"
#: Written there by a finished notebook.
HANDOVER_FILE = "handover.json"
#: The key, in a cell output's metadata, of the figure's or table's name.
OUTPUT_TAG = "swirlbook_output"


def write_json(path: Path, content: dict[str, Any]) -> None:
    """Write `content` with the format version."""
    text = json.dumps({"format_version": FORMAT_VERSION, **content}, indent=1, ensure_ascii=False)
    path.write_text(text + "\n", encoding="utf-8")


def read_json(path: Path) -> dict[str, Any]:
    """Read a manifest or run record, refusing a format that this version does not know."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except json.JSONDecodeError as error:
        raise InputError(f"{path} is damaged ({error}); delete it and run again") from None
    if content.pop("format_version", None) != FORMAT_VERSION:
        raise InputError(f"{path} is not in format version {FORMAT_VERSION}")
    return content


def read_manifests(figures: Path) -> list[dict[str, Any]]:
    """Every notebook's manifest under a ``figures`` folder."""
    return [read_json(path) for path in sorted(figures.glob("*/*.json"))]


def output_files(manifest: dict[str, Any]) -> list[str]:
    """The names of all files that a manifest lists."""
    return [name for output in manifest["outputs"].values() for name in output["files"]]
