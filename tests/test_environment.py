"""The lock file and the package's requirements stay in step."""

import ast
import json
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from swirltools.paths import PACKAGES, notebooks_in

OURS = {"swirlbook", "swirltools"}


@pytest.fixture(scope="module")
def locked(repository):
    lines = (repository / "requirements.lock").read_text().splitlines()
    return [line for line in lines if not line.startswith("#")]


@pytest.fixture(scope="module")
def required(repository):
    project = tomllib.loads((repository / "pyproject.toml").read_text())["project"]
    extras = [name for names in project["optional-dependencies"].values() for name in names]
    listed = map(Requirement, project["dependencies"] + extras)
    return [requirement for requirement in listed if requirement.name != "swirlbook"]


def versions(lines):
    return dict(line.partition(" ;")[0].split("==") for line in lines)


def test_the_lock_holds_only_names_and_versions(locked):
    assert len(locked) > 50
    assert [
        line for line in locked if not re.fullmatch(r"[a-z0-9-]+==[\w.]+( ; [^:/@]+)?", line)
    ] == []


def test_the_lock_meets_every_requirement(locked, required):
    for requirement in required:
        assert versions(locked)[canonicalize_name(requirement.name)] in requirement.specifier


def imported(source):
    """The installed packages that some Python code imports."""
    nodes = list(ast.walk(ast.parse(source)))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
    return {name.partition(".")[0] for name in names} - sys.stdlib_module_names - OURS


def test_the_dependencies_are_what_is_imported_and_each_has_a_floor(repository):
    sources = [path.read_text() for folder in PACKAGES.values() for path in folder.rglob("*.py")]
    for path in notebooks_in(repository / "notebooks"):
        cells = json.loads(path.read_text())["cells"]
        sources += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    providers = packages_distributions()
    modules = set().union(*map(imported, sources))
    used = {canonicalize_name(providers.get(module, [module])[0]) for module in modules}
    used -= {"sphinx", "pybtex", "distributed"}  # the extras `book` and `dask`
    used |= {"h5netcdf", "h5py", "ipykernel"}  # xarray's engine, and the notebooks' kernel

    project = tomllib.loads((repository / "pyproject.toml").read_text())["project"]
    declared = [Requirement(text) for text in project["dependencies"]]
    assert {requirement.name for requirement in declared} == used
    assert all(">=" in str(requirement.specifier) for requirement in declared)


def test_the_citation_has_the_packages_version_and_names_no_person(repository):
    citation = yaml.safe_load((repository / "CITATION.cff").read_text())
    project = tomllib.loads((repository / "pyproject.toml").read_text())["project"]
    assert citation["version"] == project["version"]
    assert [list(author) for author in citation["authors"]] == [["name"]]
