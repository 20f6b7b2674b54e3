"""Read OpenFOAM's stored solutions of the spray dryer's gas flow. OpenFOAM is not needed."""

from collections.abc import Mapping
from pathlib import Path

import xarray as xr

from swirlbook.errors import InputError
from swirlbook.validation import require_choice
from swirltools.paths import data_path
from swirltools.readers.stored_files import require_match
from swirltools.studies.spray_dryer.gas_case import COOLED, GasCase

FORMAT_VERSION = 1
KINDS = ("axisymmetric", "3d")
_NUMERICS = ("format_version", "cells", "steady", "refinement", "wall_cell", "seed")


def load_dryer_flow(
    kind: str, case: GasCase | None = None, *, folder: Path | None = None
) -> xr.Dataset:
    """The stored profiles of an ``"axisymmetric"`` or ``"3d"`` run, on (level, r, theta).

    Raises
    ------
    InputError
        If none is stored for exactly this case. The message gives the command that solves it.

    Examples
    --------
    >>> load_dryer_flow("axisymmetric")["axial_velocity"].dims
    ('level', 'r', 'theta')
    """
    case = case or GasCase()
    path, inputs, standard = flow_path(kind, case, folder), case.inputs, GasCase().inputs
    words = [f"solve it with: python -m swirltools.studies.spray_dryer --case {kind}"]
    words += [f"--set {name}={value}" for name, value in inputs.items() if value != standard[name]]
    if folder or case not in (GasCase(), COOLED):
        words.append(f"--output {folder or 'FOLDER'}")
    return _load(path, inputs, " ".join(words))


def _load(path: Path, inputs: Mapping[str, object], remedy: str) -> xr.Dataset:
    try:
        flow = xr.load_dataset(path, engine="h5netcdf")
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path} is missing or is not a netCDF file; {remedy}") from error
    require_match(flow, path, FORMAT_VERSION, inputs, remedy)
    return flow


def load_coupled(kind: str, result: xr.Dataset, *, folder: Path | None = None) -> xr.Dataset:
    """OpenFOAM's stored profiles with the spray, for the dryer that `result` solved."""
    path = coupled_path(kind, folder)
    remedy = f"solve it with: python -m swirltools.studies.spray_dryer --spray --case {kind}"
    inputs = {name: value for name, value in result.attrs.items() if name not in _NUMERICS}
    return _load(path, inputs, remedy)


def coupled_path(kind: str, folder: Path | None = None) -> Path:
    require_choice("kind", kind, KINDS)
    name = f"coupled-{kind}.nc"
    return data_path(f"spray_dryer/{name}") if folder is None else folder / name


def flow_path(kind: str, case: GasCase, folder: Path | None = None) -> Path:
    """Where a run's profiles are stored: in `folder`, or else in ``data/spray_dryer``."""
    require_choice("kind", kind, KINDS)
    name = f"flow-{kind}-{'cooled' if case.chamber.wall_heat_transfer else 'adiabatic'}.nc"
    return data_path(f"spray_dryer/{name}") if folder is None else folder / name
