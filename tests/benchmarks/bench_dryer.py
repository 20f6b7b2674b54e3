"""The coupled base case beside release f3c433f, each at its standard resolution.

Both run in fresh processes. A first coarse solve compiles, and is not timed.
"""

import os
import subprocess
import sys
import tempfile

from swirltools.paths import ROOT

RELEASE = "f3c433f"
PROGRAM = """
import resource, time
from swirlbook.dryer.simulation import simulate_dryer
simulate_dryer(resolution="coarse")
start = time.process_time()
cells = simulate_dryer().attrs["cells"]
print(time.process_time() - start, cells, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def measure(library):
    environment = os.environ | {"PYTHONPATH": str(library), "OPENBLAS_NUM_THREADS": "1"}
    printed = subprocess.check_output([sys.executable, "-c", PROGRAM], env=environment, text=True)
    seconds, cells, memory = map(float, printed.split())
    megabytes = memory / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"  {seconds:.1f} s on {cells:.0f} cells, at most {megabytes:.0f} MB")
    return seconds


def main():
    archive = subprocess.run(["git", "archive", RELEASE, "lib"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"skipped: this copy has no history with {RELEASE}")
        return
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        print(f"release {RELEASE}")
        before = measure(f"{folder}/lib")
    print("now")
    print(f"ratio {before / measure(ROOT / 'lib'):.1f} (target 2)")


if __name__ == "__main__":
    main()
