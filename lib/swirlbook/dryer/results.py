"""A solved dryer as one xarray Dataset."""

import numpy as np
import xarray as xr

from swirlbook.dryer import humid_air
from swirlbook.dryer.chamber import Chamber
from swirlbook.dryer.parcel_walls import FATES, WALLS
from swirlbook.flow.mean import MeanFlow
from swirlbook.flow.solution import Solution

FORMAT_VERSION = 1

#: Where the six points of a level stand, as shares of the wall's radius. The paper's are lost.
POINTS = (0.0, 0.18, 0.36, 0.54, 0.72, 0.9)

_ACROSS = {"point": np.array(POINTS), "position": np.linspace(0, 1, 201)}
_PROFILED = {
    "axial_velocity": "m/s",
    "radial_velocity": "m/s",
    "swirl_velocity": "m/s",
    "temperature": "K",
    "humidity": "kg/kg",
}
_TOTALS = {"outlet_temperature": "K", "outlet_humidity": "kg/kg", "wall_heat_loss": "W"}
_TOTALS |= {"adiabatic_temperature": "K", "droplet_d50": "m"}
_TOTALS |= dict.fromkeys(("evaporation", "wall_evaporation", "wall_runoff"), "kg/s")


def sample_levels(
    gas: Solution, chamber: Chamber, levels: np.ndarray, shares: np.ndarray
) -> dict[str, np.ndarray]:
    """The fields, humidity and radius ``r`` at these shares of the wall's radius, by level."""
    depths = levels[:, None]
    radii = shares * chamber.wall_radius(depths) * (1 - 1e-9)
    found = gas.sample(depths, radii)
    return found | {"humidity": humid_air.humidity_ratio(found["vapour_fraction"]), "r": radii}


def assemble(
    gas: Solution,
    chamber: Chamber,
    levels: np.ndarray,
    parcels: xr.Dataset,
    evaporation: np.ndarray,
    totals: dict[str, float],
) -> xr.Dataset:
    """Gather fields, profiles, parcels and totals. `evaporation` is kg/s in each cell."""
    mesh = gas.mesh
    data = xr.merge([gas.to_dataset(), parcels], combine_attrs="drop_conflicts")
    data["humidity"] = humid_air.humidity_ratio(data.vapour_fraction).assign_attrs(units="kg/kg")
    density = mesh.to_grid(evaporation / mesh.volume)
    data["evaporation_density"] = ("z", "r"), density, {"units": "kg/(m3 s)"}
    data["cell_volume"] = ("z", "r"), mesh.to_grid(mesh.volume), {"units": "m3"}
    nodes = gas.stream_function()
    centres = (nodes[1:, 1:] + nodes[:-1, 1:] + nodes[1:, :-1] + nodes[:-1, :-1]) / 4
    data["stream_function"] = ("z", "r"), np.where(mesh.fill, centres, np.nan), {"units": "kg/s"}

    data = data.assign_coords({"level": ("level", levels, {"units": "m"}), **_ACROSS})
    data.update(_profiles(gas, chamber, levels))

    shares = np.array([parcels.mass_share.values @ (parcels.fate.values == fate) for fate in FATES])
    data["fate_share"] = xr.DataArray(shares, {"destination": list(FATES)}, "destination")
    data["wall_deposit"] = data.fate_share.sel(destination=list(WALLS)).sum()
    product = parcels.isel(parcel=parcels.fate.values == "outlet")
    for name, values, unit in (
        ("product_moisture", product.final_moisture.values, "kg/kg"),
        ("product_residence_time", product.residence_time.values, "s"),
    ):
        mean = np.average(values, weights=product.mass_share) if values.size else np.nan
        data[name] = (), mean, {"units": unit}
    residence = gas.density @ mesh.volume / gas.outflow("mass", "outlet")
    data["air_residence_time"] = (), residence, {"units": "s"}
    data.update({key: ((), totals[key], {"units": _TOTALS.get(key, "1")}) for key in totals})
    steady = int(not isinstance(gas, MeanFlow))
    return data.assign_attrs(format_version=FORMAT_VERSION, cells=mesh.cell_count, steady=steady)


def _profiles(gas: Solution, chamber: Chamber, levels: np.ndarray) -> dict[str, tuple]:
    data = {}
    for prefix, (dimension, shares) in zip(("probe", "profile"), _ACROSS.items(), strict=True):
        found, dims = sample_levels(gas, chamber, levels, shares), ("level", dimension)
        for name, unit in (_PROFILED | {"r": "m"}).items():
            data[f"{prefix}_{name}"] = dims, found[name], {"units": unit}
        if isinstance(gas, MeanFlow):
            samples = [sample_levels(one, chamber, levels, shares) for one in gas.samples]
            for name, unit in _PROFILED.items():
                spread = np.std([one[name] for one in samples], axis=0)
                data[f"{prefix}_{name}_spread"] = dims, spread, {"units": unit}
    return data
