"""The virtual test rig: solve one cyclone's flow, and track particles through it."""

import logging
from pathlib import Path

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
    device, conditions
        One cyclone with its conditions, or one hydrocyclone with its slurry.
    flow
        The hydrocyclone's feed, m³/s.
    underflow
        The share of that feed which leaves by the apex.
    mesh
        ``"coarse"``, ``"medium"`` or ``"fine"``, with about 40, 110 and 370 thousand cells. A
        ``"draft"`` only tries the installation: it loses the inner vortex.
    runs
        The folder under which OpenFOAM's case is kept.
    ranks, launcher
        The number of MPI ranks, and the command that starts them.
    max_iterations
        Where to give up. A higher limit resumes.
    particles, seed
        How many particles of each size to track, and their random seed.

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
    trial = trial_of(device, conditions, flow=flow, underflow=underflow, mesh=mesh)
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
    solver = solve_transient if trial.transient else solve
    field, batches, last = solver(case, runs, parallel, max_iterations)
    _LOG.info("%s: tracking particles", case.name)
    curve = grade_curve(
        field,
        batches,
        gas=case.gas,
        density=trial.particle_density,
        physics=trial.physics,
        count=int(particles),
        seed=seed,
    )
    data = field.drop_dims("theta").assign_coords(z=field["z"], eta=field["eta"])
    data = data.assign(field[_KEPT].mean("theta", keep_attrs=True)).assign(curve)
    data["residual"] = data["residual"].reduce(np.max, "equation")
    data = data.drop_vars("equation").assign_attrs(
        {**trial.inputs, **curve.attrs, "seed": seed, "notes": "\n".join(trial.notes)}
    )
    store_field(data, last.parent / "simulation.nc", format_version=FORMAT_VERSION)
    return Simulation(data, last.parent)
