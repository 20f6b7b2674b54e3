"""The stored means over time of the dryer in 3-D: their errors, and a model's gap from them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import t as student

from swirlbook.dryer.results import POINTS

_MEASURES = {"temperature": ("temperature_k", 1.0), "humidity": ("humidity_g_kg", 1e3)}


def standard_error(mean: xr.Dataset, name: str) -> xr.DataArray:
    """The standard error of a field's mean profiles, from the scatter of its batches, SI."""
    return mean[f"batch_{name}"].std("batch", ddof=1) / np.sqrt(mean.sizes["batch"])


def uncertainty(means: Mapping[str, xr.Dataset], name: str) -> xr.DataArray:
    """The half-width of a band round the finest of the `means`, SI.

    It joins in quadrature the 95 % interval from the batches and the change from the mesh before.
    """
    *_, before, finest = means.values()
    sampling = student.ppf(0.975, finest.sizes["batch"] - 1) * standard_error(finest, name)
    mesh = finest[f"profile_{name}"] - before[f"profile_{name}"]
    return (sampling**2 + mesh**2) ** 0.5


def gaps(one: xr.Dataset, other: xr.Dataset) -> dict[str, float]:
    """The root-mean-square and the largest differences at the 18 points, in K and g/kg."""
    found: dict[str, float] = {}
    for name, (column, factor) in _MEASURES.items():
        gap = factor * (_at_points(one[f"profile_{name}"]) - _at_points(other[f"profile_{name}"]))
        found |= {f"rms_{column}": _rms(gap), f"largest_{column}": float(np.abs(gap).max())}
    return found


def summarize_runs(means: Mapping[str, xr.Dataset]) -> pd.DataFrame:
    """For each run, its settings and its errors at the 18 points.

    An error is the largest standard error of any point. A change is the root-mean-square
    difference from the run before.
    """
    rows, before = {}, None
    for run, mean in means.items():
        row = {"cells": mean.cells, "time_step_s": mean.time_step, "averaged_s": mean.averaged_time}
        for name, (column, factor) in _MEASURES.items():
            row[f"error_{column}"] = factor * _at_points(standard_error(mean, name)).max()
            row[f"change_{column}"] = (
                np.nan if before is None else gaps(mean, before)[f"rms_{column}"]
            )
        rows[run], before = row | {"core_hours": mean.core_seconds / 3600}, mean
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("mesh")


def _at_points(profiles: xr.DataArray) -> np.ndarray:
    return profiles.sel(position=list(POINTS), method="nearest").values


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))
