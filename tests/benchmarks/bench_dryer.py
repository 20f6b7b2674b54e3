"""The dryer beside release 90436c8, in CPU time: the first call, and the standard coupled case.

Every run is a fresh process. With ``--make``, `make -j2 all` is timed too, from clean copies of
both and by the clock, which takes many minutes.
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from swirltools.paths import ROOT

RELEASE, SEEDS = "90436c8", 5
COMMAND = "import sys; from {}.cli import main; sys.exit(main(['dryer', '--quiet']))"
SOLVE = """
import contextlib, sys, time
from swirlbook.dryer import simulate_dryer
from swirlbook.errors import ConvergenceError
with contextlib.suppress(ConvergenceError):  # only loads the compiled code
    simulate_dryer(resolution="coarse", max_passes=1)
start = time.process_time()
simulate_dryer(seed=int(sys.argv[1]))
print(time.process_time() - start)
"""


def run(copy, *command, cache="cache"):
    """What a command prints, and the CPU seconds it takes, with the packages of this copy."""
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(str(copy / part) for part in ("lib", "tools")),
        "NUMBA_CACHE_DIR": str(copy / cache),
        "OPENBLAS_NUM_THREADS": "1",
    }
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return done.stdout, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def make_all(copy):
    run(copy, "make", "clean", f"PYTHON={sys.executable}")
    start = time.perf_counter()
    run(copy, "make", "-j2", "all", f"PYTHON={sys.executable}", cache="cache-of-make")
    return time.perf_counter() - start


def show(what, seconds, target):
    old, new = seconds
    print(f"{what}: {new:.1f} s against {old:.1f} s, ratio {new / old:.2f} (target {target})")


def main():
    with tempfile.TemporaryDirectory() as folder:
        copies = Path(folder, RELEASE), Path(folder, "HEAD")
        for copy in copies:
            archive = subprocess.run(["git", "archive", copy.name], cwd=ROOT, capture_output=True)
            if archive.returncode:
                print(f"skipped: this copy has no history with {copy.name}")
                return
            copy.mkdir()
            subprocess.run(["tar", "-x", "-C", copy], input=archive.stdout, check=True)
            run(copy, sys.executable, "-m", "compileall", "-q", "lib", "tools")  # as pip does
        first = [
            run(copy, sys.executable, "-c", COMMAND.format(package))[1]
            for copy, package in zip(copies, ("swirlbook", "swirltools"), strict=True)
        ]
        show("the first `swirlbook dryer`", first, 0.5)
        solves = [
            [float(run(copy, sys.executable, "-c", SOLVE, str(seed))[0]) for copy in copies]
            for seed in range(SEEDS)
        ]
        means = map(statistics.mean, zip(*solves, strict=True))
        show(f"the standard case, over {SEEDS} seeds", means, 0.67)
        if "--make" in sys.argv:
            show("make -j2 all", map(make_all, copies), 0.75)


if __name__ == "__main__":
    main()
