"""The stored simulations: which they are, and why these."""

from dataclasses import replace
from functools import cache

import pandas as pd

from swirlbook.cyclone import Conditions, Cyclone
from swirlbook.cyclone.geometry import DIMENSIONS
from swirltools.openfoam.accuracy import measured_runs
from swirltools.openfoam.devices import Trial, trial_of
from swirltools.paths import data_path


@cache
def trials() -> dict[str, Trial]:
    """Every stored simulation by its name, which begins with its group's."""
    example = Cyclone.from_family("stairmand_he", 0.2)
    dust = Conditions(inlet_velocity=15.0, particle_density=2700.0)
    large = Cyclone.from_family("stairmand_he", 1.5)
    small = Cyclone.from_family("stairmand_he", 0.02)
    return {
        **{f"measured-{case}": _row_trial(row) for case, row in measured_runs().iterrows()},
        "stairmand-200mm": trial_of(example, dust),
        "stairmand-1500mm": trial_of(large, replace(dust, inlet_velocity=30.0)),
        "stairmand-20mm": trial_of(small, replace(dust, inlet_velocity=5.0)),
        **_thesis_trials(),
        "stairmand-200mm-medium": trial_of(example, dust, mesh="medium"),
        "stairmand-200mm-transient": replace(trial_of(example, dust), transient=True),
    }


def _row_trial(row: pd.Series) -> Trial:
    return trial_of(
        Cyclone(**row[list(DIMENSIONS)].astype(float)),
        Conditions(inlet_velocity=row["inlet_velocity"], particle_density=row["particle_density"]),
    )


def _thesis_trials() -> dict[str, Trial]:
    table = pd.read_csv(data_path("optimization/cyclones.csv"), index_col="name")
    table = table.rename(columns=lambda name: name.removesuffix("_m_s").removesuffix("_kg_m3"))
    table = table.rename(columns=lambda name: name.removesuffix("_m"))
    start, optimum = table.loc["fassani_goldstein"], table.loc["first_optimum"].copy()
    # The printed outlet leaves 17 mm for a 21 mm inlet. This is the widest that leaves it room.
    optimum["outlet_diameter"] = 0.1058
    return {"thesis-start": _row_trial(start), "thesis-optimum": _row_trial(optimum)}
