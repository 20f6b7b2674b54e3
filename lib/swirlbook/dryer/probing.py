"""Questions to a solved dryer: further droplets, and its values at measured points."""

from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import xarray as xr

from swirlbook.dryer import humid_air
from swirlbook.dryer.atomizers import Nozzle
from swirlbook.dryer.chamber import Chamber
from swirlbook.dryer.chamber_flow import chamber_mesh, layered_mesh
from swirlbook.dryer.material import DISODIUM_OCTABORATE, Material
from swirlbook.dryer.parcels import FIELDS
from swirlbook.dryer.results import FORMAT_VERSION
from swirlbook.dryer.spray import SPRAY_NUMBERS, Spray
from swirlbook.flow.mesh import Mesh
from swirlbook.validation import Values, require, require_positive


def chamber_of(result: xr.Dataset) -> Chamber:
    """The chamber that a result of ``simulate_dryer`` was solved in."""
    version = result.attrs.get("format_version")
    require(
        version == FORMAT_VERSION,
        f"expected a dryer result of format_version {FORMAT_VERSION}, not {version}",
    )
    return Chamber(**{field.name: result.attrs[field.name] for field in fields(Chamber)})


def trace_droplets(
    result: xr.Dataset,
    diameters: Values,
    *,
    material: Material = DISODIUM_OCTABORATE,
    sticky_moisture: float | None = None,
    paths: int = 0,
) -> xr.Dataset:
    """Send further droplets from the atomizer through a solved dryer, without changing its gas.

    Parameters
    ----------
    result
        From :func:`simulate_dryer`, or read back from its netCDF file.
    diameters
        One for each droplet, m. Repeat a size to sample the eddies.
    material
        The solid, which the result does not record.
    sticky_moisture
        kg/kg, in place of the result's own, and of the material's glass transition.
    paths
        How many of the droplets have their paths recorded.

    Returns
    -------
    xarray.Dataset
        The variables of a result that run along ``parcel`` and ``path``.

    Examples
    --------
    >>> from swirlbook.dryer import simulate_dryer
    >>> traced = trace_droplets(simulate_dryer(resolution="coarse"), [10e-6, 400e-6])
    >>> str(traced.fate.values[1])  # a large drop crosses the chamber and hits its wall wet
    'cylinder'
    """
    _, mesh, gas = gas_of(result)
    require_positive(diameters=diameters)
    diameters = np.ravel(diameters).astype(float)
    require(0 <= paths <= diameters.size > 0, "give at least one diameter, and one for each path")
    spray = replace(spray_of(result, material), feed_rate=None)
    if sticky_moisture is not None:
        spray = replace(
            spray,
            sticky_moisture=sticky_moisture,
            material=replace(material, glass_transition=None),
        )
    outlet = (
        float(result.outlet_temperature),
        humid_air.vapour_fraction(float(result.outlet_humidity)),
    )
    return spray.fly(diameters, mesh, gas, outlet=outlet, paths=paths).parcels


def compare_measurements(result: xr.Dataset, measured: pd.DataFrame) -> pd.DataFrame:
    """`measured`, with the columns ``model_temperature`` (K) and ``model_humidity`` (kg/kg) added.

    `measured` has a ``depth`` below the roof and a ``radius``, m, for each point, as
    ``swirltools.readers.dryer.read_profiles`` gives them.
    """
    _, mesh, gas = gas_of(result)
    depth, radius = measured["depth"].to_numpy(), measured["radius"].to_numpy()
    require_in_air(mesh, measured)
    vapour = mesh.interpolate(gas["vapour_fraction"], depth, radius)
    return measured.assign(
        model_temperature=mesh.interpolate(gas["temperature"], depth, radius),
        model_humidity=humid_air.humidity_ratio(vapour),
    )


def require_in_air(mesh: Mesh, measured: pd.DataFrame) -> None:
    """Refuse measured points that lie in a wall or outside the chamber."""
    depth, radius = measured["depth"].to_numpy(), measured["radius"].to_numpy()
    inside = mesh.locate(depth, radius * (1 - 1e-9)) >= 0
    require(inside, "a measured point lies outside the chamber's air", depth=depth, radius=radius)


def measured_levels(measured: pd.DataFrame | None) -> list[float] | None:
    """The depths of measured points, m, if they are few enough to be the levels of the profiles."""
    if measured is None or measured["depth"].nunique() > 4 or measured["depth"].min() <= 0:
        return None
    return sorted(measured["depth"].unique())


def product_diameters(result: xr.Dataset, percentiles: Sequence[float]) -> np.ndarray:
    """Percentiles by mass, m, of the particles that leave through the outlet; NaN if none does."""
    left = result.fate.values == "outlet"
    if not left.any():
        return np.full(len(percentiles), np.nan)
    sizes = result.final_diameter.values[left]
    mass = (result.mass_share * (result.attrs["solids"] + result.final_water)).values[left]
    order = np.argsort(sizes)
    finer = (np.cumsum(mass[order]) - mass[order] / 2) / mass.sum()
    return np.interp(np.divide(percentiles, 100), finer, sizes[order])


def spray_of(result: xr.Dataset, material: Material = DISODIUM_OCTABORATE) -> Spray:
    numbers = {name: result.attrs[name] for name in SPRAY_NUMBERS}
    if result.attrs.get("atomizer") == "nozzle":
        pressure, angle = result.attrs["nozzle_pressure"], result.attrs["spray_angle"]
        numbers["nozzle"] = Nozzle(pressure=pressure, angle=angle)
    return Spray(chamber=chamber_of(result), material=material, **numbers)


def gas_of(result: xr.Dataset) -> tuple[Chamber, Mesh, dict[str, np.ndarray]]:
    chamber = chamber_of(result)
    if "wall_cell" in result.attrs:
        mesh = layered_mesh(chamber, result.attrs["refinement"], result.attrs["wall_cell"])
    else:  # stored by the first release
        mesh = chamber_mesh(chamber, result.attrs["refinement"])
    require(
        mesh.index.shape == result.temperature.shape,
        "the result's fields do not fit its chamber's mesh; pass it whole, as it was solved",
    )
    return chamber, mesh, {name: result[name].values[mesh.index >= 0] for name in FIELDS}
