"""Made-up files and command lines as engineers bring them. Each has its derivation in cases.csv."""

import csv
import io
import json
import shlex
from pathlib import Path

import pytest

from swirltools.cli import main

FOLDER = Path(__file__).with_name("brought")
CASES = list(csv.DictReader((FOLDER / "cases.csv").read_text(encoding="utf-8").splitlines()))


def records(command, capsys):
    assert main(shlex.split(command)) == 0
    text = capsys.readouterr().out
    return json.loads(text) if "json" in command else list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_a_case_gives_its_right_value(case, capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    rows = records(case["arguments"], capsys)
    rows = [row for row in rows if not case["model"] or row["model"] == case["model"]]
    assert len(rows) == int(case["samples"] or len(rows))
    expected = pytest.approx(float(case["right_value"]), rel=float(case["tolerance"]))
    assert float(rows[0][case["field"]]) == expected


def test_a_pressure_limit_in_inches_of_water_binds_where_it_should(capsys):
    duty = "design --flow 700cfm --particle-density 2.2g/cm3 --cut-size 1.5um --family lapple"
    units = [
        float(records(f"{duty} --format csv --max-pressure-drop {limit}", capsys)[0]["parallel"])
        for limit in ("3inH2O", "747.27Pa", "1500Pa")
    ]
    assert units[0] == units[1] > units[2]
