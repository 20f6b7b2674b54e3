"""`swirlbook rate` on 10,000 and 100,000 rows: time and memory, and whether they grow linearly."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from swirlbook.cyclone import FAMILIES
from swirlbook.cyclone.geometry import DIMENSIONS
from swirltools.paths import data_path

SIZES = 10, 10_000, 100_000


def write_cyclones(path, count):
    random = np.random.default_rng(0)
    ratios = np.array([(1, *ratios) for ratios in FAMILIES.values()])
    sizes = random.choice(ratios, count) * random.uniform(30, 1000, (count, 1))
    table = pd.DataFrame(sizes, columns=[f"{name}_mm" for name in DIMENSIONS])
    table["inlet_velocity_m_s"] = random.uniform(5, 30, count)
    table["particle_density_kg_m3"] = random.uniform(900, 4000, count)
    table.to_csv(path, index_label="case", float_format="%.5g")


def cost(path, options):
    """CPU seconds and peak megabytes of one whole run."""
    command = [sys.executable, "-m", "swirlbook", "rate", path, *options]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit


def main():
    runs = {name: ["--format", name] for name in ("csv", "json", "table")}
    runs["csv with --psd"] = [*runs["csv"], "--psd", data_path("design/dust.csv")]
    loaded = ["--dust-load", "20g/m3", "--calibrate", data_path("design/runs.csv")]
    runs["json with --psd, a load and --calibrate"] = [
        *runs["json"],
        *runs["csv with --psd"][2:],
        *loaded,
    ]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"{count}.csv" for count in SIZES]
        for path, count in zip(paths, SIZES, strict=True):
            write_cyclones(path, count)
        for name, options in runs.items():
            (start, _), (small, _), (large, memory) = (cost(path, options) for path in paths)
            print(
                f"rate, {name}: 100,000 rows in {large:.1f} s of CPU and {memory:.0f} MB; less the "
                f"start of {start:.1f} s, {(large - start) / (small - start):.1f} times 10,000 rows"
            )


if __name__ == "__main__":
    main()
