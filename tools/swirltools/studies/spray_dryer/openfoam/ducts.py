"""Solve the measured duct flows with OpenFOAM's RNG model, on the embedded solver's cells."""

import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from foamlib import FoamFieldFile

from swirlbook.flow.equation import Edges
from swirlbook.flow.mesh import HALF
from swirlbook.flow.problem import RngKEpsilon
from swirlbook.flow.solver import solve
from swirltools.files import replacing
from swirltools.openfoam.programs import Parallel, write_dictionary
from swirltools.openfoam.revolved_mesh import RevolvedMesh
from swirltools.openfoam.steady import Settling, solve_steady, write_control
from swirltools.paths import data_path
from swirltools.studies.experiments.ducts import DUCTS, Duct, reduce_duct
from swirltools.studies.spray_dryer.openfoam import case as chamber_case

_UPWIND_BIASED = "bounded", "Gauss", "linearUpwind", "limited"


def solve_ducts(
    name: str, runs: Path, output: Path | None, *, parallel: Parallel, max_iterations: int
) -> Path:
    """Solve every case of an experiment, and store their summaries once all have settled."""
    inlets = tomllib.loads(data_path(f"experiments/{name}/inlets.toml").read_text("utf-8"))
    settling = Settling(
        drifts={"velocity": 2e-3},
        residual=0.05,  # without swirl, that component's scaled residual is noise near 0.03
        stretch=75,
        samples=2,
        max_iterations=max_iterations,
    )
    rows = []
    for index, (case, inlet) in enumerate(inlets.items()):
        duct, folder = DUCTS[name](inlet), runs / f"{name}-{index}"
        found, iterations = _solve(duct, inlet, folder, settling, parallel)
        rows += [(case, *key, round(value, 4), iterations) for key, value in found.items()]
    path = (
        output / f"{name}-openfoam.csv" if output else data_path(f"experiments/{name}/openfoam.csv")
    )
    with replacing(path) as scratch:
        columns = ["case", "station", "quantity", "speed_m_s", "iterations"]
        pd.DataFrame(rows, columns=columns).to_csv(scratch, index=False)
    return path


def _solve(
    duct: Duct, inlet: dict[str, Any], folder: Path, settling: Settling, parallel: Parallel
) -> tuple[dict[tuple[float, str], float], int]:
    mesh = RevolvedMesh(duct.problem.mesh, 1)

    def summary(time: Path) -> dict[tuple[float, str], float]:
        radial, swirl, axial = np.asarray(FoamFieldFile(time / "U").internal_field).T
        velocity = np.array([mesh.to_section(values)[:, 0] for values in (axial, radial, swirl)])
        return reduce_duct(duct, velocity, inlet["stations"])

    record = solve_steady(
        folder,
        inputs=inlet,
        write_case=lambda to: _write_case(to, duct, mesh, inlet["viscosity_m2_s"]),
        monitor=lambda time: {"velocity": np.array(list(summary(time).values()))},
        settling=settling,
        parallel=parallel,
    )
    return summary(folder / str(record.iteration)), record.iteration


def _write_case(folder: Path, duct: Duct, mesh: RevolvedMesh, viscosity: float) -> None:
    mesh.write(folder)
    (folder / "0").mkdir(exist_ok=True)
    for name, (start, patches) in _fields(duct, mesh).items():
        (folder / "0" / name).write_bytes(b"")
        with FoamFieldFile(folder / "0" / name) as file:
            file.format = "binary"
            file.dimensions = chamber_case.DIMENSIONS["k" if name == "p" else name]
            file.internal_field = start
            file.boundary_field = dict(zip(("inlet", "outlet", "wall"), patches, strict=True)) | {
                side: {"type": "wedge"} for side in ("front", "back")
            }
    turbulence = "constant/turbulenceProperties"
    files = chamber_case.numerics() | {turbulence: chamber_case.physics(0.0)[turbulence]}
    files["constant/transportProperties"] = {"transportModel": "Newtonian", "nu": viscosity}
    # The chamber's bolder settings ring in strong swirl and in the diffuser's slender prisms.
    files["system/fvSolution"] |= {
        "SIMPLE": {"nNonOrthogonalCorrectors": int((mesh.section.fill == HALF).any())},
        "relaxationFactors": {"fields": {"p": 0.3}, "equations": {'"(U|k|epsilon)"': 0.6}},
    }
    files["system/fvSchemes"]["gradSchemes"]["default"] = "Gauss", "linear"
    files["system/fvSchemes"]["divSchemes"]["div(phi,U)"] = _UPWIND_BIASED
    files["system/fvSchemes"]["laplacianSchemes"]["default"] = "Gauss", "linear", "limited", 0.5
    for name, entries in files.items():
        write_dictionary(folder / name, entries)
    write_control(folder, "simpleFoam", 0, 1000, 1000)


def _fields(duct: Duct, wedge: RevolvedMesh) -> dict[str, tuple[Any, list[dict[str, Any]]]]:
    """Each field's start from the embedded solution, and its inlet, outlet and wall."""
    mesh, edges, model = duct.problem.mesh, Edges(duct.problem), RngKEpsilon()
    faces = mesh.patches["inlet"][np.argsort(mesh.boundary.centre[mesh.patches["inlet"], 1])]
    radius = mesh.boundary.centre[faces, 1]
    velocity = np.column_stack([0 * radius, edges.spin[faces] * radius, edges.velocity[0, faces]])

    def profile(values: np.ndarray) -> dict[str, Any]:
        rows = [[float(r), value] for r, value in zip(radius, values.tolist(), strict=True)]
        along = {"direction": [1.0, 0.0, 0.0], "origin": 0.0}
        return {"type": "fixedProfile", "profile": ("table", rows), **along}

    level, zero = {"type": "zeroGradient"}, {"type": "calculated", "value": 0.0}
    log_law = {"Cmu": model.c_mu, "kappa": model.kappa, "E": model.log_law_e}
    energy, dissipation = edges.energy[faces], edges.dissipation[faces]
    k, epsilon = float(energy.mean()), float(dissipation.mean())
    leaving = {"type": "inletOutlet", "inletValue": [0.0] * 3, "value": [0.0] * 3}
    wall = {"type": "epsilonWallFunction", **log_law, "value": epsilon}
    flow, cells = solve(duct.problem, tolerance=1e-2), wedge.parent
    start = np.column_stack([flow.radial_velocity, flow.swirl_velocity, flow.axial_velocity])
    return {
        "U": (start[cells], [profile(velocity), leaving, {"type": "noSlip"}]),
        "p": (
            (flow.pressure / flow.density)[cells],
            [level, {"type": "fixedValue", "value": 0.0}, level],
        ),
        "k": (
            flow.turbulent_energy[cells],
            [profile(energy), level, {"type": "kqRWallFunction", "value": k}],
        ),
        "epsilon": (flow.dissipation[cells], [profile(dissipation), level, wall]),
        "nut": (0.0, [zero, zero, {"type": "nutkWallFunction", **log_law, "value": 0.0}]),
    }
