"""Finding the feed rate that gives an outlet temperature, as a plant's controller does."""

import logging
from collections.abc import Callable

from scipy.optimize import brentq

from swirlbook.dryer.balances import Outlet
from swirlbook.dryer.coupling import Coupled
from swirlbook.errors import ConvergenceError, InputError
from swirlbook.flow.solution import Solution

_LOG = logging.getLogger("swirlbook")
_MOST_TRIALS = 10
_NOISE = 1.5  # K, of the mean outlet of a gas that keeps wandering


def find_feed_rate(
    target: float,
    tolerance: float,
    air_flow: float,
    ideal: Callable[[float], Outlet],
    solve: Callable[[float, Solution | None], Coupled],
) -> tuple[float, Coupled]:
    """The feed rate, kg/s, whose outlet is within `tolerance` of `target`, K, and that state.

    `ideal` gives the heat balance of a feed rate, and `solve` the dryer from an earlier gas. The
    balance gives the first guess and its slope; secants follow.
    """

    def balanced(feed_rate: float) -> float:
        try:
            return ideal(feed_rate).temperature
        except InputError:  # saturated
            return 0.0

    least = 1e-4 * air_flow
    if not 0 < target < (hottest := ideal(least).temperature):
        raise InputError(f"outlet_temperature must lie below that of the air, {_celsius(hottest)}")
    most = 0.99 * brentq(lambda rate: balanced(rate) - 1, least, 1e3 * air_flow, rtol=2e-3)
    if target < balanced(most):
        raise InputError(
            f"the air is saturated before it has cooled to {_celsius(target)}; the heat balance "
            f"allows no outlet_temperature below {_celsius(balanced(most))}"
        )
    rate = brentq(lambda rate: balanced(rate) - target, least, most, rtol=1e-3)
    slope = (target - hottest) / rate
    state = solve(rate, None)
    for _ in range(_MOST_TRIALS):
        outlet = state.totals["outlet_temperature"]
        _LOG.info("%.4g kg/h of feed leaves the air at %s", 3600 * rate, _celsius(outlet))
        if abs(outlet - target) < (tolerance if state.gas.converged else max(tolerance, _NOISE)):
            return rate, state
        if rate == (most if outlet > target else least):
            median = 1e6 * float(state.parcels.droplet_diameter.median())
            cause = (
                f"droplets of {median:.0f} µm reach the walls too wet, so spray finer"
                if outlet > target
                else "the walls lose too much heat, so raise air_temperature or air_flow"
            )
            raise InputError(
                f"no feed rate gives an outlet of {_celsius(target)}: with {3600 * rate:.4g} kg/h "
                f"the air still leaves at {_celsius(outlet)}; {cause}"
            )
        before, rate = rate, min(max(rate + (target - outlet) / slope, least), most)
        state = solve(rate, state.gas)
        change = state.totals["outlet_temperature"] - outlet
        step = rate - before
        if abs(change) > 2 * tolerance and change * step < 0:  # else it is the parcels' noise
            slope = change / step
    raise ConvergenceError(f"the outlet did not come within {tolerance:g} K; try another seed")


def _celsius(temperature: float) -> str:
    return f"{temperature - 273.15:.0f} °C"
