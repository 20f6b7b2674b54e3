"""OpenFOAM's gas and our own parcels, taking turns.

Parcels fly through OpenFOAM's latest gas, their sources are blended into a running mean, and
OpenFOAM goes on with that mean. Each turn leaves a whole time folder, so an interrupted run loses
one turn at most.
"""

import hashlib
import json
import logging
import re
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from foamlib import FoamFieldFile
from numpy.typing import ArrayLike

from swirlbook import dryer
from swirlbook.dryer import humid_air
from swirlbook.dryer.chamber import LEVELS, AirSupply
from swirlbook.dryer.chamber_flow import layered_mesh
from swirlbook.dryer.parcels import FIELDS
from swirlbook.dryer.probing import gas_of, spray_of
from swirlbook.dryer.spray import equal_mass_diameters
from swirlbook.errors import ConvergenceError
from swirlbook.flow.mesh import Mesh
from swirlbook.gas import GRAVITY
from swirlbook.particles.size_distribution import LogNormal
from swirltools.openfoam import steady
from swirltools.openfoam.programs import OpenFoamError, Parallel, run_tool, solver_version
from swirltools.openfoam.revolved_mesh import RevolvedMesh
from swirltools.studies.spray_dryer.gas_case import VELOCITIES
from swirltools.studies.spray_dryer.openfoam import humid_case
from swirltools.studies.spray_dryer.stored_flows import DRYER_INPUTS, SPRAY

_LOG = logging.getLogger("swirlbook")
# Raise this with any change to the mesh or the numerics, so that no old run is resumed.
_SETUP_VERSION = 2
# s, about one residence time. An instant's eddies do not last, yet frozen they can hold a parcel
# for minutes, and it then pumps heat from one cell into the next.
_LONGEST_FROZEN_FLIGHT = 20.0

UNITS = dict.fromkeys(VELOCITIES, "m/s") | {"temperature": "K", "humidity": "kg/kg"}
Fields = Mapping[str, np.ndarray]


class Pace(NamedTuple):
    """One turn: its steps, its length in s (a steady run counts its steps), its parcels, and the
    weight of those parcels in the running mean of the sources."""

    steps: int
    length: float
    parcels: int
    blend: float


class CoupledRun:
    """The dryer that `embedded` solved, as a case in its own folder under `runs`.

    With one sector the gas is a steady wedge. With more it is the whole chamber, in time. The
    record counts turns as its iterations.
    """

    def __init__(
        self,
        embedded: xr.Dataset,
        runs: Path,
        *,
        refinement: float,
        sectors: int,
        pace: Pace,
        gravity: float = GRAVITY,
    ) -> None:
        self.embedded, self.pace, given = embedded, pace, embedded.attrs
        self.spray = replace(spray_of(embedded), gravity=gravity)
        if sectors > 1:
            self.spray = replace(self.spray, longest_flight=_LONGEST_FROZEN_FLIGHT)
        self.section = layered_mesh(self.spray.chamber, refinement)
        self.mesh = RevolvedMesh(self.section, sectors)
        self.inputs = {name: given[name] for name in DRYER_INPUTS} | SPRAY
        self.inputs |= {"refinement": refinement, "sectors": sectors, "gravity": gravity}
        self._identity = self.inputs | pace._asdict() | {"setup_version": _SETUP_VERSION}
        digest = hashlib.sha256(json.dumps(self._identity).encode()).hexdigest()[:8]
        self.folder = runs / f"spray-dryer-coupled-{digest}"
        self.air = AirSupply(
            mass_flow=given["air_flow"],
            temperature=given["air_temperature"],
            vapour_fraction=humid_air.vapour_fraction(given["humidity"]),
            swirl_angle=given["swirl_angle"],
        )
        sources = sorted(Path(dryer.__file__).parent.glob("*.py"))
        self._model = hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12]

    @contextmanager
    def opened(self, start: "CoupledRun | None" = None) -> Iterator[None]:
        """Hold the case. A new one begins from the latest gas of `start`, or the embedded gas."""

        def write(to: Path) -> None:
            fields = (start.section, start.gas()) if start else self._embedded_start()
            case = self.mesh, self.spray.chamber, self.air, self.spray.pressure
            humid_case.write_humid_case(to, *case, fields, self.spray.gravity)

        with steady.locked(self.folder):
            self.record = steady.open_record(self.folder, self._identity, write)
            self._gas: dict[str, np.ndarray] = {}
            yield

    def gas(self) -> dict[str, np.ndarray]:
        """The latest gas, as [cell of the section, sector]."""
        self._gas = self._gas or humid_case.read_gas(self._time(self.record.iteration), self.mesh)
        return self._gas

    def take_turn(self, parallel: Parallel) -> None:
        """Fly the parcels and advance the gas, once."""
        try:
            self._turn(parallel, cautious=False)
        except (ConvergenceError, OpenFoamError) as error:
            # The parcels' noise can upset the smallest cells, beside the wheel.
            _LOG.info("repeating the turn with shorter steps, since %s", error)
            self._turn(parallel, cautious=True)

    def turns(self, last: int | None = None) -> dict[str, np.ndarray]:
        """What each turn, or each of the `last`, left: see :meth:`_summary`."""
        numbers = self.record.iterations[-last if last else 0 :]
        stored = [dict(np.load(self.folder / f"turn-{number}.npz")) for number in numbers]
        return {name: np.array([one[name] for one in stored]) for name in stored[0]}

    def attributes(self) -> dict[str, Any]:
        """The inputs, the programs and the cost. `model` lists digests of the dryer's source."""
        return self.inputs | {
            "cells": len(self.mesh.hexahedra),
            "solver": self.record.solver,
            "model": " ".join(dict.fromkeys(self.turns()["model"])),
            "iterations": self.record.iteration * self.pace.steps,
            "parcels_in_a_turn": self.pace.parcels,
            "core_seconds": round(self.record.core_seconds),
            "ranks": self.record.ranks,
        }

    def _time(self, turn: int) -> Path:
        return self.folder / f"{turn * self.pace.length:.10g}"

    def _embedded_start(self) -> tuple[Mesh, Fields]:
        """The embedded solver's gas, with its pressure on OpenFOAM's datum."""
        (chamber, section, _), air, pressure = gas_of(self.embedded), self.air, self.spray.pressure
        cells = {
            name: self.embedded[name].values[section.index >= 0]
            for name in (*FIELDS, "pressure", "eddy_viscosity", "density")
        }
        excess = humid_air.density(air.temperature, air.vapour_fraction, pressure)
        excess -= humid_case.datum(section, cells, pressure)
        cells["pressure"] += pressure + excess * self.spray.gravity * (section.z - chamber.height)
        cells["kinematic_eddy_viscosity"] = cells["eddy_viscosity"] / cells["density"]
        return section, cells

    def _turn(self, parallel: Parallel, *, cautious: bool) -> None:
        record, folder, pace, clock = self.record, self.folder, self.pace, time.process_time()
        turn, solver = record.iteration, humid_case.solver_of(self.mesh)
        begin, end = self._time(turn), self._time(turn + 1)
        steady.delete_times(folder, lambda one: one > turn, pace.length)
        gas = self.gas()
        gains, steps = self._fly(gas, again=cautious), pace.steps
        if solver == humid_case.STEADY_SOLVER:
            humid_case.write_steady_numerics(folder, cautious=cautious)
            # The bounded scheme for momentum already gives the vapour the gas's own velocity.
            carried = {
                "axial_momentum": gas["axial_velocity"],
                "radial_momentum": gas["radial_velocity"],
                "angular_momentum": gas["swirl_velocity"] * self.section.r[:, None],
            }
            given = gains | {name: gains[name] - gains["mass"] * v for name, v in carried.items()}
        else:
            steps *= 4 if cautious else 1
            given = {name: one * pace.length / steps for name, one in gains.items()}
        humid_case.write_sources(begin, self.mesh, given)
        steady.write_control(
            folder, solver, turn * steps, (turn + 1) * steps, steps, pace.length / steps
        )
        if parallel.ranks > 1:
            steady.decompose(folder, begin.name, parallel.ranks)
        output = run_tool(folder, solver, parallel=parallel)
        if parallel.ranks > 1:
            run_tool(folder, "reconstructPar", "-time", end.name)
        gas = humid_case.read_gas(end, self.mesh)
        # OpenFOAM clips the temperature, so a blow-up can stay finite. Nothing here heats the air.
        overheated = gas["temperature"].max() > 1.05 * self.air.temperature
        if overheated or not all(np.isfinite(values).all() for values in gas.values()):
            raise ConvergenceError(f"{folder.name} diverged in turn {turn + 1}")
        np.savez(end / "gains.npz", **gains)  # type: ignore[arg-type]
        summary = self._summary(gas, end) | {"evaporation": gains["mass"].sum()}
        np.savez(folder / f"turn-{turn + 1}.npz", **summary, model=self._model, repeated=cautious)
        record.solver, record.ranks = f"{solver}, {solver_version(output)}", parallel.ranks
        seconds = float(re.findall(r"ExecutionTime = (\S+)", output)[-1])
        record.core_seconds += parallel.ranks * seconds + time.process_time() - clock
        record.iterations.append(turn + 1)
        record.residuals.append(steady.mean_residuals(output))
        steady.save_record(folder, record)
        self._gas = gas
        steady.delete_times(folder, lambda one: one <= turn, pace.length)

    def _fly(self, gas: Fields, *, again: bool) -> dict[str, np.ndarray]:
        """The running mean of the sources, per second, with fresh parcels blended in."""
        spread = np.exp(SPRAY["log_spread"])
        sizes = LogNormal(median=SPRAY["median_diameter"], gsd=spread, basis="mass")
        outlet = (
            float(self.embedded.outlet_temperature),
            humid_air.vapour_fraction(float(self.embedded.outlet_humidity)),
        )
        turn = self.record.iteration
        # Each size leaves the rim at one place, which would favour a side unless it is moved.
        shift = np.random.default_rng(turn).integers(self.mesh.sectors)
        flights = self.spray.fly(
            equal_mass_diameters(sizes, self.pace.parcels),
            self.section,
            {name: np.roll(gas[name], shift, axis=1) for name in FIELDS},
            outlet=outlet,
            draw=2 * turn + again,
        )
        gains = {
            name: self.inputs["feed_rate"] * np.roll(one, -shift, axis=1)
            for name, one in flights.sources.items()
        }
        if not turn:
            return gains
        weight = max(self.pace.blend, 1 / (turn + 1))
        with np.load(self._time(turn) / "gains.npz") as mean:
            return {name: weight * one + (1 - weight) * mean[name] for name, one in gains.items()}

    def _summary(self, gas: Fields, end: Path) -> dict[str, Any]:
        """Each field's mean and variance round the axis, and the mixed air at the outlet."""
        section, air = self.section, self.air
        found: dict[str, Any] = {}
        fields = {name: gas[name] for name in FIELDS}
        fields["humidity"] = humid_air.humidity_ratio(gas["vapour_fraction"])
        for name, cells in fields.items():
            found |= {name: cells.mean(axis=1), f"{name}_variance": cells.var(axis=1)}
        faces = section.patches["outlet"]
        cells = section.boundary.owner[faces]
        temperature, vapour = gas["temperature"][cells], gas["vapour_fraction"][cells]
        flux = humid_air.density(temperature, vapour, self.spray.pressure)
        flux *= gas["axial_velocity"][cells] * section.boundary.area[faces, None]
        patches: Any = FoamFieldFile(end / "phi").boundary_field
        leaving = air.mass_flow * np.sum(patches["outlet"].value) / -np.sum(patches["inlet"].value)
        mixed = float(np.average(vapour, weights=flux))
        return found | {
            "outlet_temperature": float(np.average(temperature, weights=flux)),
            "outlet_humidity": humid_air.humidity_ratio(mixed),
            "water_carried": leaving * mixed - air.mass_flow * air.vapour_fraction,
        }

    def on_levels(self, cells: np.ndarray, shares: ArrayLike, *, odd: bool = False) -> np.ndarray:
        """The section's cell values as [level, share of the wall's radius]."""
        z = np.array(LEVELS)[:, None]
        r = np.asarray(shares) * self.spray.chamber.wall_radius(z)
        return self.section.interpolate(cells, z, r, odd=odd)

    def profiles(self, turns: Fields, prefix: str = "profile") -> xr.Dataset:
        """The mean of these turns on the three levels."""
        positions = np.linspace(0, 1, 101)
        found = xr.Dataset(coords={"level": ("level", list(LEVELS), {"units": "m"})})
        for name, unit in UNITS.items():
            mean = self.on_levels(turns[name].mean(axis=0), positions, odd=name in VELOCITIES[1:])
            found[f"{prefix}_{name}"] = ("level", "position"), mean, {"units": unit}
        return found.assign_coords(position=positions)
