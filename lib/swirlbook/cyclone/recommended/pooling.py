"""Fitting the recommended law to many studies at once, and judging it on one left out.

A table of runs has one row each, with ``study``, the eight dimensions, ``inlet_velocity``,
``particle_density`` and ``measured_d50``, in SI units. The runs are dilute, and the walls smooth.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from swirlbook.cyclone import accuracy, grade
from swirlbook.cyclone.recommended import law as method
from swirlbook.cyclone.recommended.calibration import MeasuredRun, RigCalibration
from swirlbook.cyclone.recommended.estimate import Estimate, estimate
from swirlbook.cyclone.recommended.law import PooledLaw
from swirlbook.cyclone.recommended.ranges import position, range_quantities
from swirlbook.cyclone.rows import Units
from swirlbook.errors import ConvergenceError
from swirlbook.gas import Gas, air
from swirlbook.validation import require, require_positive

__all__ = ["fit_grade_slope", "fit_law", "one_run_known", "out_of_study", "pooled_slope"]

_STUDENT_OVER_NORMAL = 2.132 / 1.645  # the 95th percentiles, with 4 degrees of freedom


@dataclass
class _Study:
    """One study's runs, the variance of its `offset`, and their `scatter` over the assumed one."""

    terms: np.ndarray
    misfit: np.ndarray
    within: np.ndarray
    offset: float = method.RIG_SCATTER**2
    scatter: float = 1.0

    def weights(self) -> np.ndarray:
        """The inverse covariance of the runs. All share one offset, so many count little more."""
        return np.linalg.inv(self.offset + self.scatter * self.within)

    def revise(self, mean: np.ndarray, covariance: np.ndarray) -> float:
        """Re-estimate the scatter from the law's misfit. Returns the expected squared offset."""
        weights, left = self.weights(), self.misfit - self.terms @ mean
        squares = np.outer(left, left) + self.terms @ covariance @ self.terms.T
        surprise, count = weights @ squares @ weights - weights, len(left)
        inside = count * self.scatter + self.scatter**2 * np.sum(surprise * self.within)
        self.scatter = (method.PRIOR_COUNT + inside) / (method.PRIOR_COUNT + count)
        return self.offset + self.offset**2 * surprise.sum()


def _settle(studies: list[_Study], heavy_tails: bool) -> tuple[np.ndarray, np.ndarray, float]:
    """The coefficients, their covariance and the rigs' scatter, by expectation and maximization."""
    prior, count = np.diag(np.array(list(method.PRIOR.values())) ** -2.0), method.PRIOR_COUNT
    widening = _STUDENT_OVER_NORMAL if heavy_tails else 1.0
    variance = assumed = (method.RIG_SCATTER / widening) ** 2
    for _ in range(2000):
        pairs = [(one, one.terms.T @ one.weights()) for one in studies]
        covariance = np.linalg.inv(prior + sum(weighted @ one.terms for one, weighted in pairs))
        mean = covariance @ sum(weighted @ one.misfit for one, weighted in pairs)
        before = [(one.offset, one.scatter) for one in studies]
        squares = np.array([one.revise(mean, covariance) for one in studies])
        stretch = (count + squares / variance) / (count + 1) if heavy_tails else 1 + 0 * squares
        variance = (count * assumed + (squares / stretch).sum()) / (count + len(studies))
        for one, own in zip(studies, stretch, strict=True):
            one.offset = own * variance
        if np.allclose(before, [(one.offset, one.scatter) for one in studies], 1e-8, 0):
            return mean, covariance, widening * float(np.sqrt(variance))
    raise ConvergenceError("the studies' scatters did not settle")


def _studies(runs: pd.DataFrame, gas: Gas) -> list[_Study]:
    require(bool(runs["study"].notna().all()), "every run needs a study")
    require_positive(measured_d50=runs["measured_d50"].to_numpy())
    studies = []
    for _, own in runs.groupby("study"):
        cyclone, conditions = accuracy.cases(own, gas)
        mean, terms = method.terms(cyclone, conditions)
        misfit = method.without_slip(own["measured_d50"].to_numpy(), conditions) - mean
        places = method.stacked(position(cyclone, conditions))
        within = method.DRIFT**2 * method.likeness(places, places) + method.NOISE**2 * np.eye(
            len(own)
        )
        studies.append(_Study(method.stacked(terms), np.asarray(misfit), within))
    return studies


def fit_law(runs: pd.DataFrame, *, gas: Gas | None = None, heavy_tails: bool = True) -> PooledLaw:
    """Fit the recommended law, with an offset and a scatter of its own for each study.

    The coefficients are the generalized least-squares estimate, shrunk towards zero, which is
    the plain geometric mean of the four parent models. The variances are found by expectation
    and maximization, each shrunk towards its assumed value.

    Parameters
    ----------
    runs
        The measured runs of two or more studies.
    gas
        Room air unless given.
    heavy_tails
        The offsets follow Student's t with 4 degrees of freedom, so that a laboratory far from
        the others counts less. Otherwise they are normal.

    Returns
    -------
    PooledLaw

    Examples
    --------
    >>> from swirltools.readers.measured_runs import measured_cut_sizes
    >>> fit_law(measured_cut_sizes()).ranges["body_diameter"][1]
    0.305
    """
    studies = _studies(runs, gas or air())
    require(len(studies) >= 2, "this needs runs from 2 or more studies")
    mean, covariance, rig_scatter = _settle(studies, heavy_tails)
    quantities = range_quantities(*accuracy.cases(runs, gas or air()))
    return PooledLaw(
        coefficients=dict(zip(method.PRIOR, mean.tolist(), strict=True)),
        covariance=covariance.tolist(),
        rig_scatter=rig_scatter,
        ranges={name: (float(np.min(x)), float(np.max(x))) for name, x in quantities.items()},
    )


def out_of_study(
    runs: pd.DataFrame, *, gas: Gas | None = None, heavy_tails: bool = True
) -> pd.DataFrame:
    """Predict each study's runs by a law, an interval and a range fitted on the other studies.

    Returns
    -------
    pandas.DataFrame
        Each run's ``d50``, and the ends ``d50_low`` and ``d50_high`` of its 90 % interval, in m.
    """
    parts = [
        _sizes(estimate(*accuracy.cases(own, gas or air()), law), own.index)
        for own, law in _left_out(runs, gas, heavy_tails)
    ]
    return pd.concat(parts).reindex(runs.index)


def one_run_known(runs: pd.DataFrame, *, gas: Gas | None = None) -> pd.DataFrame:
    """As :func:`out_of_study`, but calibrated on each of the left-out study's runs in turn.

    Returns
    -------
    pandas.DataFrame
        The same columns for each of the study's other runs, by the ``known`` run and the ``case``.
    """
    parts = {}
    for own, law in _left_out(runs, gas):
        case = accuracy.cases(own, gas or air())
        units = Units.flattened(*case, series=1, parallel=1)
        for row, (label, measured) in enumerate(own["measured_d50"].items()):
            one = units[row]
            calibration = RigCalibration([MeasuredRun(one.cyclone, one.conditions, measured)], law)
            parts[label] = _sizes(calibration.estimate(*case), own.index).drop(label)
    return pd.concat(parts, names=["known", "case"])


def _left_out(
    runs: pd.DataFrame, gas: Gas | None, heavy_tails: bool = True
) -> Iterator[tuple[pd.DataFrame, PooledLaw]]:
    require(runs["study"].nunique() >= 3, "this needs runs from 3 or more studies")
    for study, own in runs.groupby("study"):
        yield own, fit_law(runs[runs["study"] != study], gas=gas, heavy_tails=heavy_tails)


def _sizes(found: Estimate, index: pd.Index) -> pd.DataFrame:
    size, factor = found.cut_size, np.exp(method.COVERAGE * found.size_scatter)
    return pd.DataFrame({"d50": size, "d50_low": size / factor, "d50_high": size * factor}, index)


def pooled_slope(points: pd.DataFrame) -> tuple[float, float, pd.Series]:
    """The grade curve's slope β, with one vote for each study.

    Parameters
    ----------
    points
        The columns ``study``, ``case``, ``diameter`` (m) and ``efficiency``.

    Returns
    -------
    slope
        The median in ln β.
    scatter
        The standard deviation of ln β, as the median absolute deviation estimates it.
    slopes
        Each study's own β.
    """
    slopes = pd.Series({name: fit_grade_slope(own)[0] for name, own in points.groupby("study")})
    logs = np.log(slopes.to_numpy())
    middle = np.median(logs)
    return float(np.exp(middle)), float(1.4826 * np.median(abs(logs - middle))), slopes


def fit_grade_slope(points: pd.DataFrame) -> tuple[float, pd.Series]:
    """β of η = 1/(1 + (d50/d)^β) by least squares, and each case's d50 (m), fitted with it.

    `points` has the columns ``case``, ``diameter`` (m) and ``efficiency``.
    """
    index, names = pd.factorize(points["case"])
    sizes, measured = points["diameter"].to_numpy(), points["efficiency"].to_numpy()
    require_positive(diameter=sizes)
    require((measured >= 0) & (measured <= 1), "efficiency must lie in 0 to 1", value=measured)
    nearest_half = pd.Series(abs(measured - 0.5)).groupby(index).idxmin()
    best = least_squares(
        lambda x: grade.logistic(sizes, np.exp(x[1:])[index], x[0]) - measured,
        [3.0, *np.log(sizes[nearest_half])],
        ftol=1e-12,
    )
    if not best.success:
        raise ConvergenceError("the fit of the grade curve did not settle")
    return float(best.x[0]), pd.Series(np.exp(best.x[1:]), names)
