"""The installer refuses a Python that cannot work, and the commands need nothing of POSIX."""

import json
import os
import subprocess
import sys

import pytest

# What Windows lacks or refuses. This stands in for it: no test runs there.
LIKE_WINDOWS = """
import fcntl, importlib, os, pkgutil, sys, warnings
import filelock, ipykernel, jupyter_client, papermill  # these have their own code for Windows

def fsync(descriptor, flags=fcntl.fcntl, get=fcntl.F_GETFL):
    if not flags(descriptor, get) & (os.O_WRONLY | os.O_RDWR):
        raise OSError(9, "Bad file descriptor")

os.fsync = fsync
del os.geteuid
sys.modules.update(fcntl=None, resource=None, termios=None)
import swirltools
for module in pkgutil.walk_packages(swirltools.__path__, "swirltools."):
    importlib.import_module(module.name)
sys.exit(swirltools.cli.main(sys.argv[1:]))
"""


def test_every_module_loads_and_a_file_is_written_as_on_windows(tmp_path):
    rate = "rate --family lapple --diameter 0.3m --velocity 15m/s --particle-density 2000kg/m3"
    words = [*rate.split(), "--format", "json", "--output", "out.json"]
    subprocess.run([sys.executable, "-c", LIKE_WINDOWS, *words], cwd=tmp_path, check=True)
    assert json.loads((tmp_path / "out.json").read_text())


def pretend_python(path, version):
    """A program that answers the installer's questions as Python of that `version` would."""
    path.write_text(
        f"#!/bin/sh\n[ $1 = --version ] && echo Python {version[0]}.{version[1]} && exit\n"
        f'exec {sys.executable} -c "import sys; sys.version_info = {version}; '
        "sys.base_prefix = 'other'; $2\"\n"
    )
    path.chmod(0o755)
    return path


def make(repository, *words):
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    return subprocess.run(
        ["make", *words], cwd=repository, env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize("version", [(3, 10), (3, 15)])
def test_another_python_is_refused_before_anything_is_made(repository, tmp_path, version):
    python = pretend_python(tmp_path / "python", version)
    result = make(repository, "setup", f"PYTHON={python}", f"VENV={tmp_path}/venv")
    assert result.returncode != 0
    assert f"is Python 3.{version[1]}, and swirlbook needs Python 3.11 to 3.14" in result.stderr
    assert "PYTHON=python3.1" in result.stderr
    assert not (tmp_path / "venv").exists()


def test_only_a_changed_python_makes_the_environment_again(repository, tmp_path):
    venv = tmp_path / "venv"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", venv], check=True)
    (venv / ".installed").touch()
    other = pretend_python(tmp_path / "python", (3, 13))
    stale = [
        make(repository, "-q", f"{venv}/.installed", f"VENV={venv}", f"PYTHON={python}").returncode
        for python in ("", sys.executable, other)
    ]
    assert stale == [0, 0, 1]


def test_a_folder_that_is_no_virtual_environment_is_never_cleared(repository, tmp_path):
    (tmp_path / "thesis.tex").touch()
    result = make(repository, "setup", f"PYTHON={sys.executable}", f"VENV={tmp_path}")
    assert "no virtual environment" in result.stderr
    assert (tmp_path / "thesis.tex").exists()
