"""The lock file, the conda file and the package's requirements stay in step."""

import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


@pytest.fixture(scope="module")
def locked(repository):
    lines = (repository / "requirements.lock").read_text().splitlines()
    return [line for line in lines if not line.startswith("#")]


@pytest.fixture(scope="module")
def required(repository):
    project = tomllib.loads((repository / "pyproject.toml").read_text())["project"]
    extras = [name for names in project["optional-dependencies"].values() for name in names]
    return [Requirement(text) for text in project["dependencies"] + extras]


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


def test_the_conda_file_has_every_requirement_at_its_locked_version(repository, locked, required):
    *_, pip = yaml.safe_load((repository / "environment.yml").read_text())["dependencies"]
    listed = versions(line for line in pip["pip"] if not line.startswith("-"))
    names = [canonicalize_name(requirement.name) for requirement in required]
    assert listed == {name: versions(locked)[name] for name in names}
    assert "--constraint requirements.lock" in pip["pip"]


def test_the_citation_has_the_packages_version_and_names_no_person(repository):
    citation = yaml.safe_load((repository / "CITATION.cff").read_text())
    project = tomllib.loads((repository / "pyproject.toml").read_text())["project"]
    assert citation["version"] == project["version"]
    assert [list(author) for author in citation["authors"]] == [["name"]]
