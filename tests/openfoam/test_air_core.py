"""The air core: its mesh, its surface, the search for its size, and the stored runs."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from foamlib import FoamFieldFile

from swirlbook.errors import ConvergenceError, InputError
from swirlbook.hydrocyclone import Hydrocyclone, Slurry, swirl
from swirlbook.vessel.mesh import midpoints
from swirltools.openfoam.devices import trial_of
from swirltools.openfoam.polymesh import write_polymesh
from swirltools.openfoam.programs import SERIAL, openfoam_available, run_tool, write_dictionary
from swirltools.openfoam.reynolds_stress import (
    free_surface_conditions,
    wall_conditions,
    write_fields,
    write_settings,
)
from swirltools.openfoam.steady import write_control
from swirltools.openfoam.stored_trials import load_trial
from swirltools.openfoam.vessel import air_core, snapshots
from swirltools.openfoam.vessel.case import write_case
from swirltools.openfoam.vessel.regrid import cells_to_field
from swirltools.openfoam.vessel.solve import Solved, settling_for
from swirltools.paths import ROOT
from swirltools.studies.hydrocyclone.cases import cases

needs_openfoam = pytest.mark.skipif(not openfoam_available(), reason="OpenFOAM is not installed")
SAND = Slurry(liquid_density=998.0, viscosity=1e-3, solid_density=2650.0)
FULL = trial_of(Hydrocyclone(0.075), SAND, flow=1e-3).case
CORED = replace(FULL, air_core=0.2)


@needs_openfoam
def test_openfoam_finds_a_closed_mesh_with_a_cylinder_missing(tmp_path):
    case = replace(CORED, mesh="draft")
    write_case(tmp_path, case)
    assert "Mesh OK" in run_tool(tmp_path, "checkMesh")
    points, corners = case.build_mesh().hexahedra()
    x, y, z = points[corners[: case.build_mesh().is_gas.sum()]].reshape(-1, 3).T
    for height in np.unique(z[z > -0.7 * case.geometry.cone_length]):
        assert np.hypot(x, y)[z == height].min() == pytest.approx(0.0075, rel=1e-9, abs=0)


def test_a_rotation_keeps_its_radii_where_the_core_crowds_the_rings():
    mesh = CORED.build_mesh()
    points, corners = mesh.hexahedra()
    x, y, _ = points[corners].mean(axis=1).T
    ones = np.ones(len(x))
    cells = {"U": 100 * np.c_[-y, x, ones / 100], "R": np.outer(ones, [1, 0, 0, 1, 0, 1])}
    field = cells_to_field(cells | {"epsilon": ones, "p": ones}, CORED).sel(z=slice(-0.15, 0.1))
    field = field.isel(eta=slice(0, -2), theta=5)
    radius = np.outer(CORED.geometry.wall_radius(field["z"]), field["eta"])
    np.testing.assert_allclose(field["u_theta"], 100 * radius, rtol=0.06, atol=1e-9)
    np.testing.assert_array_equal(field["u_z"] == 0, radius < 0.0075 * (1 + 1e-9))


@needs_openfoam
def test_a_liquid_in_a_turning_drum_turns_as_a_solid_round_the_core(tmp_path):
    # OpenFOAM's own slip would give the surface nearly twice this swirl.
    radii, angles = np.linspace(0.3, 1, 15), np.linspace(0, 2 * np.pi, 64, endpoint=False)
    plane = np.outer(radii, np.exp(1j * angles)).ravel()
    points = np.vstack([np.c_[plane.real, plane.imag, z + 0 * plane.real] for z in (0, 0.1)])
    here = np.arange(plane.size).reshape(len(radii), -1)
    ahead = np.roll(here, -1, axis=1)
    low = np.stack([here[:-1], here[1:], ahead[1:], ahead[:-1]], -1).reshape(-1, 4)

    def names(faces):
        inner = np.hypot(*faces.mean(axis=1).T[:2]) < 0.5
        return np.select([np.ptp(faces[..., 2], axis=1) == 0, inner], ["ends", "core"], "drum")

    kinds = {"core": "patch", "drum": "wall", "ends": "empty"}
    faces = write_polymesh(tmp_path, points, np.c_[low, low + plane.size], kinds, names)
    turning = {"type": "rotatingWallVelocity", "origin": [0, 0, 0], "axis": [0, 0, 1], "omega": 1}
    patches = {
        "core": free_surface_conditions(faces["core"], np.full(64, 0.3 / midpoints(radii)[0])),
        "drum": wall_conditions() | {"U": turning, "p": {"type": "fixedValue", "value": 0.0}},
        "ends": {name: {"type": "empty"} for name in wall_conditions()},
    }
    middle = plane[low].mean(axis=1)
    level = np.c_[-middle.imag, middle.real, 0 * middle.real] / abs(middle)[:, None]
    start = {"U": level, "p": 0.0, "R": [0.0] * 6, "epsilon": 1.0, "nut": 0.0}
    write_fields(tmp_path, start, patches)
    write_settings(tmp_path, 0.05, courant=9)
    write_dictionary(tmp_path / "constant/turbulenceProperties", {"simulationType": "laminar"})
    write_control(tmp_path, "simpleFoam", 0, 600, 600)
    run_tool(tmp_path, "simpleFoam")
    speed = np.linalg.norm(FoamFieldFile(tmp_path / "600/U").internal_field, axis=1)
    pressure, centres = FoamFieldFile(tmp_path / "600/p").internal_field[::64], midpoints(radii)
    np.testing.assert_allclose(speed[::64], centres, rtol=0.02)
    assert np.ptp(pressure[:-2]) == pytest.approx(np.ptp(centres[:-2] ** 2) / 2, rel=0.03, abs=0)


def test_the_drop_across_a_free_vortex_ends_on_the_cores_surface(monkeypatch):
    """By Bernoulli it is the swirl's head there, whatever the pressure at the outlet's slot."""
    mesh, circulation = CORED.build_mesh(), 0.03
    points, corners = mesh.hexahedra()
    place = points[corners].mean(axis=1) @ [1, 1j, 0]
    velocity = 1j * circulation / place.conj()
    pressure = 7.0 - abs(velocity) ** 2 / 2
    pressure[mesh.is_gas.sum() :] = 7.0
    cells = {"U": np.c_[velocity.real, velocity.imag, 0 * pressure], "p": pressure}
    cells |= {"R": np.zeros((len(place), 6)), "epsilon": 0 * pressure, "phi": None}
    fluxes = dict.fromkeys(("inlet", "outlet", "apex"), SimpleNamespace(value=0.0))
    monkeypatch.setattr(
        snapshots,
        "FoamFieldFile",
        lambda path: SimpleNamespace(internal_field=cells[path.name], boundary_field=fluxes),
    )
    drop = snapshots.read(CORED, mesh, ROOT)["pressure_drop"]
    assert drop == pytest.approx(998 / 2 * (circulation / 0.0075) ** 2, rel=0.04, abs=0)


def in_rietemas_swirl(monkeypatch, wall_pressure, fail_at=None):
    """Let the paper's profile stand in for OpenFOAM, with pressures in velocity heads."""
    stages = []

    def solve_from(folder, case, *_):
        stages.append(case.air_core)
        if len(stages) == fail_at:
            raise KeyboardInterrupt
        profile = {"radial_reynolds": 10.0, "air_core_ratio": case.air_core}
        found = {
            "air_core_ratio": case.air_core,
            "air_core_pressure": wall_pressure - swirl.centrifugal_head(**profile),
            "air_core_swirl_head": (swirl.circulation(case.air_core, **profile) / case.air_core)
            ** 2,
            "pressure_drop": wall_pressure,
        }
        (folder / "31").mkdir(parents=True, exist_ok=True)
        return Solved(SimpleNamespace(attrs=found), [], folder / "31")

    monkeypatch.setattr(air_core, "solve_from", solve_from)
    monkeypatch.setattr(air_core, "solve", lambda case, *_: case)
    return stages


def head(core):
    return swirl.centrifugal_head(radial_reynolds=10.0, air_core_ratio=core)


@pytest.mark.parametrize("core", [0.11, 0.2, 0.29])
def test_the_search_finds_the_core_of_rietemas_profile(tmp_path, monkeypatch, core):
    stages = in_rietemas_swirl(monkeypatch, head(core))
    found = air_core.solve_with_air_core(FULL, tmp_path, SERIAL, 100).field.attrs
    assert found["air_core_ratio"] == pytest.approx(core, rel=0.03, abs=0)
    assert len(stages) < 10


def test_a_young_flow_that_fits_by_chance_does_not_end_the_search(tmp_path, monkeypatch):
    first = round(0.6 * 0.34, 3)
    in_rietemas_swirl(monkeypatch, head(first))
    young, calls = air_core.solve_from, []
    in_rietemas_swirl(monkeypatch, head(0.11))
    developed = air_core.solve_from

    def solve_from(*given):
        calls.append(given[3].drifts["pressure_drop"])
        return (young if len(calls) == 1 else developed)(*given)

    monkeypatch.setattr(air_core, "solve_from", solve_from)
    found = air_core.solve_with_air_core(FULL, tmp_path, SERIAL, 100).field.attrs
    assert found["air_core_ratio"] == pytest.approx(0.11, rel=0.03, abs=0)
    assert calls[-1] < settling_for(FULL, 100).drifts["pressure_drop"] < min(calls[:3])


def test_under_a_back_pressure_no_core_stands(tmp_path, monkeypatch):
    stages = in_rietemas_swirl(monkeypatch, 1.2 * head(0.01))
    assert air_core.solve_with_air_core(FULL, tmp_path, SERIAL, 100) == FULL
    assert stages.count(min(stages)) == 3  # and no long stage after them


def test_a_core_wider_than_the_overflow_is_refused(tmp_path, monkeypatch):
    in_rietemas_swirl(monkeypatch, head(0.5))
    with pytest.raises(ConvergenceError, match="would fill the vortex finder"):
        air_core.solve_with_air_core(FULL, tmp_path, SERIAL, 100)


def test_an_interrupted_search_goes_on_where_it_was(tmp_path, monkeypatch):
    whole = in_rietemas_swirl(monkeypatch, head(0.11))
    air_core.solve_with_air_core(FULL, tmp_path / "whole", SERIAL, 100)
    stages = in_rietemas_swirl(monkeypatch, head(0.11), fail_at=3)
    with pytest.raises(KeyboardInterrupt):
        air_core.solve_with_air_core(FULL, tmp_path / "broken", SERIAL, 100)
    last = air_core.solve_with_air_core(FULL, tmp_path / "broken", SERIAL, 100).last
    assert stages == whole[:3] + whole[2:]
    (last.parents[1] / "search.json").write_text("{")
    with pytest.raises(InputError, match="delete its folder"):
        air_core.solve_with_air_core(FULL, tmp_path / "broken", SERIAL, 100)


def test_every_stored_core_has_the_outlets_pressure_and_lets_tracers_follow_the_water():
    names = [path.stem for path in (ROOT / "data/hydrocyclone").glob("core-*.nc")]
    assert "core-b28-e34" in names
    for name in names:
        data = load_trial("hydrocyclone", name, cases()[name].trial).data
        misfit = data.attrs.get("air_core_pressure", 0) / data.attrs["pressure_drop"]
        assert abs(misfit) <= air_core.TOLERANCE, name
        assert abs(data["efficiency"][0]) < 0.07, name
