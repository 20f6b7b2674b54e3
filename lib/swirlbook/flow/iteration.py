"""One SIMPLEC iteration over momentum, continuity, swirl, enthalpy, vapour and turbulence."""

import numpy as np

from swirlbook.flow import turbulence
from swirlbook.flow.equation import Edges, Equation, fit_slope, slope_of, to_cells
from swirlbook.flow.mesh import HALF
from swirlbook.flow.operators import operators
from swirlbook.flow.pressure import Projection
from swirlbook.flow.problem import Problem, RngKEpsilon
from swirlbook.flow.state import Properties, State

# These steer the iteration; none of them changes the solution that it converges to.
_BOLD, _CAUTIOUS = (0.87, 0.9), (0.7, 0.7)  # relaxation of momentum and of turbulence
_FAR = 1.5  # the momentum residual above which the cautious pair is used
_HALF_CELL_INERTIA = 0.3
_SCALAR_RELAXATION, _SCALAR_SWEEPS = 0.997, 3
_STIRRED_RELAXATION = 0.999  # stirring swells the diagonal, and the inertia with it
_SCALAR_STEP = 0.7  # a full step lets the limiter flip between two states
_TINY = 1e-30


def _length(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt(vectors[0] ** 2 + vectors[1] ** 2)  # several times as fast as np.hypot


class Iteration:
    """Advances a `State`, and keeps the `residuals` and boundary `outflows` it met on the way."""

    def __init__(
        self, problem: Problem, edges: Edges, sources: dict[str, np.ndarray], state: State
    ) -> None:
        self.problem, self.mesh, self.edges = problem, problem.mesh, edges
        self.sources, self.state = sources, state
        self.halved = self.mesh.fill[self.mesh.index >= 0] == HALF
        self.maps = operators(self.mesh)
        relaxation = _STIRRED_RELAXATION if np.any(problem.stirring) else _SCALAR_RELAXATION
        self.scalar_inertia = 1 / relaxation - 1
        self.anchor = State(**vars(state))
        self.residuals: dict[str, float] = {}
        self.outflows: dict[str, np.ndarray] = {}
        first = [np.argmax(self.edges.inlet)]
        reference = self.edges.temperature[first], self.edges.vapour[first]
        self.reference_density = float(np.mean(problem.fluid.density(*reference)))
        self.update_properties()
        mobility = np.full(self.mesh.cell_count, 1e-3)
        self.projection = Projection(self.mesh, edges.outlet, self.properties.density, mobility)
        self.projection.apply(state, sources["mass"])

    def advance(self, *, refactor: bool) -> None:
        """Do one iteration; `refactor` renews the matrix of the pressure correction."""
        state, edges, mesh, fluid = self.state, self.edges, self.mesh, self.properties
        if refactor:
            far = self.residuals.get("momentum", _FAR) >= _FAR
            self.momentum_relaxation, self.turbulence_relaxation = _CAUTIOUS if far else _BOLD
        self.slopes = [
            slope_of(mesh, state.velocity[axis], edges.held_component[axis], edges.velocity[axis])
            for axis in range(2)
        ]
        self.spin_slope = slope_of(mesh, state.spin, edges.held, edges.spin)
        rise = self.maps.rise @ fluid.density
        self.density_slope = fit_slope(mesh, rise, np.zeros(edges.wall.size)) / fluid.density
        swirl = state.spin * mesh.r
        self.speed = np.sqrt((state.velocity[0] ** 2 + state.velocity[1] ** 2 + swirl**2).max())
        self.throughput = fluid.friction[edges.wall].sum() - edges.flux.sum() + _TINY
        if self.problem.turbulence:
            self._solve_turbulence(self.problem.turbulence)
        self._solve_scalars()
        self.update_properties()
        self._solve_swirl()
        self._solve_momentum(refactor)

    def update_properties(self) -> None:
        """Bring temperature and `properties` into line with the state."""
        self.properties = Properties(self.problem, self.edges, self.state)

    def _scalar_equation(
        self,
        values: np.ndarray,
        entering: np.ndarray,
        diffusivity: np.ndarray,
        conductance: np.ndarray | float = 0.0,
        drop: np.ndarray | float = 0.0,
        *,
        positive: bool = False,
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
            positive=positive,
        )

    def _solve_scalars(self) -> None:
        state, edges, boundary, fluid = self.state, self.edges, self.mesh.boundary, self.properties
        prandtl, model = self.problem.fluid.prandtl, self.problem.turbulence
        sigma = model.sigma_scalar if model else 1.0
        diffusivity = fluid.face_viscosity / prandtl + fluid.face_eddy / sigma
        diffusivity += self.problem.stirring
        capacity = fluid.heat_capacity[boundary.owner]
        film = (fluid.edge_viscosity / prandtl + fluid.edge_eddy / sigma) / boundary.distance
        outer = edges.heat_transfer / capacity
        conductance = boundary.area * film * outer / (film + outer)
        drop = edges.wall * capacity * (state.temperature[boundary.owner] - edges.temperature)
        damping = self.sources["damping"]
        wave = self._wave_inertia(self.problem.gravity * _length(self.density_slope))
        # The floors, a kelvin and a milligram per kilogram, let a uniform field converge.
        for name, floor, wall in (
            ("enthalpy", capacity.max(), (conductance, drop)),
            ("vapour", 1e-6, ()),
        ):
            values, entering = getattr(state, name), getattr(edges, name)
            if not (values.any() or entering.any() or self.sources[name].any()):  # dry gas
                self.outflows[name], self.residuals[name] = 0 * entering, 0.0
                continue
            equation = self._scalar_equation(values, entering, diffusivity, *wall)
            equation.right += self.sources[name] + damping * getattr(self.anchor, name)
            equation.diagonal += damping
            self.outflows[name] = equation.outflow
            scale = self.throughput * max(np.ptp(values), floor)
            inertia = self.scalar_inertia * equation.diagonal
            better, imbalance = equation.improve(inertia + wave, _SCALAR_SWEEPS)
            self.residuals[name] = imbalance.sum() / scale
            if self.residuals[name] > 0:
                setattr(state, name, values + _SCALAR_STEP * (better - values))

    def _solve_swirl(self) -> None:
        """Balance angular momentum, r² Ω per unit mass, so that torques add up exactly."""
        state, mesh, edges, fluid = self.state, self.mesh, self.edges, self.properties
        arm, edge_arm = mesh.faces.radius**2, mesh.boundary.centre[:, 1] ** 2
        equation = Equation(
            mesh,
            state.spin,
            self.spin_slope,
            flux=state.flux * arm,
            diffusivity=(fluid.face_viscosity + fluid.face_eddy) * arm,
            edge_flux=state.edge_flux * edge_arm,
            edge_conductance=fluid.friction * edges.wall * edge_arm,
            given=edges.spin,
        )
        drag, torque = self.sources["drag"] * mesh.r**2, self.sources["angular_momentum"]
        equation.right += torque + drag * self.anchor.spin
        equation.diagonal += drag
        self.outflows["angular_momentum"] = equation.outflow
        scale = np.abs(equation.outflow).sum() + np.abs(torque).sum()
        floor = 1e-3 * self.throughput * self.speed * mesh.r_faces[-1] + _TINY
        rate = np.abs(state.spin)
        wave = self._wave_inertia(2 * rate * (2 * rate + mesh.r * _length(self.spin_slope)))
        inertia = self.scalar_inertia * equation.diagonal + wave * mesh.r**2
        better, imbalance = equation.improve(inertia, _SCALAR_SWEEPS)
        self.residuals["angular_momentum"] = imbalance.sum() / max(scale, floor)
        state.spin = state.spin + _SCALAR_STEP * (better - state.spin)

    def _wave_inertia(self, frequency_squared: np.ndarray) -> np.ndarray:
        """The inertia, kg/s, that keeps a field from overshooting in a wave that it drives.

        Density and swirl push the flow that carries them. Solved in turn with momentum, they
        ring unless the product of the two pseudo-time steps is below 1 / frequency².
        """
        fluid = self.properties
        momentum_step = fluid.density * self.projection.mobility
        return 0.5 * fluid.density * self.mesh.volume * np.abs(frequency_squared) * momentum_step

    def _solve_turbulence(self, model: RngKEpsilon) -> None:
        state, mesh, edges, fluid = self.state, self.mesh, self.edges, self.properties
        boundary = mesh.boundary
        energy, mass = state.energy, fluid.density * mesh.volume
        strain, dilatation = turbulence.strain_squared(
            self.slopes[0], self.slopes[1], self.spin_slope, state.velocity[1] / mesh.r, mesh.r
        )
        production = fluid.eddy * strain * mesh.volume
        buoyant = np.zeros_like(energy)
        if model.buoyant_production and self.problem.gravity:
            buoyant = -self.problem.gravity * self.density_slope[0] * fluid.eddy * mesh.volume
            buoyant /= model.sigma_scalar

        # Beside a wall the logarithmic law gives production and dissipation.
        owner = boundary.owner
        walls = to_cells(mesh, edges.wall)
        near, share = np.flatnonzero(walls), edges.wall / np.maximum(walls[owner], 1)
        slip_swirl = (state.spin[owner] - edges.spin) * boundary.centre[:, 1]
        slip = np.sqrt((state.velocity[:, owner] ** 2).sum(axis=0) + slip_swirl**2)
        stress = (fluid.edge_viscosity + fluid.edge_eddy) * slip / boundary.distance
        shear = share * fluid.shear_velocity / (model.kappa * boundary.distance)
        production[near] = to_cells(mesh, stress * shear)[near] * mesh.volume[near]
        wall_dissipation = to_cells(mesh, fluid.shear_velocity**2 * shear)[near]

        rate = state.dissipation / energy
        expansion = -2 / 3 * mass * energy * dilatation
        destruction = turbulence.destruction_coefficient(model, np.sqrt(strain) / rate)
        diffusivity = fluid.face_viscosity + fluid.face_eddy / model.sigma_epsilon
        equation = self._scalar_equation(
            state.dissipation, edges.dissipation, diffusivity, positive=True
        )
        sink = mass * rate * model.c_2
        equation.diagonal += 2 * sink  # Newton's linearization of C₂ ρ ε²/k
        equation.add_keeping_positive(
            rate * (model.c_1 * (production + expansion) + model.c_3 * buoyant)
            + mass
            * state.dissipation
            * (model.c_4 * dilatation + (2 * model.c_2 - destruction) * rate)
        )
        equation.links[near] = 0
        equation.right[near] = equation.diagonal[near] * wall_dissipation
        turnover = (mass * rate).sum() + self.throughput
        inertia = (1 / self.turbulence_relaxation - 1) * equation.diagonal
        inertia[near] = 0
        better, imbalance = equation.improve(inertia, 2)
        self.residuals["dissipation"] = (imbalance / state.dissipation).sum() / turnover
        state.dissipation = np.maximum(better, 0.1 * state.dissipation)

        diffusivity = fluid.face_viscosity + fluid.face_eddy / model.sigma_k
        equation = self._scalar_equation(energy, edges.energy, diffusivity, positive=True)
        equation.diagonal += mass * state.dissipation / energy
        equation.add_keeping_positive(production + buoyant + expansion)
        inertia = (1 / self.turbulence_relaxation - 1) * equation.diagonal
        better, imbalance = equation.improve(inertia, 2)
        self.residuals["turbulent_energy"] = (imbalance / energy).sum() / turnover
        state.energy = np.maximum(better, 0.1 * energy)
        # Where turbulence has died, k can return before ε does. Eddies larger than the vessel
        # would then give a viscosity that blows the flow up.
        inlet = edges.inlet
        entering = (edges.energy[inlet] ** 1.5 / edges.dissipation[inlet]).max()
        largest = max(mesh.r_faces[-1] / model.c_mu**0.75, 20 * entering)
        state.dissipation = np.maximum(
            state.dissipation, state.energy * np.sqrt(state.energy) / largest
        )

    def _solve_momentum(self, refactor: bool) -> None:
        state, mesh, edges, fluid = self.state, self.mesh, self.edges, self.properties
        boundary, maps = mesh.boundary, self.maps
        faces, owner = mesh.faces, boundary.owner
        # Pressure and body forces meet on the faces, so that a fluid at rest stays at rest.
        body = np.array(
            [
                (fluid.density - self.reference_density) * self.problem.gravity,
                fluid.density * state.spin**2 * mesh.r,
            ]
        )
        excess = maps.rise @ state.pressure - maps.along @ body.ravel()
        edge_body = (body[:, owner] * boundary.normal.T).sum(axis=0) * boundary.distance
        edge_excess = edges.outlet * (-state.pressure[owner] - edge_body)
        resistance = fit_slope(mesh, excess, edge_excess)
        predicted, mobility, response = self._predict_velocity(resistance)

        # Rhie and Chow's face flux, in the form whose fixed point is free of the relaxation.
        keep = 1 - self.momentum_relaxation
        fresh = predicted - keep * state.velocity
        wiggle = (excess - maps.along @ resistance.ravel()) / faces.distance
        normal = maps.normal @ fresh.ravel()
        normal -= self.momentum_relaxation * (maps.on_faces @ mobility) * wiggle
        state.flux = fluid.face_density * faces.area * normal + keep * state.flux
        edge_wiggle = edge_excess / boundary.distance
        edge_wiggle -= (resistance[:, owner] * boundary.normal.T).sum(axis=0)
        edge_normal = (fresh[:, owner] * boundary.normal.T).sum(axis=0)
        edge_normal -= self.momentum_relaxation * mobility[owner] * edge_wiggle
        leaving = fluid.density[owner] * boundary.area * edge_normal + keep * state.edge_flux
        state.edge_flux = np.where(edges.outlet, leaving, edges.flux)
        state.velocity = predicted
        if refactor:
            self.projection = Projection(mesh, edges.outlet, fluid.density, response)
        correction, surplus = self.projection.apply(state, self.sources["mass"])
        state.pressure = state.pressure + correction
        self.residuals["mass"], self.outflows["mass"] = surplus / self.throughput, state.edge_flux

    def _predict_velocity(self, resistance: np.ndarray) -> tuple[np.ndarray, ...]:
        """The velocity at the old pressure, and its mobilities by SIMPLE and by SIMPLEC."""
        state, mesh, edges, fluid = self.state, self.mesh, self.edges, self.properties
        faces, boundary, owner = mesh.faces, mesh.boundary, mesh.boundary.owner
        viscosity = fluid.face_viscosity + fluid.face_eddy
        predicted, total = np.empty_like(resistance), 0.0
        # A halved cell's explicit corrections are stronger, so it takes shorter steps.
        relaxed = 1 / self.momentum_relaxation - 1 + _HALF_CELL_INERTIA * self.halved
        for axis, name in enumerate(("axial_momentum", "radial_momentum")):
            equation = Equation(
                mesh,
                state.velocity[axis],
                self.slopes[axis],
                flux=state.flux,
                diffusivity=viscosity,
                edge_flux=state.edge_flux,
                edge_conductance=fluid.friction * edges.held_component[axis],
                given=edges.velocity[axis],
            )
            if axis == 0:
                mobility = mesh.volume / equation.diagonal
                inertia = relaxed * equation.diagonal
                unlinked = np.maximum(equation.diagonal - equation.links @ np.ones(4), 0)
            else:
                equation.diagonal += 2 * (fluid.viscosity + fluid.eddy) * mesh.volume / mesh.r**2
            transposed = np.array([slope[axis] for slope in self.slopes])
            traction = viscosity * faces.area * (self.maps.stress_normal @ transposed.ravel())
            edge_traction = (transposed[:, owner] * boundary.normal.T).sum(axis=0) * ~edges.wall
            equation.right += (
                self.maps.outflow @ traction
                + to_cells(mesh, edge_traction * fluid.friction * boundary.distance)
                - resistance[axis] * mesh.volume
                + self.sources[name]
                + self.sources["drag"] * self.anchor.velocity[axis]
            )
            equation.diagonal += self.sources["drag"]
            predicted[axis], imbalance = equation.improve(inertia, 2)
            total += imbalance.sum()
        self.residuals["momentum"] = total / (self.throughput * self.speed + _TINY)
        return predicted, mobility, mesh.volume / (inertia + unlinked)
