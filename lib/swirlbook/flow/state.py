"""The solver's unknowns, and the properties that follow from them."""

from dataclasses import dataclass

import numpy as np

from swirlbook.flow.equation import Edges
from swirlbook.flow.operators import operators
from swirlbook.flow.problem import Problem
from swirlbook.flow.turbulence import wall_viscosity_ratio


@dataclass
class State:
    """The unknowns. `spin` is swirl velocity over radius, and the fluxes are in kg/s.

    Arrays are replaced, never changed in place, so a shallow copy is a snapshot.
    """

    velocity: np.ndarray
    spin: np.ndarray
    pressure: np.ndarray
    enthalpy: np.ndarray
    vapour: np.ndarray
    energy: np.ndarray
    dissipation: np.ndarray
    flux: np.ndarray
    edge_flux: np.ndarray
    temperature: np.ndarray


class Properties:
    """Density and viscosities in cells, on inner faces and on boundary faces (edges).

    Making them also moves the state's temperature by one Newton step towards its enthalpy.
    """

    def __init__(self, problem: Problem, edges: Edges, state: State) -> None:
        fluid, model = problem.fluid, problem.turbulence
        on_faces, boundary = operators(problem.mesh).on_faces, problem.mesh.boundary
        known = fluid.enthalpy(state.temperature, state.vapour)
        self.heat_capacity = fluid.enthalpy(state.temperature + 1, state.vapour) - known
        change = (state.enthalpy - known) / self.heat_capacity
        # A far-off iterate must not take the properties below absolute zero.
        state.temperature = np.maximum(state.temperature + change, 0.9 * state.temperature)
        self.eddy = np.zeros_like(known)
        self.density = fluid.density(state.temperature, state.vapour) + self.eddy
        self.viscosity = fluid.viscosity(state.temperature, state.vapour) + self.eddy
        self.edge_viscosity = self.viscosity[boundary.owner]
        self.edge_eddy, self.y_plus = np.zeros((2, boundary.owner.size))
        if model:
            self.eddy = model.c_mu * self.density * state.energy**2 / state.dissipation
            self.shear_velocity = model.c_mu**0.25 * np.sqrt(state.energy[boundary.owner])
            inertia = self.density[boundary.owner] * self.shear_velocity * boundary.distance
            self.y_plus = inertia / self.edge_viscosity
            at_wall = self.edge_viscosity * (wall_viscosity_ratio(model, self.y_plus) - 1)
            self.edge_eddy = np.where(edges.wall, at_wall, self.eddy[boundary.owner])
        #: Force on a boundary face per unit of slip, kg/s.
        self.friction = (self.edge_viscosity + self.edge_eddy) * boundary.area / boundary.distance
        self.face_density = on_faces @ self.density
        self.face_viscosity = on_faces @ self.viscosity
        self.face_eddy = on_faces @ self.eddy
