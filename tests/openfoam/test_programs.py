import os

import pytest

from swirlbook.errors import InputError
from swirltools.openfoam.programs import OpenFoamError, Parallel, follow_tool, run_tool


@pytest.fixture
def fake_solver(tmp_path, monkeypatch):
    def install(script):
        program = tmp_path / "simpleFoam"
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)

    return install


def test_missing_openfoam_gives_the_install_line(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(OpenFoamError, match="apt-get install openfoam"):
        run_tool(tmp_path, "checkMesh")


def test_failure_quotes_the_cause_and_keeps_the_log(tmp_path, fake_solver):
    fake_solver("echo '--> FOAM FATAL ERROR:'; echo 'cannot find points'; exit 1")
    with pytest.raises(OpenFoamError, match="status 1: cannot find points"):
        run_tool(tmp_path, "simpleFoam")
    assert "FOAM FATAL" in (tmp_path / "log.simpleFoam").read_text()


def test_launcher_gets_the_ranks(tmp_path, fake_solver):
    fake_solver('echo "$SLOTS $1"')
    parallel = Parallel(ranks=6, launcher="env SLOTS={ranks}")
    assert run_tool(tmp_path, "simpleFoam", parallel=parallel) == "6 -parallel\n"


def test_missing_launcher_is_named(tmp_path, fake_solver):
    fake_solver("true")
    with pytest.raises(OpenFoamError, match="no-such-launcher is not on the path"):
        run_tool(tmp_path, "simpleFoam", parallel=Parallel(ranks=2, launcher="no-such-launcher"))


def test_closing_the_output_ends_the_program(tmp_path, fake_solver):
    fake_solver("echo $$; exec sleep 600")
    lines = follow_tool(tmp_path, "simpleFoam")
    process = int(next(lines))
    lines.close()
    with pytest.raises(ProcessLookupError):
        os.kill(process, 0)


@pytest.mark.parametrize(
    ("ranks", "launcher", "message"),
    [(0, "srun", "ranks"), (1.5, "srun", "ranks"), (2, " ", "need a launcher"), (2, "'a", "read")],
)
def test_bad_parallel_settings(ranks, launcher, message):
    with pytest.raises(InputError, match=message):
        Parallel(ranks=ranks, launcher=launcher)
