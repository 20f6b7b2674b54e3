"""Follow particles from their starts to their fates, eight at a time, in compiled code.

When a particle ends, the next one takes its lane. Lanes do not act on each other.
"""

import math

import numpy as np

from swirlbook.compiled import compiled
from swirlbook.particles.random_stream import new_stream, uniform
from swirlbook.particles.tracking.flow_grid import FlowGrid
from swirlbook.particles.tracking.gather import rows
from swirlbook.particles.tracking.lanes import (
    WIDTH,
    Lanes,
    Mask,
    any_lane,
    every,
    greater,
    inlined,
    lesser,
    where,
    with_lane,
)
from swirlbook.particles.tracking.sampling import Flow, Place, Vector, blows_in, flow_at, still
from swirlbook.particles.tracking.step import LANGEVIN, Particle, Path, Settings, advance, normals

INNER_WALL, OUTER_WALL, APEX, OUTLET, IN_FLIGHT = range(5)
_GOING_ON = -1.0


@inlined
def _released(starts: np.ndarray, number: Lanes, scaled_gust: Vector) -> tuple[Particle, Path]:
    eta, theta, z, radial = rows(starts, number, 0)
    swirl, axial, diameter, _ = rows(starts, number, 4)
    motion = (eta, theta, z), (radial, swirl, axial), still(), scaled_gust, still()
    return Particle(diameter, *rows(starts, number, 7)), Path(*motion, *still(), every(0.0))


@inlined
def _opposite(vector: Vector) -> Vector:
    return -vector[0], -vector[1], vector[2]


@inlined
def _through_the_axis(path: Path) -> Path:
    """The path on the far side of the axis, where the polar components change sign."""
    eta, theta, z = path.position
    position = greater(-eta, 2e-4), theta + math.pi, z
    turned = _opposite(path.velocity), _opposite(path.gust), _opposite(path.scaled_gust)
    return Path(position, *turned, still(), *path[5:])


@inlined
def _clearances(grid: FlowGrid, at: Place, position: Vector) -> tuple[Lanes, Lanes]:
    """Distances to the vortex finder and to the body or roof; negative inside them."""
    finder, z = grid.finder, position[2]
    r = position[0] * at.wall_radius
    inner = greater(greater(finder.inner_radius - r, r - finder.outer_radius), finder.tip_z - z)
    roof = greater(grid.layers[-1, 0] - z, finder.outer_radius - r)
    return inner, lesser(at.wall_radius - r, roof)


@inlined
def _reach(
    particle: Particle,
    before: tuple[Lanes, Lanes],
    after: tuple[Lanes, Lanes],
    step: Lanes,
    streams: np.ndarray,
    busy: Mask,
) -> Lanes:
    """The clearance below which a particle has touched a wall.

    A Brownian path may touch it between two points that are clear of it.
    """
    reach, spreading = 0.5 * particle.diameter, particle.diffusivity * step
    gap = where(after[0] < after[1], before[0], before[1]) - reach
    product = gap * (lesser(after[0], after[1]) - reach)
    close = busy & (product > 0.0) & (product < 20.0 * spreading)
    if any_lane(close):
        for lane in range(WIDTH):
            if close[lane]:
                streams[lane], chance = uniform(streams[lane])
                further = -math.log(chance) * spreading[lane] / gap[lane]
                reach = with_lane(reach, lane, reach[lane] + further)
    return reach


@inlined
def _fates(
    grid: FlowGrid,
    particle: Particle,
    path: Path,
    at: Place,
    clearances: tuple[Lanes, Lanes],
    reach: Lanes,
) -> tuple[Lanes, Path]:
    """Each lane's fate, and its path once the inlet has blown it back in."""
    (eta, theta, z), (inner, outer) = path.position, clearances
    fate = where(path.age < particle.time_limit, _GOING_ON, IN_FLIGHT)
    fate = where(z > grid.layers[-1, 0], OUTLET, where(z < grid.layers[0, 0], APEX, fate))
    on_finder = (inner < reach) & (inner < outer)
    on_body = (outer < reach) & ~on_finder
    if any_lane(on_body):
        at_side = (1.0 - eta) * at.wall_radius < reach
        for lane in range(WIDTH):
            if on_body[lane] and at_side[lane] and blows_in(grid, at, lane):
                eta = with_lane(eta, lane, min(eta[lane], 1.0))
            elif on_body[lane]:
                fate = with_lane(fate, lane, OUTER_WALL)
    return where(on_finder, INNER_WALL, fate), Path((eta, theta, z), *path[1:])


@inlined
def _step_until_one_ends(
    grid: FlowGrid,
    settings: Settings,
    particle: Particle,
    path: Path,
    flow: Flow,
    streams: np.ndarray,
    busy: Mask,
) -> tuple[Lanes, Path, Flow]:
    before = _clearances(grid, flow.at, path.position)
    while True:
        path, flow, step = advance(grid, settings, particle, path, flow, streams, busy)
        through = busy & (path.position[0] < 1e-4)
        if any_lane(through):
            path = where(through, _through_the_axis(path), path)
            langevin = settings.dispersion == LANGEVIN
            beyond = flow_at(grid, path.position, flow.at.layer, flow.at.ring, langevin)
            flow = where(through, beyond, flow)
        after = _clearances(grid, flow.at, path.position)
        reach = _reach(particle, before, after, step, streams, busy)
        # An idle lane touches nothing.
        fate, path = _fates(grid, particle, path, flow.at, after, where(busy, reach, math.nan))
        if any_lane(busy & (fate >= 0.0)):
            return fate, path, flow
        before = after


@compiled
def follow_all(
    grid: FlowGrid, settings: Settings, first_index: int, starts: np.ndarray, ends: np.ndarray
) -> None:
    """Follow a batch of particles.

    A row of `starts` holds η, θ, z, three velocities and the fields of :class:`Particle`. A row
    of `ends` receives fate, age, η, θ, z and the number of steps.
    """
    langevin, zero = settings.dispersion == LANGEVIN, every(0.0)
    streams = np.zeros(WIDTH, np.uint64)
    particle, path = _released(starts, zero, still())
    flow = flow_at(grid, path.position, zero, zero, langevin)
    number, fate, released = every(-1.0), zero, 0  # an idle lane has the number −1
    while True:
        for lane in range(WIDTH):
            if fate[lane] == _GOING_ON:
                continue
            if number[lane] >= 0:
                row = fate, path.age, *path.position, path.steps
                for column, value in enumerate(row):
                    ends[int(number[lane]), column] = value[lane]
            number = with_lane(number, lane, released if released < len(starts) else -1)
            streams[lane], released = (
                new_stream(settings.seed, first_index + released),
                released + 1,
            )
        busy = number >= 0.0
        if not any_lane(busy):
            return
        fresh = busy & (fate >= 0.0)
        gust = normals(streams, fresh) if langevin else still()
        particle, start = _released(starts, greater(number, 0.0), gust)
        path = where(fresh, start, path)
        flow = where(fresh, flow_at(grid, path.position, zero, zero, langevin), flow)
        fate, path, flow = _step_until_one_ends(grid, settings, particle, path, flow, streams, busy)
