"""The steady axisymmetric finite-volume solver, with swirl, heat, vapour and turbulence."""

import logging

import numpy as np

from swirlbook.errors import ConvergenceError
from swirlbook.flow.acceleration import Anderson
from swirlbook.flow.equation import Edges
from swirlbook.flow.iteration import Iteration
from swirlbook.flow.operators import operators
from swirlbook.flow.problem import Problem, Sources
from swirlbook.flow.solution import Solution
from swirlbook.flow.state import State
from swirlbook.validation import require, require_positive

_LOG = logging.getLogger("swirlbook")
_CYCLE = 5  # iterations between Anderson steps, and between factorizations


def solve(
    problem: Problem,
    sources: Sources | None = None,
    start: Solution | None = None,
    *,
    tolerance: float = 1e-4,
    max_iterations: int = 6000,
    strict: bool = True,
) -> Solution:
    """Solve the steady balances of mass, momentum, enthalpy, vapour and turbulence.

    Parameters
    ----------
    problem
        The mesh, fluid and boundary conditions.
    sources
        What the fluid gains in each cell.
    start
        An earlier solution to continue from. One on another mesh is interpolated.
    tolerance
        The largest scaled residual allowed: the summed size of the cells' imbalances over the
        rate at which the flow carries that quantity. It also bounds the overall imbalances.
    max_iterations
        When to give up.
    strict
        If false, running out of iterations returns the last iterate, with ``converged`` false.
        This is for the inner passes of a coupling loop. Divergence always raises.

    Returns
    -------
    Solution
        The field of each quantity, in SI units.

    Raises
    ------
    ConvergenceError
        If the iteration diverges or does not reach the tolerance.

    Examples
    --------
    >>> from swirlbook.flow.mesh import Mesh
    >>> from swirlbook.flow.problem import Inlet, Outlet, Wall, dry_air
    >>> ends = {0.0: "inlet", 1.0: "outlet"}
    >>> z_faces, r_faces = np.linspace(0, 1, 21), np.linspace(0, 0.05, 6)
    >>> pipe = Mesh(z_faces, r_faces, lambda z, r: ends.get(z, "wall"))
    >>> conditions = {"inlet": Inlet(mass_flow=0.1), "outlet": Outlet(), "wall": Wall()}
    >>> heating = Sources(enthalpy=np.full(pipe.cell_count, 10.2))
    >>> flow = solve(Problem(mesh=pipe, fluid=dry_air(), conditions=conditions), heating)
    >>> round(flow.mixed_temperature("outlet") - flow.mixed_temperature("inlet"), 1)
    10.0
    """
    require_positive(tolerance=tolerance, max_iterations=max_iterations)
    gains = (sources or Sources()).arrays(problem.mesh.cell_count)
    edges = Edges(problem)
    require(edges.outlet.any() or not gains["mass"].any(), "a mass source needs an outlet")
    state = _cold_state(problem, edges) if start is None else _warm_state(problem, edges, start)
    history: list[dict[str, float]] = []
    mixer, before = Anderson(problem.mesh.r, turbulent=bool(problem.turbulence)), state
    with np.errstate(all="ignore"):  # divergence is reported below, once
        iteration = Iteration(problem, edges, gains, state)
        for count in range(max_iterations):
            if count % _CYCLE == 0:
                if history:
                    mixer.blend(before, state, max(history[-1].values()), iteration.speed)
                    iteration.update_properties()
                before = State(**vars(state))
            iteration.advance(refactor=count < 20 or count % _CYCLE == 0)
            residuals = iteration.residuals
            history.append(dict(residuals))
            if not np.isfinite(sum(residuals.values()) + state.velocity.sum()):
                raise ConvergenceError(f"the flow diverged in iteration {count + 1}")
            worst = max(residuals, key=lambda name: residuals[name])
            if residuals[worst] < tolerance and count > 0:
                return _solution(iteration, history, converged=True)
            if count % 500 == 499:
                _LOG.info("flow iteration %d: %s residual %.1e", count + 1, worst, residuals[worst])
    if not strict:
        return _solution(iteration, history, converged=False)
    raise ConvergenceError(
        f"the flow did not settle in {max_iterations} iterations: the {worst} residual is "
        f"{residuals[worst]:.1e}, above the tolerance {tolerance:g}; it may have no steady state"
    )


def _cold_state(problem: Problem, edges: Edges) -> State:
    """Inlet fluid at rest, with enough eddy viscosity to calm the first iterations."""
    mesh, first = problem.mesh, np.argmax(edges.inlet)
    uniform = np.ones(mesh.cell_count)
    temperature, vapour = edges.temperature[first] * uniform, edges.vapour[first] * uniform
    return State(
        velocity=np.zeros((2, mesh.cell_count)),
        spin=0 * uniform,
        pressure=0 * uniform,
        enthalpy=problem.fluid.enthalpy(temperature, vapour),
        vapour=vapour,
        energy=0.1 * edges.energy[first] * uniform,
        dissipation=0.003 * edges.dissipation[first] * uniform,
        flux=np.zeros(mesh.faces.owner.size),
        edge_flux=edges.flux,
        temperature=temperature,
    )


def _warm_state(problem: Problem, edges: Edges, start: Solution) -> State:
    mesh, old = problem.mesh, start.mesh
    same = all(
        np.array_equal(getattr(mesh, name), getattr(old, name))
        for name in ("z_faces", "r_faces", "fill")
    )

    def moved(values: np.ndarray) -> np.ndarray:
        return values if same else old.interpolate(values, mesh.z, mesh.r)

    state = _cold_state(problem, edges)
    state.velocity = np.stack([moved(start.axial_velocity), moved(start.radial_velocity)])
    state.spin, state.pressure = moved(start.swirl_velocity / old.r), moved(start.pressure)
    state.temperature, state.vapour = moved(start.temperature), moved(start.vapour_fraction)
    state.enthalpy = problem.fluid.enthalpy(state.temperature, state.vapour)
    if start.problem.turbulence:
        state.energy, state.dissipation = moved(start.turbulent_energy), moved(start.dissipation)
    if same:
        state.flux = start._flux
        state.edge_flux = np.where(edges.outlet, start._outflows["mass"], edges.flux)
    else:
        momentum = moved(start.density) * state.velocity
        state.flux = operators(mesh).normal @ momentum.ravel() * mesh.faces.area
        leaving = (momentum[:, mesh.boundary.owner] * mesh.boundary.normal.T).sum(axis=0)
        state.edge_flux = np.where(edges.outlet, leaving * mesh.boundary.area, edges.flux)
    return state


def _solution(
    iteration: Iteration, history: list[dict[str, float]], *, converged: bool
) -> Solution:
    state = iteration.state
    return Solution(
        problem=iteration.problem,
        axial_velocity=state.velocity[0],
        radial_velocity=state.velocity[1],
        swirl_velocity=state.spin * iteration.mesh.r,
        pressure=state.pressure,
        temperature=state.temperature,
        enthalpy=state.enthalpy,
        vapour_fraction=state.vapour,
        density=iteration.properties.density,
        viscosity=iteration.properties.viscosity,
        turbulent_energy=state.energy,
        dissipation=state.dissipation,
        eddy_viscosity=iteration.properties.eddy,
        y_plus=iteration.properties.y_plus,
        residuals={name: np.array([step[name] for step in history]) for name in history[0]},
        converged=converged,
        _flux=state.flux,
        _outflows=iteration.outflows,
    )
