"""A simulated cyclone's result, and the results that come with the project."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from swirlbook.errors import InputError
from swirlbook.particles.equivalent_diameters import to_diameter_kind
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.vessel.grade import size_at
from swirltools.openfoam.accuracy import interval_factor
from swirltools.readers.stored_files import require_match

FORMAT_VERSION = 1


@dataclass(frozen=True, repr=False)
class Simulation:
    """What :func:`swirltools.openfoam.simulate` found.

    Attributes
    ----------
    data
        The grade curve, the flow averaged round the axis and the convergence record. Its
        attributes hold every input and result in SI units.
    folder
        OpenFOAM's case, with a ``case.foam`` that ParaView opens; None for a stored result.
    """

    data: xr.Dataset
    folder: Path | None = None

    @property
    def d50(self) -> float:
        """The cut size, m."""
        return float(self.data.attrs["d50"])

    @property
    def d50_error(self) -> float:
        """Its standard error from the averaging and the particles' number alone, m."""
        return float(self.data.attrs["d50_error"])

    @property
    def d50_interval(self) -> tuple[float, float]:
        """The 90 % interval of the real cut size, m, from the errors on measured gas cyclones."""
        factor = interval_factor()
        return self.d50 / factor, self.d50 * factor

    @property
    def pressure_drop(self) -> float:
        """The static pressure in the inlet duct over the outlet's, or over the air core's, Pa."""
        return float(self.data.attrs["pressure_drop"])

    @property
    def grade(self) -> pd.Series:
        """The share that is collected, by the particles' diameter in m."""
        # Sampling can leave a little less than the underflow's liquid carries.
        return self.data["efficiency"].to_series().astype(float).clip(0, 1)

    @property
    def air_core_diameter(self) -> float | None:
        """The air core's diameter, m; None without a core."""
        ratio = self.data.attrs.get("air_core_ratio")
        return None if ratio is None else float(ratio * self.data.attrs["body_diameter"])

    @property
    def notes(self) -> list[str]:
        """What was assumed."""
        return str(self.data.attrs["notes"]).splitlines()

    def size_at(self, efficiency: float) -> float:
        """The diameter, m, of which this share is collected; NaN beyond the tracked sizes."""
        return size_at(efficiency, self.grade.index.to_numpy(), self.grade.to_numpy())

    def efficiency(self, feed: SizeDistribution) -> float:
        """The share of a feed's mass that is collected, with the underflow's liquid included."""
        attributes, grade = self.data.attrs, self.grade
        if feed.diameter_kind != "geometric":
            density = attributes["particle_density"]
            feed = to_diameter_kind(feed, "geometric", particle_density=density)
        carried = attributes.get("underflow", 0.0)

        def collected(diameter: np.ndarray) -> np.ndarray:
            return np.interp(np.log(diameter), np.log(grade.index), grade)

        return float(carried + (1 - carried) * feed.to_basis("mass").split(collected).efficiency)

    def __repr__(self) -> str:
        drop = f"{self.pressure_drop:.0f} Pa"
        return f"<Simulation: d50 {1e6 * self.d50:.3g} µm, pressure drop {drop}>"


def load_simulation(path: Path | str) -> Simulation:
    """Open the ``simulation.nc`` that a simulation left in its case's folder."""
    try:
        data = xr.load_dataset(path, engine="h5netcdf")
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path} is missing or is not a readable netCDF file") from error
    if "d50" not in data.attrs:
        raise InputError(f"{path} holds no simulation's result")
    require_match(data, Path(path), FORMAT_VERSION, {}, "simulate it again")
    return Simulation(data)
