"""The Rankine vortex: a solid core inside a free vortex (thesis, 4.1–4.5)."""

import numpy as np

from swirlbook.validation import Values, require_non_negative, require_positive


def swirl(radius: Values, *, core_radius: Values, peak_velocity: Values) -> Values:
    """The swirl of a Rankine vortex: Ω r inside the core, and Ω r_a²/r outside.

    Parameters
    ----------
    radius
        r, m.
    core_radius
        r_a, m.
    peak_velocity
        The swirl Ω r_a at the edge of the core, m/s.

    Returns
    -------
    Values
        The tangential velocity, m/s.

    References
    ----------
    The thesis, section 4.1.

    Examples
    --------
    >>> round(float(swirl(0.1, core_radius=0.05, peak_velocity=30.0)), 1)
    15.0
    """
    require_non_negative(radius=radius, peak_velocity=peak_velocity)
    require_positive(core_radius=core_radius)
    return peak_velocity * radius * core_radius / np.maximum(radius, core_radius) ** 2


def pressure(
    radius: Values, *, core_radius: Values, peak_velocity: Values, density: Values
) -> Values:
    """The pressure in a Rankine vortex, from dp/dr = ρ v²/r.

    It is ρΩ²r²/2 inside the core and ρΩ²r_a² (2 − r_a²/r²)/2 outside.

    Parameters
    ----------
    radius
        r, m.
    core_radius
        r_a, m.
    peak_velocity
        The swirl Ω r_a at the edge of the core, m/s.
    density
        ρ, kg/m³.

    Returns
    -------
    Values
        The static pressure above that on the axis, Pa.

    References
    ----------
    The thesis, equations 4.1–4.5.

    Examples
    --------
    >>> round(float(pressure(0.05, core_radius=0.05, peak_velocity=30.0, density=1.2)))
    540
    """
    require_non_negative(radius=radius, peak_velocity=peak_velocity)
    require_positive(core_radius=core_radius, density=density)
    inside = np.minimum(radius, core_radius) / core_radius
    outside = core_radius / np.maximum(radius, core_radius)
    return density * peak_velocity**2 / 2 * (inside**2 + 1 - outside**2)
