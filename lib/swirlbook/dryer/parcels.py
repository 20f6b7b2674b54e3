"""Flights of drying droplets through a gas field, in compiled code.

A parcel is one droplet that stands for many. It moves in three dimensions under drag and
gravity, meets random eddies, and solves its own diffusion problem. Whatever mass, momentum and
enthalpy it loses in a cell, that cell's gas gains. z points down from the roof.
"""

import math
from typing import NamedTuple

import numpy as np

from swirlbook.compiled import KERNEL, compiled, kernel
from swirlbook.dryer import humid_air
from swirlbook.dryer.droplet_equations import (
    Air,
    DropletModel,
    diameter_of,
    start_state,
    water_share,
)
from swirlbook.dryer.droplet_stepping import VANISHED, first_proposal, step, workspace
from swirlbook.dryer.glass import gordon_taylor
from swirlbook.dryer.parcel_motion import (
    Eddy,
    Motion,
    Move,
    advance,
    gas_at,
    rebound,
    renewed,
    turned,
    without_slip,
)
from swirlbook.dryer.parcel_walls import AIRBORNE, EVAPORATED, FAILED, Walls
from swirlbook.gas import GRAVITY
from swirlbook.particles.random_stream import new_stream, uniform

#: The last axis of :attr:`GasField.values`.
FIELDS = (
    "axial_velocity",
    "radial_velocity",
    "swirl_velocity",
    "temperature",
    "vapour_fraction",
    "turbulent_energy",
    "dissipation",
)
#: What the gas gains, per kg of feed; the last two say how stiffly that depends on the gas.
SOURCES = (
    "mass",
    "axial_momentum",
    "radial_momentum",
    "angular_momentum",
    "enthalpy",
    "drag",
    "damping",
)
#: A snapshot of a parcel. `water` is per kg of feed.
SNAPSHOT = ("time", "z", "r", "diameter", "temperature", "water")

_SAMPLES = 1200
_LATENT_SPAN = 2300.0  # K: latent heat over the air's heat capacity
_LINGERING = 60.0  # s; only a parcel that stays so long may be held by the slip at a wall
_MOST_STEPS = 5_000_000
_GOLDEN = (math.sqrt(5.0) - 1.0) / 2.0


class GasField(NamedTuple):
    """The gas at the centres of a rectilinear grid, continued into the solid.

    Gas that varies round the axis has a grid for each of its equal sectors, one under another.
    """

    z_faces: np.ndarray
    r_faces: np.ndarray
    values: np.ndarray  # [sector and z, r, FIELDS]
    pressure: float


class Release(NamedTuple):
    """How parcels start, and how they are followed."""

    speed: float  # along the wheel's rim, m/s
    temperature: float
    sticky_water: float  # a parcel with more water than this, per kg of feed, sticks to walls
    longest_flight: float  # s
    courant: float  # share of a cell crossed in a step
    tolerance: float  # of the drying steps
    seed: int
    axial_speed: float = 0.0  # m/s; with the next, a nozzle's hollow cone
    radial_speed: float = 0.0
    gravity: float = GRAVITY  # along z
    nozzle_radius: float = 0.0  # m; if not 0, parcels start this far off the axis, under the wheel
    #: The fields of a ``GlassTransition``. If not zeros, they take the place of `sticky_water`.
    glass: tuple[float, float, float] = (0.0, 0.0, 0.0)


class _Drop(NamedTuple):
    mass: float  # at the start
    diameter: float
    density: float
    water: float  # per kg of feed
    proposal: float  # for the next drying step, s
    passed: int  # how many floors the water has come down to
    steps: int


class _Wait(NamedTuple):
    """The time since drying was brought up to date, and the air's integrals over it.

    `row` and `column` are one of the cells passed, drawn in proportion to the time spent in each.
    The gas there gets what the parcel lost. `redraw` is when another cell takes its place.
    """

    time: float
    temperature: float
    vapour: float
    slip: float
    row: int
    column: int
    redraw: float


def fly(
    diameters: np.ndarray,
    recorded: np.ndarray,
    floors: np.ndarray,
    release: Release,
    gas: GasField,
    walls: Walls,
    model: DropletModel,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Follow droplets of these first `diameters` from the wheel to their ends.

    Returns each one's fate, its last snapshot followed by its place round the axis in turns, the
    times at which its water fell to each of the falling `floors`, the paths of those that are
    `recorded`, and the sum of their sources.
    """
    count, air = diameters.size, (gas.values[..., 3], gas.values[..., 4])
    properties = humid_air.density(*air, gas.pressure), humid_air.viscosity(*air)
    gas = gas._replace(values=np.dstack([gas.values, *properties]))
    fates, ends = np.zeros(count, np.int64), np.zeros((count, len(SNAPSHOT) + 1))
    dried = np.full((count, floors.size), np.nan)
    paths = np.full((recorded.sum(), _SAMPLES, len(SNAPSHOT)), np.nan)
    sources = np.zeros((gas.values.shape[0], gas.values.shape[1], len(SOURCES)))
    work, tracks, no_path = workspace(model), iter(paths), np.empty((0, len(SNAPSHOT)))
    state = np.empty(work.shape[1])
    for index in range(count):
        outputs = ends[index], next(tracks) if recorded[index] else no_path, sources
        droplet = model, state, work, floors, dried[index]
        fates[index] = _flight(
            index, float(diameters[index]), release, gas, walls, droplet, outputs
        )
        if fates[index] == FAILED:
            break
    return fates, ends, dried, paths, sources


@kernel
def _enthalpy(water: float, temperature: float, model: DropletModel) -> float:
    capacity = model.solids * model.solid_heat_capacity + water * humid_air.WATER_HEAT_CAPACITY
    return capacity * (temperature - humid_air.REFERENCE_TEMPERATURE)


@kernel
def _store(row: np.ndarray, snapshot: tuple) -> None:
    for column in range(len(snapshot)):
        row[column] = snapshot[column]


@kernel
def _launch(stream: np.uint64, release: Release, walls: Walls) -> tuple[np.uint64, Motion]:
    stream, height = uniform(stream)
    z, r = walls.wheel_bottom - height * walls.wheel_thickness, walls.wheel_radius * (1 + 1e-6)
    if release.nozzle_radius > 0:
        z, r = walls.wheel_bottom * (1 + 1e-6), release.nozzle_radius
    return stream, Motion(z, r, release.axial_speed, release.radial_speed, release.speed)


@kernel
def _sticks(water: float, state: np.ndarray, release: Release) -> bool:
    solid, constant, excess = release.glass
    if solid > 0:  # a wall touches only the surface
        return state[-1] > gordon_taylor(max(state[-2], 0.0), solid, constant) + excess
    return water > release.sticky_water


@kernel
def _longer(
    wait: _Wait, stream: np.uint64, span: float, air: Air, row: int, column: int
) -> tuple[np.uint64, _Wait]:
    time, redraw = wait.time + span, wait.redraw
    if time > redraw:  # reservoir sampling, with one random number for each change of cell
        stream, chance = uniform(stream)
        redraw = time / max(chance, 1e-12)
    else:
        row, column = wait.row, wait.column
    temperature, vapour = wait.temperature + air.temperature * span, wait.vapour + air.vapour * span
    slip = wait.slip + air.speed * span
    return stream, _Wait(time, temperature, vapour, slip, row, column, redraw)


@kernel
def _dry(
    drop: _Drop, air: Air, start: float, end: float, tolerance: float, droplet: tuple
) -> tuple[_Drop, float, int]:
    # Dry from the time `start` to `end`. Also returns when it stopped, and its fate so far.
    model, state, work, floors, dried = droplet
    mass, _, _, _, proposal, passed, steps = drop
    left, fate = end - start, AIRBORNE
    while left > 0 and fate == AIRBORNE:
        floor = floors[passed] if passed < floors.size else VANISHED - model.solids
        length, proposal, reached = step(
            state, proposal, left, floor, mass, air, model, tolerance, work
        )
        left, steps = left - length, steps + 1
        if math.isnan(length) or steps > _MOST_STEPS:
            fate = FAILED
        elif reached and passed < floors.size:
            dried[passed], passed = end - left, passed + 1
        elif reached:
            fate = EVAPORATED
    water = 0.0 if fate == EVAPORATED else water_share(state, model)
    diameter = diameter_of(water, mass, model)
    density = (model.solids + water) * mass / (math.pi / 6.0 * diameter**3)
    return _Drop(mass, diameter, density, water, proposal, passed, steps), end - left, fate


@kernel
def _exchange(
    drop: _Drop,
    motion: Motion,
    wait: _Wait,
    time: float,
    pressure: float,
    tolerance: float,
    droplet: tuple,
    gained: np.ndarray,
) -> tuple[_Drop, float, int]:
    # Dry in the mean air of the `wait`, and add what the parcel loses to a cell's `gained`.
    model, state = droplet[0], droplet[1]
    waited, enthalpy = wait.time, _enthalpy(drop.water, state[-1], model)
    air = Air(wait.temperature / waited, wait.vapour / waited, pressure, wait.slip / waited)
    drier, time, fate = _dry(drop, air, time - waited, time, tolerance, droplet)
    lost = drop.water - drier.water
    gained[0] += lost
    gained[1] += lost * motion.axial
    gained[2] += lost * motion.radial
    gained[3] += lost * motion.r * motion.swirl
    gained[4] += enthalpy - _enthalpy(drier.water, state[-1], model)
    if drier.water > 0.1 * model.solids:  # evaporation goes as the air's excess temperature
        gained[6] += abs(lost) * _LATENT_SPAN / max(air.temperature - state[-1], 30.0)
    return drier, time, fate


@kernel
def _push(
    gained: np.ndarray, share: float, before: Motion, move: Move, after: Motion, gravity: float
) -> None:
    # Give a cell the momentum that drag took from the parcel's `share` of the feed.
    gained[1] += share * (before.axial - move.motion.axial + gravity * move.span)
    gained[2] += share * (before.radial - move.motion.radial)
    gained[3] += share * (before.r * before.swirl - after.r * after.swirl)


@compiled(**KERNEL)
def _flight(
    index: int,
    diameter: float,
    release: Release,
    gas: GasField,
    walls: Walls,
    droplet: tuple,
    outputs: tuple,
) -> int:
    (end, path, sources), model, state = outputs, droplet[0], droplet[1]
    stream = new_stream(release.seed, index)
    turns = index * _GOLDEN % 1.0  # the place round the axis; every sector gets all the sizes
    rows = gas.z_faces.size - 1
    sectors = len(gas.values) // rows
    start_state(state, release.temperature, model)
    mass, water = model.feed_density * math.pi / 6.0 * diameter**3, 1.0 - model.solids
    drop = _Drop(mass, diameter, model.feed_density, water, first_proposal(diameter), 0, 0)
    stream, motion = _launch(stream, release, walls)
    eddy, wait = Eddy(0.0, 0.0, 0.0, 0.0), _Wait(0.0, 0.0, 0.0, 0.0, 0, 0, 0.0)
    time = next_sample = last_temperature = 0.0
    row = column = sample = 0
    drying_rate, sticky = math.inf, _sticks(water, state, release)
    for _ in range(_MOST_STEPS):
        if sample < len(path) and time >= next_sample:
            _store(path[sample], (time, motion.z, motion.r, drop.diameter, state[-1], drop.water))
            sample, next_sample = sample + 1, time + min(0.05 * time, 0.01 + 0.003 * time)
        first = min(int(turns * sectors), sectors - 1) * rows
        local = gas_at(gas.z_faces, gas.r_faces, gas.values, motion, row, column, first)
        if time > _LINGERING:
            local = without_slip(local, motion, walls)
        row, column = local.row, local.column
        if eddy.left <= 0:
            stream, eddy = renewed(stream, local, motion, drop.diameter, drop.density)
        move = advance(
            motion, eddy, local, drop.diameter, drop.density, release.courant, release.gravity
        )
        share, gained = model.solids + drop.water, sources[first + row, column]
        if time < 3.0 * move.relaxation:
            gained[5] += share * move.fraction
        moved, eddy = turned(move)
        _push(gained, share, motion, move, moved, release.gravity)
        if sectors > 1:
            turns = (turns + math.atan2(move.aside, move.motion.r) / (2.0 * math.pi)) % 1.0
        motion, eddy, fate = rebound(motion, moved, eddy, walls, sticky)
        time += move.span
        air = Air(local.temperature, local.vapour, gas.pressure, move.slip)
        stream, wait = _longer(wait, stream, move.span, air, first + row, column)

        # Drying is brought up to date only when it matters.
        over = fate != AIRBORNE or time >= release.longest_flight
        due = wait.time * drying_rate > 4e-3 or abs(air.temperature - last_temperature) > 10.0
        if over or due or wait.time > 0.2 * time or (len(path) and time >= next_sample):
            water, gained = drop.water, sources[wait.row, wait.column]
            drop, time, dried = _exchange(
                drop, motion, wait, time, gas.pressure, release.tolerance, droplet, gained
            )
            if dried != AIRBORNE:
                fate, over = dried, True
            drying_rate, last_temperature = abs(water - drop.water) / wait.time, air.temperature
            sticky = _sticks(drop.water, state, release)
            wait = _Wait(0.0, 0.0, 0.0, 0.0, 0, 0, 0.0)
        if over:
            last = (time, motion.z, motion.r, drop.diameter, state[-1], drop.water)
            _store(end, last)
            end[-1] = turns
            if len(path):
                _store(path[min(sample, len(path) - 1)], last)
            return fate
    return FAILED
