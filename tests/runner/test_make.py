"""The Makefile and the runner, on a copy of the project with two tiny notebooks."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import pytest

from swirltools.paths import notebooks_in

DOUBLER = """
import os, pathlib, time
import matplotlib.pyplot as plt
import pandas as pd
import swirlbook
from swirltools.paths import data_path
from swirltools.report import Report

report = Report("alpha")
value = float(data_path("factor.txt").read_text()) * swirlbook.gas.air(temperature_k).density
table = pd.DataFrame({"value": [value]})
figure, axes = plt.subplots()
axes.plot([0, value])
report.figure("figure-1", figure, table, note="Assumed.")
if os.environ.get("HANG"):
    pathlib.Path("hanging").touch()
    time.sleep(120)
report.check("figure-1", "value", published="2.4", computed=value, kind="model", reason="Made up.")
report.close()
"""
PLAIN = """
import pandas as pd
from swirltools.report import Report

report = Report("beta")
report.table("table-1", pd.DataFrame({"temperature_k": [temperature_k]}))
report.no_claim("table-1", "inputs", origin="transcribed")
report.close()
"""


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.environment = {
            k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "PYTEST"))
        }
        self.environment["PYTHONPATH"] = f"{folder}/lib{os.pathsep}{folder}/tools"

    def start(self, *arguments, **variables):
        # The environment that runs these tests stands in for .venv.
        command = ["make", "READY=", f"RUNNER={sys.executable} -m swirltools.runner", *arguments]
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=self.environment | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def start_hanging(self):
        process = self.start("all", HANG="1")
        while not (self.folder / "hanging").exists():
            assert process.poll() is None
            time.sleep(0.1)
        return process

    def make(self, *arguments, succeeds=True, **variables):
        process = self.start(*arguments, **variables)
        output, _ = process.communicate()
        assert (process.returncode == 0) == succeeds, output
        return output

    def stale(self, goal="all"):
        plan = self.make("-n", goal)
        return {study for study in ("alpha", "beta") if f"build notebooks/{study}" in plan}

    def figures(self):
        files = (self.folder / "figures").rglob("*")
        return {
            path.relative_to(self.folder): path.read_bytes() for path in files if path.is_file()
        }


@pytest.fixture(scope="module")
def built(tmp_path_factory, repository):
    folder = tmp_path_factory.mktemp("project")
    for name in ("lib", "tools"):
        shutil.copytree(repository / name, folder / name, ignore=shutil.ignore_patterns("*.nb?"))
    for name in ("Makefile", "requirements.lock"):
        shutil.copy(repository / name, folder)
    (folder / "data").mkdir()
    shutil.copy(repository / "data/references.bib", folder / "data")
    (folder / "data" / "factor.txt").write_text("2")
    for study, source in (("alpha", DOUBLER), ("beta", PLAIN)):
        cells = [
            nbformat.v4.new_markdown_cell("# Title\n## The value"),
            nbformat.v4.new_code_cell("temperature_k = 293.15", metadata={"tags": ["parameters"]}),
            nbformat.v4.new_code_cell(source),
        ]
        (folder / "notebooks" / study).mkdir(parents=True)
        nbformat.write(
            nbformat.v4.new_notebook(cells=cells), folder / "notebooks" / study / "01.ipynb"
        )
    Project(folder).make("-j2", "refresh")
    return folder


@pytest.fixture
def project(built, tmp_path):
    return Project(shutil.copytree(built, tmp_path / "project"))


def test_a_build_writes_outputs_ledger_and_record(project):
    names = {path.name for path in project.figures()}
    assert names >= {"figure-1.svg", "figure-1.png", "figure-1.csv", "table-1.csv", "claims.md"}
    ledger = (project.folder / "figures/claims.csv").read_text().splitlines()
    assert (
        ledger[1] == "alpha,figure-1,value,2.4,2.408,,0.17,recomputed,reproduced,Made up.,"
        "figures/alpha/figure-1.png,model,,,"
    )
    record = json.loads((project.folder / "build/notebooks/alpha/01.run.json").read_text())
    assert {"data/factor.txt", "lib/swirlbook/gas.py"} <= set(record["sha256"])
    assert record["parameters"] == {"temperature_k": 293.15}
    assert "numpy" in record["packages"]
    assert project.stale() == set()


@pytest.mark.parametrize(
    ("changed", "stale"),
    [
        ("notebooks/beta/01.ipynb", {"beta"}),
        ("data/factor.txt", {"alpha"}),
        ("lib/swirlbook/gas.py", {"alpha"}),
        ("tools/swirltools/plots/style.py", {"alpha", "beta"}),
        ("lib/swirlbook/cyclone/geometry.py", set()),
    ],
)
def test_a_change_rebuilds_just_what_it_affects(project, changed, stale):
    (project.folder / changed).touch()
    assert project.stale() == stale
    assert project.stale("beta") == stale & {"beta"}


def test_an_export_builds_the_pdfs_once_and_figures_holds_none(project):
    assert not list(project.folder.glob("build/notebooks/*/*.pdfs"))
    assert "running alpha" in project.make("export", "ONLY=alpha")
    assert "running" not in project.make("export", "ONLY=alpha") + project.make("all")
    out = project.folder / "build/export"
    assert sorted(path.name for path in (out / "alpha").iterdir()) == [
        "figure-1.pdf",
        "figure-1.tex",
    ]
    assert (out / "references.bib").exists() and not (out / "beta").exists()
    assert not [path for path in project.figures() if path.suffix == ".pdf"]


def test_a_deleted_output_is_rebuilt(project):
    (project.folder / "figures/claims.md").unlink()
    assert "runner ledger" in project.make("-n", "all")
    (project.folder / "figures/alpha/figure-1.svg").unlink()
    assert project.stale() == {"alpha"}


def test_a_removed_notebook_takes_its_outputs_along(project):
    (project.folder / "notebooks/beta/01.ipynb").unlink()
    project.make("all")
    assert not any("beta" in path.parts for path in project.figures())
    assert "beta" not in (project.folder / "figures/claims.csv").read_text()


def test_a_run_from_clean_gives_the_same_bytes(project):
    before = project.figures()
    project.make("clean")
    assert project.figures() == {}
    project.make("-j2", "alpha", "beta")
    assert project.figures() == before


def test_a_failed_or_killed_run_changes_nothing_and_is_redone(project):
    before = project.figures()
    (project.folder / "data/factor.txt").write_text("two")
    assert "could not convert string to float: 'two'" in project.make("all", succeeds=False)
    assert (project.figures(), project.stale()) == (before, {"alpha"})

    (project.folder / "data/factor.txt").write_text("3")
    process = project.start_hanging()
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert (project.figures(), project.stale()) == (before, {"alpha"})
    project.make("all")
    assert ",differs," in (project.folder / "figures/claims.csv").read_text()


def test_no_kernel_outlives_a_make_that_is_stopped(project):
    (project.folder / "data/factor.txt").touch()
    process = project.start_hanging()
    process.terminate()
    process.communicate(timeout=60)  # which waits for all that share make's output
    assert project.stale() == {"alpha"}


def test_a_failed_notebook_does_not_cost_the_others_their_run(project):
    (project.folder / "data/factor.txt").write_text("two")
    (project.folder / "notebooks/beta/01.ipynb").touch()
    assert "finished beta" in project.make("all", succeeds=False)
    assert project.stale() == {"alpha"}


def test_a_users_run_has_a_folder_of_its_own(project):
    before = project.figures()
    project.make("run", "NOTEBOOK=beta/01", "PARAMS=temperature_k=4e2")
    assert (project.folder / "runs/beta-01-1/figures/beta/table-1.csv").read_text().split()[
        1
    ] == "400"
    for arguments, message in (
        (["PARAMS=temperature=400"], "unknown parameter temperature"),
        (["OUT=figures/mine"], "published figures"),
        (["OUT=runs/beta-01-1"], "not an empty folder"),
        (["NOTEBOOK=gamma"], "notebooks/alpha/01.ipynb"),
    ):
        assert message in project.make("run", "NOTEBOOK=beta/01", *arguments, succeeds=False)
    assert project.figures() == before


def test_a_run_is_not_disturbed_by_the_users_surroundings(project, tmp_path):
    startup = tmp_path / "ipython/profile_default/startup/mine.py"
    startup.parent.mkdir(parents=True)
    startup.write_text("open('started', 'w')")
    temporary = tmp_path / ("long" * 25)
    temporary.mkdir()
    surroundings = {
        "IPYTHONDIR": tmp_path / "ipython",
        "PYTHONSTARTUP": startup,
        "TMPDIR": temporary,
    }
    project.make("run", "NOTEBOOK=beta/01", "OUT=r/{a} b", **surroundings)
    assert (project.folder / "r/{a} b/figures/beta/table-1.csv").exists()
    (project.folder / "notebooks/beta/01.ipynb").touch()
    assert "finished beta" in project.make("all", **surroundings)
    assert not (project.folder / "started").exists()


@pytest.mark.parametrize("name", ["01 copy", "01 (2)", "01-Copy1", "Untitled"])
def test_a_saved_copy_of_a_notebook_is_left_alone(project, name):
    folder = project.folder / "notebooks"
    shutil.copy(folder / "beta/01.ipynb", folder / f"beta/{name}.ipynb")
    assert project.stale() == set()
    assert [path.stem for path in notebooks_in(folder)] == ["01", "01"]


def test_cfd_runs_every_driver_and_then_fails(project):
    python = project.folder / "fake/python"
    python.parent.mkdir()
    python.write_text('#!/bin/sh\necho "ran $2"; test "$2" != swirltools.studies.electrocyclone')
    python.chmod(0o755)
    output = project.make("cfd", "BIN=fake", succeeds=False)
    assert "ran swirltools.studies.spray_dryer" in output
    assert "failed: electrocyclone\n" in output


def test_nbval_passes_on_stored_outputs_and_fails_on_a_changed_number(project):
    def nbval():
        command = [
            sys.executable,
            "-m",
            "pytest",
            "--nbval",
            "--nbval-current-env",
            "notebooks/alpha",
        ]
        return subprocess.run(
            command, cwd=project.folder, env=project.environment, capture_output=True, text=True
        )

    before = project.figures()
    assert nbval().returncode == 0
    (project.folder / "data/factor.txt").write_text("2.002")
    result = nbval()
    assert result.returncode == 1
    assert "2.411" in result.stdout
    assert project.figures() == before
