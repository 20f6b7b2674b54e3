"""How well cut-size models agree with measured runs.

A table of runs has one row each, with ``study``, the eight dimensions, ``inlet_velocity``,
``particle_density`` and ``measured_d50``, in SI units.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import DIMENSIONS, Cyclone
from swirlbook.cyclone.registry import Model
from swirlbook.gas import Gas
from swirlbook.validation import require, require_positive


def cases(runs: pd.DataFrame, gas: Gas) -> tuple[Cyclone, Conditions]:
    """All runs as one array-valued cyclone and its conditions."""
    cyclone = Cyclone(**{name: runs[name].to_numpy() for name in DIMENSIONS})
    velocity, density = runs["inlet_velocity"].to_numpy(), runs["particle_density"].to_numpy()
    return cyclone, Conditions(inlet_velocity=velocity, particle_density=density, gas=gas)


def predictions(runs: pd.DataFrame, gas: Gas, models: Sequence[Model]) -> pd.DataFrame:
    """Each model's cut size (m) for each run, in or out of its range, under the model's name."""
    case = cases(runs, gas)
    return pd.DataFrame({model.name: model.predict(*case).value for model in models}, runs.index)


def relative_errors(measured: pd.Series, predicted: pd.DataFrame) -> pd.DataFrame:
    """|predicted/measured − 1| for each run and model."""
    require_positive(measured=measured.to_numpy())
    return (predicted.div(measured, axis=0) - 1).abs()


def error_table(measured: pd.Series, predicted: pd.DataFrame) -> pd.DataFrame:
    """Each model's mean errors. A model without a value for some run gets none.

    The absolute (m) and squared (m²) errors are Mumcu and Avcı's. ``bias`` is the geometric
    mean of predicted over measured.
    """
    error = predicted.sub(measured, axis=0)
    table = {
        "mean_absolute_error": error.abs().mean(skipna=False),
        "mean_squared_error": (error**2).mean(skipna=False),
        "mean_relative_error": relative_errors(measured, predicted).mean(skipna=False),
        "bias": np.exp(np.log(predicted.div(measured, axis=0)).mean(skipna=False)),
    }
    return pd.DataFrame(table).rename_axis("model")


def bootstrap_means(
    values: pd.DataFrame, groups: pd.Series, *, resamples: int = 4000, seed: int = 0
) -> pd.DataFrame:
    """Column means of `values` for each resampling of whole `groups`, one row each.

    Runs of one study share its rig and its errors, so studies are drawn, not runs.
    """
    grouped = values.groupby(groups)
    require(grouped.ngroups > 1, "a bootstrap by study needs at least two studies")
    sums, counts = grouped.sum().to_numpy(), grouped.count().to_numpy()
    drawn = np.random.default_rng(seed).integers(len(sums), size=(resamples, len(sums)))
    return pd.DataFrame(sums[drawn].sum(axis=1) / counts[drawn].sum(axis=1), columns=values.columns)


def velocity_series(runs: pd.DataFrame) -> pd.Series:
    """A number for each set of runs that differ in velocity alone; −1 where it never changes."""
    fixed = runs.groupby(["study", *DIMENSIONS, "particle_density"], sort=False, dropna=False)
    return fixed.ngroup().where(fixed["inlet_velocity"].transform("nunique") > 1, -1)


def velocity_ratios(runs: pd.DataFrame, sizes: pd.DataFrame) -> pd.DataFrame:
    """For each run faster than its series' slowest: the slowest run's `sizes` over its own.

    The column ``velocity_ratio`` comes first. Repeats of the slowest run are averaged in ln d.
    """
    series, velocity = velocity_series(runs), runs["inlet_velocity"]
    slowest = velocity.groupby(series).transform("min")
    logs = np.log(sizes)
    ratios = np.exp(
        logs.where(velocity == slowest, axis=0).groupby(series).transform("mean") - logs
    )
    ratios.insert(0, "velocity_ratio", velocity / slowest)
    return ratios[(series >= 0) & (velocity > slowest)]


def velocity_exponents(runs: pd.DataFrame, sizes: pd.DataFrame) -> pd.DataFrame:
    """For each series its study, and the least-squares p of each column in size ∝ velocity^p."""
    series = velocity_series(runs).rename("series")
    logs = np.log(sizes)
    speed = np.log(runs["inlet_velocity"])
    speed -= speed.groupby(series).transform("mean")
    slopes = (
        logs.mul(speed, axis=0).groupby(series).sum().div((speed**2).groupby(series).sum(), axis=0)
    )
    slopes.insert(0, "study", runs["study"].groupby(series).first())
    return slopes.drop(index=-1, errors="ignore")
