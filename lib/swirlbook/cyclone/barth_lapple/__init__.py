"""The cut-size law that release 0.1 recommended. It is frozen, and only the registry imports it."""

from dataclasses import dataclass

import numpy as np

from swirlbook.cyclone import grade
from swirlbook.cyclone.barth_lapple.candidates import Candidate, diameter_at
from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.recommended.ranges import distances_outside, measured_limits
from swirlbook.cyclone.registry import register
from swirlbook.validation import Values

__all__ = ["CALIBRATION", "GRADE_SLOPE", "Calibration", "barth_lapple"]


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """A form like :func:`barth_lapple`, with its fitted constants, its error and its range.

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
        # A judgement, not a fit: beyond the measurements, each exponent may be off by 0.2.
        doubt = 0.2**2 * sum(x**2 for x in distances_outside(self.ranges, cyclone, conditions))
        return np.exp(np.sqrt(self.half_width**2 + doubt))


#: The constants of :func:`barth_lapple`: ``fitting.calibrate`` on 63 of the measured runs.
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
#: The slope of its grade curve: ``pooling.fit_grade_slope`` on the 689 measured points.
GRADE_SLOPE = 4.456


@register(
    "cut_size",
    "Barth–Lapple fit",
    study="design",
    equation="d50² C = k d_Barth d_Lapple √(1 + Re0/Re); η = 1/(1 + (d50/d)^β)",
    source="This project's fit to 63 runs of data/cut_size, without Dirgo and Leith's",
    limits=measured_limits(CALIBRATION.ranges),
    grade_curve=lambda size, cut, *_: grade.logistic(size, cut, GRADE_SLOPE),
)
def barth_lapple(cyclone: Cyclone, conditions: Conditions) -> Values:
    r"""A cut size between Barth's and Lapple's, which release 0.1 called the recommended one.

    .. math:: d_{50}^2 C = 0.324 \, d_{Barth} \, d_{Lapple} \sqrt{1 + 80100/Re}

    :math:`C` is the slip correction and :math:`Re` the inlet's Reynolds number. It ignores the
    dust load and the roughness. :data:`CALIBRATION` holds its constants and its interval.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.

    Returns
    -------
    d50 : float or array
        The cut size, m.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.2)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=2700.0)
    >>> print(f"{barth_lapple(cyclone, conditions):.1e}")
    1.7e-06
    """
    return CALIBRATION.cut_size(cyclone, conditions)
