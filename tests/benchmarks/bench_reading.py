"""Time and memory of the readers at one and at ten times the size: linear growth gives 10."""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from swirltools.cli import main
from swirltools.readers.tables.column import Column
from swirltools.readers.tables.table import read_table

SCANS_A_DAY = 720  # one every two minutes
SIZES_NM = 10 ** ((np.arange(68, 178) + 0.5) / 64)
COLUMNS = [Column("case"), *(Column(f"length_{letter}", "m") for letter in "abcdefghij")]


def export(scans, *, in_columns):
    shape = 1e4 * np.exp(-(np.log(SIZES_NM / 80) ** 2))
    values = shape * np.random.default_rng(1).uniform(0.8, 1.2, (scans, SIZES_NM.size))
    rows = [["Sample #", "Date", "Diameter Midpoint", *(f"{size:.1f}" for size in SIZES_NM)]]
    rows += [
        [str(n), "1/2/25", "", *(f"{x:.3f}" for x in scan)] for n, scan in enumerate(values, 1)
    ]
    lines = map("\t".join, zip(*rows, strict=True) if in_columns else rows)
    return "Units\tdw/dlogDp\nWeight\tNumber\n" + "\n".join(lines)


def table(rows):
    values = np.random.default_rng(1).uniform(10, 500, (rows, 10))
    header = ";".join(["case", *(f"{column.name}_mm" for column in COLUMNS[1:])])
    lines = (";".join([f"run {n}", *(f"{x:.2f}" for x in row)]) for n, row in enumerate(values))
    return "\n".join([header, *lines]).replace(".", ",")


def summarize(path):
    assert main(["psd", str(path), "--format", "json", "--output", f"{path}.json", "--force"]) == 0


def read(path):
    assert not read_table(path, COLUMNS).problems


def cost(action, path, text):
    path.write_text(text)
    start = time.process_time()
    action(path)
    seconds = time.process_time() - start
    tracemalloc.start()  # in a run of its own, because tracing is slow
    action(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


if __name__ == "__main__":
    cases = [
        (
            "swirlbook psd, scans in rows",
            summarize,
            lambda n: export(n, in_columns=False),
            SCANS_A_DAY,
        ),
        (
            "swirlbook psd, scans in columns",
            summarize,
            lambda n: export(n, in_columns=True),
            SCANS_A_DAY,
        ),
        ("read_table, rows of 11 cells", read, table, 10_000),
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "input.txt"
        for name, action, make, count in cases:
            cost(action, path, make(10))  # pay for the imports first
            small, large = (cost(action, path, make(n)) for n in (count, 10 * count))
            print(
                f"{name}, {10 * count:,} against {count:,}: "
                f"time x{large[0] / small[0]:.1f} ({large[0]:.1f} s of CPU), "
                f"memory x{large[1] / small[1]:.1f} ({large[1]:.0f} MB)"
            )
