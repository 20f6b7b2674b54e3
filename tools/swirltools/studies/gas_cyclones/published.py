"""Numbers copied from the papers."""

from typing import NamedTuple

import pandas as pd

from swirlbook.cyclone import Conditions, Cyclone
from swirlbook.cyclone.geometry import DIMENSIONS
from swirlbook.gas import Gas
from swirltools.paths import data_path


def published_table(name: str, *, index: str | None = None) -> pd.DataFrame:
    """A CSV file under ``data/`` as text, which keeps the printed digits."""
    return pd.read_csv(data_path(name), dtype=str, index_col=index)


class Case(NamedTuple):
    """A cyclone and how it is run; ``model(*case)`` evaluates a model on it."""

    cyclone: Cyclone
    conditions: Conditions


def thesis_cases(gas: Gas) -> dict[str, Case]:
    """The optimization thesis's cyclones by name, run on `gas`. Some cannot exist."""
    cases = {}
    for name, row in published_table("optimization/cyclones.csv", index="name").iterrows():
        sizes = {dimension: float(row[f"{dimension}_m"]) for dimension in DIMENSIONS}
        velocity, density = float(row["inlet_velocity_m_s"]), float(row["particle_density_kg_m3"])
        cases[name] = Case(
            Cyclone(**sizes, as_printed=name.endswith("as_printed")),
            Conditions(inlet_velocity=velocity, particle_density=density, gas=gas),
        )
    return cases
