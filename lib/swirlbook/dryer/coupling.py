"""Two-way coupling: gas and spray, each solved in the other's field until they agree.

Every pass sends fresh parcels through the gas, blends what they give it into a running mean, and
solves the gas again. The mean weights a pass by its number, so it forgets the first guesses and
averages out the randomness of the eddies.

At some angles of inlet swirl the jet swings between the roof and the axis, and the gas never
settles. The remaining passes then sample it, and the result is their mean. The solver's steps are
not physical time, so that mean only approximates a time mean.
"""

import logging
from collections import deque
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
from swirlbook.flow.mean import MeanFlow, mean_flow
from swirlbook.flow.problem import Fluid, Problem, Sources
from swirlbook.flow.solution import Solution
from swirlbook.flow.solver import solve
from swirlbook.validation import require

_LOG = logging.getLogger("swirlbook")
_MOST_IMBALANCE, _MOST_MEAN_IMBALANCE = 2e-3, 0.03
_FLOW_TOLERANCE, _FLOW_ITERATIONS = 1e-3, 200  # of the gas in one pass
_ROUGHEST = 0.1  # its tolerance in the first passes
_LEAST_PASSES, _LEAST_SAMPLED = 5, 8
_SAMPLES = 5  # of a wandering gas, in each pass
_PATHS = 24
_WILD = 3.0  # a scaled residual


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
    earlier: int = 0,
) -> Coupled:
    """Iterate from the coupled gas `start`, or from air alone, to a coupled steady state.

    If the gas keeps wandering, it is returned as a `MeanFlow` over the last passes.
    Unless `strict`, an unsettled state is returned too, as a start for another mesh. The passes
    are numbered on from the `earlier` ones that gave the `start`, so the first count for more.
    """
    require(max_passes >= 1, "max_passes must be 1 or more")
    loop = _Loop(problem, diameters, start, spray, feed_rate, earlier)
    for count in range(1, max_passes + 1):
        loop.solve_gas(loop.fly())
        calm = count >= loop.least and max(loop.changes[-2:]) < tolerance and loop.gas.converged
        if calm or count == max_passes:
            state = loop.state(loop.gas)
            if (calm and _imbalance(state) < _MOST_IMBALANCE) or (
                count == max_passes and not strict
            ):
                return state
        # A gas that hardly moves may only be slow to converge, so it gets as long as can be spared.
        left, moving = max_passes - count, np.mean(loop.changes[-3:]) > 2 * tolerance
        if (
            strict
            and loop.wanders
            and (left == _LEAST_SAMPLED or (moving and left > _LEAST_SAMPLED))
        ):
            state = loop.state(loop.sample(left))
            break
    else:  # the gas rests in each pass, but fresh parcels keep tipping it to another state
        if max_passes >= 2 * _LEAST_SAMPLED:
            state = loop.state(mean_flow(list(loop.recent)))
    # Under a blown-up gas the balances can still close, but its residuals give it away.
    tame = loop.gas.residuals["momentum"][-1] < _WILD
    if isinstance(state.gas, MeanFlow) and tame and _imbalance(state) < _MOST_MEAN_IMBALANCE:
        return state
    raise ConvergenceError(
        f"gas and spray did not settle in {max_passes} passes: the last moved the gas by "
        f"{state.changes[-1]:.2g} K (tolerance {tolerance:g} K), left the balances off by "
        f"{100 * _imbalance(state):.2g} % and the flow's residual at {loop.residuals[-1]:.1e}; "
        "try another seed or resolution, or raise max_passes"
    )


class _Loop:
    """The passes so far: the latest gas, the parcels, and their mean sources."""

    def __init__(
        self,
        problem: Problem,
        diameters: np.ndarray,
        start: Solution | None,
        spray: Spray,
        feed_rate: float,
        earlier: int,
    ) -> None:
        self.earlier, self.least = earlier, _LEAST_PASSES - bool(earlier)
        self.mesh, self.diameters = problem.mesh, diameters
        self.spray, self.feed_rate = spray, feed_rate
        self.improve = partial(
            solve, problem, max_iterations=_FLOW_ITERATIONS, tolerance=_FLOW_TOLERANCE, strict=False
        )
        self.gas = start or self.improve(tolerance=0.5, max_iterations=_FLOW_ITERATIONS // 2)
        vapour = self.gas.outflow("vapour", "inlet") / self.gas.outflow("mass", "inlet")
        inlet = self.gas.mixed_temperature("inlet"), humid_air.humidity_ratio(vapour)
        self.wet_bulb = float(humid_air.wet_bulb_temperature(*inlet, spray.pressure))
        # Air alone is too hot and dry for a first flight: evaporate the feed into it.
        # Near saturation that would leave it nothing to dry with, so half of its heat stays.
        hot = self.gas.mixed_temperature("outlet")
        spare = humid_air.heat_capacity(hot, vapour) * max(hot - self.wet_bulb, 0.0)
        most = 0.5 * self.gas.outflow("mass", "outlet") * spare / humid_air.latent_heat(hot)
        guess = start or self._shifted(min(feed_rate * (1 - spray.solids), most), 0.0)
        self.fields = {
            name: guess.mesh.interpolate(getattr(guess, name), self.mesh.z, self.mesh.r)
            for name in FIELDS
        }
        self.mean: dict[str, np.ndarray] = {}
        self.flown: list[xr.Dataset] = []
        self.changes: list[float] = []
        self.residuals: list[float] = []
        self.recent: deque[Solution] = deque(maxlen=_LEAST_SAMPLED)

    @property
    def wanders(self) -> bool:
        """Whether five passes, after the first three, have brought the gas no nearer to rest."""
        last = self.residuals[3:][-5:]
        return len(last) == 5 and min(last) > _FLOW_TOLERANCE and last[-1] > 0.5 * last[0]

    @property
    def weights(self) -> np.ndarray:
        """Each pass's share in the mean."""
        numbers = self.earlier + np.arange(1.0, len(self.flown) + 1)
        return numbers / numbers.sum()

    def fly(self) -> Sources:
        """Send fresh parcels through the latest gas, and return the new mean of the sources."""
        count, fields = len(self.flown) + 1, dict(self.fields)
        # Early passes overshoot. Fog would condense on the spray, and swing the next pass further.
        air = fields["temperature"], fields["vapour_fraction"], self.spray.pressure
        fields["vapour_fraction"] = np.asarray(humid_air.unsaturated(*air))
        leaving = self.mesh.boundary.owner[self.mesh.patches["outlet"]]
        outlet = fields["temperature"][leaving].mean(), fields["vapour_fraction"][leaving].mean()
        flights = self.spray.fly(
            self.diameters, self.mesh, fields, outlet=outlet, paths=_PATHS, draw=count
        )
        self.flown.append(flights.parcels)
        weight = self.weights[-1]
        self.mean = {
            name: weight * self.feed_rate * gained + (1 - weight) * self.mean.get(name, 0.0)
            for name, gained in flights.sources.items()
        }
        return Sources(**self.mean, vapour=self.mean["mass"])

    def solve_gas(self, sources: Sources) -> None:
        """Bring the gas towards its steady state with these sources."""
        # Damping holds the gas near its start, so the start must already balance overall.
        anchor = self._shifted(
            self.mean["mass"].sum() - self.gas.outflow("vapour"),
            self.mean["enthalpy"].sum() - self.gas.outflow("enthalpy"),
        )
        # There is no use in solving the gas much more closely than the next pass will move it.
        rough = 0.01 * self.changes[-1] if self.changes else _ROUGHEST / (1 + self.earlier)
        early = len(self.flown) < self.least
        tolerance = float(np.clip(rough, _FLOW_TOLERANCE, _ROUGHEST)) if early else _FLOW_TOLERANCE
        self._accept(self.improve(sources, anchor, tolerance=tolerance))

    def sample(self, passes: int) -> MeanFlow:
        """Let a wandering gas go on for these passes, and return its mean."""
        _LOG.info("the gas does not settle; taking its mean over %d more passes", passes)
        samples = [self.gas]
        for _ in range(passes):
            sources = self.fly()
            for _ in range(_SAMPLES):
                steps = _FLOW_ITERATIONS // _SAMPLES
                samples.append(self.improve(sources, samples[-1], max_iterations=steps))
            self._accept(samples[-1])
        return mean_flow(samples)

    def state(self, gas: Solution) -> Coupled:
        """The coupled state with this gas."""
        spray, parcels = self.spray, _pooled(self.flown, self.weights)
        totals = overall_balances(
            gas,
            parcels,
            feed_rate=self.feed_rate,
            feed_temperature=spray.feed_temperature,
            solids=spray.solids,
            material=spray.material,
        )
        return Coupled(gas, parcels, self.mean, totals, list(self.changes))

    def _shifted(self, water: float, heat: float) -> Solution:
        """The gas as it would be with this much more vapour (kg/s) and enthalpy (W) mixed in."""
        gas, flow = self.gas, self.gas.outflow("mass", "outlet")
        vapour = np.maximum(gas.vapour_fraction + water / flow, 0.0)
        temperature = humid_air.temperature_from_enthalpy(gas.enthalpy + heat / flow, vapour)
        # Evaporation cannot cool below the wet bulb. Such a guess would condense on the spray.
        temperature = np.maximum(temperature, np.minimum(gas.temperature, self.wet_bulb))
        return replace(gas, temperature=temperature, vapour_fraction=vapour)

    def _accept(self, gas: Solution) -> None:
        moved = (gas.temperature - self.fields["temperature"]) ** 2
        self.changes.append(float(np.sqrt(np.average(moved, weights=self.mesh.volume))))
        self.residuals.append(max(history[-1] for history in gas.residuals.values()))
        self.gas, self.fields = gas, {name: getattr(gas, name) for name in FIELDS}
        self.recent.append(gas)
        outlet = gas.mixed_temperature("outlet")
        _LOG.info(
            "%d cells, pass %d: the gas moved by %.2f K, and leaves at %.1f K",
            *(self.mesh.cell_count, len(self.changes), self.changes[-1], outlet),
        )


def _imbalance(state: Coupled) -> float:
    return max(abs(state.totals["water_imbalance"]), abs(state.totals["energy_imbalance"]))


def _pooled(passes: list[xr.Dataset], weights: np.ndarray) -> xr.Dataset:
    """The parcels of all passes, weighted as their sources are, and the last one's paths."""
    pooled = xr.concat(
        [one.drop_dims("path") for one in passes],
        "parcel",
        data_vars="minimal",
        compat="override",
        coords="minimal",
    )
    weights = np.repeat(weights, passes[0].sizes["parcel"])
    pooled["mass_share"] = "parcel", weights / weights.sum(), {"units": "1"}
    return pooled.assign(passes[-1].drop_dims(["parcel", "end_point"]))
