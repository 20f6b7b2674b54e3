"""The transfer function: the share of each size that reaches the outlet."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline
from scipy.special import expit

from swirlbook.validation import Values, require, require_positive

_KNOT_SPACING = 0.2  # in ln d
# Penalties on the second differences of the log-odds from knot to knot.
_STIFFNESSES = (4, 16, 64, 256, 1024)


def transfer_function(tracks: pd.DataFrame, diameter: Values) -> pd.DataFrame:
    """A smooth curve through the fates of tracked particles, with its 95 % sampling interval.

    The log-odds of leaving are a penalized cubic spline in ln d, fitted by maximum likelihood.
    The penalty is the one under which the fates are most probable.

    Parameters
    ----------
    tracks
        One row a particle, with its ``diameter`` (m) and ``fate``, as ``Classifier.track`` gives.
    diameter
        Where the curve is wanted, m. Beyond the tracked sizes it is held level.

    Returns
    -------
    pandas.DataFrame
        The ``diameter``, and the ``penetration`` with its ``low`` and ``high``.
    """
    require_positive(diameter=diameter)
    require(len(tracks) > 0, "no particles were tracked")
    logs, left = np.log(tracks.diameter.to_numpy()), (tracks.fate == "outlet").to_numpy()
    knots = logs.min() + _KNOT_SPACING * np.arange(-3, np.ptp(logs) / _KNOT_SPACING + 5)
    # Narrow classes give the same fit as single particles, and a far smaller sum.
    classes = pd.DataFrame({"log": logs, "left": left}).groupby(np.floor(logs / 0.02))
    fed, (middles, passed) = classes.size().to_numpy(), classes.mean().to_numpy().T
    basis = BSpline.design_matrix(middles.clip(logs.min(), logs.max()), knots, 3).toarray()
    fits = [_fit(basis, fed, passed, stiffness) for stiffness in _STIFFNESSES]
    _, odds, covariance = max(fits, key=lambda fit: fit[0])
    wanted = np.log(np.atleast_1d(diameter)).clip(logs.min(), logs.max())
    basis = BSpline.design_matrix(wanted, knots, 3).toarray()
    middle, error = basis @ odds, 1.96 * np.sqrt(((basis @ covariance) * basis).sum(axis=1))
    curve = {"diameter": diameter, "penetration": expit(middle), "low": expit(middle - error)}
    # Where none left, the odds' error is huge, but the share is known to be small.
    high = np.minimum(expit(middle + error), expit(middle) + 1.96 * _share_error(logs, wanted))
    return pd.DataFrame(curve | {"high": high})


def _fit(
    basis: np.ndarray, fed: np.ndarray, passed: np.ndarray, stiffness: float
) -> tuple[float, np.ndarray, np.ndarray]:
    """Laplace's log-evidence, and the spline's coefficients with their covariance."""
    unit = np.eye(basis.shape[1])
    bends = np.diff(unit, 2, axis=0)
    # The faint ridge keeps the odds finite where no particle, or every one, leaves.
    penalty = stiffness * bends.T @ bends + 1e-3 * unit
    odds = np.zeros(len(unit))
    for _ in range(15):
        share = expit(basis @ odds)
        covariance = np.linalg.inv((basis.T * fed * share * (1 - share)) @ basis + penalty)
        odds += covariance @ (basis.T @ (fed * (passed - share)) - penalty @ odds)
    likelihood = fed @ (passed * (basis @ odds) - np.logaddexp(0, basis @ odds))
    freedom = odds @ penalty @ odds - np.linalg.slogdet(covariance @ penalty)[1]
    return likelihood - freedom / 2, odds, covariance


def _share_error(logs: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The largest standard error of a share of the particles within a knot of each size."""
    near = (np.abs(logs - wanted[:, None]) < _KNOT_SPACING).sum(axis=1)
    return 0.5 / np.sqrt(np.maximum(near, 1))


class Band(NamedTuple):
    """The peak of a transfer function. An edge is NaN where the curve does not fall to half."""

    #: The highest penetration.
    height: float
    #: The size at which it lies, m.
    diameter: float
    #: The finer size at which the penetration is half of that, m.
    lower: float
    #: The coarser size at which it is half of that, m.
    upper: float

    @property
    def width(self) -> float:
        """The upper edge over the lower one; NaN if the curve passes no band."""
        return self.upper / self.lower


def pass_band(diameter: ArrayLike, penetration: ArrayLike) -> Band:
    """The peak of a transfer function, and its edges at half height.

    Parameters
    ----------
    diameter
        Rising sizes, m.
    penetration
        The share of each that leaves.

    Examples
    --------
    >>> round(pass_band([1e-6, 2e-6, 4e-6], [0.0, 0.6, 0.0]).width, 6)
    2.0
    """
    logs, share = np.log(np.asarray(diameter)), np.asarray(penetration)
    top = int(share.argmax())
    edges = []
    for side in (slice(top, None, -1), slice(top, None)):
        first = int((share[side] < share[top] / 2).argmax())
        pair = [first, first - 1]
        edge = np.interp(share[top] / 2, share[side][pair], logs[side][pair]) if first else np.nan
        edges.append(float(np.exp(edge)))
    return Band(float(share[top]), float(np.exp(logs[top])), *edges)
