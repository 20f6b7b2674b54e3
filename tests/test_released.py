"""What each release offered still exists, and what it stored still opens.

``names.txt`` lists a release's names, with their arguments: ``*`` starts those that need a keyword,
and ``=`` marks one with a default. ``options.txt`` lists its flags, make targets and notebook
parameters. The other files were written by that release.
"""

import ast
import contextlib
import csv
import functools
import importlib
import inspect
import io
import json
import lzma
import pickle
import pkgutil
import re
import runpy
import shutil
import sys
from pathlib import Path
from unittest import mock

import pytest
import xarray as xr

from swirlbook.dryer.probing import trace_droplets
from swirlbook.electrocyclone.geometry import GEOMETRIES, LITRE_PER_MINUTE
from swirlbook.old_names import MOVED
from swirltools.cli import main
from swirltools.ledger.collect import collect_claims
from swirltools.ledger.manifest import read_manifests
from swirltools.openfoam import load_simulation
from swirltools.readers.material import read_material
from swirltools.studies.electrocyclone.stored_flows import load_flow_field
from swirltools.studies.spray_dryer.stored_flows import load_dryer_flow
from swirltools.sweeps import grid, sweep

RELEASES = sorted(path for path in Path(__file__).with_name("released").iterdir() if path.is_dir())
FIRST, SECOND = (Path(__file__).with_name("released") / name for name in ("f3c433f", "90436c8"))
COLUMNS = json.loads((SECOND / "columns.json").read_text())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def still_works(line):
    module, path, arguments = re.fullmatch(r"(.+):([^(]+)(?:\((.*)\))?", line).groups()
    try:
        thing = functools.reduce(getattr, path.split("."), importlib.import_module(module))
    except (ImportError, AttributeError):
        return False
    if arguments is None:
        return True
    signature = inspect.signature(thing)
    placed = [name.rstrip("=") for name in arguments.partition("*")[0].split()]
    names = arguments.replace("*", "").split()
    today = signature.parameters.values()
    by_position = [one.name for one in today if one.kind <= one.POSITIONAL_OR_KEYWORD]
    needed = {one.name for one in today if one.default is one.empty and "VAR" not in one.kind.name}
    return (
        by_position[: len(placed)] == placed
        and {name.rstrip("=") for name in names} <= set(signature.parameters)
        and needed <= set(names)
    )


@each_release
def test_every_name_and_argument_stays(release):
    lines = (release / "names.txt").read_text().splitlines()
    assert [line for line in lines if not still_works(line)] == []


@pytest.mark.parametrize(
    "line",
    [
        "swirlbook.gas:helium",
        "swirlbook.steam:air",
        "swirlbook.gas:air(pressure= temperature=)",
        "swirlbook.gas:air(* humidity=)",
        "swirlbook.gas:gas_id(name=)",
    ],
)
def test_a_break_would_be_noticed(line):
    assert not still_works(line)


@functools.cache
def offered(repository, where):
    """The targets of make, the parameters of a notebook, or the flags of a command."""
    if where == "make":
        return re.findall(r"^([a-z]+):", (repository / "Makefile").read_text(), re.MULTILINE)
    if where.endswith(".ipynb"):
        cells = json.loads((repository / where).read_text())["cells"]
        (cell,) = (cell for cell in cells if "parameters" in cell["metadata"].get("tags", ()))
        nodes = ast.walk(ast.parse("".join(cell["source"])))
        return [node.id for node in nodes if isinstance(node, ast.Name)]
    module, *command = where.split()
    with (
        mock.patch.object(sys, "argv", [module, *command, "--help"]),
        contextlib.redirect_stdout(io.StringIO()) as shown,
        contextlib.suppress(SystemExit),
    ):
        sys.modules.pop(f"{module}.__main__", None)
        runpy.run_module(module, run_name="__main__")
    return re.findall(r"--[\w-]+", shown.getvalue())


@each_release
def test_every_flag_target_and_notebook_parameter_stays(release, repository):
    pairs = [line.rsplit(" ", 1) for line in (release / "options.txt").read_text().splitlines()]
    assert [pair for pair in pairs if pair[1] not in offered(repository, pair[0])] == []


@each_release
def test_a_stored_flow_opens_whole(release):
    field = load_flow_field(GEOMETRIES["G1"], 20 * LITRE_PER_MINUTE, mesh="draft", folder=release)
    stored = xr.load_dataset(release / "flow-G1-20lpm-draft.nc", engine="h5netcdf")
    assert set(stored.data_vars) <= set(field.data_vars)


def test_stored_dryer_profiles_open():
    assert load_dryer_flow("axisymmetric", folder=FIRST).sizes["level"] == 3


@each_release
def test_a_stored_dryer_result_can_be_probed(release):
    stored = io.BytesIO(lzma.decompress((release / "dryer.nc.xz").read_bytes()))
    dryer = xr.load_dataset(stored, engine="h5netcdf")
    assert trace_droplets(dryer, [40e-6, 60e-6]).sizes["parcel"] == 2


@pytest.mark.parametrize(("release", "count"), [(FIRST, 23), (SECOND, 17)])
def test_a_stored_manifest_gives_its_claims(release, count):
    assert len(collect_claims(read_manifests(release / "figures"))) == count


def test_a_stored_simulation_and_material_open():
    simulation = load_simulation(SECOND / "simulation.nc")
    assert simulation.size_at(0.5) == pytest.approx(simulation.d50, rel=0.05, abs=0)
    assert read_material(SECOND / "material.toml").density == 1500


@pytest.mark.parametrize("line", COLUMNS)
def test_a_command_keeps_its_columns(line, capsys, monkeypatch):
    monkeypatch.chdir(SECOND)
    assert main([*line.split(), "--format", "csv"]) == 0
    assert set(COLUMNS[line]) <= set(next(csv.reader(io.StringIO(capsys.readouterr().out))))


def test_stored_sweep_points_are_not_computed_again(tmp_path):
    def double(x):
        raise AssertionError(x)

    double.__qualname__, double.__module__ = "double", "__main__"
    folder = shutil.copytree(FIRST / "sweep", tmp_path / "sweep")
    assert list(sweep(double, grid(x=[1, 2]), folder=folder)["y"]) == [2, 4]


def test_an_old_name_is_the_very_thing_of_the_new_one():
    from swirlbook.cyclone.own_runs import MeasuredRun
    from swirlbook.report import Report

    import swirlbook

    assert MeasuredRun is swirlbook.cyclone.MeasuredRun
    assert Report is importlib.import_module("swirltools.report").Report
    assert swirlbook.reading.material is sys.modules["swirltools.readers.material"]
    assert pickle.loads(b"cswirlbook.cfd._simulation\nSimulation\n.") is swirlbook.cfd.Simulation
    assert not hasattr(swirlbook.cfd, "nothing")


@pytest.mark.parametrize("old", MOVED)
def test_every_line_of_the_table_leads_somewhere(old):
    if not old.endswith("__main__"):
        assert pkgutil.resolve_name(old) is not None
    else:
        assert (
            importlib.util.find_spec(old).loader.get_code(old).co_filename.endswith("__main__.py")
        )


def test_a_sweep_of_a_function_that_has_moved_since_is_resumed(tmp_path):
    def stored(ratio):
        return {"value": 7}

    def today(ratio):
        raise AssertionError(ratio)

    stored.__module__, stored.__qualname__ = "swirlbook.reading.material", "read_material"
    today.__module__, today.__qualname__ = read_material.__module__, read_material.__qualname__
    sweep(stored, grid(ratio=[1]), folder=tmp_path)
    assert list(sweep(today, grid(ratio=[1]), folder=tmp_path)["value"]) == [7]
