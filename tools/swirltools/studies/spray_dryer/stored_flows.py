"""Read OpenFOAM's stored solutions of the spray dryer's gas flow. OpenFOAM is not needed."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

import xarray as xr

from swirlbook.dryer.chamber import Chamber
from swirlbook.dryer.probing import chamber_of
from swirlbook.errors import InputError
from swirlbook.validation import require_choice
from swirltools.paths import data_path
from swirltools.readers.stored_files import require_match
from swirltools.studies.spray_dryer.gas_case import COOLED, GasCase

FORMAT_VERSION = 1
KINDS = ("axisymmetric", "3d")
#: The paper's spray, and the duty on which what is fitted to the paper's dryer is tested.
SPRAY = {"median_diameter": 50e-6, "log_spread": 0.6}
SECOND_DUTY = {"air_flow": 100 / 3600, "feed_rate": 4.5 / 3600, **asdict(Chamber())}
#: The attributes of a solved dryer that a stored run with the spray must share.
DRYER_INPUTS = (
    *("air_flow", "air_temperature", "humidity", "swirl_angle", "pressure", "feed_rate"),
    *("feed_temperature", "solids", "release_speed_ratio", "sticky_moisture", "diameter"),
    *("cylinder_height", "cone_angle", "outlet_diameter", "outlet_length", "slot_inner_diameter"),
    *("slot_outer_diameter", "wheel_diameter", "wheel_thickness", "wheel_depth", "wheel_speed"),
    *("wall_heat_transfer", "ambient_temperature"),
)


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
    return _load(path, {name: result.attrs[name] for name in DRYER_INPUTS}, remedy)


def load_time_means(
    result: xr.Dataset, *, second: bool = False, folder: Path | None = None
) -> dict[str, xr.Dataset]:
    """The stored means over time in 3-D of the dryer that `result` solved, coarsest mesh first.

    They are for the paper's duty, or for the `second`.
    """
    inputs, means = {name: result.attrs[name] for name in DRYER_INPUTS}, {}
    remedy = "solve it with: python -m swirltools.studies.spray_dryer --spray"
    remedy += f" --output {folder}" if folder else ""
    for mesh in ("coarse", "medium", "fine"):
        mean = _load(in_time_path(f"second-{mesh}" if second else mesh, folder), inputs, remedy)
        radius = xr.DataArray(chamber_of(result).wall_radius(mean.level), dims="level")
        means[mesh] = mean.assign(profile_r=radius * mean.position)
    return means


def in_time_path(name: str, folder: Path | None = None) -> Path:
    """Where the mean of one of the study's runs in time is stored."""
    return _stored(f"in-time-{name}.nc", folder)


def coupled_path(kind: str, folder: Path | None = None) -> Path:
    require_choice("kind", kind, KINDS)
    return _stored(f"coupled-{kind}.nc", folder)


def flow_path(kind: str, case: GasCase, folder: Path | None = None) -> Path:
    """Where a run's profiles are stored: in `folder`, or else in ``data/spray_dryer``."""
    require_choice("kind", kind, KINDS)
    walls = "cooled" if case.chamber.wall_heat_transfer else "adiabatic"
    return _stored(f"flow-{kind}-{walls}.nc", folder)


def _stored(name: str, folder: Path | None) -> Path:
    return data_path(f"spray_dryer/{name}") if folder is None else folder / name
