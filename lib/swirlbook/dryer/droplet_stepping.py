"""Implicit time steps for a drying droplet, in compiled code.

The method is ROS34PW2 of Rang and Angermann (2005), as recalled: linearly implicit, L-stable,
and of third order even with an approximate Jacobian. Each step factorizes one tridiagonal
matrix with a border for the temperature. Water moves only by fluxes that the shells share, so
the scheme conserves it to rounding.
"""

import math

import numpy as np

from swirlbook.compiled import compilable, compiled, kernel
from swirlbook.dryer.droplet_equations import (
    BY_TEMPERATURE,
    DIAGONAL,
    LOWER,
    OF_TEMPERATURE,
    UPPER,
    Air,
    DropletModel,
    diameter_of,
    rates,
    start_state,
    surface_activity,
    surface_exchange,
    water_share,
)

#: Pure water has vanished at this share of its first mass, a hundredth of its diameter.
VANISHED = 1e-6
#: A droplet that is not dry after this time, s, counts as never drying.
PATIENCE = 1e6

_GAMMA = 0.435866521508459
_FOURTH = [0.24212380706095346, -1.2232505839045147, 0.54526025533510214, _GAMMA]
_INVERSE = np.linalg.inv(
    [
        [_GAMMA, 0, 0, 0],
        [-2 * _GAMMA, _GAMMA, 0, 0],
        [-0.90338057013044082, 0.054180672388095326, _GAMMA, 0],
        _FOURTH,
    ]
)
_STAGES = [[0, 0, 0, 0], [2 * _GAMMA, 0, 0, 0], [0.84457060015369423, -0.11299064236484185, 0, 0]]
_EMBEDDED = [0.37810903145369372, -0.096042292212423178, 0.5, 0.5 * _GAMMA]
# Hairer and Wanner's change of variables, which spares all products with the Jacobian.
_ARGUMENT = np.array([*_STAGES, [0, 0, 1, 0]]) @ _INVERSE
_CARRIED = -np.tril(_INVERSE, -1)
_RESULT = np.add(_FOURTH, [0, 0, 1, 0]) @ _INVERSE
_ERROR = _RESULT - np.array(_EMBEDDED) @ _INVERSE

# Rows of the workspace: the Jacobian, then four stages, the trial state and its error.
_STAGE, _TRIAL, _ESTIMATE = 5, 9, 10
_MOST_TRIALS, _MOST_STEPS = 200, 200_000


@compilable
def workspace(model: DropletModel) -> np.ndarray:
    """Scratch space for :func:`step`; one serves any number of droplets in turn."""
    return np.zeros((_ESTIMATE + 1, model.weights.size + 1))


@kernel
def _factorize(matrix: np.ndarray, shift: float) -> None:
    # LU of (shift − J) in place; DIAGONAL ends as the reciprocal pivots.
    surface = matrix.shape[1] - 2
    matrix[DIAGONAL, 0] = 1.0 / (shift - matrix[DIAGONAL, 0])
    for node in range(1, surface + 1):
        factor = matrix[LOWER, node] * matrix[DIAGONAL, node - 1]
        matrix[LOWER, node] = factor
        pivot = shift - matrix[DIAGONAL, node] - factor * matrix[UPPER, node - 1]
        matrix[DIAGONAL, node] = 1.0 / pivot
        matrix[BY_TEMPERATURE, node] += factor * matrix[BY_TEMPERATURE, node - 1]
    factor = matrix[OF_TEMPERATURE, 0] * matrix[DIAGONAL, surface]
    pivot = shift - matrix[OF_TEMPERATURE, 1] - factor * matrix[BY_TEMPERATURE, surface]
    matrix[OF_TEMPERATURE, 0], matrix[OF_TEMPERATURE, 1] = factor, 1.0 / pivot


@kernel
def _substitute(matrix: np.ndarray, vector: np.ndarray) -> None:
    surface = vector.size - 2
    for node in range(1, surface + 1):
        vector[node] += matrix[LOWER, node] * vector[node - 1]
    warming = vector[-1] + matrix[OF_TEMPERATURE, 0] * vector[surface]
    warming *= matrix[OF_TEMPERATURE, 1]
    vector[-1] = warming
    outer = 0.0
    for node in range(surface, -1, -1):
        known = vector[node] + matrix[BY_TEMPERATURE, node] * warming
        outer = (known + matrix[UPPER, node] * outer) * matrix[DIAGONAL, node]
        vector[node] = outer


@kernel
def _try(
    state: np.ndarray, length: float, mass: float, air: Air, model: DropletModel, work: np.ndarray
) -> float:
    # One step into work[_TRIAL]; returns its estimated relative error.
    trial, estimate = work[_TRIAL], work[_ESTIMATE]
    for stage in range(4):
        for node in range(state.size):
            trial[node] = state[node]
        for earlier in range(stage):
            for node in range(state.size):
                trial[node] += _ARGUMENT[stage, earlier] * work[_STAGE + earlier, node]
        change = work[_STAGE + stage]
        rates(trial, mass, air, model, change, work, stage == 0)
        if stage == 0:
            _factorize(work, 1.0 / (_GAMMA * length))
        for earlier in range(stage):
            for node in range(state.size):
                change[node] += _CARRIED[stage, earlier] / length * work[_STAGE + earlier, node]
        _substitute(work, change)
    for node in range(state.size):
        trial[node], estimate[node] = state[node], 0.0
        for stage in range(4):
            trial[node] += _RESULT[stage] * work[_STAGE + stage, node]
            estimate[node] += _ERROR[stage] * work[_STAGE + stage, node] / (_GAMMA * length)
    _substitute(work, estimate)  # parts that relax within the step leave no error behind
    error = (estimate[-1] / 50.0) ** 2
    for node in range(state.size - 1):
        scale = abs(state[node]) + 0.02
        error += model.weights[node] * (estimate[node] / scale) ** 2
        error += (min(trial[node] - min(state[node], 0.0), 0.0) / scale) ** 2
    return math.sqrt(error)


@kernel
def step(
    state: np.ndarray,
    proposal: float,
    longest: float,
    floor: float,
    mass: float,
    air: Air,
    model: DropletModel,
    tolerance: float,
    work: np.ndarray,
) -> tuple[float, float, bool]:
    """Advance `state` by one step of at most `longest` s, trying `proposal` s first.

    The step is cut short where the droplet's water share comes down to `floor`. Returns its
    length (NaN if no step succeeds), the proposal for the next, and whether `floor` was reached.
    """
    water, length = water_share(state, model), min(proposal, longest)
    trial, growth = work[_TRIAL], 5.0
    for tried in range(_MOST_TRIALS):
        error = _try(state, length, mass, air, model, work) / tolerance
        if not error <= 1.0 or (model.solids == 0 and trial[0] <= 0):
            length *= max(0.9 * error ** (-1.0 / 3.0), 0.1) if error > 1.0 else 0.5
            proposal, growth = length, 1.0
            continue
        left = water_share(trial, model)
        margin = tolerance * abs(water - left) + 1e-12 * water
        if water > floor > left + margin:
            # Where the water levels off just under the floor, the secant alone would crawl.
            length *= min((water - floor) / (water - left), 1.0 if tried < 20 else 0.5)
            continue
        for node in range(state.size):
            state[node] = trial[node]
        allowed = 0.9 * length * (error + 1e-30) ** (-1.0 / 3.0)
        return length, min(allowed, max(growth * length, proposal)), left <= floor + margin
    return math.nan, math.nan, False


@kernel
def first_proposal(diameter: float) -> float:
    """A safe first step, s: about a thousandth of the time in which a droplet warms up."""
    return 3e3 * diameter * diameter


@compiled
def integrate(
    stops: np.ndarray,
    every_step: bool,
    floor: float,
    mass: float,
    temperature: float,
    air: Air,
    model: DropletModel,
    tolerance: float,
) -> np.ndarray:
    """Integrate one droplet in constant air up to the last of the times `stops`, or to `floor`.

    Each row holds time, water share, diameter, evaporation, heat and the state. They stand at
    the `stops`, or after `every_step`. One row of NaN means failure.
    """
    work = workspace(model)
    state = np.empty(work.shape[1])
    start_state(state, temperature, model)
    rows = np.empty((stops.size + 256, 5 + state.size))
    proposal = first_proposal(diameter_of(1.0 - model.solids, mass, model))
    time, count, stop, finished = 0.0, 0, 0, False
    for _ in range(_MOST_STEPS + stops.size):
        arrived = time >= stops[stop]
        if every_step or arrived or finished:
            if count == rows.shape[0]:
                rows = np.concatenate((rows, rows))
            water = water_share(state, model)
            diameter = diameter_of(water, mass, model)
            activity = surface_activity(state, model)[0]
            evaporation, _slope, _conductance, heat = surface_exchange(
                diameter, state[-1], activity, air
            )
            for column, value in enumerate((time, water, diameter, evaporation, heat)):
                rows[count, column] = value
            for node in range(state.size):
                rows[count, 5 + node] = state[node]
            count, stop = count + 1, stop + arrived
        if finished or stop == stops.size:
            return rows[:count]
        left = stops[stop] - time
        length, proposal, finished = step(
            state, proposal, left, floor, mass, air, model, tolerance, work
        )
        if math.isnan(length):
            break
        time = stops[stop] if length >= left else time + length
    return np.full((1, rows.shape[1]), np.nan)


@compiled
def integrate_batch(table: np.ndarray, model: DropletModel, tolerance: float) -> np.ndarray:
    """The time at which each droplet reaches its floor; NaN means failure.

    A row of `table` holds its diameter, temperature and floor, then its :class:`Air`.
    """
    work = workspace(model)
    state, times = np.empty(work.shape[1]), np.full(len(table), np.nan)
    for index, row in enumerate(table):
        start_state(state, row[1], model)
        air, mass = (
            Air(row[3], row[4], row[5], row[6]),
            model.feed_density * math.pi / 6 * row[0] ** 3,
        )
        time, proposal = 0.0, first_proposal(row[0])
        for _ in range(_MOST_STEPS):
            length, proposal, finished = step(
                state, proposal, PATIENCE, row[2], mass, air, model, tolerance, work
            )
            time += length
            if finished or not time < PATIENCE:
                times[index] = math.inf if time >= PATIENCE else time
                break
    return times
