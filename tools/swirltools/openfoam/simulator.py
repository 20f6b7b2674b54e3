"""The virtual test rig: solve one cyclone's flow, and track particles through it."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from swirlbook.cyclone import Conditions, Cyclone
from swirlbook.hydrocyclone import Hydrocyclone, Slurry
from swirlbook.particles.random_stream import require_seed
from swirlbook.validation import require, require_positive
from swirlbook.vessel.grade import grade_curve
from swirltools.openfoam.devices import Trial, trial_of
from swirltools.openfoam.programs import DEFAULT_LAUNCHER, Parallel, require_openfoam
from swirltools.openfoam.simulation import FORMAT_VERSION, Simulation
from swirltools.openfoam.store import store_field
from swirltools.openfoam.vessel.air_core import solve_with_air_core
from swirltools.openfoam.vessel.solve import MAX_ITERATIONS, solve, solve_transient

PARTICLES = 1000
_KEPT = ["u_theta", "u_z", "pressure"]
_LOG = logging.getLogger("swirlbook")


def simulate(
    device: Cyclone | Hydrocyclone,
    conditions: Conditions | Slurry,
    *,
    flow: float | None = None,
    underflow: float = 0.1,
    air_core: bool = False,
    cone_angle: float | None = None,
    mesh: str = "coarse",
    runs: Path | str = "runs/cfd",
    ranks: int = 1,
    launcher: str = DEFAULT_LAUNCHER,
    max_iterations: int = MAX_ITERATIONS,
    particles: int = PARTICLES,
    seed: int = 0,
) -> Simulation:
    """Simulate a gas cyclone or a hydrocyclone in 3-D with OpenFOAM; this takes minutes.

    The flow is solved with the SSG Reynolds-stress model, and particles of 15 sizes are tracked
    through its mean. Progress goes to the logger ``swirlbook``. After an interruption the same
    call resumes, and a flow that is already solved under `runs` is used again.

    Parameters
    ----------
    device
        One gas cyclone or one hydrocyclone.
    conditions
        The gas cyclone's conditions, or the hydrocyclone's slurry.
    flow
        The hydrocyclone's feed, m³/s.
    underflow
        The share of that feed which leaves by the apex.
    air_core
        Whether the hydrocyclone is open to the air, so that a core forms round its axis. The
        core's size is found from the flow. Where none can stand, the notes say so.
    cone_angle
        The full angle of the hydrocyclone's cone, rad; 20° by default.
    mesh
        ``"coarse"``, ``"medium"`` or ``"fine"``, with about 40, 110 and 370 thousand cells. A
        ``"draft"`` only tries the installation: it loses the inner vortex.
    runs
        The folder under which OpenFOAM's case is kept.
    ranks
        The number of MPI ranks.
    launcher
        The command that starts them.
    max_iterations
        Where to give up. A higher limit resumes.
    particles
        How many particles of each size to track.
    seed
        Their random seed.

    Returns
    -------
    Simulation
        The cut size and pressure drop, the grade curve, the mean flow and what was assumed.

    Raises
    ------
    InputError
        If the shape cannot be meshed; the message says why.
    OpenFoamError
        If OpenFOAM is missing; the message says how to install it.
    ConvergenceError
        If the flow does not settle.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", 0.2)
    >>> conditions = Conditions(inlet_velocity=15, particle_density=2700)
    >>> simulate(cyclone, conditions, ranks=2).d50  # doctest: +SKIP
    """
    trial = trial_of(
        device,
        conditions,
        flow=flow,
        underflow=underflow,
        mesh=mesh,
        air_core=air_core,
        cone_angle=cone_angle,
    )
    parallel = Parallel(ranks=ranks, launcher=launcher)
    return run_trial(trial, Path(runs), parallel, max_iterations, particles=particles, seed=seed)


def run_trial(
    trial: Trial,
    runs: Path,
    parallel: Parallel,
    max_iterations: int,
    *,
    particles: int = PARTICLES,
    seed: int = 0,
) -> Simulation:
    """Solve and track, and leave the result in the case's folder as ``simulation.nc``."""
    require_positive(max_iterations=max_iterations)
    require(particles >= 100, "at least 100 particles of a size are needed", particles=particles)
    require_seed(seed)
    require_openfoam()
    case = trial.case
    _LOG.info("%s: %d cells", case.name, case.build_mesh().cell_count)
    if trial.air_core:
        field, batches, last = solve_with_air_core(case, runs, parallel, max_iterations, trial.near)
        notes = (*trial.notes, _air_core_note(field.attrs))
    else:
        solver = solve_transient if trial.transient else solve
        (field, batches, last), notes = solver(case, runs, parallel, max_iterations), trial.notes
    _LOG.info("%s: tracking particles", case.name)
    curve = grade_curve(
        field,
        batches,
        gas=case.gas,
        density=trial.particle_density,
        physics=trial.physics,
        count=int(particles),
        seed=seed,
        swirl_at_wall=trial.swirl_at_wall,
    )
    data = field.drop_dims("theta").assign_coords(z=field["z"], eta=field["eta"])
    data = data.assign(field[_KEPT].mean("theta", keep_attrs=True)).assign(curve)
    data["residual"] = data["residual"].reduce(np.max, "equation")
    data = data.drop_vars("equation").assign_attrs(
        {**trial.inputs, **curve.attrs, "seed": seed, "notes": "\n".join(notes)}
    )
    store_field(data, last.parent / "simulation.nc", format_version=FORMAT_VERSION)
    return Simulation(data, last.parent)


def _air_core_note(found: dict[Any, Any]) -> str:
    if "air_core_ratio" not in found:
        return (
            "No air core can stand: the pressure on the axis stays above the outlets'. "
            "The hydrocyclone runs full of liquid."
        )
    spread, suction = (
        100 * found[f"air_core_{name}"] / found["pressure_drop"]
        for name in ("pressure_spread", "suction")
    )
    return (
        "The air core is a cylinder that narrows near the apex. Its surface has the outlets' "
        f"pressure on average, and varies about it by {spread:.0f} % of the pressure drop. "
        f"{suction:.0f} % of that drop is the suction on the core in the overflow pipe."
    )
