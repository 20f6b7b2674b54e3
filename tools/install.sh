#!/bin/sh
# Installs swirlbook with its locked dependencies: install.sh PYTHON VENV [EXTRAS]
# An empty PYTHON keeps the environment that is there, or else means python3.
# uv is many times faster than pip, so it is tried first. INSTALLER=pip leaves it out.
set -eu
chosen=$1 python=${1:-python3} venv=$2 project=".${3:+[$3]}"
unset PYTHONDONTWRITEBYTECODE

fail() { echo "error: $*" >&2 && exit 1; }
works() { "$1" -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))' 2>/dev/null; }
home() { "$1" -c 'import sys; print(sys.base_prefix, sys.version)' 2>/dev/null; }

refuse() {
  remedy="Install one, for example with 'uv python install 3.14', and add PYTHON=python3.14"
  for other in python3.11 python3.12 python3.13 python3.14; do
    ! works $other || remedy="Add PYTHON=$other"
  done
  found=$("$1" --version 2>&1) || found="not a working Python"
  fail "$1 is $found, and swirlbook needs Python 3.11 to 3.14. $remedy to the make command."
}

if ! works "$venv/bin/python" || { [ "$chosen" ] && [ "$(home "$chosen")" != "$(home "$venv/bin/python")" ]; }; then
  works "$python" || refuse "$python"
  # Only a virtual environment is ours to replace: VENV may also be a conda environment.
  [ -f "$venv/pyvenv.cfg" ] || [ -z "$(ls -A "$venv" 2>/dev/null)" ] ||
    fail "$venv does not hold $python, and is no virtual environment to replace. Choose a new folder with VENV=..."
  "$python" -m venv --clear "$venv"
fi

# Compiling these takes a long time and several toolchains, so it happens only with COMPILE=1.
wheels=
for package in numpy scipy pandas numba llvmlite h5py matplotlib pillow coolprop python-calamine; do
  [ "${COMPILE:-}" ] || wheels="$wheels --only-binary $package"
done

pip_install() {
  "$venv/bin/python" -c 'import pip' 2>/dev/null || "$venv/bin/python" -m ensurepip >/dev/null
  "$venv/bin/python" -m pip install --quiet --constraint requirements.lock $wheels "$@"
}

uv_install() {
  [ "${INSTALLER:-uv}" != pip ] || return 1
  uv=$(PATH="$venv/bin:$PATH" command -v uv) || { pip_install uv && uv=$venv/bin/uv; } || return 1
  "$uv" pip install --quiet --python "$venv/bin/python" $wheels \
    --constraint requirements.lock --build-constraint requirements.lock "$@"
}

uv_install --editable "$project" || pip_install --editable "$project" ||
  fail "the locked packages could not be installed. If one has no wheel for this machine," \
    "add COMPILE=1 to build it, or see 'Without make' in docs/running.md."

# Python reads a .pth file in the locale's encoding, so a folder's name must be spelled in ASCII.
"$venv/bin/python" -S - "$venv"/lib/python*/site-packages/*swirlbook.pth <<'PYTHON'
import pathlib, sys
for file in map(pathlib.Path, sys.argv[1:]):
    if not (content := file.read_bytes()).isascii():
        file.write_text(f"import os, sys; sys.path += map(os.fsdecode, {content.splitlines()})\n")
PYTHON

# uv leaves compiling to the first import. Where Python may not store the result, every start
# would pay for it again, so do it now for what the commands load.
"$venv/bin/python" -m compileall -q lib tools/swirltools &
"$venv/bin/python" -c 'import scipy.optimize, scipy.stats, numba' &
"$venv/bin/python" -c 'import xarray, matplotlib.pyplot'
wait
