"""Read the electro-cyclone's stored gas flows. OpenFOAM is not needed."""

from dataclasses import asdict
from pathlib import Path

import xarray as xr

from swirlbook.electrocyclone.flow_case import FlowCase
from swirlbook.electrocyclone.geometry import GEOMETRIES, LITRE_PER_MINUTE, Geometry
from swirlbook.errors import InputError
from swirlbook.gas import Gas, air
from swirltools.paths import data_path
from swirltools.readers.stored_files import require_match

FORMAT_VERSION = 1


def load_flow_field(
    geometry: Geometry,
    flow_rate: float,
    *,
    gas: Gas | None = None,
    mesh: str = "coarse",
    apex: str = "open",
    folder: Path | None = None,
) -> xr.Dataset:
    """The stored flow for exactly these inputs, on nodes in (z, eta, theta).

    Parameters
    ----------
    flow_rate
        Through the inlet, m³/s.
    gas
        Air at 20 °C and one atmosphere unless given.
    mesh, apex
        As in :class:`~swirlbook.electrocyclone.flow_case.FlowCase`.
    folder
        Where the fields are, if not in ``data/electrocyclone``.

    Returns
    -------
    xarray.Dataset
        The velocities, the pressure and the turbulence, in SI units.

    Raises
    ------
    InputError
        If no stored field has these inputs. The message gives the command that solves it.

    Examples
    --------
    >>> field = load_flow_field(GEOMETRIES["G1"], 40 * LITRE_PER_MINUTE)
    >>> field["u_theta"].dims
    ('z', 'eta', 'theta')
    """
    case = FlowCase(geometry=geometry, flow_rate=flow_rate, gas=gas or air(), mesh=mesh, apex=apex)
    path = field_path(case, folder)
    remedy = f"solve it with: {_solve_command(case)}"
    if not path.exists():
        raise InputError(f"no gas flow is stored for {case.name}; {remedy}")
    try:
        field = xr.load_dataset(path, engine="h5netcdf")
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path} is not a readable netCDF file; {remedy}") from error
    require_match(field, path, FORMAT_VERSION, case.inputs, remedy)
    return field


def field_path(case: FlowCase, folder: Path | None = None) -> Path:
    """Where a case's field is stored."""
    name = f"flow-{case.name}.nc"
    return data_path(f"electrocyclone/{name}") if folder is None else folder / name


def _solve_command(case: FlowCase) -> str:
    design = case.design or "G1"
    words = [
        f"python -m swirltools.studies.electrocyclone --design {design}",
        f"--flow-rate-l-min {case.flow_rate / LITRE_PER_MINUTE:.14g}",
    ]
    standard = asdict(GEOMETRIES[design])
    for name, size in asdict(case.geometry).items():
        if case.inputs[name] != standard[name]:
            words.append(f"--size-mm {name}={1e3 * size:.14g}")
    if case.gas != air():
        words.append(f"--density-kg-m3 {case.gas.density} --viscosity-pa-s {case.gas.viscosity}")
    if case.mesh != "coarse":
        words.append(f"--mesh {case.mesh}")
    if case.apex != "open":
        words.append(f"--apex {case.apex}")
    return " ".join(words)
