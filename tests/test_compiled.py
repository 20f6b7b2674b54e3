import os
import subprocess
import sys

import pytest

KERNEL = """
from swirlbook.compiled import compiled
from .middle import FACTOR

@compiled
def scaled(x):
    return FACTOR * x
"""
RUN = "from demo.kernel import scaled as f; print(f(1.0), sum(f.stats.cache_hits.values()))"


@pytest.fixture
def package(tmp_path):
    package = tmp_path / "demo"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "kernel.py").write_text(KERNEL)
    (package / "middle.py").write_text("from demo.constants import FACTOR")
    (package / "constants.py").write_text("FACTOR = 2.0")
    return package


def result_and_cache_hits(package, before="pass"):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(package.parent / "cache")}
    command = [sys.executable, "-B", "-c", f"{before}; {RUN}"]
    return subprocess.check_output(command, cwd=package.parent, env=environment, text=True).split()


def test_the_cache_serves_only_whole_and_current_code(package):
    assert result_and_cache_hits(package) == ["2.0", "0"]
    (package / "unrelated.py").write_text("FACTOR = 5.0")
    assert result_and_cache_hits(package) == ["2.0", "1"]

    (package / "constants.py").write_text("FACTOR = 3.0")
    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))"
    assert result_and_cache_hits(package, full_disk) == ["3.0", "0"]
    assert result_and_cache_hits(package) == ["3.0", "0"]

    (stored,) = (path for path in (package.parent / "cache").rglob("*") if path.is_file())
    stored.write_bytes(b"")
    assert result_and_cache_hits(package) == ["3.0", "0"]


def test_an_edit_during_a_run_does_not_store_the_old_code_under_the_new_name(package):
    edit = "time.sleep(0.02); pathlib.Path('demo/constants.py').write_text('FACTOR = 3.0')"
    before = f"import pathlib, time, swirlbook, demo.middle; {edit}"
    assert result_and_cache_hits(package, before) == ["2.0", "0"]
    assert result_and_cache_hits(package) == ["3.0", "0"]


def test_a_function_does_not_take_its_arithmetic_from_its_first_caller():
    from swirlbook.compiled import compiled

    @compiled
    def lost_to_rounding(big, small):
        return (big + small) - big

    @compiled(fastmath=True)
    def careless(big, small):
        return lost_to_rounding(big, small)

    careless(1e20, 1.0)
    assert lost_to_rounding(1e20, 1.0) == 0
