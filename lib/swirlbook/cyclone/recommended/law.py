"""The law behind the recommended cut size, and the way in which a rig departs from it.

``docs/recommended-model.md`` states the method. Every scatter here is a standard deviation of
ln d50. The settings are judgements; only what :class:`PooledLaw` holds is fitted.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from swirlbook.cyclone.conditions import Conditions, inlet_reynolds
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.recommended.ranges import distances_outside
from swirlbook.cyclone.registry import get_model
from swirlbook.particles.motion import slip_correction
from swirlbook.validation import Values

#: Two equilibrium orbits and two times of flight; one of each has a friction that varies with Re.
#: Iozia and Leith's model is left out, because it was fitted on one of the judging studies.
PARENTS = ("barth", "muschelknautz", "lapple", "avci_karagoz")

#: Each correction to the parents' geometric mean, with its standard deviation before any data.
PRIOR = {
    "level": 0.5,
    **dict.fromkeys(PARENTS, 0.15),
    "viscous": 0.15,
    "outlet": 0.15,
    "inlet": 0.15,
}
#: The viscous term fades beyond the highest measured inlet Reynolds number.
PLATEAU_REYNOLDS = 1.5e5

RIG_SCATTER = 0.25  # of a rig's constant offset, before the studies revise it
DRIFT = 0.15  # of the part of its offset that changes when an input changes by a factor e
NOISE = 0.06  # of one run
EXPONENT_DOUBT = 0.11  # of each exponent, beyond the measured range
#: A scatter that is assumed counts as much as this many observations.
PRIOR_COUNT = 4
#: A 90 % interval spans this many standard deviations each way: Student's t for 4 + 7 studies.
COVERAGE = 1.8


def terms(cyclone: Cyclone, conditions: Conditions) -> tuple[Values, list[Values]]:
    """The parents' mean ln d50 for clean gas and a smooth wall, and the terms of :data:`PRIOR`."""
    clean = replace(conditions, dust_concentration=0.0, roughness=0.0)
    logs = [np.log(get_model("cut_size", name).formula(cyclone, clean)) for name in PARENTS]
    mean = sum(logs) / len(logs)
    return mean, [
        1.0,
        *(log - mean for log in logs),
        np.log1p(PLATEAU_REYNOLDS / inlet_reynolds(cyclone, conditions)),
        np.log(cyclone.outlet_diameter / cyclone.body_diameter / 0.5),
        np.log(cyclone.inlet_area / cyclone.body_diameter**2 / 0.1),
    ]


def without_slip(diameter: Values, conditions: Conditions) -> Values:
    """ln(d √C), where d √C is the size that would settle as fast if the gas did not slip."""
    return np.log(diameter * np.sqrt(slip_correction(diameter, conditions.gas.mean_free_path)))


def with_slip(size: Values, conditions: Conditions) -> Values:
    """The diameter d (m) for which d √C equals `size` (m), with the slip correction C."""
    diameter, area, free_path = size, size**2, conditions.gas.mean_free_path
    # With C frozen at its value for large particles, d² C is a quadratic whose other terms vary
    # slowly, so each step gains a factor of 20 or more.
    for _ in range(7):
        half = diameter * (slip_correction(diameter, free_path) - 1) / 2
        diameter = area / (half + np.sqrt(half**2 + area))
    return diameter


def stacked(columns: Sequence[Values]) -> np.ndarray:
    """Numbers and arrays as one array, with the `columns` along its last axis."""
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


def likeness(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """exp(−r²/2) for the distance r from each row of `first` to each row of `second`."""
    squares = (first**2).sum(-1)[..., None] + (second**2).sum(-1) - 2 * first @ second.T
    return np.exp(-np.maximum(squares, 0) / 2)


@dataclass(frozen=True, kw_only=True)
class PooledLaw:
    """The cut-size law as fitted to several studies.

    Attributes
    ----------
    coefficients
        Of the terms that are added to the four parent models' mean ln d50, by name.
    covariance
        Of the coefficients, in their order.
    rig_scatter
        The standard deviation of a new rig's offset in ln d50.
    ranges
        The least and most of each quantity in the fitted runs.
    """

    coefficients: Mapping[str, float]
    covariance: Sequence[Sequence[float]]
    rig_scatter: float
    ranges: Mapping[str, tuple[float, float]]

    def log_size(self, cyclone: Cyclone, conditions: Conditions) -> Values:
        """ln(d50 √C) for a smooth wall, with d50 in m and the slip correction C."""
        mean, values = terms(cyclone, conditions)
        return mean + sum(c * x for c, x in zip(self.coefficients.values(), values, strict=True))

    def doubts(self, cyclone: Cyclone, conditions: Conditions) -> list[Values]:
        """What one standard deviation of each independent unknown adds to ln d50.

        The unknowns are the rig's offset, the coefficients, and the exponents outside the range.
        """
        values = terms(cyclone, conditions)[1]
        of_fit = [
            sum(c * x for c, x in zip(column, values, strict=True))
            for column in np.linalg.cholesky(self.covariance).T
        ]
        outside = distances_outside(self.ranges, cyclone, conditions)
        return [self.rig_scatter, *of_fit, *(EXPONENT_DOUBT * x for x in outside)]

    def scatter(self, cyclone: Cyclone, conditions: Conditions) -> Values:
        """The standard deviation of ln d50 for one run on a new rig."""
        return np.sqrt(sum(x**2 for x in self.doubts(cyclone, conditions)) + DRIFT**2 + NOISE**2)
