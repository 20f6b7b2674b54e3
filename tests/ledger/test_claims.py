import math

import pandas as pd
import pytest

from swirlbook.errors import InputError
from swirltools.ledger import manifest
from swirltools.ledger.claims import RULES, compare
from swirltools.ledger.collect import collect_claims
from swirltools.report import Report


@pytest.mark.parametrize(
    ("published", "computed", "kind", "verdict"),
    [
        ("17.08", 17.0849, "arithmetic", "reproduced"),
        ("17.08", 17.0899, "arithmetic", "reproduced"),
        ("17.08", 17.0749, "arithmetic", "paper_inconsistent"),
        ("-17.08", -17.0899, "arithmetic", "reproduced"),
        ("-17.08", -17.0749, "arithmetic", "paper_inconsistent"),
        ("3e1", 39, "arithmetic", "paper_inconsistent"),
        ("100", 109, "chart", "reproduced"),
        ("42.90", 42.91, "arithmetic", "paper_inconsistent"),
        ("42.9", 42.91, "arithmetic", "reproduced"),
        ("100", 102.4, "rounded", "reproduced"),
        ("100", 105.6, "model", "differs"),
        ("100", 110.4, "simulation", "reproduced"),
        ("9.67e-07", 2e-6, "substitute", "differs"),
        ("1.8e4", 18400, "arithmetic", "reproduced"),
        ("< 3", 3.01, "simulation", "differs"),
        ("> 2", 2.01, "arithmetic", "reproduced"),
        ("6 to 17", 17.4, "arithmetic", "reproduced"),
        ("6 to 17", 5.4, "arithmetic", "paper_inconsistent"),
        ("-0.5", 0.5, "model", "differs"),
        ("1", math.nan, "model", "differs"),
        ("> 2", math.inf, "model", "differs"),
    ],
)
def test_verdicts(published, computed, kind, verdict):
    assert compare(published, computed, kind).verdict == verdict


def test_the_tolerance_does_not_depend_on_the_error():
    assert len({compare("2.9", computed, "model").tolerance for computed in (0.1, 2.9, 50)}) == 1


def test_the_manual_states_every_rule(repository):
    manual = (repository / "docs" / "ledger.md").read_text(encoding="utf-8").splitlines()
    for kind, rule in RULES.items():
        (row,) = [
            line for line in manual if line.startswith(f"| `{kind}` |") and line.count("|") == 6
        ]
        assert f"| {100 * rule.share:g} %".replace("| 0 %", "| 0 |") in row
        assert rule.verdict_on_miss in row


@pytest.mark.parametrize("published", [2.9, "about 3", ""])
def test_an_unreadable_published_value_is_refused(published):
    with pytest.raises(InputError, match="published value"):
        compare(published, 2.9, "model")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"origin": "transcribed"}, "cannot test a claim"),
        ({"output": "table-9"}, "no output 'table-9'"),
    ],
)
def test_a_copied_number_or_a_missing_output_is_refused(options, message):
    report = Report("cut_size")
    report.table("table-1", pd.DataFrame({"x": [1.0]}))
    report.check(
        "table-1", "x", published="1", computed=1, kind="model", reason="Copied.", **options
    )
    with pytest.raises(InputError, match=message):
        report.close()


def test_two_notebooks_cannot_write_one_output():
    twin = {"study": "cut_size", "outputs": {"table-1": {}}, "claims": []}
    with pytest.raises(InputError, match="both produce cut_size table-1"):
        collect_claims([twin, twin])


def test_a_manifest_of_another_version_is_refused(tmp_path):
    (tmp_path / "m.json").write_text('{"format_version": 2}')
    with pytest.raises(InputError, match="format version 1"):
        manifest.read_json(tmp_path / "m.json")
