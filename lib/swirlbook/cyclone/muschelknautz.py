"""The vortex of Muschelknautz's later method, with wall roughness and dust loading.

Mumcu and Avcı print only its last two steps. The closure is that of Hoffmann and Stein, *Gas
Cyclones and Swirl Tubes*, seen second-hand and tested on that book's example 6.A.1.
"""

from dataclasses import dataclass

import numpy as np

from swirlbook.cyclone.arrays import where
from swirlbook.cyclone.conditions import Conditions, flow_rate
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.registry import Limit
from swirlbook.errors import ConvergenceError
from swirlbook.gas import GRAVITY
from swirlbook.validation import Values, require, require_positive

#: The share of the gas that passes through the vortex; the rest leaks along the roof.
MAIN_FLOW = 0.9

FRICTION_HOLDS = Limit(
    "a wall roughness up to 0.006 R",
    lambda cyclone, conditions: conditions.roughness <= 0.003 * cyclone.body_diameter,
)


@dataclass(frozen=True)
class Vortex:
    """The method's intermediate results; velocities in m/s."""

    constriction: Values
    wall_swirl: Values
    core_swirl: Values
    reynolds: Values
    gas_friction: Values
    friction: Values


def vortex(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    bulk_density: Values | None = None,
    collected_fraction: Values = 1.0,
) -> Vortex:
    """Solve for the swirl v_w at the wall and v_CS at the outlet's radius.

    v_CS = v_w (R/r_e)/(1 + f A v_w √(R/r_e)/(2 Q)), for the radii R of the body and r_e of the
    outlet, the braking area A and the flow Q. The friction factor f has a part from the gas, which
    depends on v_CS through the Reynolds number, and a part from the dust on the wall.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    bulk_density
        Of the dust on the wall, kg/m³. By default half the particle density.
    collected_fraction
        The cyclone's overall efficiency, above 0 and up to 1.

    Returns
    -------
    Vortex
        The velocities (m/s), the Reynolds number and the friction factors.

    Notes
    -----
    It holds for a slot inlet, and a wall roughness up to 0.006 R.

    References
    ----------
    Hoffmann and Stein (2008), seen second-hand and tested on their example 6.A.1.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(vortex(cyclone, conditions).core_swirl), 1)
    25.0
    """
    bulk_density = conditions.particle_density / 2 if bulk_density is None else bulk_density
    require_positive(bulk_density=bulk_density, collected_fraction=collected_fraction)
    require(collected_fraction <= 1, "collected_fraction must not exceed 1")
    outer, inner = cyclone.body_diameter / 2, cyclone.outlet_diameter / 2
    gas, loading, flow = conditions.gas, conditions.loading, flow_rate(cyclone, conditions)

    width = cyclone.inlet_width / outer
    opening = 2 * width - width**2
    momentum = np.sqrt(1 - (1 - width**2) * opening / (1 + loading))
    constriction = (1 - np.sqrt(1 - opening * momentum)) / width
    centre = outer - cyclone.inlet_width / 2
    wall = conditions.inlet_velocity * centre / (constriction * outer)

    outlet = flow / cyclone.outlet_area
    froude = outlet / np.sqrt(2 * inner * GRAVITY)
    strands = collected_fraction * loading * froude * gas.density / (0.4 * bulk_density)
    dust_friction = 0.25 * (outer / inner) ** -0.625 * np.sqrt(strands)
    # By the correlation's own definition, any wall below 0.0006 R counts as smooth.
    roughness = np.maximum(conditions.roughness / outer, 6e-4) - 5.99e-4
    rough_friction = (2.38 * np.log10(1.6 / roughness)) ** -2
    onset = 2.25e5 / roughness**0.213

    mean_radius = np.sqrt(outer * inner)
    axial = MAIN_FLOW * flow / (np.pi * (outer**2 - mean_radius**2))
    swirling = centre * mean_radius * axial / (gas.kinematic_viscosity * cyclone.total_height)
    braking = cyclone.friction_area * wall * np.sqrt(outer / inner) / (2 * flow)
    core = frictionless = wall * outer / inner
    for _ in range(200):
        reynolds = swirling / (1 + axial**2 / (wall * core))
        gas_friction = 0.323 * reynolds**-0.623 + rough_friction / (1 + onset / reynolds**2)
        previous, core = core, frictionless / (1 + (gas_friction + dust_friction) * braking)
        if not np.any(abs(core - previous) > 1e-10 * core):
            friction = gas_friction + dust_friction
            return Vortex(constriction, wall, core, reynolds, gas_friction, friction)
    raise ConvergenceError("Muschelknautz's friction and swirl did not settle")


def limit_loading(cut_size: Values, dust_median: Values, loading: Values) -> Values:
    """The loading above which dust drops out at the inlet, whatever its size.

    c_L = 0.025 (d50/d_m)(10 c)^k, with k = 0.4 below c = 0.1 and 0.15 from there up.

    Parameters
    ----------
    cut_size
        d50 of the vortex, m.
    dust_median
        d_m, the feed's median by mass, m.
    loading
        c, kg of dust per kg of gas.

    Returns
    -------
    Values
        c_L, kg/kg.

    References
    ----------
    Hoffmann and Stein (2008), as recalled. The exponent 0.4 gives the value in their example 6.A.1.

    Examples
    --------
    >>> round(float(limit_loading(1.68e-6, 3.4e-6, 0.00375)), 5)
    0.00332
    """
    require_positive(cut_size=cut_size, dust_median=dust_median, loading=loading)
    exponent = where(loading >= 0.1, 0.15, 0.4)
    return 0.025 * cut_size / dust_median * (10 * loading) ** exponent


def loaded_efficiency(vortex_efficiency: Values, loading: Values, limit: Values) -> Values:
    """The overall efficiency when all dust above the limit loading is caught at the inlet.

    η = 1 − min(c_L/c, 1)(1 − η_v).

    Parameters
    ----------
    vortex_efficiency
        η_v, the share that the vortex collects, from 0 to 1.
    loading
        c, kg/kg.
    limit
        The :func:`limit_loading` c_L, kg/kg.

    Returns
    -------
    Values
        η, from 0 to 1.

    References
    ----------
    Hoffmann and Stein (2008), as recalled.

    Examples
    --------
    >>> round(float(loaded_efficiency(0.8, loading=0.1, limit=0.01)), 3)
    0.98
    """
    require_positive(loading=loading, limit=limit)
    inside = (vortex_efficiency >= 0) & (vortex_efficiency <= 1)
    require(inside, "vortex_efficiency must lie between 0 and 1", value=vortex_efficiency)
    return 1 - np.minimum(limit / loading, 1) * (1 - vortex_efficiency)
