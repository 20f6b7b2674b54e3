"""The embedded flow solver beside OpenFOAM, then its smoother beside scipy's solvers.

Both codes solve the dryer's gas-only case from rest, on the same cells and one core. Each is
timed in CPU seconds, without start-up, until its velocities on the three levels are within
0.5 % of the peak of its own converged solution.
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

from swirlbook.flow import kernels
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
from swirltools.studies.spray_dryer.stored_flows import load_dryer_flow

CASE, ACCURACY, STRETCH = GasCase(), 0.005, 25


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


def time_openfoam(problem, folder):
    stored = load_dryer_flow("axisymmetric")
    converged = np.array([stored[name][..., 0] for name in VELOCITIES])
    mesh = RevolvedMesh(problem.mesh, 1)
    write_case(folder, CASE, mesh)
    # The fastest of three settings tried; the stored runs use a more cautious one.
    bold = {"U": 0.95, "h": 0.98, '"(k|epsilon)"': 0.9}
    FoamFile(folder / "system" / "fvSolution")["relaxationFactors", "equations"] = bold
    write_control(folder, SOLVER, 0, 5000, STRETCH)
    clock = []
    with closing(follow_tool(folder, SOLVER)) as lines:
        for line in lines:
            if not (found := re.match(r"ExecutionTime = (\S+)", line)):
                continue
            clock.append(float(found[1]))
            if (done := len(clock) - 1) and done % STRETCH == 0:
                fields = read_snapshot(folder / str(done), mesh)
                now = np.array([on_levels(problem.mesh, fields[name][:, 0]) for name in VELOCITIES])
                if velocity_gap(now, converged).max() < ACCURACY:
                    return done, clock[-1] - clock[0]
    raise SystemExit("OpenFOAM did not reach the accuracy")


def compare_smoother(flow):
    """One relaxed step of the axial momentum equation, to the same residual."""
    mesh, values = flow.mesh, flow.axial_velocity
    viscosity = kernels.on_faces(mesh.faces, flow.viscosity + flow.eddy_viscosity)
    flat = np.zeros((2, mesh.cell_count))
    diagonal, links, _ = kernels.transport_matrix(
        mesh.faces, flow._flux, viscosity, values, flat, False
    )
    diagonal, right, zero = diagonal / 0.82, diagonal * values, 0 * values
    places = np.repeat(np.arange(mesh.cell_count), 4), mesh.stencil.ravel()
    matrix = (sparse.diags(diagonal) - sparse.coo_array((links.ravel(), places))).tocsc()
    step, ours = timed(lambda: kernels.smooth(mesh.stencil, diagonal, links, right, zero, 2), 200)
    left = np.linalg.norm(matrix @ step - right) / np.linalg.norm(right)
    jacobi = sparse.diags(1 / diagonal)
    for name, function in (
        ("splu", lambda: splu(matrix).solve(right)),
        ("bicgstab", lambda: bicgstab(matrix, right, rtol=left, M=jacobi)),
    ):
        print(f"incomplete LU smoother: {timed(function, 20)[1] / ours:.0f} times scipy's {name}")


def main():
    problem = CASE.problem()
    converged = solve(problem, tolerance=1e-6)
    compare_smoother(converged)
    if not openfoam_available():
        print("skipped the comparison with OpenFOAM: it is not installed")
        return
    ours = time_embedded(problem, converged)
    with tempfile.TemporaryDirectory() as folder:
        theirs = time_openfoam(problem, Path(folder))
    default, seconds = timed(lambda: solve(problem))
    print(f"{problem.mesh.cell_count} cells, from rest to {ACCURACY:.1%} of peak velocity")
    print("  embedded solver: {} iterations, {:.2f} s".format(*ours))
    print("  OpenFOAM: {} iterations, {:.2f} s".format(*theirs))
    print(f"  ratio {theirs[1] / ours[1]:.1f} (target 10)")
    print(f"embedded, to its default tolerance: {default.iterations} iterations, {seconds:.2f} s")


if __name__ == "__main__":
    main()
