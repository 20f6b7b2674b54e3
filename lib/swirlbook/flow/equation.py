"""One transport equation on a mesh, and the boundary conditions as arrays over its faces."""

import numpy as np

from swirlbook.flow import kernels
from swirlbook.flow.mesh import Mesh
from swirlbook.flow.operators import operators
from swirlbook.flow.problem import Inlet, Outlet, Problem, Profile, ProfiledInlet, Wall
from swirlbook.gas import ROOM_TEMPERATURE
from swirlbook.validation import require, require_finite, require_positive


class Edges:
    """The boundary conditions, face by face. Values that a face does not fix are zero."""

    def __init__(self, problem: Problem) -> None:
        boundary = problem.mesh.boundary
        count = boundary.owner.size
        self.inlet, self.outlet, self.wall = np.zeros((3, count), bool)
        self.flux, self.spin, self.enthalpy, self.vapour = np.zeros((4, count))
        self.energy, self.dissipation, self.heat_transfer = np.zeros((3, count))
        self.temperature = np.full(count, ROOM_TEMPERATURE)
        self.velocity = np.zeros((2, count))
        for name, condition in problem.conditions.items():
            at = problem.mesh.patches[name]
            if isinstance(condition, Outlet):
                self.outlet[at] = True
            elif isinstance(condition, Wall):
                self.wall[at] = True
                self.spin[at] = condition.angular_speed
                self.heat_transfer[at] = condition.heat_transfer
                self.temperature[at] = condition.ambient_temperature
            elif isinstance(condition, Inlet):
                self._admit(problem, condition, at)
        #: Where the whole velocity is given.
        self.held = self.inlet | self.wall
        #: Where each of the axial and radial velocities is given: also normal to a symmetry.
        self.held_component = self.held | (~self.outlet & (np.abs(boundary.normal.T) > 0.999))

    def _admit(self, problem: Problem, inlet: Inlet, at: np.ndarray) -> None:
        boundary, fluid = problem.mesh.boundary, problem.fluid
        area, radius = boundary.area[at], boundary.centre[at, 1]
        self.inlet[at] = True
        self.temperature[at], self.vapour[at] = inlet.temperature, inlet.vapour_fraction
        state = self.temperature[at], self.vapour[at]
        self.enthalpy[at], density = fluid.enthalpy(*state), fluid.density(*state)
        speed = mean_speed = inlet.mass_flow / area.sum() / density
        energy = 1.5 * (inlet.turbulence_intensity * mean_speed / np.cos(inlet.swirl_angle)) ** 2
        swirl = None
        if isinstance(inlet, ProfiledInlet):
            require(boundary.normal[at, 1] == 0, "a profiled inlet must face along the axis")
            shape = _ring_means(inlet.shape, radius, area)
            require_positive(**{"the inlet's shape": shape})
            speed = mean_speed * shape / np.average(shape, weights=area)
            if inlet.swirl:
                swirl = inlet.swirl(radius)
                require_finite(**{"the inlet's swirl": swirl})
            if inlet.turbulent_energy:
                energy = _ring_means(inlet.turbulent_energy, radius, area)
                require_positive(**{"the inlet's turbulent energy": energy})
        self.flux[at] = -density * speed * area
        self.velocity[:, at] = -speed * boundary.normal[at].T
        self.spin[at] = (speed * np.tan(inlet.swirl_angle) if swirl is None else swirl) / radius
        if problem.turbulence:
            self.energy[at] = energy
            self.dissipation[at] = problem.turbulence.c_mu**0.75 * energy**1.5 / inlet.mixing_length


def _ring_means(profile: Profile, radius: np.ndarray, area: np.ndarray) -> np.ndarray:
    """A profile's mean over each flat ring, by Gauss's rule."""
    nodes, weights = np.polynomial.legendre.leggauss(4)
    radii = radius[:, None] + nodes * (area / (4 * np.pi * radius))[:, None]
    return (profile(radii) * radii) @ weights / (2 * radius)


def slope_of(mesh: Mesh, values: np.ndarray, fixed: np.ndarray, given: np.ndarray) -> np.ndarray:
    """The gradient of a field that takes the `given` values on the `fixed` boundary faces."""
    edge_rise = np.where(fixed, given - values[mesh.boundary.owner], 0.0)
    return (operators(mesh).gradient @ np.concatenate([values, edge_rise])).reshape(2, -1)


def fit_slope(mesh: Mesh, rise: np.ndarray, edge_rise: np.ndarray) -> np.ndarray:
    """The gradient [component, cell] from the rises across inner and boundary faces."""
    return (operators(mesh).fit @ np.concatenate([rise, edge_rise])).reshape(2, -1)


def to_cells(mesh: Mesh, edge_values: np.ndarray) -> np.ndarray:
    """Sum values on boundary faces into their cells."""
    return np.bincount(mesh.boundary.owner, edge_values, mesh.cell_count)


class Equation:
    """The balance ∇·(F φ) − ∇·(Γ ∇φ) = sources, linearized about the current `values`.

    Boundary faces carry out `edge_flux` and conduct through `edge_conductance` (both kg/s)
    to the `given` values. Add sources to `right`, and sinks proportional to φ to `diagonal`.
    """

    def __init__(
        self,
        mesh: Mesh,
        values: np.ndarray,
        slope: np.ndarray,
        *,
        flux: np.ndarray,
        diffusivity: np.ndarray,
        edge_flux: np.ndarray,
        edge_conductance: np.ndarray | float,
        given: np.ndarray,
        positive: bool = False,
    ) -> None:
        self.stencil, self.values = mesh.stencil, values
        leaving = np.maximum(edge_flux, 0) + edge_conductance
        entering = (np.maximum(-edge_flux, 0) + edge_conductance) * given
        matrix = to_cells(mesh, leaving), np.zeros((values.size, 4)), to_cells(mesh, entering)
        kernels.add_transport(mesh.faces, flux, diffusivity, values, slope, positive, matrix)
        self.diagonal, self.links, self.right = matrix
        #: The rate at which the quantity leaves through each boundary face.
        self.outflow = leaving * values[mesh.boundary.owner] - entering

    def add_keeping_positive(self, source: np.ndarray) -> None:
        """Add a source, and move any net loss to the diagonal, where it cannot pass zero."""
        total = self.right + source
        self.right = np.maximum(total, 0)
        self.diagonal += (self.right - total) / self.values

    def improve(self, inertia: np.ndarray, sweeps: int) -> tuple[np.ndarray, np.ndarray]:
        """The values after one implicit step in pseudo-time, and each residual's size before it.

        `inertia` is a cell's mass over that step.
        """
        values, work = self.values.copy(), np.zeros((3, self.values.size))
        right = self.right + inertia * values
        kernels.smooth(
            self.stencil, self.diagonal + inertia, self.links, right, values, sweeps, work
        )
        return values, np.abs(work[2])
