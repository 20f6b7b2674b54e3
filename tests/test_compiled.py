import os
import subprocess
import sys

KERNEL = """
from swirlbook.compiled import compiled
from .middle import FACTOR

@compiled
def scaled(x):
    return FACTOR * x
"""
RUN = "from demo.kernel import scaled as f; print(f(1.0), sum(f.stats.cache_hits.values()))"


def test_cache_is_reused_until_an_indirectly_imported_file_changes(tmp_path):
    package = tmp_path / "demo"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "kernel.py").write_text(KERNEL)
    (package / "middle.py").write_text("from demo.constants import FACTOR")
    (package / "constants.py").write_text("FACTOR = 2.0")
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def result_and_cache_hits():
        command = [sys.executable, "-B", "-c", RUN]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert result_and_cache_hits() == ["2.0", "0"]
    (package / "unrelated.py").write_text("FACTOR = 5.0")
    assert result_and_cache_hits() == ["2.0", "1"]
    (package / "constants.py").write_text("FACTOR = 3.0")
    assert result_and_cache_hits() == ["3.0", "0"]
