"""Which tests are quick, and the order that keeps two workers busy to the end."""

from fnmatch import fnmatch
from pathlib import Path

import pytest

#: What `make quick` runs: closed-form models and readers, without compiled code or other programs.
QUICK = (
    "lib/swirlbook/gas.py",
    "lib/swirlbook/cyclone/*",
    "lib/swirlbook/hydrocyclone/*",
    "tests/cyclone/test_accuracy.py",
    "tests/cyclone/test_cyclone_*",
    "tests/cyclone/test_input_limits.py",
    "tests/cyclone/test_printed_equations.py",
    "tests/cyclone/test_rating.py",
    "tests/cyclone/test_spiral_duct.py",
    "tests/hydrocyclone/*",
    "tests/particles/test_charging.py",
    "tests/particles/test_motion.py",
    "tests/particles/test_size_distribution.py",
    "tests/readers/test_table.py",
    "tests/readers/test_units.py",
    "tests/ledger/test_claims.py",
    "tests/runner/test_parameters.py",
    "tests/test_architecture.py",
    "tests/test_at_the_prompt.py",
    "tests/test_environment.py",
    "tests/test_gas.py",
    "tests/test_front_door.py",
)
#: The long files start first, so that none of them runs alone at the end.
FIRST = (
    "notebooks/spray_dryer/06*",
    "notebooks/electrocyclone/*",  # compiles the tracker while the first compiles the dryer
    "notebooks/spray_dryer/*",
    "notebooks/experiments/*",
    "tests/test_installed.py",
    "tests/notebooks/*",
    "tests/book/*",
    "tests/openfoam/*",
    "tests/studies/*",
    "tests/runner/*",
    "notebooks/*",
    "tests/dryer/*",
    "tests/test_docs.py",
    "tests/cyclone/test_design.py",
    "*",
)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run only the quick tests")


def _name(path):
    return path.as_posix().removeprefix(f"{Path(__file__).parent.as_posix()}/")


def pytest_ignore_collect(collection_path, config):
    if config.getoption("quick") and collection_path.is_file():
        return not any(fnmatch(_name(collection_path), pattern) for pattern in QUICK) or None
    return None


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    ranks = {
        path: next(rank for rank, pattern in enumerate(FIRST) if fnmatch(_name(path), pattern))
        for path in {item.path for item in items}
    }
    items.sort(key=lambda item: ranks[item.path])
