"""The recommended cut size, with its 90 % interval and its grade curve.

``docs/recommended-model.md`` tells how it was chosen and how well it does.
"""

from dataclasses import dataclass

import numpy as np

from swirlbook.cyclone import grade
from swirlbook.cyclone.candidates import Candidate, diameter_at
from swirlbook.cyclone.conditions import Conditions, inlet_reynolds
from swirlbook.cyclone.geometry import DIMENSIONS, Cyclone
from swirlbook.cyclone.registry import DILUTE, Limit, register
from swirlbook.validation import Values

#: The quantities whose measured range is kept: a short name and a unit for each.
RANGE_LABELS = {
    "body_diameter": ("D", " m"),
    "inlet_height": ("a/D", ""),
    "inlet_width": ("b/D", ""),
    "outlet_diameter": ("De/D", ""),
    "outlet_length": ("S/D", ""),
    "cylinder_height": ("h/D", ""),
    "total_height": ("H/D", ""),
    "dust_outlet_diameter": ("B/D", ""),
    "inlet_area": ("ab/D²", ""),
    "inlet_to_outlet": ("inlet/outlet area", ""),
    "inlet_velocity": ("inlet velocity", " m/s"),
    "reynolds": ("inlet Re", ""),
    "density_ratio": ("particle/gas density", ""),
}

_RANGE_MARGIN = 0.02  # the measured runs' own inputs are known no better
_SMOOTH = 3e-4  # roughness over D below which Muschelknautz's friction sees a smooth wall
# A judgement, not a fit: beyond the measurements, each exponent of d50 may be off by this much.
_EXPONENT_DOUBT = 0.2


def range_quantities(cyclone: Cyclone, conditions: Conditions) -> dict[str, Values]:
    """The values of :data:`RANGE_LABELS`: every dimension after the first is divided by it."""
    ratios = {name: getattr(cyclone, name) / cyclone.body_diameter for name in DIMENSIONS[1:]}
    return {
        "body_diameter": cyclone.body_diameter,
        **ratios,
        "inlet_area": cyclone.inlet_area / cyclone.body_diameter**2,
        "inlet_to_outlet": cyclone.inlet_area / cyclone.outlet_area,
        "inlet_velocity": conditions.inlet_velocity,
        "reynolds": inlet_reynolds(cyclone, conditions),
        "density_ratio": conditions.particle_density / conditions.gas.density,
    }


def _excess(value: Values, lowest: float, highest: float) -> Values:
    """How far `value` lies outside a range, as a natural logarithm; zero inside."""
    return np.maximum(np.log(np.maximum(lowest / value, value / highest)) - _RANGE_MARGIN, 0)


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """A form with its fitted constants, its error on unseen studies, and its runs' range.

    `half_width` is the 90th percentile of |ln(predicted/measured)| out of study.
    """

    candidate: Candidate
    constants: dict[str, float]
    half_width: float
    ranges: dict[str, tuple[float, float]]

    def cut_size(self, cyclone: Cyclone, conditions: Conditions) -> Values:
        """d50, m."""
        stokes = self.candidate.stokes(self.candidate.groups(cyclone, conditions), self.constants)
        return diameter_at(stokes, cyclone, conditions)

    def interval_factor(self, cyclone: Cyclone, conditions: Conditions) -> Values:
        """F of the 90 % interval from d50/F to d50 F. It grows outside the measured range."""
        values = range_quantities(cyclone, conditions)
        outside = [_excess(values[name], *limits) for name, limits in self.ranges.items()]
        for load in conditions.loading / 0.01, _relative_roughness(cyclone, conditions):
            outside.append(np.log(np.maximum(load, 1)))
        doubt = _EXPONENT_DOUBT**2 * sum(distance**2 for distance in outside)
        return np.exp(np.sqrt(self.half_width**2 + doubt))


def _relative_roughness(cyclone: Cyclone, conditions: Conditions) -> Values:
    return conditions.roughness / (_SMOOTH * cyclone.body_diameter)


#: What ``calibration.calibrate`` gives for the 63 measured runs; a test holds the two together.
CALIBRATION = Calibration(
    candidate=Candidate("barth_lapple", "√(1 + x)"),
    constants={"factor": 0.3241, "transition_reynolds": 80090.0},
    half_width=0.5435,
    ranges={
        "body_diameter": (0.0219, 0.25),
        "inlet_height": (0.25, 0.75),
        "inlet_width": (0.1, 0.3201),
        "outlet_diameter": (0.2399, 0.79),
        "outlet_length": (0.5, 1.644),
        "cylinder_height": (1.0, 2.055),
        "total_height": (2.311, 4.338),
        "dust_outlet_diameter": (0.365, 0.6849),
        "inlet_area": (0.05, 0.1856),
        "inlet_to_outlet": (0.2546, 1.834),
        "inlet_velocity": (1.647, 30.4),
        "reynolds": (973.7, 112100.0),
        "density_ratio": (727.5, 3280.0),
    },
)
#: What ``calibration.fit_grade_slope`` gives for the 689 measured points.
GRADE_SLOPE = 4.456


def _measured(name: str) -> Limit:
    (label, unit), (lowest, highest) = RANGE_LABELS[name], CALIBRATION.ranges[name]
    ends = (f"{float(f'{end:.3g}'):g}" for end in (lowest, highest))
    return Limit(
        f"{label} in the measured {' to '.join(ends)}{unit}",
        lambda *case: _excess(range_quantities(*case)[name], lowest, highest) == 0,
    )


@register(
    "cut_size",
    "Recommended",
    study="design",
    equation="d50² C = k d_Barth d_Lapple √(1 + Re0/Re); η = 1/(1 + (d50/d)^β)",
    source="This project's fit to the 63 runs of data/cut_size",
    limits=(
        DILUTE,
        Limit("a smooth wall", lambda *case: _relative_roughness(*case) <= 1),
        *map(_measured, RANGE_LABELS),
    ),
    grade_curve=lambda size, cut, *_: grade.logistic(size, cut, GRADE_SLOPE),
)
def recommended(cyclone: Cyclone, conditions: Conditions) -> Values:
    """The cut size d50 (m), between Barth's orbit and Lapple's time of flight.

    d50² C(d50) = k d_Barth d_Lapple √(1 + Re0/Re), with the slip correction C, the inlet's
    Reynolds number and the constants of :data:`CALIBRATION`, which also holds the valid range.
    Dust load and roughness do not change it; they widen its :func:`interval`.

    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.2)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=2700.0)
    >>> print(f"{recommended(cyclone, conditions):.1e}")
    1.7e-06
    """
    return CALIBRATION.cut_size(cyclone, conditions)


def interval(cyclone: Cyclone, conditions: Conditions) -> tuple[Values, Values]:
    """The ends (m) of the 90 % interval for a measurement of the cut size on a new rig."""
    centre = CALIBRATION.cut_size(cyclone, conditions)
    factor = CALIBRATION.interval_factor(cyclone, conditions)
    return centre / factor, centre * factor
