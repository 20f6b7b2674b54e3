"""The stored simulations: which they are, and how to read them."""

from dataclasses import replace
from functools import cache

import pandas as pd

from swirlbook.cyclone import Conditions, Cyclone
from swirlbook.cyclone.geometry import DIMENSIONS
from swirlbook.gas import air
from swirltools.openfoam.accuracy import measured_runs
from swirltools.openfoam.devices import Trial, trial_of
from swirltools.openfoam.simulation import Simulation
from swirltools.openfoam.stored_trials import load_trial
from swirltools.studies.gas_cyclones.published import thesis_cases


@cache
def trials() -> dict[str, Trial]:
    """Every stored simulation by its name, which begins with its group's."""
    example = Cyclone.from_family("stairmand_he", 0.2)
    dust = Conditions(inlet_velocity=15.0, particle_density=2700.0)
    large = Cyclone.from_family("stairmand_he", 1.5)
    small = Cyclone.from_family("stairmand_he", 0.02)
    thesis = thesis_cases(air())
    optimum, conditions = thesis["first_optimum"]
    return {
        **{f"measured-{case}": _row_trial(row) for case, row in measured_runs().iterrows()},
        "stairmand-200mm": trial_of(example, dust),
        "stairmand-1500mm": trial_of(large, replace(dust, inlet_velocity=30.0)),
        "stairmand-20mm": trial_of(small, replace(dust, inlet_velocity=5.0)),
        "thesis-start": trial_of(*thesis["fassani_goldstein"]),
        # The printed outlet leaves 17 mm for a 21 mm inlet. This is the widest that leaves it room.
        "thesis-optimum": trial_of(replace(optimum, outlet_diameter=0.1058), conditions),
        "stairmand-200mm-medium": trial_of(example, dust, mesh="medium"),
        "stairmand-200mm-transient": replace(trial_of(example, dust), transient=True),
    }


def _row_trial(row: pd.Series) -> Trial:
    return trial_of(
        Cyclone(**row[list(DIMENSIONS)].astype(float)),
        Conditions(inlet_velocity=row["inlet_velocity"], particle_density=row["particle_density"]),
    )


def stored(name: str) -> Simulation:
    """The stored simulation of this name, checked against the inputs that the name stands for."""
    return load_trial("rig", name, trials()[name])


def stored_like(trial: Trial) -> Simulation | None:
    """The stored simulation of exactly this trial, if there is one."""
    names = [name for name, known in trials().items() if known.inputs == trial.inputs]
    return stored(names[0]) if names else None


def against_measurements() -> pd.DataFrame:
    """The measured runs, with their ``simulated_d50`` and its ``standard_error``, in SI units."""
    runs = measured_runs()
    results = [stored(f"measured-{case}") for case in runs.index]
    return runs.assign(
        simulated_d50=[result.d50 for result in results],
        standard_error=[result.d50_error for result in results],
    )
