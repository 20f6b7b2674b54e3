"""Laminar flows with exact solutions, and the solver's error on each.

Every function solves its flow with `cells` cells across and returns the root-mean-square
error over the largest exact value. The fluid has unit density.
"""

import numpy as np
from numpy.typing import ArrayLike

from swirlbook.flow.mesh import FLUID, HALF, SOLID, Mesh
from swirlbook.flow.problem import Condition, Fluid, Inlet, Outlet, Problem, Sources, Symmetry, Wall
from swirlbook.flow.solution import Solution
from swirlbook.flow.solver import solve

_THROUGH: dict[str, Condition] = {"top": Inlet(mass_flow=np.pi), "bottom": Outlet()}


def pipe_errors(cells: int) -> dict[str, float]:
    """Hagen–Poiseuille flow: u = 2 U (1 − r²/R²) and −dp/dz = 8 μ U/R², past the entrance."""
    mesh = _box(np.linspace(0, 8, 3 * cells + 1), np.linspace(0, 1, cells + 1))
    flow = _solve(mesh, {**_THROUGH, "outer": Wall()}, viscosity=0.5)
    here, below = mesh.index[2 * cells], mesh.index[2 * cells + 1]
    slope = (flow.pressure[here] - flow.pressure[below]) / (mesh.z[below] - mesh.z[here])
    return {
        "pipe velocity": _error(flow.axial_velocity[here], 2 * (1 - mesh.r[here] ** 2)),
        "pipe pressure gradient": _error(slope, np.array(8 * 0.5)),
    }


def couette_errors(cells: int) -> dict[str, float]:
    """Flow between a cylinder of radius 1 that turns at 1 rad/s and a still one of radius 2.

    w = (4/r − r)/3, dp/dr = ρ w²/r, and the torque per unit length is 16 π μ/3.
    """
    mesh = _box(np.linspace(0, 1, 3), np.linspace(1, 2, cells + 1))
    ends = dict.fromkeys(("top", "bottom"), Symmetry())
    flow = _solve(mesh, {**ends, "inner": Wall(angular_speed=1.0), "outer": Wall()}, viscosity=0.1)
    r = mesh.r
    pressure = (r**2 / 2 - 8 * np.log(r) - 8 / r**2) / 9
    torque = flow.outflow("angular_momentum", "outer")
    return {
        "cylinders swirl": _error(flow.swirl_velocity, (4 / r - r) / 3),
        "cylinders pressure": _error(
            flow.pressure - flow.pressure.mean(), pressure - pressure.mean()
        ),
        "cylinders torque": _error(np.array(torque), np.array(16 * np.pi * 0.1 / 3)),
    }


def cone_errors(cells: int) -> dict[str, float]:
    """Creeping flow into a cone of half angle α = 30°, which tests the halved cells.

    At a distance s from the apex and an angle θ from the axis, the speed towards the apex is
    3 Q (cos²θ − cos²α) / (2π s² (1 + 2 cos α)(1 − cos α)²). It is compared far from both ends.
    """
    rows, cosine, apex = cells - cells // 8, np.cos(np.pi / 6), np.sqrt(3)
    reach = np.add.outer(np.arange(rows), np.arange(cells)) - (cells - 1)
    z_faces = np.arange(rows + 1) * apex / cells
    mesh = _box(
        z_faces,
        np.linspace(0, 1, cells + 1),
        np.where(reach < 0, FLUID, np.where(reach == 0, HALF, SOLID)),
    )
    flow = _solve(mesh, {**_THROUGH, "outer": Wall()}, viscosity=1e4)
    distance = np.hypot(apex - mesh.z, mesh.r)
    along = (apex - mesh.z) / distance
    speed = 1.5 * (along**2 - cosine**2) / (distance**2 * (1 + 2 * cosine) * (1 - cosine) ** 2)
    middle = (mesh.z > apex / 2) & (mesh.z < apex * 5 / 8)
    return {"cone velocity": _error(flow.axial_velocity[middle], (speed * along)[middle])}


def convection_errors(cells: int) -> dict[str, float]:
    """A manufactured vapour field, Y = 0.1 sin²(π z/2), in plug flow at a Péclet number of 200."""
    mesh = _box(np.linspace(0, 1, cells + 1), np.linspace(0, 1, 3))
    viscosity = 1 / 200
    source = 0.05 * np.pi * (np.sin(np.pi * mesh.z) - viscosity * np.pi * np.cos(np.pi * mesh.z))
    flow = _solve(
        mesh, {**_THROUGH, "outer": Symmetry()}, viscosity, Sources(vapour=source * mesh.volume)
    )
    return {"convected vapour": _error(flow.vapour_fraction, 0.1 * np.sin(np.pi * mesh.z / 2) ** 2)}


def _box(z_faces: np.ndarray, r_faces: np.ndarray, fill: ArrayLike = FLUID) -> Mesh:
    def name_patch(z: float, r: float) -> str:
        if np.isclose(z, z_faces[[0, -1]]).any():
            return "top" if z == 0 else "bottom"
        return "inner" if r == r_faces[0] else "outer"

    return Mesh(z_faces, r_faces, name_patch, fill=fill)


def _solve(
    mesh: Mesh, conditions: dict[str, Condition], viscosity: float, sources: Sources | None = None
) -> Solution:
    fluid = Fluid(
        density=lambda temperature, _: np.ones_like(temperature),
        viscosity=lambda temperature, _: np.full_like(temperature, viscosity),
        enthalpy=lambda temperature, _: temperature,
        prandtl=1.0,
    )
    problem = Problem(mesh=mesh, fluid=fluid, conditions=conditions, turbulence=None)
    return solve(problem, sources, tolerance=1e-7)


def _error(computed: np.ndarray, exact: np.ndarray) -> float:
    return float(np.sqrt(np.mean((computed - exact) ** 2)) / np.abs(exact).max())
