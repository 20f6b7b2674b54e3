"""Collection in Avcı and Karagöz's spiral duct for any drag law (thesis, 5.16–5.22).

The dust stays mixed across the stream, of width ad·a0, and drifts to the wall at the speed
where drag balances the centrifugal force on the mean radius D_L/2.
"""

import numpy as np

from swirlbook.cyclone import avci_karagoz
from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.errors import ConvergenceError
from swirlbook.particles.motion import drag_factor
from swirlbook.validation import Values, require_positive


def _settled(now: Values, before: Values) -> bool:
    return bool(np.all(np.abs(now - before) <= 1e-12 * now))


def _duct(cyclone: Cyclone, length: str) -> tuple[Values, Values]:
    """The mean radius, and the stream's width over its length."""
    width = avci_karagoz.widening(cyclone) * cyclone.inlet_width
    radius = avci_karagoz.mean_vortex_diameter(cyclone) / 2
    return radius, width / avci_karagoz.vortex_length(cyclone, length)


def stokes_cut_size(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    length: str = "simple",
    slip_factor: Values = 1.0,
    shape_factor: Values = 1.0,
) -> Values:
    """The cut size in Stokes drag, which holds while the particle's Reynolds number is below 1.

    d50 = 2.5 √(μ D_L a/(Δρ Cc k V Lv)), where 2.5 is √(9 ln 2). μ is the gas's viscosity, Δρ the
    particles' density less the gas's, and V the inlet velocity. The stream has the width a and
    the length Lv, and circles on the diameter D_L.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    length
        The method of :func:`~swirlbook.cyclone.avci_karagoz.vortex_length`.
    slip_factor
        Cc, which divides the drag.
    shape_factor
        k, which divides it too.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Avcı and Karagöz, as given in the thesis, 5.22.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * stokes_cut_size(cyclone, conditions)), 2)  # µm
    6.4
    """
    require_positive(slip_factor=slip_factor, shape_factor=shape_factor)
    radius, aspect = _duct(cyclone, length)
    mobility = conditions.density_difference * slip_factor * shape_factor / conditions.gas.viscosity
    return np.sqrt(18 * np.log(2) * radius * aspect / (mobility * conditions.inlet_velocity))


def cut_size(cyclone: Cyclone, conditions: Conditions, *, length: str = "simple") -> Values:
    """The cut size beyond Stokes drag, up to a particle Reynolds number of 200,000.

    d50 = 0.36 C_D ρ r a²/(Δρ Lv²). C_D is a sphere's drag coefficient, ρ the gas's density and
    r = D_L/2. The other symbols are those of :func:`stokes_cut_size`.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    length
        The method of :func:`~swirlbook.cyclone.avci_karagoz.vortex_length`.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Avcı and Karagöz, as given in the thesis, 5.20 and 5.21.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * cut_size(cyclone, conditions)), 2)  # µm
    6.53
    """
    stokes = stokes_cut_size(cyclone, conditions, length=length)
    drift = np.log(2) * _duct(cyclone, length)[1] * conditions.inlet_velocity
    size = stokes
    for _ in range(200):
        reynolds = drift * size / conditions.gas.kinematic_viscosity
        previous, size = size, stokes * np.sqrt(drag_factor(reynolds))
        if _settled(size, previous):
            return size
    raise ConvergenceError("the cut size and its drag coefficient did not settle")


def grade_efficiency(
    diameter: Values, cyclone: Cyclone, conditions: Conditions, *, length: str = "simple"
) -> Values:
    """The share of the particles of one size that is collected.

    η = 1 − exp(−√(4 d Δρ/(3 r C_D ρ)) Lv/a), with the symbols and the range of :func:`cut_size`.

    Parameters
    ----------
    diameter
        d, of the particles, m.
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    length
        The method of :func:`~swirlbook.cyclone.avci_karagoz.vortex_length`.

    Returns
    -------
    Values
        η, from 0 to 1.

    References
    ----------
    Avcı and Karagöz, as given in the thesis, 5.19.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(grade_efficiency(10e-6, cyclone, conditions)), 2)
    0.79
    """
    require_positive(diameter=diameter)
    radius, aspect = _duct(cyclone, length)
    gas, speed = conditions.gas, conditions.inlet_velocity
    stokes = conditions.density_difference * (diameter * speed) ** 2 / (18 * gas.viscosity * radius)
    drift = stokes
    for _ in range(200):
        slowed = stokes / drag_factor(drift * diameter / gas.kinematic_viscosity)
        # The geometric mean damps an iteration that would swing for ever at constant C_D.
        previous, drift = drift, np.sqrt(drift * slowed)
        if _settled(drift, previous):
            return -np.expm1(-drift / (speed * aspect))
    raise ConvergenceError("the drift velocity and its drag coefficient did not settle")
