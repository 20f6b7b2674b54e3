"""The two shapes that the models' grade-efficiency curves take."""

import numpy as np

from swirlbook.validation import Values


def logistic(diameter: Values, cut_size: Values, slope: Values) -> Values:
    """η = 1 / (1 + (d50/d)^slope), the usual empirical curve."""
    return 1 / (1 + (cut_size / diameter) ** slope)


def exponential(diameter: Values, cut_size: Values, slope: Values) -> Values:
    """η = 1 − exp(−ln 2 (d/d50)^slope), from dust that turbulence keeps mixed."""
    return -np.expm1(-np.log(2) * (diameter / cut_size) ** slope)
