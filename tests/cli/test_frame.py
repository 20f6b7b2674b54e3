import csv
import io
import json
import subprocess
import sys
from importlib.metadata import version

import numpy as np
import pytest

from swirltools.cli import commands, main
from swirltools.cli.output import format_csv, format_json, format_table

COMMAND = '''"""Echo a temperature."""
import warnings
from swirltools.cli.options.common import quantity
from swirltools.cli.output import add_output_options, write_output
from swirlbook.errors import InputError, RangeWarning

def add_arguments(parser):
    parser.add_argument("--temperature", type=quantity("K"), required=True)
    add_output_options(parser)

def run(arguments):
    if arguments.temperature < 0:
        raise InputError("below\\nabsolute zero")
    if arguments.temperature > 1000:
        warnings.warn("very hot", RangeWarning)
    write_output(arguments, f"{arguments.temperature:g}")
    return 0
'''


@pytest.fixture
def echo(tmp_path, monkeypatch, capsys):
    (tmp_path / "echo.py").write_text(COMMAND)
    monkeypatch.setattr(commands, "__path__", [str(tmp_path)])
    return lambda *words: (main(["echo", "--temperature", *words]), *capsys.readouterr())


def test_a_command_is_found_and_reads_units(echo):
    assert echo("-10degC") == (0, "263.15", "")
    assert echo("2000K") == (0, "2000", "swirlbook: warning: very hot\n")


@pytest.mark.parametrize(
    ("value", "status", "cause"),
    [("20", 2, "needs a unit"), ("20m", 2, "--temperature"), ("-5K", 1, "below absolute zero")],
)
def test_a_failure_is_one_line(echo, value, status, cause):
    code, printed, error = echo(value)
    assert (code, printed, error.count("\n")) == (status, "", 1)
    assert cause in error


def test_an_existing_file_is_replaced_only_by_force(echo, tmp_path):
    path = tmp_path / "out.txt"
    assert echo("301K", "--output", str(path))[0] == 0
    assert "--force" in echo("302K", "--output", str(path))[2]
    assert path.read_text() == "301"
    assert echo("302K", "--output", str(path), "--force")[0] == 0
    assert path.read_text() == "302"


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"swirlbook {version('swirlbook')}\n"


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "swirlbook", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "swirltools.cli" in loaded
    assert not loaded & {"numpy", "scipy", "pandas", "pint", "matplotlib", "numba", "xarray"}


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", " =1", "\t=1", "a;=1", "a\r=1"])
@pytest.mark.parametrize("separator", ",;\t")
def test_text_never_becomes_a_formula(text, separator):
    written = format_csv([text], [[text]])
    cells = [cell for row in csv.reader(io.StringIO(written), delimiter=separator) for cell in row]
    assert not any(cell.strip().startswith(("=", "+", "-", "@")) for cell in cells)


def test_numpy_values_and_gaps_are_written_plainly():
    row = [np.float64(-1.5), np.nan, np.True_, np.int64(3), None]
    assert format_csv("abcde", [row]) == "a,b,c,d,e\n-1.5,,true,3,\n"
    assert json.loads(format_json({"row": row})) == {"row": [-1.5, None, True, 3, None]}
    assert format_table("abcde", [row]).split()[-5:] == ["-1.5", "-", "yes", "3", "-"]
