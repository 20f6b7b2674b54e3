"""One SIMPLEC iteration over momentum, continuity, swirl, enthalpy, vapour and turbulence."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from swirlbook.errors import ConvergenceError
from swirlbook.flow import _kernels, _turbulence
from swirlbook.flow._equation import Edges, Equation, fit_slope, slope_of, to_cells
from swirlbook.flow.problem import Problem, RngKEpsilon

_MOMENTUM_RELAXATION = 0.85
_TURBULENCE_RELAXATION = 0.85
_SCALAR_RELAXATION = 0.99
_SCALAR_SWEEPS = 3
_TINY = 1e-30


@dataclass
class State:
    """The unknowns. `spin` is swirl velocity over radius, and the fluxes are in kg/s."""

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


class Iteration:
    """Advances a `State`, and keeps the `residuals` and boundary `outflows` it met on the way."""

    def __init__(self, problem: Problem, sources: dict[str, np.ndarray], state: State) -> None:
        self.problem, self.mesh, self.edges = problem, problem.mesh, Edges(problem)
        self.sources, self.state = sources, state
        self.anchor = State(**vars(state))
        self.residuals: dict[str, float] = {}
        self.outflows: dict[str, np.ndarray] = {}
        first = [np.argmax(self.edges.inlet)]
        reference = self.edges.temperature[first], self.edges.vapour[first]
        self.reference_density = float(np.mean(problem.fluid.density(*reference)))
        self.update_properties()

    def advance(self, *, refactor: bool) -> None:
        """Do one iteration; `refactor` renews the matrix of the pressure correction."""
        state, edges, mesh = self.state, self.edges, self.mesh
        self.slopes = [
            slope_of(mesh, state.velocity[axis], edges.held_component[axis], edges.velocity[axis])
            for axis in range(2)
        ]
        self.spin_slope = slope_of(mesh, state.spin, edges.held, edges.spin)
        swirl = state.spin * mesh.r
        self.speed = np.sqrt((state.velocity[0] ** 2 + state.velocity[1] ** 2 + swirl**2).max())
        self.throughput = self.friction[edges.wall].sum() - edges.flux.sum() + _TINY
        if self.problem.turbulence:
            self._solve_turbulence(self.problem.turbulence)
        self._solve_scalars()
        self.update_properties()
        self._solve_swirl()
        self._solve_momentum(refactor)

    def update_properties(self) -> None:
        """Recover temperature from enthalpy by a Newton step, then density and viscosities."""
        state, fluid, model = self.state, self.problem.fluid, self.problem.turbulence
        faces, boundary, wall = self.mesh.faces, self.mesh.boundary, self.edges.wall
        known = fluid.enthalpy(state.temperature, state.vapour)
        self.heat_capacity = fluid.enthalpy(state.temperature + 1, state.vapour) - known
        change = (state.enthalpy - known) / self.heat_capacity
        # A far-off iterate must not take the properties below absolute zero.
        state.temperature = np.maximum(state.temperature + change, 0.9 * state.temperature)
        self.density = fluid.density(state.temperature, state.vapour) + np.zeros_like(known)
        self.viscosity = fluid.viscosity(state.temperature, state.vapour) + np.zeros_like(known)
        edge_viscosity = self.viscosity[boundary.owner]
        self.eddy, self.y_plus = np.zeros_like(known), np.zeros_like(edge_viscosity)
        self.edge_eddy = np.zeros_like(edge_viscosity)
        if model:
            self.eddy = model.c_mu * self.density * state.energy**2 / state.dissipation
            self.shear_velocity = model.c_mu**0.25 * np.sqrt(state.energy[boundary.owner])
            inertia = self.density[boundary.owner] * self.shear_velocity * boundary.distance
            self.y_plus = inertia / edge_viscosity
            ratio = _turbulence.wall_viscosity_ratio(model, self.y_plus)
            self.edge_eddy = np.where(wall, edge_viscosity * (ratio - 1), self.eddy[boundary.owner])
        self.edge_viscosity = edge_viscosity
        self.friction = (edge_viscosity + self.edge_eddy) * boundary.area / boundary.distance
        self.face_density = _kernels.on_faces(faces, self.density)
        self.face_viscosity = _kernels.on_faces(faces, self.viscosity)
        self.face_eddy = _kernels.on_faces(faces, self.eddy)

    def _scalar_equation(
        self,
        values: np.ndarray,
        entering: np.ndarray,
        diffusivity: np.ndarray,
        conductance: np.ndarray | float = 0.0,
        drop: np.ndarray | float = 0.0,
    ) -> Equation:
        """A scalar that inlets only convect, and that walls conduct down a `drop`."""
        inlet = self.edges.inlet
        return Equation(
            self.mesh,
            values,
            slope_of(self.mesh, values, inlet, entering),
            flux=self.state.flux,
            diffusivity=diffusivity,
            edge_flux=self.state.edge_flux,
            edge_conductance=conductance,
            given=np.where(inlet, entering, values[self.mesh.boundary.owner] - drop),
        )

    def _solve_scalars(self) -> None:
        state, edges, boundary = self.state, self.edges, self.mesh.boundary
        prandtl, model = self.problem.fluid.prandtl, self.problem.turbulence
        sigma = model.sigma_scalar if model else 1.0
        diffusivity = self.face_viscosity / prandtl + self.face_eddy / sigma
        capacity = self.heat_capacity[boundary.owner]
        film = (self.edge_viscosity / prandtl + self.edge_eddy / sigma) / boundary.distance
        outer = edges.heat_transfer / capacity
        conductance = boundary.area * film * outer / (film + outer)
        drop = edges.wall * capacity * (state.temperature[boundary.owner] - edges.temperature)
        damping = self.sources["damping"]
        # The floors, a kelvin and a milligram per kilogram, let a uniform field converge.
        for name, floor, wall in (
            ("enthalpy", capacity.max(), (conductance, drop)),
            ("vapour", 1e-6, ()),
        ):
            values = getattr(state, name)
            equation = self._scalar_equation(values, getattr(edges, name), diffusivity, *wall)
            equation.right += self.sources[name] + damping * getattr(self.anchor, name)
            equation.diagonal += damping
            self.outflows[name] = equation.outflow
            scale = self.throughput * max(np.ptp(values), floor)
            self.residuals[name] = equation.imbalance().sum() / scale
            if self.residuals[name] > 1e-9:
                inertia = (1 / _SCALAR_RELAXATION - 1) * equation.diagonal
                setattr(state, name, equation.improve(inertia, _SCALAR_SWEEPS))

    def _solve_swirl(self) -> None:
        """Balance angular momentum, r² Ω per unit mass, so that torques add up exactly."""
        state, mesh, edges = self.state, self.mesh, self.edges
        arm, edge_arm = mesh.faces.radius**2, mesh.boundary.centre[:, 1] ** 2
        equation = Equation(
            mesh,
            state.spin,
            self.spin_slope,
            flux=state.flux * arm,
            diffusivity=(self.face_viscosity + self.face_eddy) * arm,
            edge_flux=state.edge_flux * edge_arm,
            edge_conductance=self.friction * edges.wall * edge_arm,
            given=edges.spin,
        )
        drag, torque = self.sources["drag"] * mesh.r**2, self.sources["angular_momentum"]
        equation.right += torque + drag * self.anchor.spin
        equation.diagonal += drag
        self.outflows["angular_momentum"] = equation.outflow
        scale = np.abs(equation.outflow).sum() + np.abs(torque).sum()
        floor = 1e-6 * self.throughput * self.speed * mesh.r_faces[-1] + _TINY
        self.residuals["angular_momentum"] = equation.imbalance().sum() / max(scale, floor)
        state.spin = equation.improve(
            (1 / _SCALAR_RELAXATION - 1) * equation.diagonal, _SCALAR_SWEEPS
        )

    def _solve_turbulence(self, model: RngKEpsilon) -> None:
        state, mesh, edges, boundary = self.state, self.mesh, self.edges, self.mesh.boundary
        energy, mass = state.energy, self.density * mesh.volume
        strain, dilatation = _turbulence.strain_squared(
            self.slopes[0], self.slopes[1], self.spin_slope, state.velocity[1] / mesh.r, mesh.r
        )
        production = self.eddy * strain * mesh.volume
        buoyant = np.zeros_like(energy)
        if model.buoyant_production and self.problem.gravity:
            rise = _kernels.rise_across(mesh.faces, self.density)
            stratification = fit_slope(mesh, rise, np.zeros(boundary.owner.size))[0] / self.density
            buoyant = -self.problem.gravity * stratification * self.eddy * mesh.volume
            buoyant /= model.sigma_scalar

        # Beside a wall the logarithmic law gives production and dissipation.
        owner = boundary.owner
        walls = to_cells(mesh, edges.wall)
        near, share = np.flatnonzero(walls), edges.wall / np.maximum(walls[owner], 1)
        slip_swirl = (state.spin[owner] - edges.spin) * boundary.centre[:, 1]
        slip = np.sqrt((state.velocity[:, owner] ** 2).sum(axis=0) + slip_swirl**2)
        stress = (self.edge_viscosity + self.edge_eddy) * slip / boundary.distance
        shear = share * self.shear_velocity / (model.kappa * boundary.distance)
        production[near] = to_cells(mesh, stress * shear)[near] * mesh.volume[near]
        wall_dissipation = to_cells(mesh, self.shear_velocity**2 * shear)[near]

        rate = state.dissipation / energy
        expansion = -2 / 3 * mass * energy * dilatation
        destruction = _turbulence.destruction_coefficient(model, np.sqrt(strain) / rate)
        diffusivity = self.face_viscosity + self.face_eddy / model.sigma_epsilon
        equation = self._scalar_equation(state.dissipation, edges.dissipation, diffusivity)
        sink = mass * rate * model.c_2
        equation.diagonal += 2 * sink
        equation.add_keeping_positive(
            rate * (model.c_1 * (production + expansion) + model.c_3 * buoyant)
            + mass
            * state.dissipation
            * (model.c_4 * dilatation + (2 * model.c_2 - destruction) * rate)
        )
        equation.links[near] = 0
        equation.right[near] = equation.diagonal[near] * wall_dissipation
        turnover = (mass * rate).sum() + self.throughput
        self.residuals["dissipation"] = (equation.imbalance() / state.dissipation).sum() / turnover
        inertia = (1 / _TURBULENCE_RELAXATION - 1) * equation.diagonal
        inertia[near] = 0
        state.dissipation = np.maximum(equation.improve(inertia, 2), 0.1 * state.dissipation)

        diffusivity = self.face_viscosity + self.face_eddy / model.sigma_k
        equation = self._scalar_equation(energy, edges.energy, diffusivity)
        equation.diagonal += mass * state.dissipation / energy
        equation.add_keeping_positive(production + buoyant + expansion)
        self.residuals["turbulent_energy"] = (equation.imbalance() / energy).sum() / turnover
        inertia = (1 / _TURBULENCE_RELAXATION - 1) * equation.diagonal
        state.energy = np.maximum(equation.improve(inertia, 2), 0.1 * energy)

    def _solve_momentum(self, refactor: bool) -> None:
        state, mesh, edges, boundary = self.state, self.mesh, self.edges, self.mesh.boundary
        faces, owner = mesh.faces, boundary.owner
        # Pressure and body forces meet on the faces, so that a fluid at rest stays at rest.
        body = np.stack(
            [
                (self.density - self.reference_density) * self.problem.gravity,
                self.density * state.spin**2 * mesh.r,
            ]
        )
        excess = _kernels.excess_rise(faces, state.pressure, body)
        edge_body = (body[:, owner] * boundary.normal.T).sum(axis=0) * boundary.distance
        edge_excess = edges.outlet * (-state.pressure[owner] - edge_body)
        resistance = fit_slope(mesh, excess, edge_excess)

        viscosity = self.face_viscosity + self.face_eddy
        relaxed, predicted, total = 1 / _MOMENTUM_RELAXATION - 1, np.empty_like(body), 0.0
        for axis, name in enumerate(("axial_momentum", "radial_momentum")):
            equation = Equation(
                mesh,
                state.velocity[axis],
                self.slopes[axis],
                flux=state.flux,
                diffusivity=viscosity,
                edge_flux=state.edge_flux,
                edge_conductance=self.friction * edges.held_component[axis],
                given=edges.velocity[axis],
            )
            if axis == 0:
                mobility = mesh.volume / equation.diagonal
                diagonal = equation.diagonal + self.sources["drag"]
                inertia, linked = relaxed * equation.diagonal, equation.links @ np.ones(4)
            else:
                equation.diagonal += 2 * (self.viscosity + self.eddy) * mesh.volume / mesh.r**2
            transposed = np.stack([slope[axis] for slope in self.slopes])
            traction = viscosity * faces.area * _kernels.normal_on_faces(faces, transposed)
            edge_traction = (transposed[:, owner] * boundary.normal.T).sum(axis=0) * ~edges.wall
            equation.right += (
                _kernels.net_outflow(faces, traction, mesh.cell_count)
                + to_cells(mesh, edge_traction * self.friction * boundary.distance)
                - resistance[axis] * mesh.volume
                + self.sources[name]
                + self.sources["drag"] * self.anchor.velocity[axis]
            )
            equation.diagonal += self.sources["drag"]
            total += equation.imbalance().sum()
            predicted[axis] = equation.improve(inertia, 2)
        self.residuals["momentum"] = total / (self.throughput * self.speed + _TINY)

        # Rhie and Chow's face flux, in the form whose fixed point is free of the relaxation.
        keep = 1 - _MOMENTUM_RELAXATION
        fresh = predicted - keep * state.velocity
        wiggle = _kernels.excess_rise(faces, state.pressure, body + resistance) / faces.distance
        normal = _kernels.normal_on_faces(faces, fresh)
        normal -= _MOMENTUM_RELAXATION * _kernels.on_faces(faces, mobility) * wiggle
        state.flux = self.face_density * faces.area * normal + keep * state.flux
        edge_wiggle = edge_excess / boundary.distance
        edge_wiggle -= (resistance[:, owner] * boundary.normal.T).sum(axis=0)
        edge_normal = (fresh[:, owner] * boundary.normal.T).sum(axis=0)
        edge_normal -= _MOMENTUM_RELAXATION * mobility[owner] * edge_wiggle
        leaving = self.density[owner] * boundary.area * edge_normal + keep * state.edge_flux
        state.edge_flux = np.where(edges.outlet, leaving, edges.flux)
        state.velocity = predicted
        if refactor:
            self.factorize(mesh.volume / (inertia + np.maximum(diagonal - linked, 0)))
        state.pressure = state.pressure + self.project()

    def factorize(self, mobility: np.ndarray) -> None:
        """Factorize the pressure correction for velocities that change by −mobility ∇p′.

        The matrix only steers the iteration, so an old one still conserves mass exactly.
        """
        mesh, faces, boundary = self.mesh, self.mesh.faces, self.mesh.boundary
        ease = self.density * mobility
        self.mobility = mobility
        self.conductance = _kernels.on_faces(faces, ease) * faces.area / faces.distance
        self.edge_conductance = (
            self.edges.outlet * ease[boundary.owner] * boundary.area / boundary.distance
        )
        reach = faces.neighbour - faces.owner
        band = np.zeros((reach.max() + 1, mesh.cell_count), order="F")
        band[reach, faces.owner] = -self.conductance
        band[0] = to_cells(mesh, self.edge_conductance)
        for cells in (faces.owner, faces.neighbour):
            band[0] += np.bincount(cells, self.conductance, mesh.cell_count)
        if not self.edges.outlet.any():
            band[0, 0] *= 2  # a closed vessel's pressure needs a datum
        self.factor, failed = lapack.dpbtrf(band, lower=True, overwrite_ab=True)
        if failed:
            raise ConvergenceError("the flow diverged: its pressure equation became singular")

    def project(self) -> np.ndarray:
        """Correct fluxes and velocities to conserve mass; return the pressure correction."""
        state, mesh = self.state, self.mesh
        lost = _kernels.net_outflow(mesh.faces, state.flux, mesh.cell_count)
        surplus = self.sources["mass"] - lost - to_cells(mesh, state.edge_flux)
        self.residuals["mass"] = np.abs(surplus).sum() / getattr(self, "throughput", 1.0)
        correction, _ = lapack.dpbtrs(self.factor, surplus, lower=True)
        rise = _kernels.rise_across(mesh.faces, correction)
        edge_rise = -correction[mesh.boundary.owner] * self.edges.outlet
        state.flux = state.flux - self.conductance * rise
        state.edge_flux = state.edge_flux - self.edge_conductance * edge_rise
        state.velocity = state.velocity - self.mobility * fit_slope(mesh, rise, edge_rise)
        self.outflows["mass"] = state.edge_flux
        return correction
