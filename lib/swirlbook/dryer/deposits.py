"""The drying of what sticks to the walls.

A deposit stays for good, so it has time to reach equilibrium with the air beside it. What limits
it is the heat that this air brings. A wet wall stands at the air's wet bulb, and evaporates
h A (T − T_wb)/L. Water that a patch of wall cannot evaporate runs down to the next, and what
passes the last one drains from the chamber.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.spatial import KDTree

from swirlbook.dryer import humid_air
from swirlbook.dryer.balances import feed_enthalpy
from swirlbook.dryer.droplet import equilibrium_moisture
from swirlbook.dryer.material import Material
from swirlbook.dryer.parcel_walls import WALLS
from swirlbook.flow.mesh import Mesh
from swirlbook.flow.problem import Fluid, RngKEpsilon
from swirlbook.flow.turbulence import wall_viscosity_ratio

_DOWNHILL = ("housing", "roof", "cylinder", "cone", "pipe")


class Deposits(NamedTuple):
    """Each parcel's water (per kg of feed) and temperature (K) once it has rested on its wall.

    `runoff` is the part of that water which drains from the chamber. `sources` holds what each
    [cell, sector] gains, per kg of feed.
    """

    water: np.ndarray
    temperature: np.ndarray
    runoff: np.ndarray
    sources: dict[str, np.ndarray]


def dry_deposits(
    parcels: xr.Dataset,
    turns: np.ndarray,
    mesh: Mesh,
    fields: Mapping[str, np.ndarray],
    *,
    feed_rate: float,
    solids: float,
    material: Material,
    pressure: float,
) -> Deposits:
    """Dry the parcels that ended on a wall, at `turns` round the axis, in the gas `fields`.

    The parcels carry equal shares of the `feed_rate`, kg/s.
    """
    faces = np.concatenate([mesh.patches[name] for name in _DOWNHILL if name in mesh.patches])
    cells = mesh.boundary.owner[faces]
    hot, vapour, energy = (
        np.reshape(fields[name], (mesh.cell_count, -1))[cells]
        for name in ("temperature", "vapour_fraction", "turbulent_energy")
    )
    sectors, count = hot.shape[1], parcels.sizes["parcel"]
    vapour = np.asarray(humid_air.unsaturated(hot, vapour, pressure))
    wet_bulb = humid_air.wet_bulb_temperature(hot, humid_air.humidity_ratio(vapour), pressure)
    conductance = _film(hot, vapour, energy, mesh.boundary.distance[faces, None], pressure)
    conductance *= mesh.boundary.area[faces, None] / sectors / feed_rate
    cooling = humid_air.heat_capacity(hot, vapour) * (hot - wet_bulb)
    capacity = conductance * cooling / humid_air.latent_heat(wet_bulb)

    stuck = np.isin(parcels.fate.values, WALLS)
    places = np.column_stack([parcels.final_z.values, parcels.final_r.values])[stuck]
    sector = np.minimum((turns[stuck] * sectors).astype(int), sectors - 1)
    at = KDTree(mesh.boundary.centre[faces]).query(places)[1], sector
    water, temperature = parcels.final_water.values.copy(), parcels.final_temperature.values.copy()
    arriving = feed_enthalpy(water[stuck], temperature[stuck], solids, material)
    bound = solids * equilibrium_moisture(hot[at], vapour[at], pressure, material)
    free = np.maximum(water[stuck] - bound, 0.0)
    supply = np.zeros_like(hot)
    np.add.at(supply, at, free / count)
    # The water that runs on past each face: a running sum that cannot fall below zero.
    surplus = np.cumsum(supply - capacity, axis=0)
    running = surplus - np.minimum(np.minimum.accumulate(surplus, axis=0), 0.0)
    evaporated = supply - np.diff(running, axis=0, prepend=0.0)
    wetness = np.clip(evaporated / np.maximum(capacity, 1e-300), 0.0, 1.0)

    runoff = np.zeros(count)
    runoff[stuck] = free * (running[-1] / np.maximum(supply.sum(axis=0), 1e-300))[sector]
    water[stuck] += runoff[stuck] - free
    temperature[stuck] = (hot + wetness * (wet_bulb - hot))[at]
    # The water takes its enthalpy along to where it evaporates.
    liquid = humid_air.liquid_enthalpy(float(np.mean(wet_bulb)))
    released = arriving - feed_enthalpy(water[stuck], temperature[stuck], solids, material)
    enthalpy = evaporated * liquid
    np.add.at(enthalpy, at, (released - (free - runoff[stuck]) * liquid) / count)
    gains = {"mass": evaporated, "enthalpy": enthalpy, "damping": wetness * conductance}
    sources = {name: np.zeros((mesh.cell_count, sectors)) for name in gains}
    for name, gained in gains.items():
        np.add.at(sources[name], cells, gained)
    return Deposits(water, temperature, runoff, sources)


def _film(
    temperature: np.ndarray,
    vapour: np.ndarray,
    energy: np.ndarray,
    distance: np.ndarray,
    pressure: float,
) -> np.ndarray:
    """h/c_p between a wall and its cell, kg/(m² s), by the flow solver's own wall function."""
    model, viscosity = RngKEpsilon(), humid_air.viscosity(temperature, vapour)
    shear_velocity = model.c_mu**0.25 * np.sqrt(energy)
    y_plus = (
        humid_air.density(temperature, vapour, pressure) * shear_velocity * distance / viscosity
    )
    eddy = wall_viscosity_ratio(model, y_plus) - 1
    return viscosity * (1 / Fluid.prandtl + eddy / model.sigma_scalar) / distance
