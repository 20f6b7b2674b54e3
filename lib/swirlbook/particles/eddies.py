"""The turbulent eddies that a particle meets, from k (m²/s²) and ε (m²/s³), for compiled code.

This is the discrete random walk of Gosman and Ioannides (1983), as recalled: a particle keeps
one random gas velocity until the eddy dies or the particle has crossed it. Where k varies, the
walk gathers fine particles in the calm places, above all at walls.
"""

import math

import numpy as np

from swirlbook.compiled import compilable, compiled
from swirlbook.particles.random_stream import normal
from swirlbook.validation import Values

#: The Lagrangian integral time is this times k/ε. It is the customary value, and makes the
#: walk's diffusivity 0.1 k²/ε, the eddy viscosity over a Schmidt number of 0.9.
TIME_SCALE_CONSTANT = 0.15


@compilable
def eddy_lifetime(kinetic_energy: Values, dissipation: Values) -> Values:
    """The life of an eddy, s: twice the Lagrangian integral time, 0.3 k/ε."""
    return 2.0 * TIME_SCALE_CONSTANT * kinetic_energy / dissipation


@compiled
def interaction_time(
    kinetic_energy: float, dissipation: float, relaxation: float, slip_speed: float
) -> float:
    """How long a particle stays in one eddy, s: its life, or the time to cross it if shorter.

    A particle of relaxation time τ that enters at `slip_speed` w crosses the eddy's length
    l = 0.09^¾ k^(3/2)/ε after −τ ln(1 − l/(τ w)), unless it stops first.
    """
    life = eddy_lifetime(kinetic_energy, dissipation)
    length = 0.09**0.75 * kinetic_energy * math.sqrt(kinetic_energy) / dissipation
    reach = relaxation * slip_speed
    if reach <= length:
        return life
    return min(life, -relaxation * math.log1p(-length / reach))


@compiled
def eddy_velocity(state: np.uint64, kinetic_energy: float) -> tuple[np.uint64, float, float, float]:
    """The next state of a random stream, and an isotropic eddy's three velocity components."""
    spread = math.sqrt(2.0 / 3.0 * kinetic_energy)
    state, first = normal(state)
    state, second = normal(state)
    state, third = normal(state)
    return state, spread * first, spread * second, spread * third
