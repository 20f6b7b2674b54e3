"""One compiled time step of eight particles in a flow grid.

A particle obeys dv/dt = (w − v)/τ, where the terminal velocity w is the gas's plus τ times the
other accelerations. Each step solves this exactly for a w that changes linearly in time, with
one look-up of the flow at the predicted end. That is second order for any Δt/τ. The gas's share
of the motion is integrated in the grid's coordinates (η, θ, z), so that a tracer neither spirals
out of a vortex nor runs into a cone; only the slip is a displacement in space.
"""

import math
from typing import NamedTuple

import numpy as np

from swirlbook.particles.eddies import eddy_velocity, interaction_time
from swirlbook.particles.motion import drag_factor, exponential_step
from swirlbook.particles.random_stream import normal
from swirlbook.particles.tracking.flow_grid import FlowGrid
from swirlbook.particles.tracking.lanes import (
    WIDTH,
    Lanes,
    Mask,
    any_lane,
    greater,
    inlined,
    lesser,
    where,
    with_lane,
)
from swirlbook.particles.tracking.sampling import (
    Flow,
    Place,
    Vector,
    energy_and_dissipation,
    flow_at,
    still,
)

NO_DISPERSION, RANDOM_WALK, LANGEVIN = range(3)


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

    diameter: Lanes
    relaxation: Lanes
    diffusivity: Lanes
    pull: Lanes  # inward electric acceleration times radius, m²/s²
    time_limit: Lanes


class Path(NamedTuple):
    """How far a particle has come."""

    position: Vector  # η, θ, z
    velocity: Vector
    gust: Vector  # the gas's turbulent velocity
    scaled_gust: Vector  # the same in units of its r.m.s., as the Langevin model follows it
    bend: Vector  # the rate at which the flow's `carried` changes along the path
    age: Lanes
    last_step: Lanes  # zero before the first
    eddy_left: Lanes
    steps: Lanes


@inlined
def _plus(first: Vector, scale: Lanes, second: Vector) -> Vector:
    return first[0] + scale * second[0], first[1] + scale * second[1], first[2] + scale * second[2]


@inlined
def _times(first: Vector, second: Vector) -> Vector:
    return first[0] * second[0], first[1] * second[1], first[2] * second[2]


@inlined
def _square(vector: Vector) -> Lanes:
    return vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]


@inlined
def _with_triple(vector: Vector, lane: int, a: float, b: float, c: float) -> Vector:
    return (
        with_lane(vector[0], lane, a),
        with_lane(vector[1], lane, b),
        with_lane(vector[2], lane, c),
    )


@inlined
def normals(streams: np.ndarray, wanted: Mask) -> Vector:
    """Three standard normal numbers from the stream of each `wanted` lane."""
    noise = still()
    for lane in range(WIDTH):
        if wanted[lane]:
            state, first = normal(streams[lane])
            state, second = normal(state)
            streams[lane], third = normal(state)
            noise = _with_triple(noise, lane, first, second, third)
    return noise


@inlined
def _relaxed_fraction(steps: Lanes) -> Lanes:
    """1 − exp(−x) to 12 digits, as a series for x/256 that is doubled eight times."""
    x = lesser(steps, 40.0) * (1 / 256)
    tail = 1 / 120 - x * (1 / 720 - x * (1 / 5040 - x * (1 / 40320)))
    fraction = x * (1.0 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x * tail))))
    for _ in range(8):
        fraction *= 2.0 - fraction
    return fraction


@inlined
def _in_grid(at: Place, shift: Vector) -> Vector:
    """A displacement in space as a change of (η, θ, z)."""
    across = shift[0] - at.eta * at.wall_slope * shift[2]
    return across * at.per_wall_radius, shift[1] * at.per_radius, shift[2]


@inlined
def _acceleration(grid: FlowGrid, at: Place, velocity: Vector, pull: Lanes, down: Lanes) -> Vector:
    """Centrifugal, Coriolis, electric and gravitational acceleration."""
    # Cell middles decide, so that round-off on the finder's faces cannot.
    outside = 2.0 * at.eta * at.wall_radius > grid.finder.inner_radius + grid.finder.outer_radius
    radial = velocity[1] * velocity[1] - where((at.tip < 0.5) & outside, pull, 0.0)
    return radial * at.per_radius, -velocity[0] * velocity[1] * at.per_radius, -down


@inlined
def _relaxation(settings: Settings, particle: Particle, slip: Vector, busy: Mask) -> Lanes:
    """The relaxation time, with the drag beyond Stokes's."""
    per_speed = particle.diameter * (1.0 / settings.kinematic_viscosity)
    square, relaxation = _square(slip) * per_speed * per_speed, particle.relaxation
    fast = busy & (square > settings.stokes_limit**2)
    if any_lane(fast):
        for lane in range(WIDTH):
            if fast[lane]:
                factor = drag_factor(math.sqrt(square[lane]))
                relaxation = with_lane(relaxation, lane, relaxation[lane] / factor)
    return relaxation


@inlined
def _walk(
    grid: FlowGrid,
    viscosity: float,
    path: Path,
    flow: Flow,
    relaxation: Lanes,
    streams: np.ndarray,
    busy: Mask,
) -> tuple[Vector, Lanes]:
    """The random walk's gust and its time left, with a new eddy where the last has ended."""
    gust, left = path.gust, path.eddy_left
    ended = busy & (left <= 0.0)
    if any_lane(ended):
        energy, dissipation = energy_and_dissipation(grid, flow.at)
        lag = _plus(path.velocity, -1.0, flow.gas)
        for lane in range(WIDTH):
            if ended[lane]:
                streams[lane], a, b, c = eddy_velocity(streams[lane], energy[lane])
                gust = _with_triple(gust, lane, a, b, c)
                speed = math.sqrt(_square((lag[0][lane] - a, lag[1][lane] - b, lag[2][lane] - c)))
                life = interaction_time(energy[lane], dissipation[lane], relaxation[lane], speed)
                # Where k is zero, look again after a tenth of the Kolmogorov time.
                life = max(life, 0.1 * math.sqrt(viscosity / dissipation[lane]))
                left = with_lane(left, lane, life)
    return gust, left


@inlined
def _turned(gust: Vector, angle_per_gust: Lanes) -> Vector:
    """A gust's components after it has carried the particle some way round the axis."""
    half = 0.5 * angle_per_gust * gust[1] * (1.0 - 0.5 * angle_per_gust * gust[0])
    sine = 2.0 * half / (1.0 + half * half)
    cosine = 1.0 - half * sine
    return cosine * gust[0] + sine * gust[1], cosine * gust[1] - sine * gust[0], gust[2]


@inlined
def _stirred(path: Path, flow: Flow, relaxation: Lanes, step: Lanes, noise: Vector) -> Vector:
    """The Langevin model's scaled gust for the coming step."""
    # This form of the decay keeps the diffusivity σ² T exact for any step.
    half = 0.25 * (path.last_step + step) * flow.forgetting
    share = 1.0 / (1.0 + half)
    kick = 0.5 / (1.0 + relaxation * flow.forgetting)  # inertia weakens the need for it
    turning = kick * flow.spread[1] * flow.at.per_radius
    gust = _turned(path.scaled_gust, turning * path.last_step)
    gust = _plus(gust, kick * path.last_step, flow.push)
    gust = _plus(_plus(gust, -2.0 * half * share, gust), 2.0 * math.sqrt(half) * share, noise)
    return _turned(_plus(gust, kick * step, flow.push), turning * step)


@inlined
def _crossing_rate(grid: FlowGrid, at: Place, slip: Vector) -> Lanes:
    """Cells crossed per second by the motion that the grid's own rates do not know of."""
    change = _in_grid(at, slip)
    around = abs(change[1]) * ((grid.mean.shape[2] - 1) * (0.5 / math.pi))
    return around + 2.0 * (abs(change[0]) * at.per_ring + abs(change[2]) * at.per_height)


@inlined
def _step_rate(
    grid: FlowGrid, flow: Flow, diffusivity: Lanes, slip: Vector, drift: Vector
) -> Lanes:
    """One over the step that crosses about one cell."""
    at = flow.at
    per_width = at.per_ring * at.per_wall_radius
    rate = flow.rate + 8.0 * diffusivity * per_width * per_width
    rate += greater(_crossing_rate(grid, at, slip), _crossing_rate(grid, at, drift))
    turning = (abs(flow.gas[0]) + abs(flow.gas[1]) + flow.spread[0]) * at.per_radius
    return greater(rate, 3.0 * turning)


@inlined
def advance(
    grid: FlowGrid,
    settings: Settings,
    particle: Particle,
    path: Path,
    flow: Flow,
    streams: np.ndarray,
    busy: Mask,
) -> tuple[Path, Flow, Lanes]:
    """The path and the flow after one step, and that step's length."""
    langevin, walk = settings.dispersion == LANGEVIN, settings.dispersion == RANDOM_WALK
    at, gas, velocity, down = flow.at, flow.gas, path.velocity, still()[2] + settings.gravity
    gust, scaled_gust, eddy_left = path.gust, path.scaled_gust, path.eddy_left
    slip = _plus(velocity, -1.0, _plus(gas, 1.0, gust))
    relaxation = _relaxation(settings, particle, slip, busy)
    forces = _acceleration(grid, at, velocity, particle.pull, down)
    if walk:
        viscosity = settings.kinematic_viscosity
        gust, eddy_left = _walk(grid, viscosity, path, flow, relaxation, streams, busy)

    # The step must not depend on the Langevin gust, or tracers would unmix.
    drift = _plus(gust if walk else still(), relaxation, forces)
    full_step = settings.courant / _step_rate(grid, flow, particle.diffusivity, slip, drift)
    # The first steps are short, as they have no history to predict from.
    full_step = lesser(full_step, where(path.steps > 0.0, 2.0 * path.last_step, 0.25 * full_step))
    last = particle.time_limit - path.age
    step = lesser(full_step, lesser(last, eddy_left) if walk else last)
    if langevin:
        scaled_gust = _stirred(path, flow, relaxation, step, normals(streams, busy))
        gust = _times(flow.spread, scaled_gust)

    # Predict with a constant terminal velocity.
    terminal = _plus(_plus(gas, 1.0, gust), relaxation, forces)
    relaxed = _relaxed_fraction(step * (1.0 / relaxation))
    shift_r, v_r = exponential_step(velocity[0], terminal[0], relaxation, step, relaxed)
    shift_t, v_t = exponential_step(velocity[1], terminal[1], relaxation, step, relaxed)
    shift_z, v_z = exponential_step(velocity[2], terminal[2], relaxation, step, relaxed)
    shift = _plus((shift_r, shift_t, shift_z), -step, gas)
    if any_lane(particle.diffusivity > 0.0):
        spreading = particle.diffusivity * step
        shift = _plus(shift, math.sqrt(2.0 * spreading), normals(streams, busy))
        # A sideways jump lengthens the radius too.
        shift = shift[0] + spreading * at.per_radius, shift[1], shift[2]
    guess = _plus(path.position, step, _plus(flow.carried, 0.5 * step, path.bend))
    end = flow_at(grid, _plus(guess, 1.0, _in_grid(at, shift)), at.layer, at.ring, langevin)

    # Correct for the change of the terminal velocity over the step.
    end_gust = _times(end.spread, scaled_gust) if langevin else gust
    followed = 1.0 - relaxation * relaxed / step
    gas_change = _plus(end.gas, -1.0, gas)
    change = _plus(gas_change, 1.0, _plus(end_gust, -1.0, gust))
    velocity = _plus((v_r, v_t, v_z), followed, change)
    end_forces = _acceleration(grid, end.at, velocity, particle.pull, down)
    change = _plus(change, relaxation, _plus(end_forces, -1.0, forces))
    velocity = _plus((v_r, v_t, v_z), followed, change)
    shift = _plus(_plus(shift, 0.5 * step - relaxation * followed, change), -0.5 * step, gas_change)
    position = _plus(path.position, 0.5 * step, _plus(flow.carried, 1.0, end.carried))
    position = _plus(position, 0.5, _plus(_in_grid(at, shift), 1.0, _in_grid(end.at, shift)))
    surprise = _plus(end.carried, -1.0, _plus(flow.carried, step, path.bend))
    bend = _plus(path.bend, 1.0 / full_step, surprise)
    age = where(step >= last, particle.time_limit, path.age + step)
    clocks = age, full_step, eddy_left - step, path.steps + 1.0
    return Path(position, velocity, end_gust, scaled_gust, bend, *clocks), end, step
