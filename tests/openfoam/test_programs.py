import os

import pytest

from swirlbook.errors import InputError
from swirltools.openfoam.programs import (
    OpenFoamError,
    Parallel,
    follow_tool,
    require_openfoam,
    run_tool,
)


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


def pretend_openfoam(folder, monkeypatch, script):
    program = folder / "simpleFoam"
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(folder))


@pytest.mark.parametrize(
    ("banner", "named"),
    [
        ("Using: OpenFOAM-v2412 (2412) - visit www.openfoam.com", "OpenFOAM 2412, .* may work"),
        ("Using: OpenFOAM-10 (see https://openfoam.org)", "OpenFOAM 10, .* expected to fail"),
        ("simpleFoam has been superseded", "of an unknown version"),
    ],
)
def test_an_untested_openfoam_is_named(tmp_path, monkeypatch, banner, named):
    pretend_openfoam(tmp_path, monkeypatch, f"echo '{banner}'")
    with pytest.warns(UserWarning, match=named):
        require_openfoam()


def test_the_tested_openfoam_passes_in_silence(tmp_path, monkeypatch, recwarn):
    pretend_openfoam(tmp_path, monkeypatch, "echo 'Using: OpenFOAM- (1912)'")
    require_openfoam()
    assert not recwarn


def test_an_openfoam_that_cannot_start_says_why(tmp_path, monkeypatch):
    pretend_openfoam(tmp_path, monkeypatch, "echo 'libPstream.so: cannot open' >&2; exit 127")
    with pytest.raises(OpenFoamError, match="does not start: libPstream"):
        require_openfoam()
