"""The recommended cut size and pressure drop, and the earlier fit ``barth_lapple``.

``docs/recommended-model.md`` gives the method, its error and its limits.
"""

from dataclasses import dataclass

import numpy as np

from swirlbook.cyclone import _estimate, grade
from swirlbook.cyclone._estimate import LAW, SLOPE
from swirlbook.cyclone._law import COVERAGE, PooledLaw
from swirlbook.cyclone._ranges import (
    RANGE_LABELS,
    Ranges,
    distances_outside,
    excess,
    load_and_roughness,
    range_quantities,
)
from swirlbook.cyclone.candidates import Candidate, diameter_at
from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import DIMENSIONS as DIMENSIONS  # released
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.registry import DILUTE as DILUTE  # released
from swirlbook.cyclone.registry import Limit, register
from swirlbook.gas import GRAVITY
from swirlbook.validation import Values

__all__ = [
    "CALIBRATION",
    "GRADE_SLOPE",
    "LAW",
    "RANGE_LABELS",
    "SLOPE",
    "Calibration",
    "PooledLaw",
    "barth_lapple",
    "interval",
    "range_quantities",
    "recommended",
    "recommended_pressure_drop",
    "saltation_velocity",
]


def _measured(ranges: Ranges) -> tuple[Limit, ...]:
    def within(name: str) -> Limit:
        label, unit = RANGE_LABELS[name]
        ends = (f"{float(f'{end:.3g}'):g}" for end in ranges[name])
        return Limit(
            f"{label} in the measured {' to '.join(ends)}{unit}",
            lambda *case: excess(range_quantities(*case)[name], *ranges[name]) == 0,
        )

    return (
        Limit("loading in the measured 0 to 0.01 kg/kg", lambda *c: load_and_roughness(*c)[0] <= 1),
        Limit("a smooth wall, as measured", lambda *case: load_and_roughness(*case)[1] <= 1),
        *map(within, ranges),
    )


@register(
    "cut_size",
    "Recommended",
    study="design",
    equation="d50 √C = k Π d_i^w_i (1 + Re0/Re)^p (De/D)^q (ab/D²)^r; η = 1/(1 + (d50/d)^β)",
    source="This project's fit to the 68 runs of data/cut_size",
    limits=_measured(LAW.ranges),
    grade_curve=lambda size, cut, *_: grade.logistic(size, cut, SLOPE),
)
def recommended(cyclone: Cyclone, conditions: Conditions) -> Values:
    r"""The cut size of the vortex: four published models, averaged and fitted to seven studies.

    .. math:: d_{50} \sqrt{C} = k \prod_i d_i^{w_i} \left(1 + \frac{Re_0}{Re}\right)^p
        \left(\frac{D_e}{0.5 D}\right)^q \left(\frac{a b}{0.1 D^2}\right)^r

    The :math:`d_i` are the cut sizes of Barth, Muschelknautz, Lapple and Avcı–Karagöz for clean
    gas, :math:`C` is the slip correction, and :math:`Re` is the inlet's Reynolds number, with
    :math:`Re_0` = 150,000. :data:`LAW` holds the fitted constants. A rough wall coarsens the cut
    by the factor that it does in Muschelknautz's method. A dust load leaves the cut size as it
    is, and raises the efficiency of a :func:`~swirlbook.cyclone.rating.rate`.

    Parameters
    ----------
    cyclone, conditions
        The cyclone and how it is run.

    Returns
    -------
    d50 : float or array
        The size that the vortex collects half of the time, m.

    References
    ----------
    The measured runs and their sources are listed in ``data/cut_size/README.md``.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.2)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=2000.0)
    >>> print(f"{recommended(cyclone, conditions):.1e}")
    1.8e-06
    """
    return _estimate.cut_size(cyclone, conditions)


def interval(cyclone: Cyclone, conditions: Conditions) -> tuple[Values, Values]:
    """The 90 % interval of :func:`recommended`, for one measurement on a new rig.

    It holds the scatter among laboratories, within a rig and of the fit, and it widens outside
    the measured range.

    Parameters
    ----------
    cyclone, conditions
        The cyclone and how it is run.

    Returns
    -------
    low, high : float or array
        The ends of the interval, m.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.2)
    >>> low, high = interval(cyclone, Conditions(inlet_velocity=15.0, particle_density=2000.0))
    >>> print(f"{low:.1e} {high:.1e}")
    9.7e-07 3.3e-06
    """
    centre = _estimate.cut_size(cyclone, conditions)
    factor = np.exp(COVERAGE * LAW.scatter(cyclone, conditions))
    return centre / factor, centre * factor


def recommended_pressure_drop(cyclone: Cyclone, conditions: Conditions) -> Values:
    r"""The default model's pressure drop, corrected for the dust load and the wall's roughness.

    .. math:: \Delta p = \Delta p_0 \, \frac{\Delta p_M(c, k_s)}{\Delta p_M(0, 0)}

    :math:`\Delta p_0` is that of ``rating.DEFAULT_PRESSURE_MODEL`` for clean gas, and
    :math:`\Delta p_M` is Muschelknautz's at the loading :math:`c` and the roughness :math:`k_s`.
    Both brake the swirl, and so lower the pressure drop. No range is checked here; a rating
    flags it.

    Parameters
    ----------
    cyclone, conditions
        The cyclone and how it is run.

    Returns
    -------
    float or array
        The pressure drop, Pa. It leaves out the work of accelerating the dust.

    References
    ----------
    Muschelknautz's method after Hoffmann and Stein, *Gas Cyclones and Swirl Tubes*, seen
    second-hand.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.2)
    >>> clean, dusty = (
    ...     Conditions(inlet_velocity=15.0, particle_density=2000.0, dust_load=load)
    ...     for load in (0.0, 0.1)
    ... )
    >>> drops = [recommended_pressure_drop(cyclone, one) for one in (clean, dusty)]
    >>> print(f"{drops[1] / drops[0]:.2f}")
    0.69
    """
    return _estimate.pressure_drop(cyclone, conditions)


def saltation_velocity(cyclone: Cyclone, conditions: Conditions) -> Values:
    r"""The inlet velocity above which collected dust may be picked up from the wall again.

    .. math:: v_s = 4.913 \left(\frac{4 g \mu \Delta\rho}{3 \rho^2}\right)^{1/3}
        \frac{(b/D)^{0.4}}{(1 - b/D)^{1/3}} D^{0.067} v^{2/3}

    This is Kalen and Zenz's correlation in SI units, for the inlet velocity :math:`v`, the
    inlet's width :math:`b`, and the gas's viscosity :math:`\mu` and density :math:`\rho`. Dust is
    re-entrained from :math:`v = 1.36 v_s`, which is solved here for :math:`v`. The rule is known
    to be cautious, and says nothing of particles that stick, such as droplets.

    Parameters
    ----------
    cyclone, conditions
        The cyclone and how it is run. The inlet velocity does not matter.

    Returns
    -------
    float or array
        The inlet velocity at which re-entrainment begins, m/s.

    References
    ----------
    Kalen and Zenz (1974), as recalled; we did not open the paper.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=1.0)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=2700.0)
    >>> print(f"{saltation_velocity(cyclone, conditions):.0f}")
    24
    """
    gas, width = conditions.gas, cyclone.inlet_width / cyclone.body_diameter
    settling_cubed = (
        4 * GRAVITY * gas.viscosity * conditions.density_difference / 3 / gas.density**2
    )
    shape = width**0.4 / np.cbrt(1 - width) * cyclone.body_diameter**0.067
    return (1.36 * 4.913 * shape) ** 3 * settling_cubed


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


#: The constants of :func:`barth_lapple`: ``calibration.calibrate`` on 63 of the measured runs.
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
#: The slope of its grade curve: ``calibration.fit_grade_slope`` on the 689 measured points.
GRADE_SLOPE = 4.456


@register(
    "cut_size",
    "Barth–Lapple fit",
    study="design",
    equation="d50² C = k d_Barth d_Lapple √(1 + Re0/Re); η = 1/(1 + (d50/d)^β)",
    source="This project's fit to 63 runs of data/cut_size, without Dirgo and Leith's",
    limits=_measured(CALIBRATION.ranges),
    grade_curve=lambda size, cut, *_: grade.logistic(size, cut, GRADE_SLOPE),
)
def barth_lapple(cyclone: Cyclone, conditions: Conditions) -> Values:
    r"""A cut size between Barth's and Lapple's, which release f3c433f called the recommended one.

    .. math:: d_{50}^2 C = 0.324 \, d_{Barth} \, d_{Lapple} \sqrt{1 + 80100/Re}

    :math:`C` is the slip correction and :math:`Re` the inlet's Reynolds number. It ignores the
    dust load and the roughness. :data:`CALIBRATION` holds its constants and its interval.

    Parameters
    ----------
    cyclone, conditions
        The cyclone and how it is run.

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
