"""The Rankine vortex: a solid core inside a free vortex (thesis, 4.1–4.5)."""

import numpy as np

from swirlbook.validation import Values, require_non_negative, require_positive


def swirl(radius: Values, *, core_radius: Values, peak_velocity: Values) -> Values:
    """Tangential velocity (m/s) at a radius (m): Ω r inside the core and Γ/r outside."""
    require_non_negative(radius=radius, peak_velocity=peak_velocity)
    require_positive(core_radius=core_radius)
    return peak_velocity * radius * core_radius / np.maximum(radius, core_radius) ** 2


def pressure(
    radius: Values, *, core_radius: Values, peak_velocity: Values, density: Values
) -> Values:
    """Static pressure above that on the axis (Pa), from dp/dr = ρ v²/r.

    It is ρΩ²r²/2 inside the core and ρΩ²r_a² (2 − r_a²/r²)/2 outside.
    """
    require_non_negative(radius=radius, peak_velocity=peak_velocity)
    require_positive(core_radius=core_radius, density=density)
    inside = np.minimum(radius, core_radius) / core_radius
    outside = core_radius / np.maximum(radius, core_radius)
    return density * peak_velocity**2 / 2 * (inside**2 + 1 - outside**2)
