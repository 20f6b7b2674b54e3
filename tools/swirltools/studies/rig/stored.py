"""Read the stored simulations, and set the measured cyclones' beside their measurements."""

import pandas as pd

from swirltools.openfoam.accuracy import measured_runs
from swirltools.openfoam.devices import Trial
from swirltools.openfoam.simulation import Simulation
from swirltools.openfoam.stored_trials import load_trial
from swirltools.studies.rig.trials import trials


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
