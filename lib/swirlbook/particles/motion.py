"""Drag, slip, diffusion and the exact time step of a small sphere in a gas.

These are plain arithmetic without checks: compiled code calls them on floats, and Python on
floats or arrays. All quantities are in SI units.
"""

import numpy as np

from swirlbook.compiled import compilable
from swirlbook.validation import Values

BOLTZMANN = 1.380649e-23  # J/K


@compilable
def slip_correction(diameter: Values, mean_free_path: Values) -> Values:
    """Cunningham's factor, C = 1 + Kn (1.257 + 0.4 exp(−1.1/Kn)), with Kn = 2λ/d.

    It holds at any Knudsen number. The constants are those of Davies (1945), as recalled.

    >>> round(float(slip_correction(1e-6, 65.1e-9)), 3)
    1.164
    """
    knudsen = 2.0 * mean_free_path / diameter
    return 1.0 + knudsen * (1.257 + 0.4 * np.exp(-1.1 / knudsen))


@compilable
def relaxation_time(
    diameter: Values, density: Values, viscosity: Values, slip: Values = 1.0
) -> Values:
    """Stokes relaxation time τ = ρ d² C / (18 μ), s, of a sphere of `density` with `slip` C.

    Divide it by :func:`drag_factor` where the particle Reynolds number is not small.
    """
    return density * diameter * diameter * slip / (18.0 * viscosity)


@compilable
def drag_factor(reynolds: Values) -> Values:
    """Drag over Stokes drag, C_D Re / 24, at the Reynolds number ρ d |u − v| / μ.

    Schiller and Naumann's 1 + 0.15 Re^0.687 until it meets Newton's C_D = 0.44 near Re = 1000,
    as given in Darabi and Momenimovahed (2022), equation 11, but without their jump at Re = 1.
    Valid up to Re = 2e5.
    """
    return np.maximum(1.0 + 0.15 * reynolds**0.687, 0.44 / 24.0 * reynolds)


@compilable
def brownian_diffusivity(
    diameter: Values, temperature: Values, viscosity: Values, slip: Values = 1.0
) -> Values:
    """Stokes–Einstein diffusivity D = k T C / (3 π μ d), m²/s."""
    return BOLTZMANN * temperature * slip / (3.0 * np.pi * viscosity * diameter)


@compilable
def relaxed_fraction(time_step: Values, relaxation: Values) -> Values:
    """The share 1 − exp(−Δt/τ) of its lag that a particle loses in one step."""
    return -np.expm1(-time_step / relaxation)


@compilable
def exponential_step(
    velocity: Values, terminal: Values, relaxation: Values, time_step: Values, fraction: Values
) -> tuple[Values, Values]:
    """Displacement and new velocity along one axis, from dv/dt = (`terminal` − v)/τ.

    `terminal` is the gas velocity plus τ times the acceleration by all forces other than drag.
    While it is constant the step is exact, however much longer than τ it is. `fraction` is
    :func:`relaxed_fraction`, which the three axes share.

    >>> moved, speed = exponential_step(1.0, 0.0, 1e-6, 1.0, relaxed_fraction(1.0, 1e-6))
    >>> float(moved), float(speed)  # the stopping distance
    (1e-06, 0.0)
    """
    lost = (velocity - terminal) * fraction
    return terminal * time_step + lost * relaxation, velocity - lost
