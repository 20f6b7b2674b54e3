"""Finds out which of a notebook's parameters differ from those of its published run."""

import json
import os
from pathlib import Path
from typing import Any

from IPython import get_ipython

from swirltools import paths
from swirltools.ledger import manifest


def run_parameters(study: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The notebook's defaults, and the values that this run has in place of some of them."""
    if handed := os.environ.get(manifest.PARAMETERS_VARIABLE):
        parameters = json.loads(handed)
        defaults, given = parameters["defaults"], parameters["given"]
    else:
        defaults = _published_parameters(study)
        namespace = getattr(get_ipython(), "user_ns", {})
        given = {name: namespace[name] for name in defaults if name in namespace}
        given = json.loads(json.dumps(given, default=str))
    return defaults, {name: value for name, value in given.items() if value != defaults.get(name)}


def describe_changes(changed: dict[str, Any], defaults: dict[str, Any] | None = None) -> str:
    """The changed parameters in words, each with its default if `defaults` is given."""
    return ", ".join(
        f"{name} = {value}" + (f" in place of {defaults.get(name)!r}" if defaults else "")
        for name, value in changed.items()
    )


def _published_parameters(study: str) -> dict[str, Any]:
    # In JupyterLab the user edits the parameters cell itself, so only the manifest remembers.
    notebook = Path(os.environ.get("JPY_SESSION_NAME", "")).stem
    published = paths.ROOT / "figures" / study / f"{notebook}.json"
    return manifest.read_json(published)["parameters"] if published.is_file() else {}
