"""Read the stored simulations, and set the measured cyclones' beside their measurements."""

import numpy as np
import pandas as pd
from scipy import stats

from swirlbook.cfd._devices import Trial
from swirlbook.cfd._simulation import FORMAT_VERSION, Simulation, load_simulation
from swirlbook.cfd.rig._trials import measured_runs, trials
from swirlbook.paths import data_path
from swirlbook.reading._stored_flow import require_match


def stored(name: str) -> Simulation:
    """The stored simulation of this name, checked against the inputs that the name stands for."""
    path = data_path(f"rig/{name}.nc")
    result = load_simulation(path)
    remedy = f"solve it with: python -m swirlbook.cfd.rig {name}"
    require_match(result.data, path, FORMAT_VERSION, trials()[name].inputs, remedy)
    return result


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


def interval_factor() -> float:
    """The factor about a simulated cut size within which 90 % of measured ones are expected.

    It is Student's t times the root mean square of ln(simulated / measured), bias included. The
    runs of one study err together, so each study counts as one degree of freedom.
    """
    runs = against_measurements()
    squares = np.log(runs["simulated_d50"] / runs["measured_d50"]) ** 2
    by_study = squares.groupby(runs["study"]).mean()
    return float(np.exp(stats.t.ppf(0.95, len(by_study)) * np.sqrt(by_study.mean())))
