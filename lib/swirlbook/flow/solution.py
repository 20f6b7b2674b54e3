"""A solved flow: its fields, what crosses its boundaries, and how it converged."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from swirlbook.flow.mesh import Mesh
from swirlbook.flow.problem import Problem
from swirlbook.validation import require, require_choice

if TYPE_CHECKING:
    import xarray as xr

_UNITS = {
    "axial_velocity": "m/s",
    "radial_velocity": "m/s",
    "swirl_velocity": "m/s",
    "pressure": "Pa",
    "temperature": "K",
    "enthalpy": "J/kg",
    "vapour_fraction": "kg/kg",
    "density": "kg/m3",
    "viscosity": "Pa s",
    "turbulent_energy": "m2/s2",
    "dissipation": "m2/s3",
    "eddy_viscosity": "Pa s",
}
_ODD = ("radial_velocity", "swirl_velocity")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution:
    """The fields of a steady flow, one value per cell, in SI units.

    `pressure` is relative to the outlet and to a still column of inlet fluid, and includes the
    isotropic part of the stresses. `residuals` holds each equation's scaled residual by
    iteration, and `y_plus` the first cell's wall distance on each boundary face.
    """

    problem: Problem
    axial_velocity: np.ndarray
    radial_velocity: np.ndarray
    swirl_velocity: np.ndarray
    pressure: np.ndarray
    temperature: np.ndarray
    enthalpy: np.ndarray
    vapour_fraction: np.ndarray
    density: np.ndarray
    viscosity: np.ndarray
    turbulent_energy: np.ndarray
    dissipation: np.ndarray
    eddy_viscosity: np.ndarray
    y_plus: np.ndarray
    residuals: dict[str, np.ndarray]
    converged: bool
    _flux: np.ndarray = field(repr=False)
    _outflows: dict[str, np.ndarray] = field(repr=False)

    @property
    def mesh(self) -> Mesh:
        """The mesh that the fields lie on."""
        return self.problem.mesh

    @property
    def iterations(self) -> int:
        """How many iterations the solve took."""
        return self.residuals["mass"].size

    def outflow(self, quantity: str, patch: str | None = None) -> float:
        """The net rate at which a quantity leaves through one patch, or through all.

        `quantity` is ``"mass"`` or ``"vapour"`` (kg/s), ``"enthalpy"`` (W) or
        ``"angular_momentum"`` (N m). Convection and diffusion both count.
        """
        require_choice("quantity", quantity, self._outflows)
        if patch is None:
            return float(self._outflows[quantity].sum())
        require_choice("patch", patch, self.mesh.patches)
        return float(self._outflows[quantity][self.mesh.patches[patch]].sum())

    def mixed_temperature(self, patch: str) -> float:
        """The temperature, K, that the stream through a patch would have if it were mixed."""
        mass = self.outflow("mass", patch)
        require(mass != 0, f"nothing flows through the patch {patch!r}")
        enthalpy = self.outflow("enthalpy", patch) / mass
        vapour = np.full(2, self.outflow("vapour", patch) / mass)
        temperature = self.temperature.mean()
        for _ in range(8):
            here, warmer = self.problem.fluid.enthalpy(temperature + np.array([0, 1]), vapour)
            temperature += (enthalpy - here) / (warmer - here)
        return float(temperature)

    def stream_function(self) -> np.ndarray:
        """The mass flow along +z inside each grid node [z_faces, r_faces], kg/s."""
        mesh = self.mesh
        row, column = np.nonzero(mesh.fill)
        through = np.zeros((mesh.z_faces.size, mesh.r_faces.size))
        axial = mesh.faces.direction == 0
        below = mesh.faces.neighbour[axial]
        through[row[below], column[below] + 1] = self._flux[axial]
        ends = np.abs(mesh.boundary.normal[:, 0]) == 1
        cells, sign = mesh.boundary.owner[ends], mesh.boundary.normal[ends, 0]
        through[row[cells] + (sign > 0), column[cells] + 1] = sign * self._outflows["mass"][ends]
        return through.cumsum(axis=1)

    def sample(self, z: ArrayLike, r: ArrayLike) -> dict[str, np.ndarray]:
        """Every field at the points (z, r), m, which broadcast. NaN outside the fluid."""
        inside = self.mesh.locate(z, r) >= 0
        return {
            name: np.where(
                inside, self.mesh.interpolate(getattr(self, name), z, r, odd=name in _ODD), np.nan
            )
            for name in _UNITS
        }

    def to_dataset(self) -> "xr.Dataset":
        """The fields on the (z, r) grid of cell centres, with NaN in solids."""
        import xarray as xr

        mesh = self.mesh
        return xr.Dataset(
            {
                name: (("z", "r"), mesh.to_grid(getattr(self, name)), {"units": units})
                for name, units in _UNITS.items()
            },
            coords={
                "z": ("z", mesh.z_centres, {"units": "m"}),
                "r": ("r", mesh.r_centres, {"units": "m"}),
            },
        )
