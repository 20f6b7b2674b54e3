"""Rietema's quantities, from the stored simulations of his hydrocyclone."""

import numpy as np
import pandas as pd

from swirlbook.cfd._simulation import Simulation
from swirlbook.cfd.rig._stored import stored_like
from swirlbook.cfd.rig._trials import RietemaRun, rietema_runs, trials
from swirlbook.hydrocyclone import charts, groups
from swirlbook.validation import Values
from swirlbook.vessel._shape import Vessel


def stored_runs(model: str) -> pd.DataFrame:
    """A row for each stored simulation, with a correlation's Cy50 for the same case."""
    rows = {
        name: _quantities(run, result, model)
        for name, run in rietema_runs().items()
        if (result := stored_like(trials()[name]))
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def _quantities(run: RietemaRun, result: Simulation, model: str) -> dict[str, Values]:
    head = 1 / groups.total_loss_factor(run.unit, run.slurry, run.flow, 1.0)
    total, drop_error = result.pressure_drop + head, result.data.attrs["pressure_drop_error"]
    cy50 = groups.cy50(run.unit, run.slurry, run.flow, total, result.d50)
    return {
        **dict(zip(run._fields[:4], run[:4], strict=True)),
        "static_loss_factor": result.pressure_drop / head,
        "d50_um": 1e6 * result.d50,
        "d80_over_d50": result.size_at(0.8) / result.d50,
        "air_core_ratio": _air_core(result),
        "cy50": cy50,
        "cy50_error": cy50 * np.hypot(2 * result.d50_error / result.d50, drop_error / total),
        "correlated_cy50": charts.at_reynolds(model, run.unit, run.slurry, run.inlet_reynolds).cy50,
    }


def _air_core(result: Simulation) -> float:
    """The share of the diameter, at the finder's tip, where the pressure is below the outlet's."""
    tip = Vessel.from_attributes(result.data.attrs).finder_tip_z
    pressure = result.data["pressure"].sel(z=slice(None, tip - 1e-6)).isel(z=-1)
    return float(np.interp(0.0, np.maximum.accumulate(pressure.to_numpy()), pressure["eta"]))
