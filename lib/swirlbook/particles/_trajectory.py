"""The compiled path of a particle through a flow grid.

A particle obeys dv/dt = (w − v)/τ, where the terminal velocity w is the gas's plus τ times the
other accelerations. Each step solves this exactly for a w that changes linearly in time, with
one look-up of the flow at the predicted end. That is second order for any Δt/τ. The gas's share
of the motion is integrated in the grid's coordinates (η, θ, z), so that a tracer neither spirals
out of a vortex nor runs into a cone; only the slip is a displacement in space.
"""

import math
from typing import NamedTuple

import numpy as np

from swirlbook.compiled import compiled
from swirlbook.particles import _sampling as sampling
from swirlbook.particles._sampling import Place, Vector, inlined
from swirlbook.particles.eddies import eddy_velocity, interaction_time
from swirlbook.particles.flow_grid import FlowGrid
from swirlbook.particles.motion import drag_factor, exponential_step, relaxed_fraction
from swirlbook.particles.random_stream import new_stream, normal, uniform

INNER_WALL, OUTER_WALL, APEX, OUTLET, IN_FLIGHT = range(5)
NO_DISPERSION, RANDOM_WALK, LANGEVIN = range(3)
_ZERO = (0.0, 0.0, 0.0)


class Settings(NamedTuple):
    """What all particles of a run share."""

    gravity: float  # less buoyancy, m/s²
    kinematic_viscosity: float
    stokes_limit: float
    dispersion: int
    courant: float
    seed: int


class Particle(NamedTuple):
    """What sets one particle apart."""

    diameter: float
    relaxation: float
    diffusivity: float
    pull: float  # inward electric acceleration times radius, m²/s²
    time_limit: float


@inlined
def _plus(first: Vector, scale: float, second: Vector) -> Vector:
    return first[0] + scale * second[0], first[1] + scale * second[1], first[2] + scale * second[2]


@inlined
def _times(first: Vector, second: Vector) -> Vector:
    return first[0] * second[0], first[1] * second[1], first[2] * second[2]


@inlined
def _square(vector: Vector) -> float:
    return vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]


@inlined
def _normals(state: np.uint64) -> tuple[np.uint64, Vector]:
    state, first = normal(state)
    state, second = normal(state)
    state, third = normal(state)
    return state, (first, second, third)


@inlined
def _turned(gust: Vector, angle_per_gust: float) -> Vector:
    """A gust's components after it has carried the particle some way round the axis."""
    half = 0.5 * angle_per_gust * gust[1] * (1.0 - 0.5 * angle_per_gust * gust[0])
    sine = 2.0 * half / (1.0 + half * half)
    cosine = 1.0 - half * sine
    return cosine * gust[0] + sine * gust[1], cosine * gust[1] - sine * gust[0], gust[2]


@inlined
def _in_grid(at: Place, shift: Vector) -> Vector:
    """A displacement in space as a change of (η, θ, z)."""
    across = shift[0] - at.eta * at.wall_slope * shift[2]
    return across * at.per_wall_radius, shift[1] * at.per_radius, shift[2]


@inlined
def _acceleration(grid: FlowGrid, at: Place, velocity: Vector, pull: float, fall: float) -> Vector:
    """Centrifugal, Coriolis, electric and gravitational acceleration."""
    finder = grid.finder
    # Cell middles decide, so that round-off on the finder's faces cannot.
    beside = grid.layers[at.layer, 0] + grid.layers[at.layer + 1, 0] > 2.0 * finder.tip_z
    outside = 2.0 * at.eta * at.wall_radius > finder.inner_radius + finder.outer_radius
    radial = velocity[1] * velocity[1] - (pull if beside and outside else 0.0)
    return radial * at.per_radius, -velocity[0] * velocity[1] * at.per_radius, -fall


@inlined
def _crossing_rate(grid: FlowGrid, at: Place, slip: Vector) -> float:
    """Cells crossed per second by the motion that the grid's own rates do not know of."""
    change = _in_grid(at, slip)
    around = abs(change[1]) * (grid.mean.shape[2] - 1) * (0.5 / math.pi)
    across = abs(change[0]) * grid.rings[at.ring, 1] + abs(change[2]) * grid.layers[at.layer, 1]
    return around + 2.0 * across


@inlined
def _clearances(grid: FlowGrid, at: Place, position: Vector) -> tuple[float, float]:
    """Distances to the vortex finder and to the body or roof; negative inside them."""
    finder, z = grid.finder, position[2]
    r = position[0] * at.wall_radius
    inner = max(finder.inner_radius - r, r - finder.outer_radius, finder.tip_z - z)
    roof = max(grid.layers[-1, 0] - z, finder.outer_radius - r)
    return inner, min(at.wall_radius - r, roof)


@inlined
def _follow(
    grid: FlowGrid,
    settings: Settings,
    particle: Particle,
    position: Vector,
    velocity: Vector,
    state: np.uint64,
) -> tuple[int, float, Vector, int]:
    """Fate, age, last position (η, θ, z) and number of steps of one particle."""
    langevin, walk = settings.dispersion == LANGEVIN, settings.dispersion == RANDOM_WALK
    reynolds_per_speed = particle.diameter / settings.kinematic_viscosity
    contact, diffusivity = 0.5 * particle.diameter, particle.diffusivity

    at = sampling.locate(grid, position, np.uint32(0), np.uint32(0))
    gas, carried, grid_rate = sampling.mean_flow(grid, at)
    inner, outer = _clearances(grid, at, position)
    # `carried` is the gas's velocity in (η, θ, z), and `bend` its rate of change along the path.
    # `gust` is the turbulent velocity; the Langevin model follows it in units of its r.m.s.
    gust, scaled_gust, spread, push, bend = _ZERO, _ZERO, _ZERO, _ZERO, _ZERO
    age, last_step, eddy_left, forgetting, steps = 0.0, 0.0, 0.0, 0.0, 0
    if langevin:
        state, scaled_gust = _normals(state)
        spread, push, forgetting, grid_rate = sampling.turbulence(grid, at)

    while age < particle.time_limit:
        slip = _plus(velocity, -1.0, _plus(gas, 1.0, gust))
        relaxation = particle.relaxation
        if _square(slip) * reynolds_per_speed**2 > settings.stokes_limit**2:
            relaxation /= drag_factor(math.sqrt(_square(slip)) * reynolds_per_speed)
        forces = _acceleration(grid, at, velocity, particle.pull, settings.gravity)

        if walk and eddy_left <= 0.0:
            energy, dissipation = sampling.energy_and_dissipation(grid, at)
            state, radial, swirl, axial = eddy_velocity(state, energy)
            gust = (radial, swirl, axial)
            speed = math.sqrt(_square(_plus(velocity, -1.0, _plus(gas, 1.0, gust))))
            eddy_left = interaction_time(energy, dissipation, relaxation, speed)
            # Where k is zero, look again after a tenth of the Kolmogorov time.
            eddy_left = max(eddy_left, math.sqrt(settings.kinematic_viscosity / dissipation) * 0.1)

        # The step must not depend on the Langevin gust, or tracers would unmix.
        drift = _plus(gust if walk else _ZERO, relaxation, forces)
        per_width = grid.rings[at.ring, 1] * at.per_wall_radius
        rate = grid_rate + 8.0 * diffusivity * per_width**2
        rate += max(_crossing_rate(grid, at, slip), _crossing_rate(grid, at, drift))
        rate = max(rate, 3.0 * (abs(gas[0]) + abs(gas[1]) + spread[0]) * at.per_radius)
        # The first steps are short, as they have no history to predict from.
        longest = 2.0 * last_step if steps else 0.25 * settings.courant / rate
        last = particle.time_limit - age
        full_step = min(settings.courant / rate, longest)
        step = min(full_step, last, eddy_left if walk else last)

        if langevin:
            # This form of the decay keeps the diffusivity σ² T exact for any step.
            half = 0.25 * (last_step + step) * forgetting
            share = 1.0 / (1.0 + half)
            kick = 0.5 / (1.0 + relaxation * forgetting)  # inertia weakens the need for it
            state, noise = _normals(state)
            turning = kick * spread[1] * at.per_radius
            scaled_gust = _plus(_turned(scaled_gust, turning * last_step), kick * last_step, push)
            scaled_gust = _plus(scaled_gust, -2.0 * half * share, scaled_gust)
            scaled_gust = _plus(scaled_gust, 2.0 * math.sqrt(half) * share, noise)
            scaled_gust = _turned(_plus(scaled_gust, kick * step, push), turning * step)
            gust = _times(spread, scaled_gust)

        # Predict with a constant terminal velocity.
        terminal = _plus(_plus(gas, 1.0, gust), relaxation, forces)
        relaxed = 1.0 if step > 25.0 * relaxation else relaxed_fraction(step, relaxation)
        shift_r, v_r = exponential_step(velocity[0], terminal[0], relaxation, step, relaxed)
        shift_t, v_t = exponential_step(velocity[1], terminal[1], relaxation, step, relaxed)
        shift_z, v_z = exponential_step(velocity[2], terminal[2], relaxation, step, relaxed)
        shift = _plus((shift_r, shift_t, shift_z), -step, gas)
        if diffusivity > 0.0:
            state, noise = _normals(state)
            jump = _plus(_ZERO, math.sqrt(2.0 * diffusivity * step), noise)
            # A sideways jump lengthens the radius too.
            shift = _plus(shift, 1.0, (jump[0] + diffusivity * step * at.per_radius, *jump[1:]))
        guess = _plus(position, step, _plus(carried, 0.5 * step, bend))
        guess = _plus(guess, 1.0, _in_grid(at, shift))

        # Correct for the change of the terminal velocity over the step.
        end = sampling.locate(grid, guess, at.layer, at.ring)
        end_gas, end_carried, grid_rate = sampling.mean_flow(grid, end)
        end_gust = gust
        if langevin:
            spread, push, forgetting, grid_rate = sampling.turbulence(grid, end)
            end_gust = _times(spread, scaled_gust)
        followed = 1.0 - relaxation * relaxed / step
        gas_change = _plus(end_gas, -1.0, gas)
        change = _plus(gas_change, 1.0, _plus(end_gust, -1.0, gust))
        velocity = _plus((v_r, v_t, v_z), followed, change)
        end_forces = _acceleration(grid, end, velocity, particle.pull, settings.gravity)
        change = _plus(change, relaxation, _plus(end_forces, -1.0, forces))
        velocity = _plus((v_r, v_t, v_z), followed, change)
        shift = _plus(shift, 0.5 * step - relaxation * followed, change)
        shift = _plus(shift, -0.5 * step, gas_change)
        position = _plus(position, 0.5 * step, _plus(carried, 1.0, end_carried))
        position = _plus(position, 0.5, _plus(_in_grid(at, shift), 1.0, _in_grid(end, shift)))
        bend = _plus(bend, 1.0 / full_step, _plus(end_carried, -1.0, _plus(carried, step, bend)))
        at, gas, carried, gust = end, end_gas, end_carried, end_gust
        age = particle.time_limit if step == last else age + step
        last_step, eddy_left, steps = full_step, eddy_left - step, steps + 1

        if position[0] < 1e-4:  # through the axis, where the polar components change sign
            position = (max(-position[0], 2e-4), position[1] + math.pi, position[2])
            flip = (-1.0, -1.0, 1.0)
            velocity, gust, bend = _times(velocity, flip), _times(gust, flip), _ZERO
            scaled_gust = _times(scaled_gust, flip)
            at = sampling.locate(grid, position, at.layer, at.ring)
            gas, carried, grid_rate = sampling.mean_flow(grid, at)
            if langevin:
                spread, push, forgetting, grid_rate = sampling.turbulence(grid, at)

        before_inner, before_outer = inner - contact, outer - contact
        inner, outer = _clearances(grid, at, position)
        reach = contact
        if diffusivity > 0.0:
            # A Brownian path may touch the wall between two points that are clear of it.
            before = before_inner if inner < outer else before_outer
            if 0.0 < before * (min(inner, outer) - contact) < 20.0 * diffusivity * step:
                state, chance = uniform(state)
                reach -= math.log(chance) * diffusivity * step / before
        if inner < reach and inner < outer:
            return INNER_WALL, age, position, steps
        if outer < reach:
            at_body = (1.0 - position[0]) * at.wall_radius < reach
            if not (at_body and sampling.blows_in(grid, at)):
                return OUTER_WALL, age, position, steps
            position = (min(position[0], 1.0), position[1], position[2])  # blown back in
        if position[2] > grid.layers[-1, 0]:
            return OUTLET, age, position, steps
        if position[2] < grid.layers[0, 0]:
            return APEX, age, position, steps
    return IN_FLIGHT, age, position, steps


@compiled
def follow_all(
    grid: FlowGrid, settings: Settings, first_index: int, starts: np.ndarray, ends: np.ndarray
) -> None:
    """Follow a batch of particles.

    A row of `starts` holds η, θ, z, three velocities and the fields of :class:`Particle`. A row
    of `ends` receives fate, age, η, θ, z and the number of steps.
    """
    for n in range(len(starts)):
        position = starts[n, 0], starts[n, 1], starts[n, 2]
        velocity = starts[n, 3], starts[n, 4], starts[n, 5]
        particle = Particle(starts[n, 6], starts[n, 7], starts[n, 8], starts[n, 9], starts[n, 10])
        state = new_stream(settings.seed, first_index + n)
        fate, age, position, steps = _follow(grid, settings, particle, position, velocity, state)
        ends[n, 0], ends[n, 1], ends[n, 5] = fate, age, steps
        ends[n, 2], ends[n, 3], ends[n, 4] = position
