"""The package works from a wheel and from a git URL, in a clean environment elsewhere."""

import json
import os
import subprocess
import sys
from zipfile import ZipFile

import pytest

from swirltools.runner.verify import differences


@pytest.fixture(scope="module")
def run(tmp_path_factory, repository):
    """Runs a program of a new environment, in a folder outside the checkout."""
    folder = tmp_path_factory.mktemp("elsewhere")
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    # Stored bytecode and compiled code spare each process the work of the one before.
    unwanted = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    environment = {name: value for name, value in os.environ.items() if name not in unwanted}
    environment["NUMBA_CACHE_DIR"] = str(folder / "compiled")
    # uv fetches the declared dependencies far faster. If it cannot, pip does so below.
    uv = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--python", folder / "venv"]
    subprocess.run([*uv, "-r", "pyproject.toml", "-c", "requirements.lock"], cwd=repository)

    def run(program, *arguments):
        command = [folder / "venv/bin" / program, *arguments]
        result = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    run.folder = folder
    return run


@pytest.fixture(scope="module")
def wheel(run, repository):
    run("pip", "wheel", "--no-deps", "--wheel-dir", "dist", repository)
    (package,) = (run.folder / "dist").glob("*.whl")
    return package


def test_a_git_url_gives_the_files_of_the_wheel_and_its_commit(run, wheel, repository):
    run("pip", "wheel", "--no-deps", "--wheel-dir", "from-git", f"git+{repository.as_uri()}")
    with ZipFile(wheel) as built, ZipFile(run.folder / "from-git" / wheel.name) as cloned:
        assert sorted(cloned.namelist()) == sorted(built.namelist())
        (stamp,) = (name for name in cloned.namelist() if name.endswith("extra_metadata/commit"))
        head = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=repository)
        assert cloned.read(stamp) == head
        if built.read(stamp) == head:  # nothing is uncommitted
            assert [
                name for name in built.namelist() if built.read(name) != cloned.read(name)
            ] == []


def test_reproduce_and_the_other_commands_work_without_the_checkout(run, wheel, repository):
    run("pip", "install", "--no-compile", "--constraint", repository / "requirements.lock", wheel)
    run("swirlbook", "reproduce", "results", "--study", "cut_size")
    out = run.folder / "results"
    assert list(differences(repository / "figures", out / "figures", complete=False)) == []
    assert "cut_size,table-2," in (out / "figures/claims.csv").read_text()
    record = json.loads((out / "notebooks/cut_size/03_errors.run.json").read_text())
    head = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=repository, text=True)
    assert record["commit"] == head.strip()
    assert record["seeds"] == {"bootstrap": 1}
    assert "data/cut_size/cut_sizes.csv" in record["sha256"]

    (run.folder / "dust.csv").write_text(
        "size (um),cumulative passing (%)\n1,0\n2,20\n4,50\n8,90\n16,100\n"
    )
    assert json.loads(run("swirlbook", "psd", "dust.csv", "--basis", "mass", "--format", "json"))[
        0
    ]["d50_um"] == pytest.approx(4, abs=1e-6)
    for command, expected in COMMANDS.items():
        assert expected in run("swirlbook", *command.split())


COMMANDS = {
    "hydrocyclone --cut-size 4um --pressure-drop 4atm --flow 1000t/day --liquid-density 700kg/m^3 "
    "--viscosity 0.7mPa*s --solid-density 1800kg/m^3 --format json": "diameter_mm",
    "droplet --diameter 50um --air-temperature 420K --humidity 34g/kg --solids 0.3 "
    "--temperature 323K --format csv": "time_s,diameter_um",
}
