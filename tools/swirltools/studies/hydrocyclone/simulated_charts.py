"""The quantities of Rietema's charts, from the stored simulations and from the correlations."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from swirlbook.hydrocyclone import groups
from swirlbook.validation import Values
from swirlbook.vessel.shape import Vessel
from swirltools.openfoam.simulation import Simulation
from swirltools.openfoam.stored_trials import load_trial
from swirltools.studies.hydrocyclone import correlation_charts as charts
from swirltools.studies.hydrocyclone.cases import RietemaRun, cases

VARIED = ["inlet_ratio", "overflow_ratio", "length_ratio", "inlet_reynolds"]


def runs() -> pd.DataFrame:
    """A row for each simulation."""
    rows = {
        name: _simulated(run, load_trial("hydrocyclone", name, run.trial))
        for name, run in cases().items()
        if not run.air_core
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("run")


def by_correlations(models: Iterable[str], **varied: np.ndarray) -> dict[str, pd.DataFrame]:
    """The same quantities by each model, where some of `VARIED` leave Rietema's optimum."""
    changes: dict[str, Any] = {name: values.ravel() for name, values in varied.items()}
    run = RietemaRun(**changes)
    tables = {}
    for model in models:
        point = charts.at_reynolds(model, run.unit, run.slurry, run.inlet_reynolds)
        quantities = _quantities(run, point.static_loss_factor, point.cy50, point.d80_over_d50)
        tables[model] = pd.DataFrame(quantities)
    return tables


def _velocity_head(run: RietemaRun) -> Values:
    return 1 / groups.total_loss_factor(run.unit, run.slurry, run.flow, 1.0)


def _quantities(run: RietemaRun, static: Values, cy50: Values, ratio: Values) -> dict[str, Values]:
    return {
        **{name: getattr(run, name) for name in VARIED},
        "viscosity_mpa_s": 1e3 * run.slurry.viscosity,
        "static_loss_factor": static,
        "total_loss_factor": static + 1,
        "total_pressure_drop_bar": (static + 1) * _velocity_head(run) / 1e5,
        "d80_over_d50": ratio,
        "cy50_per_length": cy50 / run.length_ratio,
        "cy50": cy50,
    }


def _simulated(run: RietemaRun, result: Simulation) -> dict[str, Values]:
    head, attributes = _velocity_head(run), result.data.attrs
    total = result.pressure_drop + head
    cy50 = groups.cy50(run.unit, run.slurry, run.flow, total, result.d50)
    error = np.hypot(2 * result.d50_error / result.d50, attributes["pressure_drop_error"] / total)
    return _quantities(run, result.pressure_drop / head, cy50, result.size_at(0.8) / result.d50) | {
        "cy50_error": cy50 * error,
        "d50_um": 1e6 * result.d50,
        "air_core_ratio": _air_core(result),
    }


def _air_core(result: Simulation) -> float:
    """The share of the diameter, at the finder's tip, where the pressure is below the outlet's."""
    tip = Vessel.from_attributes(result.data.attrs).finder_tip_z
    pressure = result.data["pressure"].sel(z=slice(None, tip - 1e-6)).isel(z=-1)
    return float(np.interp(0.0, np.maximum.accumulate(pressure.to_numpy()), pressure["eta"]))
