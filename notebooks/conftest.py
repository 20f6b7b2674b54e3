"""nbval compares text, which sampled notebooks repeat only on the same kind of machine."""

import os
import tempfile
import warnings
from pathlib import Path

import pytest

from swirltools.ledger.manifest import read_json
from swirltools.paths import notebooks_in
from swirltools.runner.tolerances import STORED_ON, machine_kind

# As under make, the kernels run none of the user's start-up files.
_SETTINGS = tempfile.TemporaryDirectory(prefix="swirlbook-")
os.environ["IPYTHONDIR"] = _SETTINGS.name
os.environ["TMPDIR"] = _SETTINGS.name  # nbval kills its kernels before they remove their folders
os.environ.pop("PYTHONSTARTUP", None)


def pytest_ignore_collect(collection_path: Path) -> bool | None:
    is_notebook = collection_path.suffix == ".ipynb"
    return (is_notebook and collection_path not in notebooks_in(Path(__file__).parent)) or None


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    here = machine_kind()
    elsewhere = {name for name, kind in read_json(STORED_ON).items() if kind != here}
    for item in items:
        if f"{item.path.parent.name}/{item.path.stem}" in elsewhere:
            item.options["check"] = False
    if elsewhere:
        warnings.warn(
            f"{len(elsewhere)} sampled notebooks were stored on another kind of machine. They "
            "are run but not compared; `make verify` compares them within sampling error.",
            stacklevel=1,
        )
