"""The simulator's error, from its stored results for measured gas cyclones."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from swirltools.paths import data_path
from swirltools.readers.measured_runs import measured_cut_sizes

#: How many runs of each study are simulated. They are spread evenly through the study's rows, so
#: no result has a say in the choice. G. N. Kim et al. are left out, because their runs with equal
#: recorded inputs differ twofold.
_RUNS_OF_STUDY = {
    "Iozia & Leith 1990": 3,
    "Kim & Lee 1990": 3,
    "Xiang, Park & Lee 2001": 2,
    "Zhu & Lee 1999": 2,
    "Huang et al. 2017": 2,
    "Dirgo & Leith 1985": 2,
}


def measured_runs() -> pd.DataFrame:
    """The measured runs that are simulated, by case, in SI units."""
    runs = measured_cut_sizes()
    chosen = []
    for study, count in _RUNS_OF_STUDY.items():
        cases = runs.index[runs["study"] == study]
        chosen += [cases[int((place + 0.5) * len(cases) / count)] for place in range(count)]
    return runs.loc[chosen]


def interval_factor() -> float:
    """The factor about a simulated cut size within which 90 % of measured ones are expected.

    It is Student's t times the root mean square of ln(simulated / measured), bias included. The
    runs of one study err together, so each study counts as one degree of freedom.
    """
    runs = measured_runs()
    paths = (data_path(f"rig/measured-{case}.nc") for case in runs.index)
    simulated = [xr.load_dataset(path, engine="h5netcdf").attrs["d50"] for path in paths]
    squares = np.log(simulated / runs["measured_d50"]) ** 2
    by_study = squares.groupby(runs["study"]).mean()
    return float(np.exp(stats.t.ppf(0.95, len(by_study)) * np.sqrt(by_study.mean())))
