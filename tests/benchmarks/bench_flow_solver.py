"""The embedded flow solver beside OpenFOAM, then its smoother beside scipy's solvers.

Both codes solve a dryer's gas from rest, on the same cells and one core. Each is timed in CPU
seconds, without start-up, until its velocities on the three levels are within 0.5 % of the peak
of its own converged solution. The settings of both were chosen on the paper's chamber. The second
case was fixed before either code had solved it, and the target applies to that one.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import re
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np
from foamlib import FoamFile
from scipy import sparse
from scipy.sparse.linalg import bicgstab, splu

from swirlbook.dryer.chamber import AirSupply, Chamber
from swirlbook.flow import kernels
from swirlbook.flow.operators import operators
from swirlbook.flow.solver import solve
from swirltools.openfoam.programs import follow_tool, openfoam_available
from swirltools.openfoam.revolved_mesh import RevolvedMesh
from swirltools.openfoam.steady import write_control
from swirltools.studies.spray_dryer.gas_case import (
    VELOCITIES,
    GasCase,
    on_levels,
    velocity_gap,
    velocity_profiles,
)
from swirltools.studies.spray_dryer.openfoam.case import SOLVER, write_case
from swirltools.studies.spray_dryer.openfoam.solve import read_snapshot

ACCURACY, STRETCH, CONVERGED = 0.005, 25, 4000
# The second is our own. It was added when the first proved slow on the larger chamber.
HEAT_RELAXATIONS = 0.98, 0.997
LARGER = Chamber(
    diameter=1.2,
    cylinder_height=1.0,
    cone_angle=np.radians(70),
    outlet_diameter=0.12,
    slot_inner_diameter=0.11,
    slot_outer_diameter=0.16,
    wheel_diameter=0.08,
    wheel_depth=0.08,
    wheel_speed=12000 * np.pi / 30,
    wall_heat_transfer=0.5,
)
CASES = {
    "the paper's chamber": GasCase(),
    "a larger, cooled chamber with swirl": GasCase(
        chamber=LARGER,
        air=AirSupply(mass_flow=250 / 3600, temperature=450.0, swirl_angle=np.radians(10)),
    ),
}


def timed(function, repeats=1):
    start = time.process_time()
    for _ in range(repeats):
        result = function()
    return result, (time.process_time() - start) / repeats


def time_embedded(problem, converged):
    for tolerance in (0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001):
        flow, seconds = timed(lambda tolerance=tolerance: solve(problem, tolerance=tolerance))
        if velocity_gap(velocity_profiles(flow), velocity_profiles(converged)).max() < ACCURACY:
            return flow.iterations, seconds
    raise SystemExit("the embedded solver did not reach the accuracy")


def time_openfoam(case, problem, folder, heat):
    """Its iterations, its CPU seconds, and whether these are only lower bounds."""
    mesh = RevolvedMesh(problem.mesh, 1)
    write_case(folder, case, mesh)
    # The fastest of three settings tried; the stored runs use a more cautious one.
    bold = {"U": 0.95, "h": heat, '"(k|epsilon)"': 0.9}
    FoamFile(folder / "system" / "fvSolution")["relaxationFactors", "equations"] = bold
    write_control(folder, SOLVER, 0, CONVERGED + 1, STRETCH)
    clock, profiles = [], {}
    with closing(follow_tool(folder, SOLVER)) as lines:
        for line in lines:
            if not (found := re.match(r"ExecutionTime = (\S+)", line)):
                continue
            clock.append(float(found[1]))
            if (done := len(clock) - 1) and done % STRETCH == 0:
                fields = read_snapshot(folder / str(done), mesh)
                now = [on_levels(problem.mesh, fields[name][:, 0]) for name in VELOCITIES]
                profiles[done] = np.array(now)
    last = profiles[max(profiles)]
    gaps = {done: velocity_gap(now, last).max() for done, now in profiles.items()}
    moving = max(gap for done, gap in gaps.items() if done > 0.75 * max(gaps)) > ACCURACY / 5
    # Two states that are twice the accuracy apart cannot both be within it of the solution.
    done = min(done for done, gap in gaps.items() if gap < ACCURACY * (1 + moving))
    return done, clock[done] - clock[0], bool(moving)


def compare_smoother(flow):
    """One relaxed step of the axial momentum equation, to the same residual."""
    mesh, values = flow.mesh, flow.axial_velocity
    viscosity = operators(mesh).on_faces @ (flow.viscosity + flow.eddy_viscosity)
    flat = np.zeros((2, mesh.cell_count))
    diagonal, links = 0 * values, np.zeros((mesh.cell_count, 4))
    matrix = diagonal, links, 0 * values
    kernels.add_transport(mesh.faces, flow._flux, viscosity, values, flat, False, matrix)
    diagonal, right = diagonal / 0.82, diagonal * values
    places = np.repeat(np.arange(mesh.cell_count), 4), mesh.stencil.ravel()
    matrix = (sparse.diags(diagonal) - sparse.coo_array((links.ravel(), places))).tocsc()

    def smooth():
        step = 0 * values
        kernels.smooth(mesh.stencil, diagonal, links, right, step, 2, np.zeros((3, step.size)))
        return step

    step, ours = timed(smooth, 200)
    left = np.linalg.norm(matrix @ step - right) / np.linalg.norm(right)
    jacobi = sparse.diags(1 / diagonal)
    for name, function in (
        ("splu", lambda: splu(matrix).solve(right)),
        ("bicgstab", lambda: bicgstab(matrix, right, rtol=left, M=jacobi)),
    ):
        print(f"incomplete LU smoother: {timed(function, 20)[1] / ours:.0f} times scipy's {name}")


def main():
    compare_smoother(solve(GasCase().problem()))
    if not openfoam_available():
        print("skipped the comparison with OpenFOAM: it is not installed")
        return
    for name, case in CASES.items():
        problem = case.problem()
        ours = time_embedded(problem, solve(problem, tolerance=1e-6))
        print(f"{name}: {problem.mesh.cell_count} cells, to {ACCURACY:.1%} of peak velocity")
        print("  embedded solver: {} iterations, {:.2f} s".format(*ours))
        for heat in HEAT_RELAXATIONS:
            with tempfile.TemporaryDirectory() as folder:
                done, seconds, bound = time_openfoam(case, problem, Path(folder), heat)
            print(
                f"  OpenFOAM, relaxing heat by {heat}: {'over ' * bound}{done} iterations, "
                f"{seconds:.2f} s, ratio {'over ' * bound}{seconds / ours[1]:.1f} (target 10)"
            )


if __name__ == "__main__":
    main()
