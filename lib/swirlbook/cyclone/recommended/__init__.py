"""The recommended cut size and pressure drop.

``docs/recommended-model.md`` gives the method, its error and its limits.
"""

import numpy as np

from swirlbook.cyclone import grade
from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.recommended import estimate
from swirlbook.cyclone.recommended.estimate import LAW, SLOPE
from swirlbook.cyclone.recommended.law import COVERAGE, PooledLaw
from swirlbook.cyclone.recommended.ranges import RANGE_LABELS, measured_limits, range_quantities
from swirlbook.cyclone.registry import register
from swirlbook.gas import GRAVITY
from swirlbook.validation import Values

__all__ = [
    "LAW",
    "RANGE_LABELS",
    "SLOPE",
    "PooledLaw",
    "interval",
    "range_quantities",
    "recommended",
    "recommended_pressure_drop",
    "saltation_velocity",
]


@register(
    "cut_size",
    "Recommended",
    study="design",
    equation="d50 √C = k Π d_i^w_i (1 + Re0/Re)^p (De/D)^q (ab/D²)^r; η = 1/(1 + (d50/d)^β)",
    source="This project's fit to the 68 runs of data/cut_size",
    limits=measured_limits(LAW.ranges),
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
    cyclone
        Its dimensions, m.
    conditions
        How it is run.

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
    return estimate.cut_size(cyclone, conditions)


def interval(cyclone: Cyclone, conditions: Conditions) -> tuple[Values, Values]:
    """The 90 % interval of :func:`recommended`, for one measurement on a new rig.

    It holds the scatter among laboratories, within a rig and of the fit, and it widens outside
    the measured range.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.

    Returns
    -------
    low : float or array
        The lower end, m.
    high : float or array
        The upper end, m.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.2)
    >>> low, high = interval(cyclone, Conditions(inlet_velocity=15.0, particle_density=2000.0))
    >>> print(f"{low:.1e} {high:.1e}")
    9.7e-07 3.3e-06
    """
    centre = estimate.cut_size(cyclone, conditions)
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
    cyclone
        Its dimensions, m.
    conditions
        How it is run.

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
    return estimate.pressure_drop(cyclone, conditions)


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
    cyclone
        Its dimensions, m.
    conditions
        How it is run. The inlet velocity does not matter.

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
