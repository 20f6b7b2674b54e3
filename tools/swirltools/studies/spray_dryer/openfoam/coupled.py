"""Solve the dryer with OpenFOAM's gas and our own parcels, on a wedge and then in 3-D.

The two take turns. Parcels fly through OpenFOAM's latest gas, their sources are blended into a
running mean, and OpenFOAM iterates with that mean. Each turn leaves a whole time folder, so an
interrupted run loses one turn at most.
"""

import hashlib
import json
import logging
import re
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from foamlib import FoamFieldFile

from swirlbook.dryer import humid_air
from swirlbook.dryer.chamber import LEVELS, AirSupply
from swirlbook.dryer.parcels import FIELDS
from swirlbook.dryer.probing import gas_of, spray_of
from swirlbook.dryer.results import POINTS
from swirlbook.dryer.simulation import simulate_dryer
from swirlbook.dryer.spray import equal_mass_diameters
from swirlbook.errors import ConvergenceError
from swirlbook.gas import GRAVITY, STANDARD_PRESSURE
from swirlbook.particles.size_distribution import LogNormal
from swirltools.openfoam import steady
from swirltools.openfoam.programs import SERIAL, OpenFoamError, Parallel, run_tool, solver_version
from swirltools.openfoam.revolved_mesh import RevolvedMesh
from swirltools.studies.spray_dryer.gas_case import VELOCITIES
from swirltools.studies.spray_dryer.openfoam.humid_case import (
    SOLVER,
    datum,
    read_gas,
    write_humid_case,
    write_numerics,
    write_sources,
)
from swirltools.studies.spray_dryer.openfoam.solve import MAX_ITERATIONS

_LOG = logging.getLogger("swirlbook")
_SECTORS = 64  # at a refinement of 1, for about the paper's number of cells
_SPRAY = {"median_diameter": 50e-6, "log_spread": 0.6}
_BLEND = 0.3  # the weight of the latest parcels in the sources
_WINDOW = 4  # turns; the result is the mean of the last window
#: A run has settled when the means of its last two windows differ by less than the first two, in
#: root mean square at the 18 points, and its outlet carries the evaporated water within the third.
_LIMITS = {"temperature_drift": 0.5, "humidity_drift": 3e-4, "water_imbalance": 0.02}
_UNITS = dict.fromkeys(VELOCITIES, "m/s") | {"temperature": "K", "humidity": "kg/kg"}
_POSITIONS = np.linspace(0, 1, 101)
# Raise this with any change to the mesh or the numerics, so that no old run is resumed.
_SETUP_VERSION = 1


class _Pace(NamedTuple):
    iterations: int  # of the gas in a turn
    parcels: int


_WEDGE_PACE, _ITERATIONS_3D, _PARCELS_PER_SECTOR = _Pace(301, 1000), 51, 100


def solve_coupled(
    kind: str,
    runs: Path,
    *,
    refinement: float = 1.0,
    gravity: float = GRAVITY,
    parallel: Parallel = SERIAL,
    max_iterations: int = MAX_ITERATIONS,
    strict: bool = True,
) -> xr.Dataset:
    """Solve the paper's dryer under `runs`, resuming earlier work there, and return its profiles.

    The ``"axisymmetric"`` run starts from the embedded solution. The ``"3d"`` run starts from the
    axisymmetric one, with its jet bent off the axis. Unless `strict`, a run that has not settled
    within `max_iterations` is returned too, as the mean of its second half and with the attribute
    ``settled`` 0.
    """
    embedded = simulate_dryer(refinement=refinement, **_SPRAY)  # type: ignore[arg-type]
    run = _Run(embedded, 1, runs, gravity)
    start = run.embedded_start()
    if kind == "3d":
        run.settle(start, SERIAL, MAX_ITERATIONS)
        start = {name: values[:, 0] for name, values in run.gas().items()}
        run = _Run(embedded, 4 * round(_SECTORS * refinement / 4), runs, gravity)
    unmet = run.settle(start, parallel if kind == "3d" else SERIAL, max_iterations)
    if unmet and (strict or len(run.record.iterations) < 2):
        raise ConvergenceError(
            f"{run.folder.name} has not settled in {run.record.iteration} iterations: {unmet}"
        )
    return run.reduce(settled=not unmet)


@dataclass
class _Run:
    """One OpenFOAM case of the dryer that `embedded` solved."""

    embedded: xr.Dataset
    sectors: int
    runs: Path
    gravity: float

    def __post_init__(self) -> None:
        self.chamber, self.section, _ = gas_of(self.embedded)
        self.mesh = RevolvedMesh(self.section, self.sectors)
        self.spray = replace(spray_of(self.embedded), gravity=self.gravity)
        given = self.embedded.attrs
        self.inputs = {
            k: v for k, v in given.items() if k not in ("format_version", "cells", "steady")
        }
        self.inputs |= _SPRAY | {"sectors": self.sectors}
        self.inputs |= {} if self.gravity == GRAVITY else {"gravity": self.gravity}
        digest = hashlib.sha256(json.dumps(self.inputs).encode()).hexdigest()[:8]
        self.folder = self.runs / f"spray-dryer-coupled-{digest}"
        self.air = AirSupply(
            mass_flow=given["air_flow"],
            temperature=given["air_temperature"],
            vapour_fraction=humid_air.vapour_fraction(given["humidity"]),
            swirl_angle=given["swirl_angle"],
        )
        whole = _Pace(_ITERATIONS_3D, _PARCELS_PER_SECTOR * self.sectors)
        self.pace = _WEDGE_PACE if self.sectors == 1 else whole

    def embedded_start(self) -> dict[str, np.ndarray]:
        """The embedded solver's gas, with its pressure on OpenFOAM's datum."""
        section, air, pressure = self.section, self.air, self.spray.pressure
        cells = {
            name: self.embedded[name].values[section.index >= 0]
            for name in (*FIELDS, "pressure", "eddy_viscosity", "density")
        }
        excess = humid_air.density(air.temperature, air.vapour_fraction, pressure)
        excess -= datum(section, cells, pressure)
        cells["pressure"] += STANDARD_PRESSURE + excess * self.gravity * (
            section.z - self.chamber.height
        )
        return cells | {"kinematic_eddy_viscosity": cells["eddy_viscosity"] / cells["density"]}

    def gas(self) -> dict[str, np.ndarray]:
        """The latest gas, as [cell of the section, sector]."""
        return read_gas(self.folder / str(self.record.iteration), self.mesh)

    def settle(self, start: Mapping[str, np.ndarray], parallel: Parallel, most: int) -> str:
        """Take turns until the run settles or has done `most` iterations. Return what is unmet."""

        def write(to: Path) -> None:
            case = self.mesh, self.chamber, self.air, self.spray.pressure
            write_humid_case(to, *case, (self.section, start), self.gravity)

        with steady._locked(self.folder):
            inputs = self.inputs | {"setup_version": _SETUP_VERSION}
            self.record = steady._open_record(self.folder, inputs, write)
            gas = self.gas()
            while self._unmet() and self.record.iteration < most:
                try:
                    gas = self._turn(gas, parallel, cautious=False)
                except (ConvergenceError, OpenFoamError) as error:
                    # The parcels' noise can upset the smallest cells, beside the wheel.
                    _LOG.info("repeating the turn with shorter steps, since %s", error)
                    gas = self._turn(gas, parallel, cautious=True)
                unmet = self._unmet() or "settled"
                _LOG.info("%s: iteration %d; %s", self.folder.name, self.record.iteration, unmet)
        return self._unmet()

    def _unmet(self) -> str:
        if len(self.record.iterations) < 2 * _WINDOW:
            return "too few iterations to judge"
        found = self.record.drifts[-1]
        return "; ".join(
            f"{n} {found[n]:.2g} > {top:g}"
            for n, top in _LIMITS.items()
            if not abs(found[n]) <= top
        )

    def _turn(
        self, gas: dict[str, np.ndarray], parallel: Parallel, *, cautious: bool
    ) -> dict[str, np.ndarray]:
        record, folder, clock = self.record, self.folder, time.process_time()
        begin, end = record.iteration, record.iteration + self.pace.iterations
        steady._delete_times(folder, lambda one: one > begin)
        gains = self._fly(gas)
        write_sources(folder / str(begin), self.mesh, gains, gas)
        write_numerics(folder, cautious=cautious)
        steady.write_control(folder, SOLVER, begin, end, self.pace.iterations)
        if parallel.ranks > 1:
            steady._decompose(folder, begin, parallel.ranks)
        output = run_tool(folder, SOLVER, parallel=parallel)
        if parallel.ranks > 1:
            run_tool(folder, "reconstructPar", "-time", str(end))
        gas = read_gas(folder / str(end), self.mesh)
        # OpenFOAM clips the temperature, so a blow-up can stay finite. Nothing here heats the air.
        overheated = gas["temperature"].max() > 1.05 * self.air.temperature
        if overheated or not all(np.isfinite(values).all() for values in gas.values()):
            raise ConvergenceError(f"{folder.name} diverged before iteration {end}")
        np.savez(folder / str(end) / "gains.npz", **gains)  # type: ignore[arg-type]
        np.savez(folder / f"turn-{end}.npz", **self._profiles(gas), **self._outlet(gas, gains, end))  # type: ignore[arg-type]
        record.solver, record.ranks = f"{SOLVER}, {solver_version(output)}", parallel.ranks
        seconds = float(re.findall(r"ExecutionTime = (\S+)", output)[-1])
        record.core_seconds += parallel.ranks * seconds + time.process_time() - clock
        record.iterations.append(end)
        record.residuals.append(steady._mean_residuals(output))
        record.drifts.append(self._drifts(min(_WINDOW, len(record.iterations) // 2)))
        steady._save(folder, record)
        steady._delete_times(folder, lambda one: one < end)
        return gas

    def _fly(self, gas: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """The running mean of the sources, with fresh parcels blended in."""
        sizes = LogNormal(
            median=_SPRAY["median_diameter"], gsd=np.exp(_SPRAY["log_spread"]), basis="mass"
        )
        outlet = (
            float(self.embedded.outlet_temperature),
            humid_air.vapour_fraction(float(self.embedded.outlet_humidity)),
        )
        turns = len(self.record.iterations)
        flights = self.spray.fly(
            equal_mass_diameters(sizes, self.pace.parcels),
            self.section,
            gas,
            outlet=outlet,
            draw=turns,
        )
        gains = {name: self.inputs["feed_rate"] * one for name, one in flights.sources.items()}
        if not turns:
            return gains
        weight = max(_BLEND, 1 / (turns + 1))
        with np.load(self.folder / str(self.record.iteration) / "gains.npz") as mean:
            return {name: weight * one + (1 - weight) * mean[name] for name, one in gains.items()}

    def _profiles(self, gas: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        """Each field as [level, position, sector]."""
        fields = {**gas, "humidity": humid_air.humidity_ratio(gas["vapour_fraction"])}
        z = np.array(LEVELS)[:, None]
        r = _POSITIONS * self.chamber.wall_radius(z)
        return {
            name: np.dstack(
                [
                    self.section.interpolate(one, z, r, odd=name in VELOCITIES[1:])
                    for one in fields[name].T
                ]
            )
            for name in _UNITS
        }

    def _outlet(
        self, gas: Mapping[str, np.ndarray], gains: Mapping[str, np.ndarray], end: int
    ) -> dict[str, float]:
        """The mixed air at the outlet, and the share of the evaporation that it fails to carry."""
        section, air = self.section, self.air
        faces = section.patches["outlet"]
        cells = section.boundary.owner[faces]
        temperature, vapour = gas["temperature"][cells], gas["vapour_fraction"][cells]
        flux = (
            humid_air.density(temperature, vapour, self.spray.pressure)
            * gas["axial_velocity"][cells]
        )
        flux *= section.boundary.area[faces, None]
        patches: Any = FoamFieldFile(self.folder / str(end) / "phi").boundary_field
        leaving = air.mass_flow * np.sum(patches["outlet"].value) / -np.sum(patches["inlet"].value)
        mixed = float(np.average(vapour, weights=flux))
        carried = leaving * mixed - air.mass_flow * air.vapour_fraction
        return {
            "outlet_temperature": float(np.average(temperature, weights=flux)),
            "outlet_humidity": humid_air.humidity_ratio(mixed),
            "water_imbalance": carried / gains["mass"].sum() - 1,
        }

    def _turns(self, iterations: list[int]) -> dict[str, np.ndarray]:
        stored = [dict(np.load(self.folder / f"turn-{end}.npz")) for end in iterations]
        return {name: np.array([one[name] for one in stored]) for name in stored[0]}

    def _drifts(self, window: int) -> dict[str, float]:
        if not window:
            return {}
        turns, drifts = self._turns(self.record.iterations[-2 * window :]), {}
        points = np.searchsorted(_POSITIONS, np.array(POINTS) - 1e-9)
        for name in ("temperature", "humidity"):
            means = turns[name][:, :, points].mean(axis=-1)
            change = means[window:].mean(axis=0) - means[:window].mean(axis=0)
            drifts[f"{name}_drift"] = float(np.sqrt(np.mean(change**2)))
        return drifts | {"water_imbalance": float(turns["water_imbalance"][window:].mean())}

    def reduce(self, *, settled: bool) -> xr.Dataset:
        """The mean profiles, the means of their extremes round the axis, and the run's history."""
        record, turns = self.record, self._turns(self.record.iterations)
        compared = _WINDOW if settled else max(len(record.iterations) // 4, 1)
        window = _WINDOW if settled else 2 * compared
        data: dict[str, tuple] = {}
        for name, unit in _UNITS.items():
            for prefix, over in (("profile", np.mean), ("least", np.min), ("most", np.max)):
                mean = over(turns[name][-window:], axis=-1).mean(axis=0)
                data[f"{prefix}_{name}"] = ("level", "position"), mean, {"units": unit}
        for name in ("temperature", "humidity"):
            units = {"units": _UNITS[name]}
            data[f"outlet_{name}"] = "iteration", turns[f"outlet_{name}"], units
            around = turns[name].std(axis=-1)
            data[f"{name}_asymmetry"] = (
                ("iteration", "level"),
                np.sqrt((around**2).mean(axis=-1)),
                units,
            )
        equations = list(record.residuals[-1])
        data["residual"] = (
            ("iteration", "equation"),
            [[row[name] for name in equations] for row in record.residuals],
        )
        return xr.Dataset(
            data,
            {
                "level": ("level", list(LEVELS), {"units": "m"}),
                "position": _POSITIONS,
                "iteration": record.iterations,
                "equation": equations,
            },
            self.inputs
            | self._drifts(compared)
            | {
                "cells": len(self.mesh.hexahedra),
                "solver": record.solver,
                "iterations": record.iteration,
                "settled": int(settled),
                "window_iterations": window * self.pace.iterations,
                "parcels_in_a_turn": self.pace.parcels,
                "core_seconds": round(record.core_seconds),
                "ranks": record.ranks,
            },
        )
