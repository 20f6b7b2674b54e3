"""Material constants, with confidence intervals, from a sorption balance's data.

The balance lowers the humidity in steps and weighs the sample. Each step's curve gives one
equilibrium moisture and one diffusivity (:func:`fit_steps`). The former make the isotherm
(:func:`fit_isotherm`) and the latter the law D(X, T) (:func:`fit_diffusivity`).

Intervals are Student's, from the linearized fit. They assume independent errors, and they are
taken on the logarithm of constants that must be positive.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, special

from swirlbook.dryer.material import GabIsotherm, MoistureDiffusivity, gab_moisture
from swirlbook.errors import ConvergenceError, InputError, RangeWarning
from swirlbook.validation import Values, require, require_non_negative, require_positive


class Fit(NamedTuple):
    """A fitted `model`, and its `constants` with the columns estimate, low and high."""

    model: Any
    constants: pd.DataFrame


def crank_mean(fourier: Values) -> Values:
    """The share of its free moisture that a rigid sphere still holds.

    (X − X*)/(X₀ − X*) = (6/π²) Σ exp(−n² π² Fo)/n², where the mean moisture X starts at X₀ and the
    surface is held at X*. Early on the series is slow, and its short-time form is used.

    Parameters
    ----------
    fourier
        Fo = D t/R², for a constant diffusivity D, the time t and the radius R.

    Returns
    -------
    Values
        The share, from 1 to 0.

    References
    ----------
    The volume mean of Crank's profile, equation 10 of Özdemir and Nasün Saygılı (2009).

    Examples
    --------
    >>> round(float(crank_mean(0.1)), 4)
    0.2295
    """
    require_non_negative(fourier=fourier)
    late = sum(np.exp(-((n * np.pi) ** 2) * fourier) / n**2 for n in range(1, 13)) * 6 / np.pi**2
    early = 1 - 6 * np.sqrt(fourier / np.pi) + 3 * fourier
    return late + (fourier < 0.02) * (early - late)


def fit_isotherm(*, activity: Values, moisture: Values, confidence: float = 0.95) -> Fit:
    """The :class:`GabIsotherm` with the least squared relative error in moisture.

    Parameters
    ----------
    activity
        The relative humidity, above 0 and below 1, at four or more levels.
    moisture
        In equilibrium with each, kg per kg of solid.
    confidence
        Of the constants' intervals.

    Returns
    -------
    Fit
        The isotherm as ``model``, and its three ``constants`` with their intervals.

    Examples
    --------
    >>> points = {"activity": [0.1, 0.3, 0.5, 0.7, 0.9], "moisture": [0.08, 0.13, 0.18, 0.27, 0.49]}
    >>> round(fit_isotherm(**points).model.monolayer_moisture, 2)
    0.11
    """
    activity, moisture = _columns(activity=activity, moisture=moisture)
    require(activity < 1, "activity is a fraction and must be below 1", activity=activity)
    require(np.unique(activity).size >= 4, "an isotherm needs four or more different humidities")
    names = ("monolayer_moisture", "energy_constant", "multilayer_constant")
    constants = _least_squares(
        lambda x: np.log(gab_moisture(activity, *x) / moisture),
        dict(zip(names, (np.median(moisture) / 2, 10.0, 0.8), strict=True)),
        confidence,
        highest=(np.inf, np.inf, 1.0),
    )
    return Fit(GabIsotherm(**constants["estimate"].to_dict()), constants)


def fit_weight_loss(
    *, time: Values, moisture: Values, radius: float, confidence: float = 0.95
) -> Fit:
    """The diffusivity, m²/s, with which :func:`crank_mean` best follows one step's curve.

    `time` (s) counts from the step's start, and `radius` (m) is that of the sample's grains.
    The first and the equilibrium moisture are fitted too.
    """
    require_positive(radius=radius)
    require_non_negative(time=time)
    _, moisture = _columns(time=np.add(time, 1.0), moisture=moisture)
    order = np.argsort(np.ravel(time))
    time, moisture = np.ravel(time)[order], moisture[order]
    require(np.unique(time).size >= 5, "a weight-loss curve needs five or more different times")
    require(moisture[0] != moisture[-1], "the moisture does not change during the step")
    half = np.abs(moisture - moisture[-1]) < 0.5 * abs(moisture[0] - moisture[-1])
    constants = _least_squares(
        lambda x: (x[2] + (x[1] - x[2]) * crank_mean(x[0] * time / radius**2)) / moisture - 1,
        {
            "diffusivity": 0.03 * radius**2 / time[half & (time > 0)][0],
            "first_moisture": moisture[0],
            "equilibrium_moisture": moisture[-1],
        },
        confidence,
    )
    return Fit(float(constants["estimate"]["diffusivity"]), constants)


def fit_steps(curves: pd.DataFrame, *, radius: float, confidence: float = 0.95) -> pd.DataFrame:
    """Apply :func:`fit_weight_loss` to every step of a sorption run.

    `curves` has the columns ``temperature`` (K) and ``activity``, whose set points mark a step,
    and ``time`` and ``moisture``. A step starts at its earliest row. Each row of the result
    holds a step's ``diffusivity`` with its interval, which belongs to its ``mean_moisture``.
    """
    if missing := {"temperature", "activity", "time", "moisture"} - set(curves):
        raise InputError(f"the sorption curves lack the column {', '.join(sorted(missing))}")
    rows = []
    for (temperature, activity), step in curves.groupby(["temperature", "activity"], dropna=False):
        try:
            require_positive(temperature=temperature)
            found = fit_weight_loss(
                time=(step["time"] - step["time"].min()).to_numpy(),
                moisture=step["moisture"].to_numpy(),
                radius=radius,
                confidence=confidence,
            ).constants
        except (InputError, ConvergenceError) as error:
            place = f"the step at {temperature:g} K and activity {activity:g}"
            raise type(error)(f"{place}: {error}") from None
        first, last = found["estimate"][["first_moisture", "equilibrium_moisture"]]
        rows.append(
            {"temperature": temperature, "activity": activity}
            | found["estimate"].to_dict()
            | {f"diffusivity_{end}": found[end]["diffusivity"] for end in ("low", "high")}
            | {"mean_moisture": (first + last) / 2}
        )
    return pd.DataFrame(rows)


def fit_diffusivity(
    *, moisture: Values, temperature: Values, diffusivity: Values, confidence: float = 0.95
) -> Fit:
    """The :class:`MoistureDiffusivity` with the least squared error in ln D.

    At each temperature, ln D = a − b/(X + c) for the diffusivity D and the moisture X.

    Parameters
    ----------
    moisture
        Of each point, kg/kg.
    temperature
        Of each, K: two temperatures, with four or more points at each.
    diffusivity
        At each, m²/s.
    confidence
        Of the constants' intervals.

    Returns
    -------
    Fit
        The law as ``model``, and the ``constants`` at each temperature with their intervals.

    Examples
    --------
    >>> x, kelvin = np.meshgrid([0.1, 0.2, 0.4, 0.8], [300, 320])
    >>> measured = np.exp(-20 - 0.5 / (x + 0.05))
    >>> fit = fit_diffusivity(moisture=x, temperature=kelvin, diffusivity=measured)
    >>> fit.constants["estimate"][300].round(2).tolist()
    [-20.0, 0.5, 0.05]
    """
    moisture, temperature, diffusivity = _columns(
        moisture=moisture, temperature=temperature, diffusivity=diffusivity
    )
    levels = np.unique(temperature)
    require(levels.size == 2, f"the law needs points at two temperatures, not {levels.size}")
    parts = {}
    for level in levels:
        x, logs = moisture[temperature == level], np.log(diffusivity[temperature == level])
        require(np.unique(x).size >= 4, f"{level:g} K needs four or more different moistures")
        slope, intercept = np.polyfit(1 / (x + 0.02), logs, 1)
        parts[float(level)] = _least_squares(
            lambda p, x=x, logs=logs: p[0] - p[1] / (x + p[2]) - logs,  # type: ignore[misc]
            {"a": intercept, "b": -slope, "c": 0.02},
            confidence,
            lowest=(-np.inf, -np.inf, 1e-6),
        )
    cold, warm = (tuple(map(float, part["estimate"])) for part in parts.values())
    law = MoistureDiffusivity(temperatures=tuple(parts), constants=(cold, warm))  # type: ignore[arg-type]
    return Fit(law, pd.concat(parts, names=["temperature"]))


def _columns(**columns: Values) -> list[np.ndarray]:
    require_positive(**columns)
    arrays = [np.ravel(values).astype(float) for values in columns.values()]
    require(len({a.size for a in arrays}) == 1, f"{' and '.join(columns)} differ in length")
    return arrays


def _least_squares(
    residuals: Callable[[np.ndarray], np.ndarray],
    start: dict[str, float],
    confidence: float,
    *,
    lowest: Sequence[float] | None = None,
    highest: Sequence[float] = (np.inf,) * 3,
) -> pd.DataFrame:
    """Fit three constants: their logarithms, unless `lowest` bounds are given."""
    require(0 < confidence < 1, "confidence must lie between 0 and 1", confidence=confidence)
    inward, outward = (np.log, np.exp) if lowest is None else (np.array, np.array)
    bounds = (-np.inf if lowest is None else np.array(lowest), inward(highest))
    with np.errstate(over="ignore"):
        best = optimize.least_squares(
            lambda x: residuals(outward(x)), inward([*start.values()]), bounds=bounds, max_nfev=2000
        )
        if not best.success:
            raise ConvergenceError(f"the data do not settle the constants {', '.join(start)}")
        freedom = best.fun.size - len(start)
        _, singular, directions = np.linalg.svd(best.jac, full_matrices=False)
        spread = np.linalg.norm(directions / np.maximum(singular, 1e-30)[:, None], axis=0)
        reach = special.stdtrit(freedom, (1 + confidence) / 2) * np.sqrt(2 * best.cost / freedom)
        low, high = (outward(np.clip(best.x + sign * reach * spread, *bounds)) for sign in (-1, 1))
    names = pd.Index([*start], name="constant")
    loose = (best.active_mask != 0) | ((lowest is None) & (high > 100 * low))
    if loose.any():
        message = f"the data hardly determine {', '.join(names[loose])}; see its interval"
        warnings.warn(message, RangeWarning, stacklevel=3)
    return pd.DataFrame({"estimate": outward(best.x), "low": low, "high": high}, index=names)
