"""The whole spray dryer, from plain inputs to one Dataset of results."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from swirlbook.dryer import humid_air, outer_air, results
from swirlbook.dryer.balances import adiabatic_outlet
from swirlbook.dryer.chamber import LEVELS, AirSupply, Chamber
from swirlbook.dryer.chamber_flow import chamber_problem, layered_mesh
from swirlbook.dryer.coupling import Coupled, humid_fluid, settle
from swirlbook.dryer.droplet import check_conditions
from swirlbook.dryer.material import DISODIUM_OCTABORATE, Material
from swirlbook.dryer.spray import LONGEST_FLIGHT, SPRAY_NUMBERS, Spray, equal_mass_diameters
from swirlbook.errors import InputError, RangeWarning
from swirlbook.flow.solution import Solution
from swirlbook.gas import STANDARD_PRESSURE
from swirlbook.particles.size_distribution import LogNormal, SizeDistribution
from swirlbook.validation import require, require_choice, require_positive

#: The mesh refinement, the parcels in a pass and the tolerance (K) of each resolution.
RESOLUTIONS = {"coarse": (0.5, 200, 0.5), "standard": (0.7, 500, 0.25), "fine": (1.4, 2000, 0.1)}


def simulate_dryer(
    *,
    air_flow: float = 80 / 3600,
    air_temperature: float = 483.0,
    humidity: float = 0.010,
    swirl_angle: float = 0.0,
    pressure: float = STANDARD_PRESSURE - 100.0,
    feed_rate: float = 2.8 / 3600,
    feed_temperature: float = 323.0,
    solids: float = 0.3,
    material: Material = DISODIUM_OCTABORATE,
    median_diameter: float = 50e-6,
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
    """Solve a co-current spray dryer with a wheel, coupled both ways in mass, momentum and heat.

    The defaults are table 2 of Özdemir and Nasün Saygılı (2009), and assumptions where that is
    silent. Droplets neither collide nor break up. What sticks to a wall dries there.

    The gas is a steady axisymmetric RNG k–ε flow. A droplet of velocity v and relaxation time τ
    moves in gas of mean velocity u and eddy velocity u′ by dv/dt = (u + u′ − v)/τ + g, and dries
    as in ``dry_droplet``. If n such droplets pass a cell each second, its gas gains
    n (φ_in − φ_out) of each droplet's mass, momentum and enthalpy φ.

    Parameters
    ----------
    air_flow, air_temperature, humidity, swirl_angle
        At the slot: kg/s with its vapour, K, kg per kg of dry air, and rad from the axis.
    pressure
        In the chamber, Pa.
    feed_rate, feed_temperature, solids, material
        kg/s, K, the mass fraction of solid (0 is water), and that solid.
    median_diameter, log_spread
        Of the log-normal spray: the mass median, m, and the standard deviation of ln d.
    feed, sizes
        Any size distribution of the droplets, in place of those two. `sizes` is its older name.
    release_speed_ratio
        The droplets' first speed, along the rim, over the rim's speed.
    sticky_moisture
        A particle wetter than this, kg/kg, stays on the wall it hits; a drier one rebounds.
    levels
        Depths of the profiles, m. By default 0.1, 0.4 and 0.8 m, scaled with the chamber's height.
    resolution, refinement, parcels
        ``"coarse"`` (seconds), ``"standard"`` or ``"fine"``. The mesh's refinement, the parcels in
        each pass and `tolerance` override what it sets.
    seed
        Of the eddies that parcels meet.
    tolerance, max_passes
        The coupling has converged when two passes in a row move the temperature field by less
        than `tolerance`, K (root mean square), and both balances close within 0.2 %.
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
    the model have been compared with measurements, but no whole dryer has. Outside the jet, a 3-D
    run of the default case is up to 24 K warmer than this axisymmetric flow.

    References
    ----------
    Özdemir and Nasün Saygılı (2009), equations 1 to 14 and table 2.

    Examples
    --------
    >>> result = simulate_dryer(resolution="coarse")
    >>> round(float(result.outlet_humidity), 2), result.probe_temperature.shape
    (0.03, (3, 6))
    """
    for name in geometry:
        require_choice("input of the dryer", name, [field.name for field in fields(Chamber)])
    chamber = Chamber(**geometry)
    numerics = _numerics(resolution, refinement, parcels, tolerance, max_passes, wall_cell)
    require_positive(median_diameter=median_diameter, log_spread=log_spread)
    depths = _checked_levels(levels, chamber)
    require(feed is None or sizes is None, "give feed or sizes, not both")
    sizes = (
        feed or sizes or LogNormal(median=median_diameter, gsd=math.exp(log_spread), basis="mass")
    )
    median = float(equal_mass_diameters(sizes, 1)[0])
    check_conditions(median, air_temperature, humidity, solids, feed_temperature, 0.0, pressure)
    air = {"air_flow": air_flow, "air_temperature": air_temperature, "humidity": humidity}
    liquid = {"feed_rate": feed_rate, "feed_temperature": feed_temperature, "solids": solids}
    ideal = adiabatic_outlet(**air, **liquid, pressure=pressure, material=material)
    require(solids * ideal.moisture < 1 - solids, "the feed is no wetter than the dried product")
    spray = Spray(
        chamber=chamber,
        material=material,
        solids=solids,
        feed_temperature=feed_temperature,
        release_speed_ratio=release_speed_ratio,
        sticky_moisture=sticky_moisture,
        pressure=pressure,
        seed=seed,
        feed_rate=feed_rate,
    )

    supply = AirSupply(
        mass_flow=air_flow,
        temperature=air_temperature,
        vapour_fraction=humid_air.vapour_fraction(humidity),
        swirl_angle=swirl_angle,
    )
    gas, flown, sources, totals, changes = _couple(
        spray, supply, feed_rate, sizes, numerics, exchange
    )
    _check_result(gas, flown, totals, pressure)
    data = results.assemble(gas, chamber, depths, flown, sources["mass"], totals)
    data["coupling_change"] = "coupling_pass", changes, {"units": "K"}
    numbers = {name: getattr(spray, name) for name in SPRAY_NUMBERS}
    inputs = air | liquid | numbers | asdict(chamber)
    inputs["exchange_strength"] = exchange.strength if exchange else 0.0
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
) -> Coupled:
    fluid = humid_fluid(spray.pressure)

    def solved(level: _Numerics, start: Solution | None, *, strict: bool) -> Coupled:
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
            earlier=0 if start is None else rough.max_passes,
        )

    # Most of the way is covered more cheaply on the coarse mesh.
    rough = _Numerics(*RESOLUTIONS["coarse"], 3, numerics.wall_cell)._replace(parcels=100)
    finer = numerics.refinement > 1.2 * rough.refinement
    return solved(numerics, solved(rough, None, strict=False).gas if finer else None, strict=True)


def _checked_levels(levels: Sequence[float] | None, chamber: Chamber) -> np.ndarray:
    if levels is None:
        return np.array(LEVELS) * (chamber.height / Chamber().height)
    require_positive(levels=levels)
    depths = np.ravel(levels).astype(float)
    require(depths < chamber.height, "a level lies below the chamber", level=depths)
    return depths


def _check_result(
    gas: Solution, parcels: xr.Dataset, totals: dict[str, float], pressure: float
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
            parcels.mass_share @ (parcels.fate == "airborne") > 0.01,
            f"over 1 % of the spray is still airborne after {LONGEST_FLIGHT:g} s",
        ),
    ):
        if flagged:
            warnings.warn(message, RangeWarning, stacklevel=3)
