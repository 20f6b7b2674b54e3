"""Pipe flows that test the cyclone's stress model, on its cross-section and with its numerics."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from foamlib import FoamFieldFile

from swirlbook.gas import Gas
from swirlbook.vessel.case import VesselCase
from swirlbook.vessel.mesh import Mesh, midpoints
from swirlbook.vessel.shape import Vessel
from swirltools.openfoam.polymesh import write_polymesh
from swirltools.openfoam.programs import write_dictionary
from swirltools.openfoam.reynolds_stress import wall_conditions, write_fields, write_settings
from swirltools.openfoam.steady import Settling, solve_steady
from swirltools.openfoam.vessel.regrid import VARIABLES, rotate
from swirltools.openfoam.vessel.solve import SETUP_VERSION

_SETTLING = Settling(
    drifts={"U": 1e-3, "R": 0.01},
    residual=np.inf,
    stretch=101,
    samples=1,
    holds=2,
    max_iterations=2500,
)
_CELLS = ("U", "R", "epsilon", "p")
_BEYOND = 3  # diameters of pipe after the measuring station


class Pipe(NamedTuple):
    """A pipe's diameter (m), mean speed (m/s) and fluid."""

    diameter: float
    speed: float
    gas: Gas

    def mesh(self) -> Mesh:
        """The coarse mesh of a Stairmand cyclone as wide and as fast; only its section is used."""
        ratios = (0.5, 0.2, 0.5, 0.54, 1.0, 0.375, 0.5, 1.0, 2.5, 0.0)
        sizes = zip(Vessel.__dataclass_fields__, ratios, strict=True)
        shape = Vessel(**{name: ratio * self.diameter for name, ratio in sizes})
        flow = self.speed * shape.inlet_height * shape.inlet_width
        return VesselCase(geometry=shape, flow_rate=flow, gas=self.gas).build_mesh()


def developed(pipe: Pipe, folder: Path) -> dict[str, np.ndarray]:
    """The cells of one section of the fully developed flow."""
    energy = (0.05 * pipe.speed) ** 2
    start = {
        "U": [0.0, 0.0, pipe.speed],
        "p": 0.0,
        "R": [energy, 0, 0, energy, 0, energy],
        "epsilon": energy**1.5 / (0.2 * pipe.diameter),
        "nut": 0.0,
    }
    ends = {"inlet": "cyclic; neighbourPatch outlet", "outlet": "cyclic; neighbourPatch inlet"}
    periodic = {name: {"type": "cyclic"} for name in start}
    # OpenFOAM cannot extrapolate the pressure without an outlet, and nothing turns here.
    wall = wall_conditions() | {"p": {"type": "zeroGradient"}}

    def write(folder: Path) -> None:
        _write_mesh(folder, pipe, np.array([0, 30 * pipe.diameter]), ends)
        write_fields(folder, start, {**dict.fromkeys(ends, periodic), "wall": wall})
        drive = {"selectionMode": "all", "fields": ["U"], "Ubar": start["U"]}
        options = {"drive": {"type": "meanVelocityForce", **drive}}
        write_dictionary(folder / "constant" / "fvOptions", options)

    return _solve(pipe, folder, write)


def rotating(
    pipe: Pipe, entering: dict[str, np.ndarray], wall_speed: float, diameters: int, folder: Path
) -> dict[str, np.ndarray]:
    """The section `diameters` downstream of where the wall begins to turn."""
    layers = diameters + _BEYOND
    turning = {"origin": [0, 0, 0], "axis": [0, 0, 1], "omega": 2 * wall_speed / pipe.diameter}
    free = {name: {"type": "zeroGradient"} for name in (*_CELLS, "nut")}
    given = {name: {"type": "fixedValue", "value": entering[name]} for name in _CELLS[:3]}
    patches: dict[str, Any] = {
        "inlet": free | given,
        "outlet": free | {"p": {"type": "fixedMean", "meanValue": 0.0, "value": 0.0}},
        "wall": wall_conditions() | {"U": {"type": "rotatingWallVelocity", **turning}},
    }

    def write(folder: Path) -> None:
        ends = dict.fromkeys(("inlet", "outlet"), "patch")
        _write_mesh(folder, pipe, pipe.diameter * np.arange(layers + 1), ends)
        start = {name: np.concatenate([entering[name]] * layers) for name in _CELLS}
        write_fields(folder, {**start, "nut": 0.0}, patches)

    return {
        name: np.mean(np.split(values, layers)[diameters - 1 : diameters + 1], axis=0)
        for name, values in _solve(pipe, folder, write).items()
    }


def profile(pipe: Pipe, cells: dict[str, np.ndarray]) -> xr.Dataset:
    """A section's means round the axis over η, from the axis to the centres of the wall cells."""
    mesh = pipe.mesh()
    centres = mesh.section_centres
    values = np.column_stack([cells[name] for name in _CELLS])
    values = rotate(values, np.angle(centres))
    # The core's cells lie at many radii, so they are gathered into rings as wide as they are.
    edges = np.r_[np.linspace(0, mesh.eta[0], mesh.sectors // 8 + 1), mesh.eta[1:]]
    ring = np.digitize(abs(centres), edges) - 1
    rings = [ring == number for number in range(len(midpoints(edges)))]
    means = np.array([values[members].mean(axis=0) for members in rings])
    return xr.Dataset(
        {name: ("eta", column) for name, column in zip(VARIABLES, means.T, strict=True)},
        coords={"eta": [abs(centres[members]).mean() for members in rings]},
    ).drop_vars("pressure")


def _write_mesh(folder: Path, pipe: Pipe, z: np.ndarray, ends: dict[str, str]) -> None:
    def name_patches(corners: np.ndarray) -> np.ndarray:
        height = corners[..., 2].mean(axis=1)
        return np.select([height == 0, np.isclose(height, z[-1])], list(ends), "wall")

    section, cells = pipe.mesh().section
    plane = np.outer(np.full(len(z), pipe.diameter / 2), section)
    points = np.stack(np.broadcast_arrays(plane.real, plane.imag, z[:, None]), -1).reshape(-1, 3)
    below = cells + len(section) * np.arange(len(z) - 1)[:, None, None]
    corners = np.concatenate([below, below + len(section)], axis=-1).reshape(-1, 8)
    write_polymesh(folder, points, corners, {**ends, "wall": "wall"}, name_patches)
    write_settings(folder, float(pipe.gas.kinematic_viscosity), pace=0.5)


def _solve(pipe: Pipe, folder: Path, write: Any) -> dict[str, np.ndarray]:
    def read(time: Path) -> dict[str, np.ndarray]:
        return {name: np.asarray(FoamFieldFile(time / name).internal_field) for name in _CELLS}

    inputs = {"pipe": [*pipe[:2], float(pipe.gas.kinematic_viscosity)], "setup": SETUP_VERSION}
    record = solve_steady(folder, inputs=inputs, write_case=write, monitor=read, settling=_SETTLING)
    return read(folder / str(record.iteration))
