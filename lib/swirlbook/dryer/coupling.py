"""Two-way coupling: gas and spray, each solved in the other's field until they agree.

Every pass sends fresh parcels through the gas, blends what they give it into a running mean, and
solves the gas again. The mean weights a pass by its number, so it forgets the first guesses and
averages out the randomness of the eddies.
"""

import logging
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import xarray as xr

from swirlbook.dryer import humid_air
from swirlbook.dryer.balances import overall_balances
from swirlbook.dryer.parcels import FIELDS
from swirlbook.dryer.spray import Spray
from swirlbook.errors import ConvergenceError
from swirlbook.flow.problem import Fluid, Problem, Sources
from swirlbook.flow.solution import Solution
from swirlbook.flow.solver import solve

_LOG = logging.getLogger("swirlbook")
_MOST_IMBALANCE = 2e-3
_FLOW_TOLERANCE, _FLOW_ITERATIONS = 1e-3, 200  # of the gas in one pass
_LEAST_PASSES = 5
_PATHS = 24


class Coupled(NamedTuple):
    """The gas, the parcels of all passes, the mean sources, the totals, and each change in K."""

    gas: Solution
    parcels: xr.Dataset
    sources: dict[str, np.ndarray]
    totals: dict[str, float]
    changes: list[float]


def humid_fluid(pressure: float) -> Fluid:
    """Humid air at a pressure, Pa, for the flow solver."""
    density = partial(humid_air.density, pressure=pressure)
    return Fluid(density=density, viscosity=humid_air.viscosity, enthalpy=humid_air.enthalpy)


def settle(
    problem: Problem,
    diameters: np.ndarray,
    start: Solution | None,
    tolerance: float,
    *,
    spray: Spray,
    feed_rate: float,
    max_passes: int,
    strict: bool = True,
) -> Coupled:
    """Iterate from the coupled gas `start`, or from air alone, to a coupled steady state.

    Unless `strict`, an unsettled state is returned too, as a start for another mesh.
    """
    mesh, mean = problem.mesh, dict[str, np.ndarray]()
    improve = partial(solve, problem, max_iterations=_FLOW_ITERATIONS, strict=False)
    gas = start or improve(tolerance=0.05)
    # Air alone is too hot and dry for a first flight: evaporate the feed into it.
    guess = start or _shifted(gas, feed_rate * (1 - spray.solids), 0.0)
    fields = {name: guess.mesh.interpolate(getattr(guess, name), mesh.z, mesh.r) for name in FIELDS}
    leaving = mesh.boundary.owner[mesh.patches["outlet"]]
    flown: list[xr.Dataset] = []
    changes: list[float] = []
    for count in range(1, max_passes + 1):
        outlet = fields["temperature"][leaving].mean(), fields["vapour_fraction"][leaving].mean()
        flights = spray.fly(diameters, mesh, fields, outlet=outlet, paths=_PATHS, draw=count)
        flown.append(flights.parcels)
        weight = 2 / (count + 1)
        for name, gained in flights.sources.items():
            mean[name] = weight * feed_rate * gained + (1 - weight) * mean.get(name, 0.0)
        # Damping holds the gas near its start, so the start must already balance overall.
        anchor = _shifted(
            gas,
            mean["mass"].sum() - gas.outflow("vapour"),
            mean["enthalpy"].sum() - gas.outflow("enthalpy"),
        )
        gas = improve(Sources(**mean, vapour=mean["mass"]), anchor, tolerance=_FLOW_TOLERANCE)
        moved = (gas.temperature - fields["temperature"]) ** 2
        changes.append(float(np.sqrt(np.average(moved, weights=mesh.volume))))
        fields = {name: getattr(gas, name) for name in FIELDS}

        parcels = _pooled(flown)
        totals = overall_balances(
            gas,
            parcels,
            feed_rate=feed_rate,
            feed_temperature=spray.feed_temperature,
            solids=spray.solids,
            material=spray.material,
        )
        imbalance = max(abs(totals["water_imbalance"]), abs(totals["energy_imbalance"]))
        _LOG.info(
            "%d cells, pass %d: gas moved %.2f K, balances off by %.2f %%, outlet %.1f K",
            *(mesh.cell_count, count, changes[-1], 100 * imbalance, totals["outlet_temperature"]),
        )
        calm = count >= _LEAST_PASSES and max(changes[-2:]) < tolerance
        settled = calm and gas.converged and imbalance < _MOST_IMBALANCE
        if settled or (count == max_passes and not strict):
            return Coupled(gas, parcels, mean, totals, changes)
    residual = max(history[-1] for history in gas.residuals.values())
    raise ConvergenceError(
        f"gas and spray did not settle in {max_passes} passes: the last moved the gas by "
        f"{changes[-1]:.2g} K (tolerance {tolerance:g} K), left the balances off by "
        f"{100 * imbalance:.2g} % and the flow's residual at {residual:.1e}; raise max_passes or "
        "parcels, unless the flow has no steady state"
    )


def _shifted(gas: Solution, water: float, heat: float) -> Solution:
    """The gas as it would be with this much more vapour (kg/s) and enthalpy (W) mixed in."""
    flow = gas.outflow("mass", "outlet")
    vapour = np.maximum(gas.vapour_fraction + water / flow, 0.0)
    temperature = humid_air.temperature_from_enthalpy(gas.enthalpy + heat / flow, vapour)
    return replace(gas, temperature=temperature, vapour_fraction=vapour)


def _pooled(passes: list[xr.Dataset]) -> xr.Dataset:
    """The parcels of all passes, weighted as their sources are, and the last one's paths."""
    pooled = xr.concat(
        [one.drop_dims("path") for one in passes],
        "parcel",
        data_vars="minimal",
        compat="override",
        coords="minimal",
    )
    weights = np.repeat(np.arange(1.0, len(passes) + 1), passes[0].sizes["parcel"])
    pooled["mass_share"] = "parcel", weights / weights.sum(), {"units": "1"}
    return pooled.assign(passes[-1].drop_dims(["parcel", "end_point"]))
