"""The measured cyclone runs that come with the compendium, and a user's own."""

from pathlib import Path
from typing import Any

import pandas as pd

from swirlbook.errors import InputError
from swirltools.paths import data_path
from swirltools.readers.cyclone_runs import listed_feed, read_runs
from swirltools.readers.cyclones import read_cyclones
from swirltools.readers.hydrocyclone_runs import read_hydrocyclone_runs
from swirltools.readers.tables.table import raise_first

__all__ = [
    "listed_feed",
    "measured_cut_sizes",
    "measured_grade_efficiencies",
    "read_cut_sizes",
    "read_hydrocyclone_runs",
    "read_runs",
]

_TO_SI = {"_mm": 1e-3, "_um": 1e-6, "_m_s": 1.0, "_kg_m3": 1.0}


def measured_cut_sizes(*, with_dirgo_leith: bool = True) -> pd.DataFrame:
    """The runs that have a cut size, by case, in SI units and without units in the names.

    There are 63, and five more by Dirgo and Leith. ``data/cut_size/README.md`` gives the sources.
    """
    files = ["cut_sizes.csv", "dirgo_leith.csv"] if with_dirgo_leith else ["cut_sizes.csv"]
    return pd.concat(map(_read, files)).dropna(subset="measured_d50").set_index("case")


def read_cut_sizes(path: str | Path, **options: Any) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Read a user's runs that have a cut size, from a file as for `read_runs`.

    Parameters
    ----------
    path
        A CSV, TSV, text or xlsx file. A bad row is an error, since it would change the result.
    options
        As for :func:`swirltools.readers.cyclones.read_cyclones`.

    Returns
    -------
    runs : pandas.DataFrame
        By case, in SI units: the columns of `measured_cut_sizes`, and each run's gas and dust load.
    notes : tuple of str
        What the reader assumed or left out; show that to the user.
    """
    cyclones, source = read_cyclones(path, **options), Path(path).name
    rows, notes = cyclones.rows, cyclones.notes
    raise_first(list(rows["error"]))
    runs = rows.dropna(subset="measured_d50")
    if runs.empty:
        raise InputError(f"{source}: no run has a cut size; add a column measured_d50_um")
    if len(staged := runs[runs["series"] > 1]):
        place = f"{source}, line {staged['line'].iloc[0]}"
        raise InputError(f"{place}: a run must be of one stage, not of several in series")
    if len(runs) < len(rows):
        notes += (f"{source}: runs without a cut size are left out: {len(rows) - len(runs)}",)
    repeat = runs.groupby("case").cumcount()
    names = runs["case"].where(repeat == 0, runs["case"] + " #" + (repeat + 1).astype(str))
    return runs.assign(case=names).set_index("case"), notes


def measured_grade_efficiencies() -> pd.DataFrame:
    """The 689 measured points: ``case``, ``diameter`` (m), ``efficiency``, ``study``."""
    points, studies = _read("grade_efficiency.csv"), _read("cut_sizes.csv").set_index("case")
    return points.assign(study=points["case"].map(studies["study"]))


def _read(name: str) -> pd.DataFrame:
    text = dict.fromkeys(["case", "assumed_lengths", "note"], str)
    table = pd.read_csv(data_path(f"cut_size/{name}"), dtype=text)
    for column in table.columns:
        for suffix, factor in _TO_SI.items():
            if column.endswith(suffix):
                table[column.removesuffix(suffix)] = table.pop(column) * factor
    return table
