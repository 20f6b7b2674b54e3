"""The radial and axial flow that goes with the swirl (thesis, 3.18–3.19 and 3.25–3.27)."""

import numpy as np

from swirlbook.cyclone.arrays import where
from swirlbook.cyclone.conditions import Conditions, flow_rate
from swirlbook.cyclone.geometry import ROUNDING, Cyclone
from swirlbook.validation import Values, require, require_positive


def meissner_loffler(
    cyclone: Cyclone, conditions: Conditions, depth: Values
) -> tuple[Values, Values]:
    """The inward velocity at the outlet's radius, and the downward velocity outside it.

    The flow Q leaves the outer vortex evenly over the height H − S below the outlet pipe, so
    u = Q/(2π r_e (H − S)) and w = Q (H − z)/(π (R² − r_e²)(H − S)). R and r_e are the radii of
    the body and the outlet, and z is the depth.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    depth
        From the roof, m. It must lie between the outlet pipe's mouth and the bottom.

    Returns
    -------
    inward : Values
        The radial velocity, m/s.
    downward : Values
        The axial velocity, m/s.

    References
    ----------
    Meissner and Löffler (1978), as given in the thesis, 3.18 and 3.19.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> [round(float(speed), 2) for speed in meissner_loffler(cyclone, conditions, 0.5)]
    [0.27, 1.72]
    """
    height = cyclone.total_height - cyclone.outlet_length
    below = depth - cyclone.outlet_length
    require((below >= 0) & (below <= height), "depth must lie below the outlet pipe", depth=depth)
    flow = flow_rate(cyclone, conditions)
    annulus = np.pi * cyclone.body_diameter**2 / 4 - cyclone.outlet_area
    return flow / (np.pi * cyclone.outlet_diameter * height), flow / annulus * (1 - below / height)


def ogawa(
    cyclone: Cyclone, conditions: Conditions, radius: Values, depth: Values
) -> tuple[Values, Values]:
    """Plug flow down outside the outlet's radius and up inside it, in a cylinder.

    Both streams carry the flow Q (1 − z/h*), where z is the distance below the outlet pipe and h*
    is Barth's height of the vortex. The radial velocity follows from continuity.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    radius
        r, from the axis, m.
    depth
        From the roof, m. It must lie between the outlet pipe's mouth and the vortex's end.

    Returns
    -------
    inward : Values
        The radial velocity, m/s.
    downward : Values
        The axial velocity, m/s.

    References
    ----------
    Ogawa (1997), as given in the thesis, 3.25 to 3.27.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> [round(float(speed), 2) for speed in ogawa(cyclone, conditions, 0.1, 0.5)]
    [0.18, 1.58]
    """
    below = _below_the_pipe(cyclone, radius, depth)
    outer, inner = cyclone.body_diameter / 2, cyclone.outlet_diameter / 2
    height = cyclone.core_height
    entering = flow_rate(cyclone, conditions) / (np.pi * (outer**2 - inner**2))
    areas = (outer**2 - inner**2) / inner**2
    outside = radius >= inner
    inward = where(outside, outer**2 / radius - radius, areas * radius) * entering / (2 * height)
    return inward, where(outside, 1.0, -areas) * entering * (1 - below / height)


def smooth_profile(
    cyclone: Cyclone, conditions: Conditions, radius: Values, depth: Values
) -> tuple[Values, Values]:
    """A smooth inward and downward velocity that carries the same flow as :func:`ogawa`.

    Its stream function is Q (1 − z/h*) sin(π r²/R²), where R is the body's radius. So the axial
    flow reverses at R/√2, whatever the outlet's size.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    radius
        r, from the axis, m.
    depth
        From the roof, m. It must lie between the outlet pipe's mouth and the vortex's end.

    Returns
    -------
    inward : Values
        The radial velocity, m/s.
    downward : Values
        The axial velocity, m/s.

    References
    ----------
    None: it is an illustration of ours, and no model of the thesis.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> [round(float(speed), 2) for speed in smooth_profile(cyclone, conditions, 0.1, 0.5)]
    [0.24, -0.81]
    """
    below = _below_the_pipe(cyclone, radius, depth)
    outer, height = cyclone.body_diameter / 2, cyclone.core_height
    flow, phase = flow_rate(cyclone, conditions), np.pi * (radius / outer) ** 2
    inward = flow * np.sin(phase) / (2 * np.pi * radius * height)
    return inward, -flow * (1 - below / height) * np.cos(phase) / outer**2


def _below_the_pipe(cyclone: Cyclone, radius: Values, depth: Values) -> Values:
    """The distance below the outlet pipe's mouth, for a point that must lie in the vortex."""
    require_positive(radius=radius)
    below = depth - cyclone.outlet_length
    within = (below >= 0) & (below <= cyclone.core_height)
    require(within, "depth must lie within the vortex", depth=depth)
    inside = radius <= cyclone.body_diameter / 2 * ROUNDING
    require(inside, "radius lies outside the body", radius=radius)
    return below
