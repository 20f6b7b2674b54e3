"""Three pipe experiments, each of which tests one part of the simulator."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from swirlbook.gas import Gas, air
from swirlbook.particles.tracking import Physics, track
from swirlbook.particles.tracking.flow_grid import Finder, FlowGrid, flow_grid
from swirlbook.vessel.wall_layer import with_wall_layer
from swirltools.paths import data_path
from swirltools.studies.experiments.pipe_cases import Pipe, developed, profile, rotating

_ZAETS = Pipe(0.06, 8.2, Gas(density=1.2, viscosity=1.2 * 1.62e-5))
_ARNASON = Pipe(0.09, 8.02, Gas(density=1.2361, viscosity=1.78e-5))
_ARNASON_STATIONS = (0.318, 0.502, 0.679, 1.32)
_SIPPOLA_DIAMETER = 0.152
#: Deposits are counted between these distances from the release, in diameters.
_SIPPOLA_SECTION = (20, 80)
_PARTICLES = 20_000
_WEIGHTLESS = Physics(gravity=False)


def zaets(runs: Path) -> xr.Dataset:
    """The profiles before the wall turns, and 25 diameters after."""
    still = developed(_ZAETS, runs / "pipe-zaets")
    turned = rotating(_ZAETS, still, 6.0, 25, runs / "pipe-zaets-turning")
    profiles = [profile(_ZAETS, cells) for cells in (still, turned)]
    return xr.concat(profiles, pd.Index([0.0, 6.0], name="wall_speed"))


def arnason(runs: Path) -> xr.Dataset:
    """The width, m, of a plume of 5 µm particles from the axis: the r.m.s. of one coordinate."""
    flow = profile(_ARNASON, developed(_ARNASON, runs / "pipe-arnason"))
    widths = []
    for distance in _ARNASON_STATIONS:
        ends = track(
            _grid(_ARNASON, flow, distance),
            position=np.array([0.0, 0.0, 0.0]),
            velocity=np.array([0.0, 0.0, float(flow["u_z"][0])]),
            diameter=np.full(_PARTICLES, 5e-6),
            density=2475.0,
            gas=_ARNASON.gas,
            time_limit=10.0,
            physics=_WEIGHTLESS,
        )
        radius = ends["r"][ends["fate"] == "outlet"]
        # A probe measures concentration, in which a slow particle counts for more.
        weights = 1 / np.interp(2 * radius / _ARNASON.diameter, flow["eta"], flow["u_z"])
        widths.append(np.sqrt(np.average(radius**2, weights=weights) / 2))
    return xr.Dataset({"width": ("distance", widths)}, {"distance": list(_ARNASON_STATIONS)})


def sippola(runs: Path) -> xr.Dataset:
    """Each test's deposition velocity, m/s, in a round pipe without gravity.

    With it come the number of particles deposited, and the velocity that one of them stands for.
    """
    tests = pd.read_csv(data_path("experiments/sippola_duct_deposition/measured.csv"), index_col=0)
    first, last = _SIPPOLA_DIAMETER * np.array(_SIPPOLA_SECTION)
    rows = []
    for _, (diameter, density, speed, _) in tests.iterrows():
        pipe = Pipe(_SIPPOLA_DIAMETER, speed, air())
        flow = profile(pipe, developed(pipe, runs / f"pipe-sippola-{speed:g}"))
        eta = np.sqrt((np.arange(_PARTICLES) + 0.5) / _PARTICLES)
        axial = np.interp(eta, flow["eta"], flow["u_z"])
        ends = track(
            _grid(pipe, flow, last),
            position=np.outer(eta, [pipe.diameter / 2, 0, 0]),
            velocity=np.outer(axial, [0, 0, 1]),
            diameter=1e-6 * diameter,
            density=density,
            gas=pipe.gas,
            time_limit=5 * last / speed,
            physics=_WEIGHTLESS,
        )
        reached = ends[ends["z"] > first]
        landed = int(reached["fate"].isin(["inner_wall", "outer_wall"]).sum())
        scale = speed * pipe.diameter / (4 * (last - first))
        rows.append((-scale * np.log1p(-landed / len(reached)), landed, scale / len(reached)))
    columns = ["deposition_velocity", "deposited", "resolution"]
    return pd.DataFrame(rows, tests.index, columns).to_xarray()


#: What solves each experiment, given a folder for OpenFOAM's cases.
PARTS: dict[str, Callable[[Path], xr.Dataset]] = {
    f"pipe-{part.__name__}": part for part in (zaets, arnason, sippola)
}


def _grid(pipe: Pipe, flow: xr.Dataset, length: float) -> FlowGrid:
    """The developed `flow` for the tracker, prepared as a cyclone's is."""
    nodes = flow.reindex(eta=np.r_[0, flow["eta"], 1], method="nearest")
    nodes = nodes.where(nodes["eta"] < 1, 0).assign(dissipation=nodes["dissipation"])
    nodes = nodes.assign(u_r=0 * nodes["u_z"], u_theta=0 * nodes["u_z"])
    field = nodes.expand_dims(z=[0, length / 2, length], theta=np.pi / 4 * np.arange(8))
    radius, viscosity = pipe.diameter / 2, float(pipe.gas.kinematic_viscosity)
    return flow_grid(
        with_wall_layer(field, radius, viscosity),
        wall_radius=np.full(3, radius),
        finder=Finder(radius, radius, length),
        kinematic_viscosity=viscosity,
    )
