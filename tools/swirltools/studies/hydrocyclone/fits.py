"""Smooth fits to the simulations: any quantity over the shapes, and Rietema's loss factor."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from swirlbook.hydrocyclone import RIETEMA
from swirlbook.validation import Values, require

__all__ = ["LossFit", "ShapeFit", "fit_loss", "fit_shapes"]

#: Contours are drawn only if scatter alone would give such a fit less often than this.
SIGNIFICANCE = 0.01
_LENGTH_POWER, _OVERFLOW_POWER = 0.7, 0.8


@dataclass(frozen=True)
class _Fit:
    """Least squares in a logarithm. `scatter` is a run's standard deviation about the fit."""

    coefficients: np.ndarray
    covariance: np.ndarray
    scatter: float
    chance: float
    count: int

    def band(self, terms: np.ndarray) -> np.ndarray:
        """A sum of `terms` times the coefficients: less two standard errors, itself, and plus."""
        error = np.sqrt(np.einsum("...i,ij,...j", terms, self.covariance, terms))
        return terms @ self.coefficients + np.multiply.outer([-2, 0, 2], error)


def _least_squares(terms: np.ndarray, values: np.ndarray) -> tuple:
    """The fields of a fit whose first term is constant; `chance` is that of the F test."""
    count, free = len(terms), len(terms) - terms.shape[1]
    enough = free > 0 and np.linalg.matrix_rank(terms) == terms.shape[1]
    require(enough, "the runs are too few or too alike for this fit", runs=count)
    coefficients = np.linalg.lstsq(terms, values)[0]
    variance = np.sum((values - terms @ coefficients) ** 2) / free
    explained = np.var(terms @ coefficients) * count / (terms.shape[1] - 1)
    chance = stats.f.sf(explained / max(variance, 1e-30), terms.shape[1] - 1, free)
    covariance = variance * np.linalg.inv(terms.T @ terms)
    return coefficients, covariance, float(np.sqrt(variance)), float(chance), count


def _stacked(*terms: Values) -> np.ndarray:
    return np.stack(np.broadcast_arrays(*terms), axis=-1)


def _shape_terms(inlet: Values, overflow: Values) -> np.ndarray:
    x, y = np.log(inlet / RIETEMA.inlet), np.log(overflow / RIETEMA.overflow)
    return _stacked(1.0, x, y, x * x, x * y, y * y)


class ShapeFit(_Fit):
    """The logarithm of a quantity, as a quadratic in the logarithms of b/D and e/D."""

    def __call__(self, inlet: Values, overflow: Values) -> np.ndarray:
        """The quantity at these ratios b/D and e/D."""
        return np.exp(_shape_terms(inlet, overflow) @ self.coefficients)

    @property
    def significant(self) -> bool:
        """Whether the shapes differ by more than the scatter explains."""
        return self.chance < SIGNIFICANCE

    def optimum_over(self, inlet: float, overflow: float) -> np.ndarray:
        """The value at Rietema's optimum over that at another shape, between its two bounds."""
        terms = _shape_terms(RIETEMA.inlet, RIETEMA.overflow) - _shape_terms(inlet, overflow)
        return np.exp(self.band(terms))


def fit_shapes(runs: pd.DataFrame, quantity: str) -> ShapeFit:
    """Fit the column `quantity` of `runs` over their ``inlet_ratio`` and ``overflow_ratio``."""
    terms = _shape_terms(runs["inlet_ratio"].to_numpy(), runs["overflow_ratio"].to_numpy())
    return ShapeFit(*_least_squares(terms, np.log(runs[quantity].to_numpy())))


@dataclass(frozen=True)
class LossFit(_Fit):
    """F = f γ (b/e)ⁿ (D/L)^0.7 (O/q)^0.8, where f is 1 at the `reference` Reynolds number.

    ln f is quadratic in ln Re. ln γ is quadratic and n is linear in ln(b/D). Each method gives
    three rows: the value less two standard errors, the value, and the value plus two.
    """

    reference: float

    def f(self, reynolds: Values) -> np.ndarray:
        """The factor f at an inlet Reynolds number."""
        r = np.log(reynolds / self.reference)
        return np.exp(self.band(_stacked(0, 0, 0, 0, 0, r, r * r)))

    def n(self, inlet: Values) -> np.ndarray:
        """The exponent n at a ratio b/D."""
        return self.band(_stacked(0, 0, 0, 1, np.log(inlet / RIETEMA.inlet), 0, 0))

    def gamma(self, inlet: Values) -> np.ndarray:
        """The factor γ at a ratio b/D."""
        x = np.log(inlet / RIETEMA.inlet)
        return np.exp(self.band(_stacked(1, x, x * x, 0, 0, 0, 0)))


def fit_loss(runs: pd.DataFrame, reference: float) -> LossFit:
    """Fit Rietema's form, with its printed exponents, to the ``static_loss_factor`` of `runs`."""
    x = np.log(runs["inlet_ratio"] / RIETEMA.inlet)
    openings = np.log(runs["inlet_ratio"] / runs["overflow_ratio"])
    r = np.log(runs["inlet_reynolds"] / reference)
    printed = (
        runs["length_ratio"] ** -_LENGTH_POWER * (1 - runs["underflow_share"]) ** _OVERFLOW_POWER
    )
    terms = _stacked(1.0, x, x * x, openings, x * openings, r, r * r)
    fields = _least_squares(terms, np.log(runs["static_loss_factor"] / printed).to_numpy())
    return LossFit(*fields, reference)  # type: ignore[call-arg]
