"""Read the electro-cyclone's stored gas flows. OpenFOAM is not needed."""

from bisect import bisect
from dataclasses import asdict
from functools import partial
from pathlib import Path

import xarray as xr

from swirlbook.electrocyclone.flow_case import FlowCase
from swirlbook.electrocyclone.flow_interpolation import interpolate_flow
from swirlbook.electrocyclone.geometry import GEOMETRIES, LITRE_PER_MINUTE, Geometry
from swirlbook.errors import InputError
from swirlbook.gas import Gas, air
from swirltools.paths import ROOT, data_path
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
    geometry
        The cyclone, such as ``GEOMETRIES["G1"]``.
    flow_rate
        Through the inlet, m³/s.
    gas
        Air at 20 °C and one atmosphere unless given.
    mesh
        ``"draft"``, ``"coarse"``, ``"medium"`` or ``"fine"``.
    apex
        ``"open"`` or ``"closed"``.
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


def flow_at(
    geometry: Geometry, flow_rate: float, *, mesh: str = "medium", folder: Path | None = None
) -> xr.Dataset:
    """The flow of room air at any rate within the stored ones, interpolated if it is not stored.

    G1 is stored from 20 to 80 L/min, and the paper's other designs at 40 L/min.

    Parameters
    ----------
    geometry
        The cyclone, such as ``GEOMETRIES["G1"]``.
    flow_rate
        Through the inlet, m³/s.
    mesh
        ``"coarse"`` or ``"medium"``.
    folder
        Where the fields are, if not in ``data/electrocyclone``.

    Examples
    --------
    >>> flow = flow_at(GEOMETRIES["G1"], 50 * LITRE_PER_MINUTE, mesh="coarse")
    >>> [round(rate / LITRE_PER_MINUTE) for rate in flow.interpolated_from]
    [40, 60]
    """
    case = FlowCase(geometry=geometry, flow_rate=flow_rate, mesh=mesh)
    place = folder or ROOT / "data" / "electrocyclone"
    names = [path.name for path in place.glob(f"flow-{case.design}-*lpm-{mesh}.nc")]
    litres = sorted(float(name.split("-")[2].removesuffix("lpm")) for name in names)
    load = partial(load_flow_field, geometry, mesh=mesh, folder=folder)
    if not litres or (place / f"flow-{case.name}.nc").exists():
        return load(flow_rate)
    above = bisect(litres, flow_rate / LITRE_PER_MINUTE)
    if not 0 < above < len(litres):
        raise InputError(
            f"{flow_rate / LITRE_PER_MINUTE:g} L/min lies outside the stored flows of "
            f"{case.design}, which are {', '.join(f'{one:g}' for one in litres)} L/min; "
            f"solve it with: {_solve_command(case)}"
        )
    slower, faster = (load(litres[index] * LITRE_PER_MINUTE) for index in (above - 1, above))
    return interpolate_flow(slower, faster, flow_rate)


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
