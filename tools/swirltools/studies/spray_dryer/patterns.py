"""What the paper says in words about its figures 7 to 9, as numbers that can be tested."""

import numpy as np
import xarray as xr

from swirlbook.dryer.probing import chamber_of

_EVEN_BEYOND = 0.1  # m, the paper's
_BESIDE_THE_RIM = 0.15  # m


def air_patterns(flow: xr.Dataset) -> dict[str, float]:
    """The numbers of ``data/spray_dryer/claims/06_unknowns.toml`` that the mean air gives.

    `flow` is a solved dryer or a stored mean over time. A claim about every level takes the level
    that is worst for it.
    """
    axial, radial, swirl = (
        abs(flow[f"profile_{name}_velocity"]).max("position").values
        for name in ("axial", "radial", "swirl")
    )
    across, fastest = np.maximum(radial, swirl), flow.axial_velocity.max("r").values
    temperature, humidity = flow.profile_temperature, 1e3 * flow.profile_humidity
    spans = np.ptp(temperature.values, axis=1)
    outer = humidity.where(flow.profile_r > _EVEN_BEYOND)

    def margin(profiles: xr.DataArray, zone: xr.DataArray) -> float:
        least = profiles.where(zone).min("position") - profiles.where(~zone).min("position")
        return float(least.max())

    return {
        "reverse": float(flow.profile_axial_velocity[0, 0]),
        "axial": float((axial / across).min()),
        "fading": float((across[1:] / across[:-1]).max()),
        "slowing": float(fastest.min() / min(fastest[0], fastest[-1])),
        "coldest": margin(temperature, flow.position > 0.8),
        "spans": float(spans[0] / spans[1:].max()),
        "mirror": margin(humidity, flow.position < 0.2),
        "even": 100 * float(abs(outer / outer.mean("position") - 1).max()),
    }


def spray_patterns(result: xr.Dataset) -> dict[str, float]:
    """The numbers of the same file that need a solved dryer's parcels."""
    chamber, left = chamber_of(result), result.fate.values == "outlet"
    in_cell = result.evaporation_density * result.cell_volume
    distance = np.hypot(result.z - chamber.wheel_depth, result.r - chamber.wheel_diameter / 2)
    warmth = np.average(result.final_temperature[left], weights=result.mass_share[left])
    return {
        "contact": 100 * float(in_cell.where(distance < _BESIDE_THE_RIM).sum() / in_cell.sum()),
        "cooler": float(result.outlet_temperature - warmth),
    }
