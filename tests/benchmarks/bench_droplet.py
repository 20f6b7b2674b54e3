"""A batch of droplets: the compiled integrator against scipy's BDF, at equal accuracy.

Both integrate the same discrete equations to the 99 % end point. BDF is given every help: the
compiled right-hand side, the best of a numerical and the analytic Jacobian, and its cheapest
tolerance that is as accurate as ours. Times are CPU times on one core.
"""

import math
import time

import numpy as np
from scipy.integrate import solve_ivp

from swirlbook.compiled import compiled
from swirlbook.dryer import droplet_equations as equations
from swirlbook.dryer import humid_air
from swirlbook.dryer.droplet import drying_time, water_at_end_point
from swirlbook.dryer.material import DISODIUM_OCTABORATE

SHELLS, SOLIDS, FEED, PRESSURE = 16, 0.3, 323.0, 101325.0
BATCH, SAMPLE = 2000, 12  # BDF integrates only the first droplets of the batch
MODEL = equations.droplet_model(DISODIUM_OCTABORATE, SOLIDS, SHELLS)

random = np.random.default_rng(0)
DROPLETS = {
    "diameter": 50e-6 * np.exp(0.6 * random.standard_normal(BATCH)),
    "air_temperature": random.uniform(380, 440, BATCH),
    "humidity": random.uniform(0.025, 0.045, BATCH),
    "air_speed": random.uniform(0, 2, BATCH),
}


def ours(count, tolerance):
    batch = {name: values[:count] for name, values in DROPLETS.items()}
    return drying_time(**batch, solids=SOLIDS, temperature=FEED, shells=SHELLS, tolerance=tolerance)


@compiled
def evaluate(state, numbers, weights, spacing, potential, table, parts, linearize):
    # Plain arrays in, since numba is slow to recognize named tuples from Python.
    air = equations.Air(numbers[0], numbers[1], numbers[2], numbers[3])
    isotherm = (numbers[9], numbers[10], numbers[11])
    model = equations.DropletModel(
        numbers[5],
        numbers[6],
        numbers[7],
        numbers[8],
        isotherm,
        weights,
        spacing,
        potential,
        table,
        (0.0, 0.0),
    )
    change = np.empty_like(state)
    equations.rates(state, numbers[4], air, model, change, parts, linearize)
    return change


def bdf(index, tolerance, analytic):
    diameter, temperature, humidity, speed = (values[index] for values in DROPLETS.values())
    air = (temperature, humid_air.vapour_fraction(humidity), PRESSURE, speed)
    mass = MODEL.feed_density * math.pi / 6 * diameter**3
    floor = water_at_end_point(*air[:3], SOLIDS, DISODIUM_OCTABORATE) / SOLIDS
    parts = np.zeros((5, SHELLS + 2))
    fixed = (np.array([*air, mass, *MODEL[:4], *MODEL.isotherm]), *MODEL[5:9], parts)

    def jacobian(_, state):
        evaluate(np.ascontiguousarray(state), *fixed, True)
        lower, diagonal, upper, by_temperature, of_temperature = parts
        matrix = np.diag(diagonal) + np.diag(lower[1:], -1) + np.diag(upper[:-1], 1)
        matrix[:, -1], matrix[-1, -2:] = by_temperature, of_temperature[:2]
        return matrix

    def dry(_, state):
        return MODEL.weights @ state[:-1] - floor

    dry.terminal = True
    with np.errstate(all="ignore"):
        return solve_ivp(
            lambda _, state: evaluate(np.ascontiguousarray(state), *fixed, False),
            (0, 1e4),
            np.append(np.full(SHELLS + 1, 1 / SOLIDS - 1), FEED),
            method="BDF",
            jac=jacobian if analytic else None,
            events=dry,
            rtol=tolerance,
            atol=0.02 * tolerance,
        ).t[-1]


def timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return result, time.process_time() - start


def bdf_batch(tolerance, analytic):
    return np.array([bdf(index, tolerance, analytic) for index in range(SAMPLE)])


def main():
    ours(2, 1e-3)
    exact = bdf_batch(1e-9, False)
    print(f"the two agree to {abs(ours(SAMPLE, 1e-9) / exact - 1).max():.0e} when converged")

    def error(times):
        return np.sqrt(np.mean((times[:SAMPLE] / exact - 1) ** 2))

    ladders = []
    for analytic in (False, True):
        runs = [timed(bdf_batch, 10.0**power, analytic) for power in np.arange(-2, -6.1, -0.5)]
        ladders += [(error(times), seconds / SAMPLE) for times, seconds in runs]
    for tolerance in (1e-2, 1e-3, 1e-4):
        times, seconds = timed(ours, BATCH, tolerance)
        # The cheapest run that matches us, or failing that the most accurate one.
        matching = [run for run in ladders if run[0] <= error(times)] or [min(ladders)]
        their_error, theirs = min(matching, key=lambda run: run[1])
        print(
            f"error in drying time {error(times):.1e} (BDF {their_error:.1e}): "
            f"{1e3 * seconds / BATCH:.3f} ms a droplet against {1e3 * theirs:.1f} ms, "
            f"{theirs * BATCH / seconds:.0f} times faster (target 100)"
        )


if __name__ == "__main__":
    main()
