"""The spray dryer's OpenFOAM driver, and the embedded solver against its stored results."""

import shlex

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from swirlbook.errors import InputError
from swirlbook.flow.problem import RngKEpsilon
from swirlbook.flow.solver import solve
from swirltools.openfoam.programs import openfoam_available, run_tool
from swirltools.openfoam.revolved_mesh import RevolvedMesh
from swirltools.openfoam.steady import write_control
from swirltools.openfoam.store import store_field
from swirltools.paths import data_path
from swirltools.studies.spray_dryer.__main__ import main
from swirltools.studies.spray_dryer.gas_case import (
    VELOCITIES,
    GasCase,
    velocity_gap,
    velocity_profiles,
)
from swirltools.studies.spray_dryer.openfoam import humid_case
from swirltools.studies.spray_dryer.openfoam.case import SOLVER, write_case
from swirltools.studies.spray_dryer.openfoam.solve import read_snapshot
from swirltools.studies.spray_dryer.stored_flows import flow_path, load_dryer_flow

needs_openfoam = pytest.mark.skipif(not openfoam_available(), reason="OpenFOAM is not installed")
COARSE = GasCase(refinement=0.4)


def test_the_embedded_solver_is_within_five_percent_of_openfoam():
    stored = load_dryer_flow("axisymmetric")
    reference = np.array([stored[name][..., 0] for name in VELOCITIES])
    assert velocity_gap(velocity_profiles(solve(GasCase().problem())), reference).max() < 0.05


def test_the_default_constants_are_the_published_ones():
    table = pd.read_csv(data_path("spray_dryer/table_1.csv"))
    assert [getattr(RngKEpsilon(), name) for name in table["name"]] == table["value"].tolist()


def test_a_field_comes_back_from_the_revolved_mesh():
    section = COARSE.problem().mesh
    mesh = RevolvedMesh(section, 28)
    x, y, z = mesh.centres.T
    polar = mesh.to_section(x - 2 * y + z)
    exact = section.r[:, None] * (np.cos(mesh.theta) - 2 * np.sin(mesh.theta)) + section.z[:, None]
    np.testing.assert_allclose(polar, exact, atol=1e-4)


def test_amounts_are_shared_among_the_cells_whole_and_in_their_place():
    section = COARSE.problem().mesh
    mesh = RevolvedMesh(section, 28)
    amounts = section.volume[:, None] * (np.cos(mesh.theta) > 0.2)
    shared = mesh.from_section(amounts)
    assert shared.sum() == pytest.approx(amounts.sum(), rel=1e-12)
    assert not shared[mesh.centres[:, 0] < -2e-3].any()
    assert shared @ mesh.centres[:, 2] == pytest.approx(amounts.sum(axis=1) @ section.z, rel=1e-3)


def test_the_spray_takes_no_other_inputs(capsys, tmp_path):
    assert main(["--spray", "--set", "diameter=1", "--output", str(tmp_path)]) == 1
    assert "only the refinement" in capsys.readouterr().err
    assert main(["--spray", "--weightless"]) == 1
    assert "needs --spray and --output" in capsys.readouterr().err


@needs_openfoam
def test_a_coupled_run_resumes_and_carries_the_water_that_our_parcels_give_it(
    tmp_path, monkeypatch
):
    words = ["--spray", "--case", "axisymmetric", "--set", "refinement=0.4"]
    words += ["--runs", str(tmp_path / "runs"), "--output", str(tmp_path)]
    assert main([*words, "--max-iterations", "1"]) == 1
    assert not list(tmp_path.glob("*.nc"))
    read_gas, failures = humid_case.read_gas, [{"temperature": np.array(2000.0)}]

    def blowing_up_once(time, mesh):
        return read_gas(time, mesh) | (failures.pop() if failures and time.name == "602" else {})

    monkeypatch.setattr(humid_case, "read_gas", blowing_up_once)
    assert main([*words, "--max-iterations", "600", "--keep-unsettled"]) == 0
    assert not failures
    stored = xr.load_dataset(tmp_path / "coupled-axisymmetric.nc", engine="h5netcdf")
    assert stored.settled == 0 and stored.sizes["iteration"] == 2
    assert abs(stored.water_imbalance) < 0.03
    assert float(stored.outlet_temperature[-1]) == pytest.approx(413, abs=3)


def test_stored_profiles_are_refused_for_other_inputs_or_formats(tmp_path):
    with pytest.raises(InputError, match=r"another refinement.*--set refinement=0\.4"):
        load_dryer_flow("axisymmetric", COARSE)
    path = flow_path("axisymmetric", GasCase(), tmp_path)
    store_field(load_dryer_flow("axisymmetric"), path, format_version=99)
    with pytest.raises(InputError, match="format_version 99"):
        load_dryer_flow("axisymmetric", folder=tmp_path)
    path.write_text("not netCDF")
    with pytest.raises(InputError, match="not a netCDF file"):
        load_dryer_flow("axisymmetric", folder=tmp_path)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("colour=1", "unknown input"),
        ("diameter=wide", "needs a number"),
        ("diameter=0.05", "must be less than diameter"),
        ("diameter=1", "needs --output"),
    ],
)
def test_bad_settings_end_in_one_line(setting, cause, capsys):
    assert main(["--set", setting]) == 1
    assert cause in capsys.readouterr().err


@needs_openfoam
def test_the_readers_command_solves_a_wedge_and_stores_it_only_once_settled(tmp_path):
    with pytest.raises(InputError, match="is missing") as refusal:
        load_dryer_flow("axisymmetric", COARSE, folder=tmp_path)
    words = shlex.split(str(refusal.value).split("swirltools.studies.spray_dryer")[1])
    words += ["--runs", str(tmp_path / "runs")]
    assert main([*words, "--max-iterations", "125"]) == 1
    assert not list(tmp_path.glob("*.nc"))
    assert main(words) == 0
    stored = load_dryer_flow("axisymmetric", COARSE, folder=tmp_path)
    reference = np.array([stored[name][..., 0] for name in VELOCITIES])
    # On so few cells the two codes' own errors show.
    ours = solve(COARSE.problem())
    assert velocity_gap(velocity_profiles(ours), reference).max() < 0.15
    assert stored.wheel_torque == pytest.approx(-ours.outflow("angular_momentum", "wheel"), rel=0.1)


@needs_openfoam
def test_the_whole_chamber_has_the_right_volume_and_carries_the_flow(tmp_path):
    problem = COARSE.problem()
    mesh = RevolvedMesh(problem.mesh, 28)
    write_case(tmp_path, COARSE, mesh, start=solve(problem, tolerance=1e-2))
    volume = run_tool(tmp_path, "checkMesh").split("Total volume = ")[1].split()[0].rstrip(".")
    assert float(volume) == pytest.approx(COARSE.chamber.volume, abs=1e-5)
    write_control(tmp_path, SOLVER, 0, 10, 10)
    run_tool(tmp_path, SOLVER)
    axial = read_snapshot(tmp_path / "10", mesh)["axial_velocity"].mean(axis=1)
    last = problem.mesh.index[-1][problem.mesh.index[-1] >= 0]
    expected = COARSE.air.mass_flow / 0.7308 / (np.pi / 4 * COARSE.chamber.outlet_diameter**2)
    assert np.average(axial[last], weights=problem.mesh.volume[last]) == pytest.approx(
        expected, rel=0.03
    )
