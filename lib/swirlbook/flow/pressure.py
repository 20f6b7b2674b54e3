"""The pressure correction that makes the face fluxes conserve mass."""

import numpy as np
from scipy.linalg import lapack

from swirlbook.errors import ConvergenceError
from swirlbook.flow.equation import fit_slope, to_cells
from swirlbook.flow.mesh import Mesh
from swirlbook.flow.operators import operators
from swirlbook.flow.state import State


class Projection:
    """A banded Cholesky factor of the equation for p′, where velocities move by −mobility ∇p′.

    The matrix only steers the iteration, so an old factor still conserves mass exactly.
    """

    def __init__(
        self, mesh: Mesh, outlet: np.ndarray, density: np.ndarray, mobility: np.ndarray
    ) -> None:
        faces, boundary, ease = mesh.faces, mesh.boundary, density * mobility
        self.mesh, self.outlet, self.mobility = mesh, outlet, mobility
        self.conductance = operators(mesh).on_faces @ ease * faces.area / faces.distance
        self.edge_conductance = outlet * ease[boundary.owner] * boundary.area / boundary.distance
        reach = faces.neighbour - faces.owner
        band = np.zeros((reach.max() + 1, mesh.cell_count), order="F")
        band[reach, faces.owner] = -self.conductance
        band[0] = to_cells(mesh, self.edge_conductance)
        for cells in (faces.owner, faces.neighbour):
            band[0] += np.bincount(cells, self.conductance, mesh.cell_count)
        if not outlet.any():
            band[0, 0] *= 2  # a closed vessel's pressure needs a datum
        self.factor, failed = lapack.dpbtrf(band, lower=True, overwrite_ab=True)
        if failed:
            raise ConvergenceError("the flow diverged: its pressure equation became singular")

    def apply(self, state: State, mass_source: np.ndarray) -> tuple[np.ndarray, float]:
        """Correct fluxes and velocities; return p′ and the summed imbalance it removed, kg/s."""
        mesh = self.mesh
        lost = operators(mesh).outflow @ state.flux
        surplus = mass_source - lost - to_cells(mesh, state.edge_flux)
        correction, _ = lapack.dpbtrs(self.factor, surplus, lower=True)
        rise = operators(mesh).rise @ correction
        edge_rise = -correction[mesh.boundary.owner] * self.outlet
        state.flux = state.flux - self.conductance * rise
        state.edge_flux = state.edge_flux - self.edge_conductance * edge_rise
        state.velocity = state.velocity - self.mobility * fit_slope(mesh, rise, edge_rise)
        return correction, float(np.abs(surplus).sum())
