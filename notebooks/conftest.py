"""nbval compares text, which sampled notebooks repeat only on the same kind of machine."""

import warnings

import pytest

from swirlbook.report.manifest import read_json
from swirlbook.runner.tolerances import STORED_ON, machine_kind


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
