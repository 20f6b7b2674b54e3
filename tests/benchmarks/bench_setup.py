"""Setting up for `make all` in a new environment, with uv and with pip, both from empty caches."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from swirltools.paths import ROOT


def set_up(installer):
    """Seconds and gigabytes."""
    with tempfile.TemporaryDirectory() as folder:
        caches = {"UV_CACHE_DIR": f"{folder}/cache", "PIP_CACHE_DIR": f"{folder}/cache"}
        command = ["tools/install.sh", sys.executable, f"{folder}/venv"]
        start = time.perf_counter()
        subprocess.run(
            command, cwd=ROOT, env=os.environ | caches | {"INSTALLER": installer}, check=True
        )
        seconds = time.perf_counter() - start
        files = (path for path in Path(folder, "venv").rglob("*") if not path.is_symlink())
        return seconds, sum(path.stat().st_size for path in files) / 1e9


(fast, size), (slow, _) = set_up("uv"), set_up("pip")
print(f"setup: {fast:.0f} s and {size:.2f} GB with uv, {fast / slow:.2f} of the time with pip")
