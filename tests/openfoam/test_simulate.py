"""Any cyclone's mesh, the stored simulations, and ``swirlbook simulate`` on the draft mesh."""

import json
import shutil

import numpy as np
import pytest

from swirlbook.cyclone import FAMILIES, Conditions, Cyclone
from swirlbook.errors import InputError
from swirlbook.hydrocyclone import BRADLEY, Hydrocyclone, Slurry
from swirlbook.particles.size_distribution import LogNormal
from swirltools.cli import main
from swirltools.openfoam import load_simulation, simulate
from swirltools.openfoam.accuracy import measured_runs
from swirltools.openfoam.devices import trial_of
from swirltools.openfoam.programs import SERIAL, openfoam_available, run_tool
from swirltools.openfoam.steady import DivergenceError
from swirltools.openfoam.vessel import solve
from swirltools.openfoam.vessel.case import write_case
from swirltools.studies.rig import __main__ as rig
from swirltools.studies.rig.stored import stored

needs_openfoam = pytest.mark.skipif(not openfoam_available(), reason="OpenFOAM is not installed")

DUST = Conditions(inlet_velocity=15.0, particle_density=2700.0)
SAND = Slurry(liquid_density=998.0, viscosity=1e-3, solid_density=2650.0)
STAIRMAND = Cyclone.from_family("stairmand_he", 0.2)
ODD = {
    "no cone": STAIRMAND.changed(cylinder_height=0.8),
    "short finder": STAIRMAND.changed(outlet_length=0.04),
    "inlet wider than the annulus": STAIRMAND.changed(outlet_diameter=0.16),
}
GAS = "--family lapple --diameter 100mm --velocity 12m/s --particle-density 1000kg/m3"
LIQUID = "--diameter 75mm --flow 3m3/h --liquid-density 998kg/m3 --viscosity 1cP"
LIQUID += " --solid-density 2650kg/m3"


def volume(points, corners):
    """Of hexahedra between level planes with like ends, by Simpson's rule."""
    low, high = (points[corners[:, part]] for part in (slice(4), slice(4, 8)))

    def area(ring):
        x, y = ring[..., 0], ring[..., 1]
        return (x * np.roll(y, -1, 1) - y * np.roll(x, -1, 1)).sum(1) / 2

    return (high - low)[:, 0, 2] * (area(low) + 4 * area((low + high) / 2) + area(high)) / 6


@pytest.mark.parametrize("name", [*FAMILIES, *ODD])
def test_the_mesh_fills_the_cyclone_and_its_duct(name):
    cyclone = ODD.get(name) or Cyclone.from_family(name, 0.2)
    case = trial_of(cyclone, DUST).case
    mesh, shape = case.build_mesh(), case.geometry
    points, corners = mesh.hexahedra()
    cells = volume(points, corners)
    assert cells.min() > 0
    assert len(cells) == mesh.cell_count < 70_000
    body = points[corners[:, 4], 2] <= shape.roof_z
    body[mesh.is_gas.sum() :] = False
    finder = np.pi * (shape.finder_outer_radius**2 - shape.finder_inner_radius**2)
    exact = cyclone.volume_above(cyclone.total_height) - finder * shape.finder_length
    assert cells[body].sum() == pytest.approx(exact, rel=0.015, abs=0)
    faces = points[corners[mesh.is_gas.sum() :]][:, [1, 2, 6, 5]]
    inlet = faces[mesh.name_patches(faces) == "inlet"]
    area = np.ptp(inlet[..., 0], axis=1) @ np.ptp(inlet[..., 2], axis=1)
    assert area == pytest.approx(cyclone.inlet_area, rel=1e-9, abs=0)


@needs_openfoam
@pytest.mark.parametrize(
    "device", [Cyclone.from_family("lorenz_iii", 0.3), Hydrocyclone(0.05, BRADLEY)]
)
def test_openfoam_accepts_the_mesh(tmp_path, device):
    given = (DUST, None) if isinstance(device, Cyclone) else (SAND, 2e-4)
    write_case(tmp_path, trial_of(device, given[0], flow=given[1], mesh="draft").case)
    assert "Mesh OK" in run_tool(tmp_path, "checkMesh")


@pytest.mark.parametrize(
    ("device", "conditions", "message"),
    [
        (STAIRMAND.changed(outlet_length=0.45), DUST, "vortex finder reaches into the cone"),
        (STAIRMAND.changed(outlet_diameter=0.3, as_printed=True), DUST, "cannot be meshed"),
        (Cyclone.from_family("lapple", [0.1, 0.2]), DUST, "one cyclone is simulated at a time"),
        (Hydrocyclone(0.075), SAND, "needs its flow"),
        (STAIRMAND, SAND, "a Cyclone with its Conditions"),
    ],
)
def test_what_cannot_be_simulated_is_refused_before_any_work(tmp_path, device, conditions, message):
    with pytest.raises(InputError, match=message):
        simulate(device, conditions, runs=tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_run_that_diverges_starts_again_more_gently(tmp_path, monkeypatch):
    def fail_at_full_pace(folder, case, *, start, gentle):
        if not gentle:
            raise DivergenceError("diverged")

    def only_write(folder, case, write, *_):
        write(folder)
        return folder.name

    monkeypatch.setattr(solve, "write_case", fail_at_full_pace)
    monkeypatch.setattr(solve, "_run", only_write)
    assert solve.solve(trial_of(STAIRMAND, DUST).case, tmp_path, SERIAL, 100).endswith("-gentle")


def test_every_measured_run_is_stored_settled_and_conserves_mass():
    runs = measured_runs()
    assert len(runs) >= 12
    assert runs["study"].nunique() >= 4
    for case in runs.index:
        data = stored(f"measured-{case}").data
        assert (data["drift"][-4:] <= 1.001 * data["drift_limit"]).all()
        assert abs(data.attrs["mass_imbalance"]) < 2e-3
        assert data.attrs["setup_version"] == solve.SETUP_VERSION


def test_a_narrow_feed_at_the_cut_size_is_half_collected():
    result = stored("stairmand-200mm")
    feed = LogNormal(median=result.d50, gsd=1.02, basis="mass")
    assert result.efficiency(feed) == pytest.approx(0.5, abs=0.01)


@needs_openfoam
def test_a_failed_run_leaves_the_stored_result_and_the_next_is_still_tried(tmp_path, capsys):
    (tmp_path / "measured-34.nc").write_text("the earlier result")
    folders = ["--runs", str(tmp_path / "runs"), "--output", str(tmp_path)]
    assert rig._main(["measured-34", "measured-41", "--max-iterations", "1", *folders]) == 1
    assert capsys.readouterr().err.count("has not settled") == 2
    assert (tmp_path / "measured-34.nc").read_text() == "the earlier result"


def command(words, folder, capsys):
    status = main(["simulate", *words.split(), "--runs", str(folder), "--mesh", "draft"])
    return status, *capsys.readouterr()


@needs_openfoam
def test_a_hydrocyclone_is_simulated_resumed_and_not_solved_twice(tmp_path, capsys):
    words = f"{LIQUID} --length 3 --underflow-share 20% --particles 200 --format json"
    status, _, errors = command(f"{words} --max-iterations 31", tmp_path, capsys)
    assert (status, "has not settled" in errors) == (1, True)
    status, text, _ = command(words, tmp_path, capsys)
    record, (folder,) = json.loads(text), tmp_path.iterdir()
    assert status == 0
    assert record["d50_low_um"] < record["d50_um"] < record["d50_high_um"]
    assert {"case.foam", "simulation.png"} <= {path.name for path in folder.iterdir()}
    data = load_simulation(folder / "simulation.nc").data
    assert data.attrs["apex_flow_fraction"] == pytest.approx(0.2, rel=1e-3, abs=0)
    # The finest particles follow the water, so nothing is left after the correction for it.
    ends = [point["efficiency"] for point in record["grade_curve"]]
    assert (ends[0], ends[-1]) == pytest.approx((0, 1), abs=0.12)
    (folder / "log.simpleFoam").unlink()
    status, text, _ = command(words.replace("json", "table"), tmp_path, capsys)
    assert text.startswith(f"Cut size: {record['d50_um']:.3g} µm\nPressure drop: ")
    assert "e+0" not in text
    assert min(ends) >= 0
    assert not (folder / "log.simpleFoam").exists()


def test_without_openfoam_the_install_line_is_given(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda _: None)
    status, _, errors = command(GAS, tmp_path, capsys)
    assert (status, "apt-get install openfoam" in errors) == (1, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"{GAS} --viscosity 1cP", "needs --liquid-density"),
        (f"{LIQUID} --temperature 50degC", "--temperature describes a gas cyclone"),
        (f"{LIQUID} --velocity 3m/s", "one of --flow and --velocity"),
        (f"{LIQUID} --underflow-share 1.5", "underflow"),
        (f"{GAS} --air-core", "a hydrocyclone needs"),
        (f"{LIQUID} --cone-angle 200deg", "between 0 and 180°"),
        (f"{GAS} --series 2", "one cyclone is simulated at a time"),
        (f"{GAS} --outlet-length 280mm", "cannot be meshed"),
        (f"{GAS} --particles 5", "at least 100 particles"),
    ],
)
def test_bad_options_stop_before_any_work(tmp_path, capsys, words, message):
    status, _, errors = command(words, tmp_path, capsys)
    assert (status, message in errors) == (1, True), errors
    assert not list(tmp_path.iterdir())
