#!/bin/sh
# Installs swirlbook with its locked dependencies: install.sh PYTHON VENV [EXTRAS]
# uv is many times faster than pip, so it is tried first. INSTALLER=pip leaves it out.
set -eu
python=$1 venv=$2 project=".${3:+[$3]}"
unset PYTHONDONTWRITEBYTECODE

"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON=...")'
[ -x "$venv/bin/python" ] || "$python" -m venv "$venv"

pip_install() {
  "$venv/bin/python" -c 'import pip' 2>/dev/null || "$venv/bin/python" -m ensurepip >/dev/null
  "$venv/bin/python" -m pip install --quiet --constraint requirements.lock "$@"
}

uv_install() {
  uv=$(PATH="$venv/bin:$PATH" command -v uv) || { pip_install uv && uv=$venv/bin/uv; } || return 1
  "$uv" pip install --quiet --python "$venv/bin/python" \
    --constraint requirements.lock --build-constraint requirements.lock "$@"
}

if [ "${INSTALLER:-uv}" = pip ]; then
  pip_install --editable "$project"
elif ! uv_install --editable "$project"; then
  echo "uv did not succeed, so pip takes over" >&2
  pip_install --editable "$project"
fi

# uv leaves compiling to the first import. Where Python may not store the result, every start
# would pay for it again, so do it now for what the commands load.
"$venv/bin/python" -m compileall -q lib tools/swirltools &
"$venv/bin/python" -c 'import scipy.optimize, scipy.stats, numba' &
"$venv/bin/python" -c 'import xarray, matplotlib.pyplot, openpyxl'
wait
