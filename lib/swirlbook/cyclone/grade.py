"""The two shapes that the models' grade-efficiency curves take."""

import numpy as np

from swirlbook.validation import Values


def logistic(diameter: Values, cut_size: Values, slope: Values) -> Values:
    """The usual empirical grade curve, η = 1/(1 + (d50/d)^slope).

    Parameters
    ----------
    diameter
        d, m.
    cut_size
        d50, m.
    slope
        Without unit; the larger, the sharper the cut.

    Returns
    -------
    Values
        η, the share collected.

    References
    ----------
    Iozia and Leith (1990), as given in Mumcu and Avcı, table 1.

    Examples
    --------
    >>> logistic(2e-6, 1e-6, 2.0)
    0.8
    """
    return 1 / (1 + (cut_size / diameter) ** slope)


def exponential(diameter: Values, cut_size: Values, slope: Values) -> Values:
    """The grade curve of dust that turbulence keeps mixed, η = 1 − exp(−ln 2 (d/d50)^slope).

    Parameters
    ----------
    diameter
        d, m.
    cut_size
        d50, m.
    slope
        Without unit; the larger, the sharper the cut.

    Returns
    -------
    Values
        η, the share collected.

    References
    ----------
    Leith and Licht (1972), as given in Mumcu and Avcı, table 1.

    Examples
    --------
    >>> round(float(exponential(2e-6, 1e-6, 2.0)), 4)
    0.9375
    """
    return -np.expm1(-np.log(2) * (diameter / cut_size) ** slope)
