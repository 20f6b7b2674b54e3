"""The command behind ``make cfd``, end to end on the draft mesh."""

import os
import re
import shlex
import shutil
from dataclasses import replace

import numpy as np
import pytest
from foamlib import FoamFieldFile

from swirlbook.electrocyclone.flow_case import FlowCase
from swirlbook.electrocyclone.flow_profiles import axial_flow_rate, speed, volume_mean
from swirlbook.electrocyclone.geometry import GEOMETRIES, LITRE_PER_MINUTE
from swirlbook.errors import ConvergenceError, InputError
from swirlbook.gas import air
from swirltools.openfoam.programs import SERIAL, openfoam_available, run_tool
from swirltools.openfoam.steady import write_control
from swirltools.openfoam.vessel.case import write_case
from swirltools.openfoam.vessel.solve import solve_transient
from swirltools.studies.electrocyclone.__main__ import main
from swirltools.studies.electrocyclone.stored_flows import load_flow_field

needs_openfoam = pytest.mark.skipif(not openfoam_available(), reason="OpenFOAM is not installed")

# A short cone and warm air: quick to solve, and not one of the stored cases.
SHAPE = replace(GEOMETRIES["G1"], cone_length=0.05, lower_cylinder_length=0.02)
RATE = 20 * LITRE_PER_MINUTE


def load(folder):
    return load_flow_field(SHAPE, RATE, gas=air(310.0), mesh="draft", folder=folder / "fields")


def run(folder, *more):
    """Run the very command that the reader's error asks for."""
    with pytest.raises(InputError, match="no gas flow is stored") as refusal:
        load(folder)
    words = shlex.split(str(refusal.value).split("swirltools.studies.electrocyclone")[1])
    return main([*words, "--runs", str(folder / "runs"), "--output", str(folder / "fields"), *more])


@pytest.fixture(scope="module")
def unsettled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unsettled")
    assert run(folder, "--max-iterations", "217") == 1
    return folder


@pytest.fixture(scope="module")
def solved(unsettled, tmp_path_factory):
    folder = shutil.copytree(unsettled, tmp_path_factory.mktemp("solved"), dirs_exist_ok=True)
    assert run(folder) == 0
    return folder


@needs_openfoam
def test_an_unsettled_run_is_not_stored(unsettled):
    assert list(unsettled.glob("runs/*/217/U"))
    assert not list(unsettled.rglob("*.nc*"))


@needs_openfoam
def test_the_solved_flow_conserves_mass(solved):
    field = load(solved)
    assert field.attrs["solved_flow_rate"] == pytest.approx(RATE, rel=1e-5, abs=0)
    assert abs(field.attrs["mass_imbalance"]) < 2e-3
    down_the_annulus = axial_flow_rate(field, 0.03, inner_radius=SHAPE.finder_outer_radius)
    assert down_the_annulus == pytest.approx(-RATE, rel=0.1, abs=0)
    assert (field["drift"][-1] <= field["drift_limit"]).all()


@needs_openfoam
def test_y_plus_agrees_with_openfoam(solved):
    (case,) = (solved / "runs").iterdir()
    output = run_tool(case, "simpleFoam", "-postProcess", "-func", "yPlus", "-latestTime")
    theirs = float(re.search(r"inner_wall.*average = (\S+)", output)[1])
    assert load(solved).attrs["y_plus_inner_electrode"] == pytest.approx(theirs, rel=0.05, abs=0)


@needs_openfoam
def test_no_wall_has_a_negative_eddy_viscosity(solved):
    last = max(solved.glob("runs/*/[1-9]*"), key=lambda time: int(time.name))
    walls = FoamFieldFile(last / "nut").boundary_field
    assert all(np.min(walls[name].value) >= 0 for name in ("outer_wall", "inner_wall"))


@needs_openfoam
@pytest.mark.skipif(not shutil.which("mpirun"), reason="MPI is not installed")
def test_resuming_on_two_ranks_gives_the_serial_answer(unsettled, solved, tmp_path, monkeypatch):
    # Open MPI's switches for busy machines.
    monkeypatch.setenv("OMPI_MCA_mpi_yield_when_idle", "1")
    monkeypatch.setenv("OMPI_MCA_rmaps_base_oversubscribe", "1")
    shutil.copytree(unsettled, tmp_path, dirs_exist_ok=True)
    assert run(tmp_path, "--ranks", "2") == 0
    parallel, serial = load(tmp_path), load(solved)
    assert parallel.attrs["ranks"] == 2
    assert len(list(tmp_path.glob("runs/*/processor*"))) == 2
    difference = np.linalg.norm(speed(parallel) - speed(serial)) / np.linalg.norm(speed(serial))
    # The two runs stop at different iterations, so they agree only as far as they have settled.
    assert difference < serial["drift_limit"].sel(monitored="mean_velocity")
    swirls = [volume_mean(field, field["u_theta"], annulus=True) for field in (parallel, serial)]
    assert swirls[0] == pytest.approx(swirls[1], rel=0.01, abs=0)


@needs_openfoam
def test_a_transient_run_resumes_in_physical_time_and_keeps_its_speed(solved, tmp_path):
    runs = shutil.copytree(solved / "runs", tmp_path / "runs")
    case = FlowCase(geometry=SHAPE, flow_rate=RATE, gas=air(310.0), mesh="draft")
    for steps in (101, 202):
        with pytest.raises(ConvergenceError, match=f"not settled in {steps} iterations"):
            solve_transient(case, runs, SERIAL, steps)
    (folder,) = runs.glob("*-transient")
    assert sorted(time.name for time in folder.glob("0.*")) == ["0.01414", "0.02828"]
    first, last = (FoamFieldFile(folder / time / "U").internal_field for time in ("0", "0.02828"))
    # The core whirls on, so only the speed as a whole stays.
    assert np.linalg.norm(last) == pytest.approx(np.linalg.norm(first), rel=0.1, abs=0)
    assert not np.allclose(last, first, rtol=0, atol=0.01)


@needs_openfoam
@pytest.mark.parametrize("design", GEOMETRIES)
def test_openfoam_accepts_the_mesh_and_a_closed_apex_is_tight(tmp_path, design):
    write_case(
        tmp_path, FlowCase(geometry=GEOMETRIES[design], flow_rate=RATE, mesh="draft", apex="closed")
    )
    assert "Mesh OK" in run_tool(tmp_path, "checkMesh")
    write_control(tmp_path, "simpleFoam", 0, 2, 2)
    run_tool(tmp_path, "simpleFoam")
    fluxes = FoamFieldFile(tmp_path / "2" / "phi").boundary_field
    assert np.sum(fluxes["inlet"].value) == pytest.approx(-RATE, rel=1e-9, abs=0)
    assert np.abs(fluxes["apex"].value).sum() < 1e-15 * RATE  # round-off


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--flow-rate-l-min -1", "flow_rate_l_min must be positive"),
        ("--flow-rate-l-min nan", "flow_rate_l_min must be positive"),
        ("--size-mm L1=72", "unknown size 'L1'"),
        ("--size-mm finder_length=long", "needs a number"),
        ("--size-mm inlet_width=9", "must not exceed the gap"),
        ("--viscosity-pa-s 0", "viscosity must be positive"),
        ("--ranks 0", "ranks must be"),
        ("--max-iterations 0", "max_iterations must be positive"),
    ],
)
def test_bad_options_stop_before_any_work(tmp_path, capsys, words, message):
    assert main([*words.split(), "--runs", str(tmp_path), "--output", str(tmp_path)]) == 1
    assert message in capsys.readouterr().err
    assert not os.listdir(tmp_path)
