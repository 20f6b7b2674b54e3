import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from swirltools.runner.tolerances import Exceptions, moved_numbers, same_text
from swirltools.runner.verify import differences

# A constant of each study, and a quick notebook that depends on it.
CHANGES = {
    "cut_size/01_models": ("cyclone/cut_size.py", "stokes = 25200 /", "stokes = 25300 /"),
    "optimization/06_twelve_cyclones": (
        "cyclone/pressure_drop.py",
        "(11.3 * opening",
        "(12.3 * opening",
    ),
    "hydrocyclone/04_hot_oil_example": (
        "hydrocyclone/correlations.py",
        "euler = 371.5",
        "euler = 373.5",
    ),
    "electrocyclone/01_geometry": (
        "electrocyclone/geometry.py",
        "cone_length=0.1595",
        "cone_length=0.1605",
    ),
    "spray_dryer/01_material": ("dryer/material.py", "moisture=0.1120", "moisture=0.1125"),
}


def test_a_changed_constant_in_each_study_trips_verify(repository, tmp_path):
    for name in ("lib", "tools", "data", "notebooks", "figures"):
        skipped = shutil.ignore_patterns("__pycache__", "*.png", "*.svg")
        shutil.copytree(repository / name, tmp_path / name, ignore=skipped)

    def verify(*notebooks):
        command = [sys.executable, "-m", "swirltools.runner", "verify", "--jobs=1", *notebooks]
        environment = os.environ | {"PYTHONPATH": f"{tmp_path}/lib{os.pathsep}{tmp_path}/tools"}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    untouched = verify("optimization/06_twelve_cyclones")
    assert (untouched.returncode, "verified" in untouched.stdout) == (0, True), untouched
    for file, old, new in CHANGES.values():
        path = tmp_path / "lib/swirlbook" / file
        source = path.read_text(encoding="utf-8")
        assert source.count(old) == 1
        path.write_text(source.replace(old, new), encoding="utf-8")
    result = verify(*CHANGES)
    assert result.returncode == 1
    assert "results moved" in result.stderr
    named = {line.partition("/")[0] for line in result.stdout.splitlines() if " moved in " in line}
    assert named == {notebook.partition("/")[0] for notebook in CHANGES}
    assert "geometry 3 (Casal): verdict was reproduced, is paper_inconsistent" in result.stdout


@pytest.mark.parametrize(
    ("file", "column", "change", "trips"),
    [
        ("cut_size/table-2.csv", "e_um", lambda x: x * 1.00002, False),
        ("cut_size/table-2.csv", "e_um", lambda x: x * 1.0005, True),
        ("spray_dryer/figure-8.csv", "temperature_k", lambda x: x + 0.3, False),
        ("spray_dryer/figure-8.csv", "temperature_k", lambda x: x + 2, True),
        ("electrocyclone/table-3.csv", "count", lambda x: x + 10, False),
        ("electrocyclone/table-3.csv", "count", lambda x: x * 0.7, True),
    ],
)
def test_noise_passes_and_a_shift_does_not(repository, tmp_path, file, column, change, trips):
    study = file.partition("/")[0]
    shutil.copytree(
        repository / "figures" / study, tmp_path / study, ignore=shutil.ignore_patterns("*.*g")
    )
    table = pd.read_csv(tmp_path / file)
    table.assign(**{column: change(table[column])}).to_csv(tmp_path / file, index=False)
    moved = list(differences(repository / "figures", tmp_path, complete=False))
    assert [line.partition(" moved")[0] for line in moved] == [f"{file}: {column}"] * trips


def test_tiny_si_values_and_gaps_are_compared_too():
    old = pd.Series([1e-12, 2e-12, 3e-12], name="area_m2")
    assert list(moved_numbers(old, pd.Series([1e-12, 2.1e-12, None]), sampled=False)) == [
        False,
        True,
        True,
    ]
    assert same_text("mean 18.7 % of 41", "mean 18.8 % of 41", sampled=False)
    assert not same_text("mean 18.7 % of 41", "mean 18.7 % of 42", sampled=False)
    assert not same_text("rises by 3 %", "falls by 3 %", sampled=True)


def test_every_exception_names_something_that_exists(repository):
    exceptions = Exceptions.read()
    paths = [repository / "notebooks" / f"{name}.ipynb" for name in exceptions.sampled]
    paths += [repository / "figures" / name for name in exceptions.unpaired]
    assert paths
    assert [path for path in paths if not path.exists()] == []
