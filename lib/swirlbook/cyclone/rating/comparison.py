"""A rating held against a user's own measurements, as Mumcu and Avcı compare models.

`runs` is a table like :attr:`swirltools.readers.cyclones.CycloneList.good`, and the rating has
its row labels.
"""

import numpy as np
import pandas as pd

from swirlbook.cyclone import accuracy
from swirlbook.cyclone.conditions import inlet_reynolds
from swirlbook.cyclone.geometry import DIMENSIONS
from swirlbook.cyclone.rating import Rating
from swirlbook.gas import Gas

_HELD = (
    "study",
    *DIMENSIONS,
    "particle_density",
    "gas_density",
    "gas_viscosity",
    "dust_load",
    "roughness",
    "series",
)


def error_tables(runs: pd.DataFrame, rating: Rating) -> dict[str, pd.DataFrame]:
    """By title, each model's errors on the measured cut sizes (µm) and pressure drops (Pa)."""
    tables = {}
    for name, title, quantity, scale in (
        ("d50", "Errors in the cut size (absolute in µm, squared in µm²)", "d50_um", 1e6),
        (
            "pressure_drop",
            "Errors in the pressure drop (absolute in Pa, squared in Pa²)",
            "pressure_drop_pa",
            1.0,
        ),
    ):
        measured = runs[f"measured_{name}"].dropna()
        if len(measured):
            predicted = getattr(rating, name).loc[measured.index]
            table = accuracy.error_table(scale * measured, scale * predicted)
            tables[title] = table.assign(runs=len(measured), quantity=quantity)
    return tables


def among(runs: pd.DataFrame, known: pd.DataFrame) -> pd.Series:
    """Which `runs` are also `known` ones: the same sizes, velocity and cut size, to 1 %."""
    names = ["body_diameter", "outlet_diameter", "inlet_velocity", "measured_d50"]
    own, found = runs[names].to_numpy(float), np.zeros(len(runs), bool)
    for one in known[names].to_numpy(float):
        found |= (abs(own / one - 1) < 0.01).all(axis=1)
    return pd.Series(found, runs.index)


def velocity_ratios(runs: pd.DataFrame, rating: Rating) -> pd.DataFrame:
    """The slowest run's cut size over each faster one's, ``measured`` and by each model.

    Only runs that differ in nothing but velocity are compared. ``reynolds`` is the faster inlet's.
    """
    runs = runs[runs["measured_d50"].notna()]
    sizes = rating.d50.loc[runs.index].assign(measured=runs["measured_d50"])
    apart = runs.assign(study=runs.groupby(list(_HELD)).ngroup())
    ratios = accuracy.velocity_ratios(apart, sizes).drop(columns="velocity_ratio")
    faster = runs.loc[ratios.index]
    gas = Gas(
        density=faster["gas_density"].to_numpy(), viscosity=faster["gas_viscosity"].to_numpy()
    )
    return ratios.assign(reynolds=inlet_reynolds(*accuracy.cases(faster, gas)))
