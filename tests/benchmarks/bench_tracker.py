"""The tracker beside OpenFOAM's parcel solver, then its scaling with threads and particles.

Both get the stored flow of G1 at 40 L/min, the same starts, drag and gravity, and one core.
Times are CPU seconds without start-up; OpenFOAM's is that of a run with a single parcel.

Tracers of 10 nm must leave with the gas, and a code that fails this is no reference for
penetration. OpenFOAM fails it for two reasons. It moves a parcel in straight
lines, which throws it out of a vortex unless its steps are tiny. And it interpolates linearly,
which is not free of divergence and strands parcels on walls. The tracker's row with linear
velocities shows how much of the gap at OpenFOAM's smallest step that explains.

A folder with another stored flow of G1 may be given as the argument.
"""

import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from openfoam_parcels import run_parcels, write_frozen_flow

from swirlbook.electrocyclone.classifier import PHYSICS, Classifier
from swirlbook.electrocyclone.flow_case import FlowCase
from swirlbook.electrocyclone.geometry import GEOMETRIES, LITRE_PER_MINUTE
from swirlbook.electrocyclone.outlet import share_interval
from swirlbook.particles.tracking import FATES, track
from swirltools.openfoam.programs import openfoam_available
from swirltools.studies.electrocyclone.stored_flows import load_flow_field

CASE = FlowCase(geometry=GEOMETRIES["G1"], flow_rate=40 * LITRE_PER_MINUTE)
TRACER, DIAMETER, DENSITY, TIME_LIMIT = 1e-8, 1e-6, 2000.0, 2.0
# OpenFOAM's largest step in cells (0.3 is its default), and the parcels that there is time for.
OPENFOAM_RUNS = [(0.3, 5000), (0.1, 1500), (0.03, 600)]


def starts(classifier, count):
    # Just inside the mesh's flat wall faces.
    position, velocity = classifier.inlet(count, release="area")
    return position - [2.5e-4, 0, 0], velocity


def linear_grid(classifier):
    """The classifier's grid with the stored velocities interpolated linearly, as they are."""
    flow, grid = classifier.field, classifier.grid
    radius, slope = (grid.layers[:, column, None, None] for column in (2, 3))
    eta = grid.rings[None, :, 0, None]
    u_r, u_theta, u_z = (flow[name].to_numpy() for name in ("u_r", "u_theta", "u_z"))
    fluxes = radius * eta * (u_r - eta * slope * u_z), radius * u_theta, radius**2 * eta * u_z
    table = grid.mean.copy()
    table[..., :3] = np.pad(np.stack(fluxes, axis=-1), [(0, 0), (0, 0), (0, 1), (0, 0)], "wrap")
    table[..., 3:6] = 0
    return grid._replace(mean=table)


def run_tracker(classifier, count, grid=None, **options):
    position, velocity = starts(classifier, count)
    settings = {"diameter": DIAMETER, "time_limit": TIME_LIMIT, "threads": 1} | options
    cpu, wall = time.process_time(), time.perf_counter()
    tracks = track(
        grid or classifier.grid,
        position=position,
        velocity=velocity,
        density=DENSITY,
        gas=CASE.gas,
        physics=PHYSICS["stated"],
        **settings,
    )
    return tracks, time.process_time() - cpu, time.perf_counter() - wall


def show(name, fates, count, seconds, remark=""):
    low, high = share_interval(fates["outlet"], count)
    shares = "".join(f"{fates[fate] / count:11.3f}" for fate in FATES)
    print(f"{name:26}{shares}   {low:.2f} to {high:.2f}{count / seconds:13.0f}  {remark}")


def race(classifier, diameter, openfoam_runs):
    heads = "".join(f"{fate:>11}" for fate in FATES)
    print(f"{f'{diameter * 1e6:g} µm particles':26}{heads}   outlet, 95 %  particles/s")
    count = 10_000
    tracks, seconds, _ = run_tracker(classifier, count, diameter=diameter)
    show("tracker", tracks.fate.value_counts(), count, seconds)
    others = {
        "half the step": {"courant": 0.5},
        "linear velocity": {"grid": linear_grid(classifier)},
    }
    for name, options in others.items():
        tracks, taken, _ = run_tracker(classifier, count, diameter=diameter, **options)
        show(f"tracker, {name}", tracks.fate.value_counts(), count, taken)
    if not openfoam_available():
        print("The comparison is skipped: OpenFOAM is not on the path.")
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_frozen_flow(folder, CASE, classifier.field)

        def parcels(number, max_courant):
            return run_parcels(
                folder,
                CASE,
                positions=starts(classifier, number)[0],
                diameter=diameter,
                density=DENSITY,
                max_courant=max_courant,
                time_limit=TIME_LIMIT,
            )

        _, start_up = parcels(1, 0.3)
        for max_courant, number in openfoam_runs:
            fates, taken = parcels(number, max_courant)
            taken -= start_up
            remark = f"the tracker is {count / seconds * taken / number:.0f} times as fast"
            show(f"OpenFOAM, maxCo {max_courant:g}", fates, number, taken, remark)


def scale(classifier):
    one, two = (run_tracker(classifier, 20_000, threads=threads)[2] for threads in (1, 2))
    print(f"Two threads are {one / two:.2f} times as fast as one.")
    # Heavy particles end soon, which keeps a million of them within the time for a benchmark.
    few, many = (
        run_tracker(classifier, n, diameter=8e-6, threads=2)[1] / n for n in (10**5, 10**6)
    )
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    print(f"A million particles cost {many / few:.2f} times as much each as 100,000.")
    print(f"The process's peak memory is {peak:.0f} MB.")


if __name__ == "__main__":
    stored = Path(sys.argv[1]) if sys.argv[1:] else None
    cyclone = Classifier(load_flow_field(CASE.geometry, CASE.flow_rate, folder=stored))
    run_tracker(cyclone, 1)  # compiles
    share = 1 - cyclone.field.attrs["apex_flow_fraction"]
    print(f"Tracers must leave with the gas, of which {share:.3f} takes the outlet.")
    race(cyclone, TRACER, OPENFOAM_RUNS[::2])
    race(cyclone, DIAMETER, OPENFOAM_RUNS)
    scale(cyclone)
