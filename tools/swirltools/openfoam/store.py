"""Store solved fields as small netCDF files."""

from pathlib import Path

import numpy as np
import xarray as xr

from swirltools.files import replacing

# Of float32's 23 bits. Rounding moves a value by 0.05 % at most, far below the mesh's error.
_KEPT_BITS = 10


def store_field(
    field: xr.Dataset, path: Path, *, format_version: int, bits: int = _KEPT_BITS
) -> None:
    """Write a field with its variables rounded to `bits` and compressed; coordinates stay exact.

    Any file already at `path` stays whole until the new one is.
    """
    rounded = field.assign_attrs(format_version=format_version)
    for name, variable in field.data_vars.items():
        rounded[name] = variable.copy(data=_round_bits(variable.to_numpy(), bits))
    packing = {"zlib": True, "complevel": 6, "shuffle": True}
    encoding = {name: {**packing, "chunksizes": v.shape} for name, v in field.data_vars.items()}
    with replacing(path) as draft:
        rounded.to_netcdf(draft, engine="h5netcdf", encoding=encoding)


def _round_bits(values: np.ndarray, bits: int) -> np.ndarray:
    mantissa, exponent = np.frexp(values)
    scale = 2.0 ** (bits + 1)
    return np.ldexp(np.round(mantissa * scale) / scale, exponent).astype(np.float32)
