"""The measured cyclone runs that come with the compendium, and a user's own."""

import pandas as pd

from swirltools.paths import data_path
from swirltools.readers.cyclone_runs import listed_feed, read_runs
from swirltools.readers.hydrocyclone_runs import read_hydrocyclone_runs

__all__ = [
    "listed_feed",
    "measured_cut_sizes",
    "measured_grade_efficiencies",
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
