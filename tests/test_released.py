"""What each release offered still exists, and what it stored still opens.

``names.txt`` lists a release's names, with their arguments: ``*`` starts those that need a keyword,
and ``=`` marks one with a default. ``options.txt`` lists its flags, make targets and notebook
parameters. The other files were written by that release.
"""

import ast
import contextlib
import functools
import importlib
import inspect
import io
import json
import lzma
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
from swirlbook.reading.dryer_flow import load_dryer_flow
from swirlbook.reading.flow_field import load_flow_field
from swirlbook.report.ledger import collect_claims
from swirlbook.report.manifest import read_manifests
from swirlbook.sweeps import grid, sweep

RELEASES = sorted(path for path in Path(__file__).with_name("released").iterdir() if path.is_dir())
FIRST = Path(__file__).with_name("released") / "f3c433f"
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


def test_stored_flows_open():
    field = load_flow_field(GEOMETRIES["G1"], 20 * LITRE_PER_MINUTE, mesh="draft", folder=FIRST)
    stored = xr.load_dataset(FIRST / "flow-G1-20lpm-draft.nc", engine="h5netcdf")
    assert set(stored.data_vars) <= set(field.data_vars)
    assert load_dryer_flow("axisymmetric", folder=FIRST).sizes["level"] == 3


def test_a_stored_dryer_result_can_be_probed():
    stored = io.BytesIO(lzma.decompress((FIRST / "dryer.nc.xz").read_bytes()))
    dryer = xr.load_dataset(stored, engine="h5netcdf")
    assert trace_droplets(dryer, [40e-6, 60e-6]).sizes["parcel"] == 2


def test_a_stored_manifest_gives_its_claims():
    assert len(collect_claims(read_manifests(FIRST / "figures"))) == 23


def test_stored_sweep_points_are_not_computed_again(tmp_path):
    def double(x):
        raise AssertionError(x)

    double.__qualname__, double.__module__ = "double", "__main__"
    folder = shutil.copytree(FIRST / "sweep", tmp_path / "sweep")
    assert list(sweep(double, grid(x=[1, 2]), folder=folder)["y"]) == [2, 4]
