"""The whole spray dryer, from plain inputs to one Dataset of results."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from swirlbook.dryer import atomizers, humid_air, outer_air, results
from swirlbook.dryer.balances import Outlet, adiabatic_outlet
from swirlbook.dryer.chamber import LEVELS, AirSupply, Chamber
from swirlbook.dryer.chamber_flow import chamber_problem, layered_mesh
from swirlbook.dryer.control import find_feed_rate
from swirlbook.dryer.coupling import Coupled, humid_fluid, settle
from swirlbook.dryer.droplet import check_conditions, check_size
from swirlbook.dryer.material import DISODIUM_OCTABORATE, Material
from swirlbook.dryer.scaling import scaled_inputs
from swirlbook.dryer.spray import LONGEST_FLIGHT, SPRAY_NUMBERS, Spray, equal_mass_diameters
from swirlbook.errors import InputError, RangeWarning
from swirlbook.flow.solution import Solution
from swirlbook.gas import STANDARD_PRESSURE
from swirlbook.particles.size_distribution import LogNormal, SizeDistribution
from swirlbook.validation import require, require_choice, require_positive

#: The mesh refinement, the parcels in a pass and the tolerance (K) of each resolution.
RESOLUTIONS = {"coarse": (0.5, 200, 0.5), "standard": (0.7, 500, 0.25), "fine": (1.4, 2000, 0.1)}

_MEDIAN = 50e-6  # the paper's
_FASTEST = 120.0  # m/s, about a Mach number of 0.3
_TOO_DAMP = (
    "the feed is no wetter than a product in equilibrium with the outlet air; lower solids or "
    "feed_rate, or raise air_flow or air_temperature"
)


def simulate_dryer(
    *,
    air_flow: float | None = None,
    air_temperature: float = 483.0,
    humidity: float = 0.010,
    swirl_angle: float = 0.0,
    pressure: float = STANDARD_PRESSURE - 100.0,
    feed_rate: float | None = None,
    outlet_temperature: float | None = None,
    feed_temperature: float = 323.0,
    solids: float = 0.3,
    material: Material = DISODIUM_OCTABORATE,
    atomizer: str | None = None,
    feed_viscosity: float | None = None,
    surface_tension: float = 0.068,
    nozzle_pressure: float = atomizers.Nozzle.pressure,
    spray_angle: float = atomizers.Nozzle.angle,
    median_diameter: float | None = None,
    log_spread: float = 0.6,
    feed: SizeDistribution | None = None,
    sizes: SizeDistribution | None = None,
    release_speed_ratio: float = 1.0,
    sticky_moisture: float = 0.2,
    levels: Sequence[float] | None = None,
    resolution: str = "standard",
    refinement: float | None = None,
    parcels: int | None = None,
    seed: int = 0,
    tolerance: float | None = None,
    max_passes: int = 25,
    wall_cell: float = 1.0,
    exchange: outer_air.OuterExchange | None = outer_air.FITTED,
    **geometry: float,
) -> xr.Dataset:
    """Solve a co-current spray dryer, coupled both ways in mass, momentum and heat.

    The defaults are table 2 of Özdemir and Nasün Saygılı (2009), and assumptions where that is
    silent. What is left out scales with `diameter` and `air_flow`, by ``scaling.scaled_inputs``.
    Droplets neither collide nor break up. What sticks to a wall dries there.

    The gas is a steady axisymmetric RNG k–ε flow. A droplet of velocity v and relaxation time τ
    moves in gas of mean velocity u and eddy velocity u′ by dv/dt = (u + u′ − v)/τ + g, and dries
    as in ``dry_droplet``. If n such droplets pass a cell each second, its gas gains
    n (φ_in − φ_out) of each droplet's mass, momentum and enthalpy φ.

    Parameters
    ----------
    air_flow
        kg/s, with its vapour. By default 80 kg/h.
    air_temperature
        At the slot, K.
    humidity
        kg per kg of dry air.
    swirl_angle
        Of the air at the slot, rad from the axis.
    pressure
        In the chamber, Pa.
    feed_rate
        kg/s. By default 2.8 kg/h for each 80 kg/h of air.
    outlet_temperature
        In K. With it `feed_rate` is found, so that the air leaves within twice the `tolerance` of
        it, or within 1.5 K if the flow is unsteady.
    feed_temperature
        In K.
    solids
        The feed's mass fraction of solid; 0 is water.
    material
        That solid.
    atomizer
        ``"wheel"`` or ``"nozzle"`` takes the droplets' median from ``dryer.atomizers``. A nozzle
        sprays from under the wheel's housing, which then stands still.
    feed_viscosity
        Pa s, for the wheel. By default ``atomizers.solution_viscosity``.
    surface_tension
        N/m, for the wheel.
    nozzle_pressure
        The drop across the nozzle, Pa. By default 50 bar.
    spray_angle
        The full angle of its hollow cone, rad. By default 60°.
    median_diameter
        The mass median of the log-normal spray, m. It overrides the atomizer's, and is 50 µm
        without one.
    log_spread
        The standard deviation of ln d.
    feed
        Any size distribution of the droplets, in place of those two.
    sizes
        The older name of `feed`.
    release_speed_ratio
        The droplets' first speed over that of the wheel's rim, or of the nozzle's sheet.
    sticky_moisture
        A particle wetter than this, kg/kg, stays on the wall it hits; a drier one rebounds. If the
        material has a glass transition, that decides instead.
    levels
        Depths of the profiles, m. By default 0.1, 0.4 and 0.8 m, scaled with the chamber's height.
    resolution
        ``"coarse"`` (seconds), ``"standard"`` or ``"fine"``. It sets the next two and `tolerance`.
    refinement
        Of the mesh; see ``chamber_flow.layered_mesh``.
    parcels
        How many fly in each pass.
    seed
        Of the eddies that parcels meet.
    tolerance
        The coupling has converged when two passes in a row move the temperature field by less
        than this, K (root mean square), and both balances close within 0.2 %.
    max_passes
        When to give up.
    wall_cell
        Scales the cells on the cylinder's wall; see ``chamber_flow.layered_mesh``.
    exchange
        The stirring of the outer air, fitted to a 3-D run. None leaves it out.
    **geometry
        Fields of :class:`~swirlbook.dryer.chamber.Chamber`, such as `diameter` or `wheel_speed`.

    Returns
    -------
    xarray.Dataset
        Fields on ``(z, r)``, ``probe_*`` and ``profile_*`` by level, each parcel's end and drying
        times, some ``path_*``, and totals such as ``outlet_temperature``, all in SI.

    Raises
    ------
    InputError
        For an impossible input or geometry, or a feed that would saturate the air.
    ConvergenceError
        If the flow diverges, or the coupling does not settle. A gas that keeps wandering is no
        error: the result is then a mean, with the attribute ``steady`` 0 and a ``RangeWarning``.

    Notes
    -----
    The air's properties hold from 250 to 525 K. Inlet swirl has been tried up to 45°. The parts of
    the model have been compared with measurements, but no whole dryer has. The `exchange` is
    fitted to 3-D runs of the default chamber alone.

    References
    ----------
    Özdemir and Nasün Saygılı (2009), equations 1 to 14 and table 2.

    Examples
    --------
    >>> result = simulate_dryer(resolution="coarse")
    >>> round(float(result.outlet_humidity), 2), result.probe_temperature.shape
    (0.03, (3, 6))
    """
    require(feed is None or sizes is None, "give feed or sizes, not both")
    require(
        None in (feed_rate, outlet_temperature), "give feed_rate or outlet_temperature, not both"
    )
    require_choice("atomizer", atomizer or "wheel", atomizers.ATOMIZERS)
    nozzle = None
    if atomizer == "nozzle":
        require(not geometry.get("wheel_speed"), "a nozzle does not turn; leave out wheel_speed")
        nozzle = atomizers.Nozzle(pressure=nozzle_pressure, angle=spray_angle)
        geometry["wheel_speed"] = 0.0
    scaled = scaled_inputs(air_flow=air_flow, feed_rate=feed_rate, **geometry)
    air_flow, feed_rate = scaled.pop("air_flow"), scaled.pop("feed_rate")
    chamber = Chamber(**scaled)
    numerics = _numerics(resolution, refinement, parcels, tolerance, max_passes, wall_cell)
    depths = _checked_levels(levels, chamber)
    require_positive(log_spread=log_spread)
    require(surface_tension < 1, "surface_tension is too high for a feed; water has 0.07 N/m")
    check_conditions(_MEDIAN, air_temperature, humidity, solids, feed_temperature, 0.0, pressure)
    air = {"air_flow": air_flow, "air_temperature": air_temperature, "humidity": humidity}
    liquid = {"feed_temperature": feed_temperature, "solids": solids, "pressure": pressure}
    supply = AirSupply(
        mass_flow=air_flow,
        temperature=air_temperature,
        vapour_fraction=humid_air.vapour_fraction(humidity),
        swirl_angle=swirl_angle,
    )
    _check_speeds(chamber, supply, pressure)
    sticking = {"release_speed_ratio": release_speed_ratio, "sticky_moisture": sticky_moisture}
    spray = Spray(
        chamber=chamber, material=material, nozzle=nozzle, seed=seed, **liquid, **sticking
    )
    if feed_viscosity is None:
        feed_viscosity = atomizers.solution_viscosity(material, solids, feed_temperature)

    def droplets(rate: float) -> SizeDistribution:
        median = median_diameter
        if median is None and atomizer:
            sauter = (
                nozzle.sauter_diameter
                if nozzle
                else atomizers.wheel_sauter_diameter(
                    feed_rate=rate,
                    diameter=chamber.wheel_diameter,
                    speed=chamber.wheel_speed,
                    density=material.solution_density(solids),
                    viscosity=feed_viscosity,
                    surface_tension=surface_tension,
                )
            )
            median = float(sauter) * math.exp(log_spread**2 / 2)
        median = _MEDIAN if median is None else median
        require_positive(median_diameter=median)
        return feed or sizes or LogNormal(median=median, gsd=math.exp(log_spread), basis="mass")

    def ideal(rate: float) -> Outlet:
        return adiabatic_outlet(**air, **liquid, feed_rate=rate, material=material)

    def solved(rate: float, start: Solution | None) -> Coupled:
        require(solids * ideal(rate).moisture < 1 - solids, _TOO_DAMP)
        fed = replace(spray, feed_rate=rate)
        return _couple(fed, supply, rate, droplets(rate), numerics, exchange, start)

    def d50(rate: float) -> float:
        return float(equal_mass_diameters(droplets(rate), 1)[0])

    check_size(d50(feed_rate), pressure)
    if outlet_temperature is None:
        state = solved(feed_rate, None)
    else:
        within = 2 * numerics.tolerance
        feed_rate, state = find_feed_rate(outlet_temperature, within, air_flow, ideal, solved)
    gas, flown, sources, totals, changes = state
    _check_result(gas, flown, totals, pressure, feed_rate * (1 - solids))
    totals["adiabatic_temperature"] = ideal(feed_rate).temperature
    totals["droplet_d50"] = d50(feed_rate)
    data = results.assemble(gas, chamber, depths, flown, sources["mass"], totals)
    data["coupling_change"] = "coupling_pass", changes, {"units": "K"}
    inputs: dict[str, Any] = air | {name: getattr(spray, name) for name in SPRAY_NUMBERS}
    inputs |= asdict(chamber) | {"feed_rate": feed_rate}
    inputs["exchange_strength"] = exchange.strength if exchange else 0.0
    if nozzle:
        inputs |= {"atomizer": atomizer, "nozzle_pressure": nozzle_pressure}
        inputs["spray_angle"] = spray_angle
    elif atomizer:
        inputs |= {"atomizer": atomizer, "feed_viscosity": feed_viscosity}
        inputs["surface_tension"] = surface_tension
    return data.assign_attrs(
        inputs, swirl_angle=swirl_angle, refinement=numerics.refinement, wall_cell=wall_cell
    )


class _Numerics(NamedTuple):
    refinement: float
    parcels: int
    tolerance: float
    max_passes: int
    wall_cell: float


def _numerics(
    resolution: str,
    refinement: float | None,
    parcels: int | None,
    tolerance: float | None,
    max_passes: int,
    wall_cell: float,
) -> _Numerics:
    require_choice("resolution", resolution, RESOLUTIONS)
    refinement = RESOLUTIONS[resolution][0] if refinement is None else refinement
    parcels = RESOLUTIONS[resolution][1] if parcels is None else parcels
    tolerance = RESOLUTIONS[resolution][2] if tolerance is None else tolerance
    require_positive(tolerance=tolerance, parcels=parcels)
    require(max_passes >= 1, "max_passes must be 1 or more")
    require(parcels >= 50 and parcels == int(parcels), "parcels must be a whole number, 50 or more")
    return _Numerics(refinement, int(parcels), tolerance, int(max_passes), wall_cell)


def _couple(
    spray: Spray,
    supply: AirSupply,
    feed_rate: float,
    sizes: SizeDistribution,
    numerics: _Numerics,
    exchange: outer_air.OuterExchange | None,
    gas: Solution | None,
) -> Coupled:
    fluid = humid_fluid(spray.pressure)

    def solved(
        level: _Numerics, start: Solution | None, *, strict: bool, earlier: int = 0
    ) -> Coupled:
        mesh = layered_mesh(spray.chamber, level.refinement, level.wall_cell)
        stirring = exchange.on_faces(mesh, spray.chamber, supply) if exchange else 0.0
        return settle(
            replace(chamber_problem(spray.chamber, supply, fluid, mesh=mesh), stirring=stirring),
            equal_mass_diameters(sizes, level.parcels),
            start,
            level.tolerance,
            spray=spray,
            feed_rate=feed_rate,
            max_passes=level.max_passes,
            strict=strict,
            earlier=earlier,
        )

    # Most of the way is covered more cheaply on the coarse mesh.
    rough = _Numerics(*RESOLUTIONS["coarse"], 3, numerics.wall_cell)._replace(parcels=100)
    if gas is not None:  # of another feed rate, so the first passes must be forgotten
        return solved(numerics, gas, strict=True)
    if numerics.refinement <= 1.2 * rough.refinement:
        return solved(numerics, None, strict=True)
    start = solved(rough, None, strict=False).gas
    return solved(numerics, start, strict=True, earlier=rough.max_passes)


def _check_speeds(chamber: Chamber, supply: AirSupply, pressure: float) -> None:
    volume = supply.mass_flow / humid_air.density(
        supply.temperature, supply.vapour_fraction, pressure
    )
    for opening, area, remedy in (
        ("slot", chamber.slot_area, "slot_outer_diameter"),
        ("outlet", math.pi / 4 * chamber.outlet_diameter**2, "outlet_diameter"),
    ):
        require(
            volume / area < _FASTEST,
            f"the air would pass the {opening} at {volume / area:.0f} m/s, and the model holds up "
            f"to {_FASTEST:g}; raise {remedy}, or leave it out",
        )


def _checked_levels(levels: Sequence[float] | None, chamber: Chamber) -> np.ndarray:
    if levels is None:
        return np.array(LEVELS) * (chamber.height / Chamber().height)
    require_positive(levels=levels)
    depths = np.ravel(levels).astype(float)
    require(depths < chamber.height, "a level lies below the chamber", level=depths)
    return depths


def _check_result(
    gas: Solution, parcels: xr.Dataset, totals: dict[str, float], pressure: float, water: float
) -> None:
    vapour = humid_air.vapour_fraction(totals["outlet_humidity"])
    if humid_air.relative_humidity(totals["outlet_temperature"], vapour, pressure) >= 1:
        raise InputError(
            "the feed would saturate the air once the walls have cooled it; "
            "lower feed_rate or wall_heat_transfer, or raise air_flow or air_temperature"
        )
    for flagged, message in (
        (
            not gas.converged,
            "the flow is unsteady: the result is a mean over the solver's iterations, which only "
            "approximates a time mean, and the variables *_spread give its standard deviation",
        ),
        (
            humid_air.relative_humidity(gas.temperature, gas.vapour_fraction, pressure).max()
            > 1.02,
            "the air is supersaturated in places; fog and dew are not modelled",
        ),
        (
            totals["wall_runoff"] > 0.01 * water,
            f"the walls run wet: {3600 * totals['wall_runoff']:.2g} kg/h of water drains from "
            "them unevaporated; lower feed_rate, or spray finer",
        ),
        (
            parcels.mass_share @ (parcels.fate == "airborne") > 0.01,
            f"over 1 % of the spray is still airborne after {LONGEST_FLIGHT:g} s",
        ),
    ):
        if flagged:
            warnings.warn(message, RangeWarning, stacklevel=3)
