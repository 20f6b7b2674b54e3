"""Flights of drying droplets through an axisymmetric gas field, in compiled code.

A parcel is one droplet that stands for many. It moves in three dimensions under drag and
gravity, meets random eddies, and solves its own diffusion problem. Whatever mass, momentum and
enthalpy it loses in a cell, that cell's gas gains. z points down from the roof.
"""

import math
from typing import NamedTuple

import numpy as np

from swirlbook.compiled import compiled
from swirlbook.dryer import humid_air
from swirlbook.dryer.droplet_equations import (
    Air,
    DropletModel,
    diameter_of,
    kernel,
    start_state,
    water_share,
)
from swirlbook.dryer.droplet_stepping import VANISHED, first_proposal, step, workspace
from swirlbook.dryer.parcel_walls import AIRBORNE, EVAPORATED, FAILED, OUTLET, Walls, meet, mirror
from swirlbook.gas import GRAVITY
from swirlbook.particles.eddies import eddy_lifetime, eddy_velocity, interaction_time
from swirlbook.particles.motion import (
    drag_factor,
    exponential_step,
    relaxation_time,
    relaxed_fraction,
)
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
_MOST_STEPS = 5_000_000


class GasField(NamedTuple):
    """The gas at the centres of a rectilinear grid, continued into the solid."""

    z_faces: np.ndarray
    r_faces: np.ndarray
    values: np.ndarray  # [z, r, FIELDS]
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


@compiled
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

    Returns each one's fate, its last snapshot, the times at which its water fell to each of the
    falling `floors`, the paths of those that are `recorded`, and the sum of their sources.
    """
    count = diameters.size
    fates, ends = np.zeros(count, np.int64), np.empty((count, len(SNAPSHOT)))
    dried = np.full((count, floors.size), np.nan)
    paths = np.full((recorded.sum(), _SAMPLES, len(SNAPSHOT)), np.nan)
    sources = np.zeros((gas.values.shape[0], gas.values.shape[1], len(SOURCES)))
    work, no_path, track = workspace(model), np.empty((0, len(SNAPSHOT))), 0
    state = np.empty(work.shape[1])
    for index in range(count):
        path = paths[track] if recorded[index] else no_path
        track += recorded[index]
        outputs = (ends[index], dried[index], path, sources)
        stream = new_stream(release.seed, index)
        fates[index] = _flight(
            diameters[index], stream, floors, release, gas, walls, model, state, work, outputs
        )
        if fates[index] == FAILED:
            break
    return fates, ends, dried, paths, sources


@kernel
def _find(faces: np.ndarray, position: float, cell: int) -> tuple[int, int, int, float]:
    # The cell, searched from the last one; the centres on either side; the second one's weight.
    while cell > 0 and position < faces[cell]:
        cell -= 1
    while cell < faces.size - 2 and position >= faces[cell + 1]:
        cell += 1
    low = cell - 1 if 2.0 * position < faces[cell] + faces[cell + 1] else cell
    if low < 0 or low == faces.size - 2:
        return cell, cell, cell, 0.0
    weight = (2.0 * position - faces[low] - faces[low + 1]) / (faces[low + 2] - faces[low])
    return cell, low, low + 1, weight


@kernel
def _sample(values: np.ndarray, along: tuple, across: tuple, field: int) -> float:
    _, above, below, down = along
    _, inner, outer, out = across
    first = values[above, inner, field] * (1 - out) + values[above, outer, field] * out
    second = values[below, inner, field] * (1 - out) + values[below, outer, field] * out
    return first + down * (second - first)


@kernel
def _enthalpy(water: float, temperature: float, model: DropletModel) -> float:
    capacity = model.solids * model.solid_heat_capacity + water * humid_air.WATER_HEAT_CAPACITY
    return capacity * (temperature - humid_air.REFERENCE_TEMPERATURE)


@kernel
def _store(row: np.ndarray, snapshot: tuple) -> None:
    for column in range(len(snapshot)):
        row[column] = snapshot[column]


@kernel
def _flight(
    diameter: float,
    stream: np.uint64,
    floors: np.ndarray,
    release: Release,
    gas: GasField,
    walls: Walls,
    model: DropletModel,
    state: np.ndarray,
    work: np.ndarray,
    outputs: tuple,
) -> int:
    end, dried, path, sources = outputs
    start_state(state, release.temperature, model)
    mass, water = model.feed_density * math.pi / 6.0 * diameter**3, 1.0 - model.solids
    density, proposal = model.feed_density, first_proposal(diameter)
    stream, height = uniform(stream)
    z, r = walls.wheel_bottom - height * walls.wheel_thickness, walls.wheel_radius * (1 + 1e-6)
    # Components: z down, r outward, t along the swirl. v is the parcel's, e the eddy's.
    vz = vr = ez = er = et = eddy_left = time = next_sample = 0.0
    vt, fate = release.speed, AIRBORNE
    row = column = passed = sample = drying_steps = 0
    # Drying is brought up to date only when it matters, in the mean air met since the last time.
    waited = sum_temperature = sum_vapour = sum_slip = 0.0
    drying_rate, last_temperature = math.inf, 0.0
    for _ in range(_MOST_STEPS):
        if sample < len(path) and time >= next_sample:
            _store(path[sample], (time, z, r, diameter, state[-1], water))
            sample, next_sample = sample + 1, time + min(0.05 * time, 0.01 + 0.003 * time)
        along, across = _find(gas.z_faces, z, row), _find(gas.r_faces, r, column)
        row, column = along[0], across[0]
        off_axis = min(2.0 * r / gas.r_faces[1], 1.0)
        uz = _sample(gas.values, along, across, 0)
        ur = _sample(gas.values, along, across, 1) * off_axis
        swirl = _sample(gas.values, along, across, 2) * off_axis
        temperature = _sample(gas.values, along, across, 3)
        vapour = _sample(gas.values, along, across, 4)
        energy = _sample(gas.values, along, across, 5)
        dissipation = _sample(gas.values, along, across, 6)

        new_eddy = eddy_left <= 0
        if new_eddy:
            stream, ez, er, et = eddy_velocity(stream, energy)
        uz, ur, ut = uz + ez, ur + er, swirl + et
        slip = math.sqrt((uz - vz) ** 2 + (ur - vr) ** 2 + (ut - vt) ** 2)
        viscosity = humid_air.viscosity(temperature, vapour)
        reynolds = (
            humid_air.density(temperature, vapour, gas.pressure) * slip * diameter / viscosity
        )
        relaxation = relaxation_time(diameter, density, viscosity) / drag_factor(reynolds)
        briefest = max(0.1 * relaxation, 1e-4)
        if new_eddy:
            eddy_left = interaction_time(energy, dissipation, relaxation, slip)
            if eddy_left < briefest:  # merge eddies too brief to feel, keeping their diffusivity
                kept, eddy_left = math.sqrt(eddy_left / briefest), briefest
                uz, ur, ut = uz - (1 - kept) * ez, ur - (1 - kept) * er, ut - (1 - kept) * et
                ez, er, et = kept * ez, kept * er, kept * et
        # An eddy from calm air must not outlive the quick ones of a jet that draws it in.
        eddy_left = min(eddy_left, max(eddy_lifetime(energy, dissipation), briefest))

        crossing = max(abs(uz), abs(vz)) / (gas.z_faces[row + 1] - gas.z_faces[row])
        width = gas.r_faces[column + 1] - gas.r_faces[column]
        crossing += (max(abs(ur), abs(vr)) + abs(vt) * width / max(r, width)) / width
        crossing += 4.0 * abs(swirl) / r  # a straight step would fling a tracer outward
        if reynolds > 1:
            crossing += 2.0 / relaxation  # the drag coefficient changes as the parcel slows
        span = min(release.courant / (crossing + 5.0), eddy_left)
        fraction = relaxed_fraction(span, relaxation)
        dz, new_vz = exponential_step(vz, uz + GRAVITY * relaxation, relaxation, span, fraction)
        dr, new_vr = exponential_step(vr, ur, relaxation, span, fraction)
        dt, new_vt = exponential_step(vt, ut, relaxation, span, fraction)
        share, gained = model.solids + water, sources[row, column]
        new_r = max(math.sqrt((r + dr) ** 2 + dt * dt), 1e-12)
        cosine, sine = (r + dr) / new_r, dt / new_r
        turned_vr, turned_vt = cosine * new_vr + sine * new_vt, cosine * new_vt - sine * new_vr
        gained[1] += share * (vz - new_vz + GRAVITY * span)
        gained[2] += share * (vr - new_vr)
        gained[3] += share * (r * vt - new_r * turned_vt)
        if time < 3.0 * relaxation:
            gained[5] += share * fraction
        vz, vr, vt = new_vz, turned_vr, turned_vt
        er, et = cosine * er + sine * et, cosine * et - sine * er
        time, eddy_left = time + span, eddy_left - span

        wall, depth, normal_z, normal_r, sticky = meet(z + dz, new_r, z, r, walls)
        if wall == AIRBORNE:
            z, r = z + dz, new_r
        elif wall == OUTLET or (sticky and water > release.sticky_water):
            z, r, fate = z + dz - depth * normal_z, new_r - depth * normal_r, wall
        else:
            back_z, back_r = z + dz - 2 * depth * normal_z, abs(new_r - 2 * depth * normal_r)
            if meet(back_z, back_r, z, r, walls)[0] == AIRBORNE:  # else a corner: stay put
                z, r = back_z, back_r
            vz, vr = mirror(vz, vr, normal_z, normal_r)
            ez, er = mirror(ez, er, normal_z, normal_r)

        over = fate != AIRBORNE or time >= release.longest_flight
        waited += span
        sum_temperature += temperature * span
        sum_vapour += vapour * span
        sum_slip += slip * span
        due = waited * drying_rate > 4e-3 or abs(temperature - last_temperature) > 10.0
        if over or due or waited > 0.2 * time or (len(path) and time >= next_sample):
            air = Air(
                sum_temperature / waited, sum_vapour / waited, gas.pressure, sum_slip / waited
            )
            old_water, old_enthalpy, left = water, _enthalpy(water, state[-1], model), waited
            while left > 0 and fate != EVAPORATED:
                floor = floors[passed] if passed < floors.size else VANISHED - model.solids
                length, proposal, reached = step(
                    state, proposal, left, floor, mass, air, model, release.tolerance, work
                )
                drying_steps += 1
                if math.isnan(length) or drying_steps > _MOST_STEPS:
                    return FAILED
                left -= length
                if reached and passed < floors.size:
                    dried[passed], passed = time - left, passed + 1
                elif reached:
                    time, fate, over = time - left, EVAPORATED, True
            water = 0.0 if fate == EVAPORATED else water_share(state, model)
            lost = old_water - water
            gained[0] += lost
            gained[1] += lost * vz
            gained[2] += lost * vr
            gained[3] += lost * r * vt
            gained[4] += old_enthalpy - _enthalpy(water, state[-1], model)
            if water > 0.1 * model.solids:  # evaporation goes as the air's excess temperature
                gained[6] += abs(lost) * _LATENT_SPAN / max(air.temperature - state[-1], 30.0)
            diameter = diameter_of(water, mass, model)
            density = (model.solids + water) * mass / (math.pi / 6.0 * diameter**3)
            drying_rate, last_temperature = abs(lost) / waited, temperature
            waited = sum_temperature = sum_vapour = sum_slip = 0.0
        if over:
            _store(end, (time, z, r, diameter, state[-1], water))
            if len(path):
                _store(path[min(sample, len(path) - 1)], (time, z, r, diameter, state[-1], water))
            return fate
    return FAILED
