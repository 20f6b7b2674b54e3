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
    """Cunningham's factor, by which a small sphere slips through a gas faster.

    C = 1 + Kn (1.257 + 0.4 exp(−1.1/Kn)), with the Knudsen number Kn = 2λ/d.

    Parameters
    ----------
    diameter
        d, m.
    mean_free_path
        λ of the gas, m.

    Returns
    -------
    Values
        C, without unit.

    Notes
    -----
    It holds at any Knudsen number.

    References
    ----------
    Davies (1945), as recalled, and tested on table 9.3 of Seinfeld and Pandis (2006).

    Examples
    --------
    >>> round(float(slip_correction(1e-6, 65.1e-9)), 3)
    1.164
    """
    knudsen = 2.0 * mean_free_path / diameter
    return 1.0 + knudsen * (1.257 + 0.4 * np.exp(-1.1 / knudsen))


@compilable
def relaxation_time(
    diameter: Values, density: Values, viscosity: Values, slip: Values = 1.0
) -> Values:
    """The time in which a sphere takes up the gas's velocity, τ = ρ d² C/(18 μ).

    Parameters
    ----------
    diameter
        d, m.
    density
        ρ of the sphere, kg/m³.
    viscosity
        μ of the gas, Pa s.
    slip
        The :func:`slip_correction` C.

    Returns
    -------
    Values
        τ, s.

    Notes
    -----
    It assumes Stokes drag. Divide it by :func:`drag_factor` where the particle's Reynolds number is
    not small.

    Examples
    --------
    >>> round(float(1e6 * relaxation_time(3e-6, 1000.0, 1.8e-5)), 1)  # µs
    27.8
    """
    return density * diameter * diameter * slip / (18.0 * viscosity)


@compilable
def drag_factor(reynolds: Values) -> Values:
    """A sphere's drag over Stokes drag, C_D Re/24.

    It is Schiller and Naumann's 1 + 0.15 Re^0.687 until that meets Newton's C_D = 0.44, near Re =
    1000.

    Parameters
    ----------
    reynolds
        Re, on the diameter and the speed relative to the gas.

    Returns
    -------
    Values
        The factor, from 1 up.

    Notes
    -----
    It holds up to Re = 2e5.

    References
    ----------
    Darabi and Momenimovahed (2022), equation 11, without their jump at Re = 1.

    Examples
    --------
    >>> round(float(drag_factor(100.0)), 2)
    4.55
    """
    return np.maximum(1.0 + 0.15 * reynolds**0.687, 0.44 / 24.0 * reynolds)


@compilable
def brownian_diffusivity(
    diameter: Values, temperature: Values, viscosity: Values, slip: Values = 1.0
) -> Values:
    """The Stokes–Einstein diffusivity of a sphere, D = k T C/(3 π μ d), with Boltzmann's k.

    Parameters
    ----------
    diameter
        d, m.
    temperature
        T, K.
    viscosity
        μ of the gas, Pa s.
    slip
        The :func:`slip_correction` C.

    Returns
    -------
    Values
        D, m²/s.

    Examples
    --------
    >>> print(f"{brownian_diffusivity(1e-6, 293.15, 1.81e-5, slip=1.16):.2e}")
    2.75e-11
    """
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
