"""Imports point one way, go by today's public names, and the models touch no file."""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

from swirlbook.old_names import MOVED
from swirltools.book.api import INTERNAL
from swirltools.paths import LIBRARY, PACKAGES, ROOT, notebooks_in

SOURCES = [path for folder in PACKAGES.values() for path in sorted(folder.rglob("*.py"))]
NOTEBOOKS = notebooks_in(ROOT / "notebooks")


def nodes(path):
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".ipynb":
        cells = [cell for cell in json.loads(source)["cells"] if cell["cell_type"] == "code"]
        source = "\n".join("".join(cell["source"]) for cell in cells)
    return ast.walk(ast.parse(source))


def imports(path):
    """Each import of ours as a module and a name."""
    for node in nodes(path):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("swirl"):
            yield from ((node.module, alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from ((one.name, "") for one in node.names if one.name.startswith("swirl"))


def test_the_contracts_in_pyproject_hold():
    command = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


def test_the_models_call_nothing_that_reads_writes_or_prints():
    banned = re.compile(r"open|print|read_\w+|(open|load)_dataset|to_(csv|netcdf)|loadtxt|savetxt")
    found = [
        (path.name, name)
        for path in LIBRARY.rglob("*.py")
        if path.name not in ("compiled.py", "lazy.py")  # which read the package's own source
        for node in nodes(path)
        if isinstance(node, ast.Call)
        and banned.fullmatch(name := ast.unparse(node.func).rpartition(".")[2])
    ]
    assert found == []


def test_nothing_imports_through_an_old_name():
    tests = [path for path in (ROOT / "tests").rglob("*.py") if path.name != "test_released.py"]
    found = [
        (path.name, module, name)
        for path in [*SOURCES, *NOTEBOOKS, *tests]
        for module, name in imports(path)
        if {module, f"{module}.{name}", f"{module}:{name}"} & set(MOVED)
    ]
    assert found == []


def test_the_manual_uses_no_old_name():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md"), *(ROOT / "data").rglob("*.md")]
    text = "".join(page.read_text(encoding="utf-8") for page in [*pages, *NOTEBOOKS])
    old = [name.replace(":", ".") for name in MOVED]
    assert [name for name in old if re.search(rf"{re.escape(name)}\b", text)] == []


def test_notebooks_and_commands_use_public_names_alone():
    commands = [path for path in SOURCES if "cli" in path.parts]
    found = [
        (path.name, module, name)
        for path in [*NOTEBOOKS, *commands]
        for module, name in imports(path)
        if name.startswith("_") or INTERNAL.fullmatch(module)
        if path in NOTEBOOKS or not module.startswith(("swirltools.cli", "swirltools.runner"))
    ]
    assert found == []
