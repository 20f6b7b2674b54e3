"""The steady driver and the wall treatment, on a plane channel that solves in a second."""

import json
from dataclasses import replace

import numpy as np
import pytest
from foamlib import FoamFieldFile, FoamFile

from swirlbook.errors import ConvergenceError, InputError
from swirltools.openfoam.polymesh import write_polymesh
from swirltools.openfoam.programs import openfoam_available, write_dictionary
from swirltools.openfoam.reynolds_stress import wall_conditions, write_fields, write_settings
from swirltools.openfoam.steady import Record, Settling, solve_steady

pytestmark = pytest.mark.skipif(not openfoam_available(), reason="OpenFOAM is not installed")

# The bulk speed and the half-width are 1.
REYNOLDS = 5600
VISCOSITY = 2 / REYNOLDS
DEAN_FRICTION = 0.073 * REYNOLDS**-0.25  # Dean's (1978) fit to measurements, as recalled
FRICTION_VELOCITY = (DEAN_FRICTION / 2) ** 0.5
SETTLING = Settling(drifts={"U": 1e-4}, residual=np.inf, stretch=101, samples=1)


def channel_lines(cells, crowding):
    return 1 + np.tanh(crowding * np.linspace(-1, 1, cells + 1)) / np.tanh(crowding)


def wall_y_plus(lines):
    return lines[1] / 2 * FRICTION_VELOCITY / VISCOSITY


def write_channel(folder, lines):
    def name_patches(corners):
        x, y, _ = corners.mean(axis=1).T
        return np.select([x == 0, x == 10, y % 10 == 0], ["left", "right", "sides"], "walls")

    square = [(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]
    types = {
        "left": "cyclic; neighbourPatch right",
        "right": "cyclic; neighbourPatch left",
        "sides": "empty",
        "walls": "wall",
    }
    points = np.array([(*corner, z) for z in lines for corner in square])
    cells = np.arange(8) + 4 * np.arange(len(lines) - 1)[:, None]
    write_polymesh(folder, points, cells, types, name_patches)
    start = {
        "U": [1.0, 0, 0],
        "p": 0.0,
        "R": [0.01, 0, 0, 0.01, 0, 0.01],
        "epsilon": 1e-3,
        "nut": 0.0,
    }
    patches = {
        patch: {name: {"type": kind.split(";")[0]} for name in start}
        for patch, kind in types.items()
    }
    patches["walls"] = wall_conditions() | {"p": {"type": "zeroGradient"}}
    write_fields(folder, start, patches)
    write_settings(folder, VISCOSITY, pace=0.5)
    drive = {
        "type": "meanVelocityForce",
        "selectionMode": "all",
        "fields": ["U"],
        "Ubar": [1, 0, 0],
    }
    write_dictionary(folder / "constant" / "fvOptions", {"drive": drive})


def velocity(time):
    return {"U": np.asarray(FoamFieldFile(time / "U").internal_field)}


def solve(folder, **changes):
    arguments = {
        "inputs": {"case": "channel"},
        "write_case": lambda folder: write_channel(folder, channel_lines(12, 0.75)),
        "monitor": velocity,
        "settling": SETTLING,
    }
    return solve_steady(folder, **{**arguments, **changes})


@pytest.mark.parametrize(("cells", "crowding"), [(12, 0.75), (8, 0.5)])
def test_friction_is_near_measurements_where_the_wall_cell_clears_the_sublayer(
    tmp_path, cells, crowding
):
    lines = channel_lines(cells, crowding)
    assert wall_y_plus(lines) > 11
    record = solve(tmp_path, write_case=lambda folder: write_channel(folder, lines))
    last = tmp_path / str(record.iteration)
    ratio = 2 * FoamFile(last / "uniform" / "driveProperties")["gradient"] / DEAN_FRICTION
    print(f"\ny+ {wall_y_plus(lines):.1f}: friction over Dean's is {ratio:.2f}")
    assert ratio == pytest.approx(1, abs=0.25)
    assert np.min(FoamFieldFile(last / "nut").boundary_field["walls"].value) > 0


def test_one_lucky_check_does_not_settle_a_run():
    rule = Settling(drifts={"U": 0.1}, residual=1.0, holds=3)

    def unmet(*drifts):
        history = {"drifts": [{"U": d} for d in drifts], "residuals": [{}] * len(drifts)}
        return Record(inputs={}, **history).unmet(rule)

    assert unmet(0.5, 0.5, 0.05) == ["steady at 1 of 3 checks"]
    assert unmet(0.05, 0.5, 0.05, 0.05) == ["steady at 2 of 3 checks"]
    assert unmet(0.05, 0.05) == ["too few iterations to judge"]
    assert unmet(0.5, 0.05, 0.05, 0.05) == []
    rule = Settling(drifts={"U": 0.1, "unwatched": 0.1}, residual=1.0)
    assert unmet(0.05) == ["unwatched drift inf > 0.1"]


def test_a_growing_window_keeps_the_snapshots_that_it_averages(tmp_path):
    rule = replace(SETTLING, drifts={"U": 1e-3}, stretch=11, samples=2, share=0.25)
    record = solve(tmp_path, settling=rule)
    averaged = record.window(tmp_path, rule, windows=2)
    assert len(averaged) == 2 * (len(record.iterations) // 4) > 4
    assert all(time.is_dir() for time in averaged)


def test_resuming_reaches_the_same_answer(tmp_path):
    whole = solve(tmp_path / "whole")
    folder = tmp_path / "broken"
    with pytest.raises(ConvergenceError, match="has not settled in 202 iterations: U drift"):
        solve(folder, settling=replace(SETTLING, max_iterations=202))
    (folder / "303").mkdir()
    (folder / "303" / "U").write_text("half written when the power failed")
    resumed = solve(folder, write_case=lambda _: pytest.fail("it started again"))
    assert resumed.iterations[:3] == [101, 202, 303]
    np.testing.assert_allclose(
        velocity(folder / str(resumed.iteration))["U"],
        velocity(tmp_path / "whole" / str(whole.iteration))["U"],
        rtol=0,
        atol=1e-3,
    )
    assert len(list(folder.glob("[1-9]*"))) == 2


def test_a_settled_run_is_not_run_again(tmp_path):
    first = solve(tmp_path)
    (tmp_path / "log.simpleFoam").unlink()
    assert solve(tmp_path) == first
    assert not (tmp_path / "log.simpleFoam").exists()


def test_high_residuals_are_not_settled(tmp_path):
    with pytest.raises(ConvergenceError, match="residual"):
        solve(tmp_path, settling=Settling(drifts={"U": 1.0}, residual=1e-30, max_iterations=200))


def test_divergence_is_reported(tmp_path):
    def write_unstable(folder):
        write_channel(folder, channel_lines(12, 0.75))
        FoamFile(folder / "constant" / "fvOptions")["drive", "Ubar"] = [1e200, 0, 0]

    with pytest.raises(ConvergenceError, match="diverged"):
        solve(tmp_path, write_case=write_unstable)


def test_a_folder_is_not_shared_between_two_runs(tmp_path):
    with pytest.raises(InputError, match="already solving"):
        solve(tmp_path, write_case=solve)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps({"inputs": {"case": "pipe"}}), "other inputs"),
        (json.dumps({"inputs": {"case": "channel"}, "format_version": 99}), "another version"),
        ("{", "damaged"),
    ],
)
def test_a_foreign_record_is_refused_and_kept(tmp_path, text, message):
    (tmp_path / "record.json").write_text(text)
    with pytest.raises(InputError, match=message):
        solve(tmp_path)
    assert (tmp_path / "record.json").read_text() == text
