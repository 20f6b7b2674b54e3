"""Claims as tables, runs on other inputs, conclusions, headings and old manifests."""

import json

import pandas as pd
import pytest

from swirlbook.errors import InputError
from swirltools import paths
from swirltools.ledger import manifest
from swirltools.ledger.claims import compare
from swirltools.ledger.collect import verdict_table, write_ledger
from swirltools.ledger.conclusions import conclusions, faults
from swirltools.ledger.items import items
from swirltools.ledger.ranges import plausible_ranges, span_over
from swirltools.report import Report, own_inputs
from swirltools.report.tables import table_views

ROWS = [
    {"quantity": "near", "published": "2.9", "computed": 2.9},
    {"quantity": "far a", "published": "2.9", "computed": 9.0},
    {"quantity": "far b", "published": "2.9", "computed": 8.0},
    {"quantity": "lost", "published": "2.9", "computed": 9.0, "missing": "the runs"},
    {"quantity": "rises", "published": "it rises", "computed": "it rises", "holds": True},
    {"quantity": "sum", "published": "4", "computed": 4.0, "kind": "arithmetic"},
    {"quantity": "wide", "published": "2.9", "computed": 9.0, "low": 2.0, "high": 12.0},
]


@pytest.fixture
def handover(tmp_path, monkeypatch):
    """Runs a small notebook's calls as the runner would, and gives its manifest."""
    monkeypatch.setenv(manifest.OUTPUT_VARIABLE, str(tmp_path))

    def run(given=None, study="cut_size"):
        parameters = {"defaults": {"size": 1.0, "seed": 1}, "given": given or {}}
        monkeypatch.setenv(manifest.PARAMETERS_VARIABLE, json.dumps(parameters))
        report = Report(study, settings=["seed"])
        report.table("table-1", pd.DataFrame({"x": [1.0]}))
        report.claims(pd.DataFrame(ROWS), item="table-1", kind="model", reason="Done.", cause="gap")
        report.finding("The paper is right.")
        report.close()
        return manifest.read_json(tmp_path / manifest.HANDOVER_FILE)

    return run


@pytest.fixture
def declare(tmp_path, monkeypatch):
    monkeypatch.setattr(paths, "ROOT", tmp_path)
    (tmp_path / "data/cut_size").mkdir(parents=True)
    return lambda name, text: (tmp_path / "data/cut_size" / name).write_text(text)


def conclusion(*rows):
    names = json.dumps([f"table-1: {row}" for row in rows])
    return (
        f'[[conclusions]]\nconclusion="C"\nwhere="W"\nassumes="A."\noutput="table-1"\nrows={names}'
    )


def test_a_table_of_claims_gives_each_row_its_verdict_check_and_cause(handover):
    assert [(row["verdict"], row["check"], row["cause"]) for row in handover()["claims"]] == [
        ("reproduced", "model", ""),
        ("differs", "model", "gap"),
        ("differs", "model", "gap"),
        ("not_checkable", "model", ""),
        ("reproduced", "statement", ""),
        ("reproduced", "arithmetic", ""),
        ("consistent", "model", ""),
    ]


def test_the_summary_counts_causes_and_keeps_arithmetic_apart(handover):
    assert verdict_table(handover()["claims"])[-1].endswith("| 1 of 1 | 2 of 5 | 1 | 1 | 1 | 0 |")


def test_other_inputs_give_results_and_no_verdict(handover):
    content = handover({"size": 2.0})
    assert (content["claims"], content["findings"]) == ([], [])
    assert (list(content["outputs"]), content["changed"]) == (["table-1"], {"size": 2.0})


@pytest.mark.parametrize("given", [{"size": 1}, {"seed": 2}])
def test_the_default_itself_or_another_seed_keeps_the_verdicts(handover, given):
    assert len(handover(given)["claims"]) == len(ROWS)


def test_a_study_without_a_paper_keeps_its_findings(handover):
    assert handover({"size": 2.0}, study="design")["findings"]


def test_an_edited_parameters_cell_is_noticed_in_jupyter_lab(monkeypatch):
    class Shell:
        user_ns = {"cut_size_um": 2.0, "pressure_drop_atm": 4}  # noqa: RUF012

    monkeypatch.setenv("JPY_SESSION_NAME", "notebooks/hydrocyclone/04_hot_oil_example.ipynb")
    monkeypatch.setattr(own_inputs, "get_ipython", Shell)
    assert own_inputs.run_parameters("hydrocyclone")[1] == {"cut_size_um": 2.0}


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (["near", "rises"], "holds"),
        (["near", "far *"], "holds in part"),
        (["near", "wide"], "holds in part"),
        (["wide"], "consistent"),
        (["wide", "far a"], "does not hold"),
        (["far *", "lost"], "does not hold"),
        (["lost"], "cannot be tested"),
    ],
)
def test_a_conclusion_follows_from_its_rows(handover, declare, rows, verdict):
    declare("verdicts.toml", conclusion(*rows))
    (found,) = conclusions([handover()])
    assert found.verdict == verdict
    assert found.row()["evidence"].endswith("Assumes: A.")


@pytest.mark.parametrize(
    ("rows", "basis"),
    [
        (["sum"], "Supported by 1 check, on the paper's own numbers."),
        (["near", "far *"], "Supported by 1 check and contradicted by 2, on models run again."),
        (
            ["wide"],
            "Consistent with 1 check, on models run again. Our span is too wide to confirm it.",
        ),
        (["lost"], "There is nothing to compare it with."),
    ],
)
def test_a_conclusion_says_what_it_rests_on(handover, declare, rows, basis):
    declare("verdicts.toml", conclusion(*rows))
    (found,) = conclusions([handover()])
    assert found.row()["basis"] == basis


def test_a_conclusion_with_an_absent_row_gets_no_verdict(handover, declare):
    declare("verdicts.toml", conclusion("near", "absent"))
    manifests = [handover()]
    assert conclusions(manifests) == []
    assert faults(manifests, "cut_size")[:2] == [
        "no row 'table-1: absent'",
        "table-1: far a has the undeclared cause 'gap'",
    ]


def test_a_withheld_verdict_and_a_row_that_tests_nothing_are_faults(handover, declare):
    declare("verdicts.toml", conclusion("near", "lost"))
    assert faults([handover()], "cut_size")[-2:] == [
        "table-1: lost has two values to compare; give it a span",
        "'C' names table-1: lost, which does not test it",
    ]


@pytest.mark.parametrize(
    ("test", "verdict"),
    [
        ({"holds": [True, True]}, "1 reproduced"),
        ({"holds": pd.Series([True, False])}, "1 consistent"),
        ({"holds": [False, False]}, "1 differs"),
        ({"condition": "< 0", "low": -9, "high": -1}, "1 reproduced"),
        ({"condition": "< 0", "low": -9, "high": 1}, "1 consistent"),
        ({"condition": "< 0", "low": 0, "high": 1}, "1 differs"),
        ({"condition": "-1 to 1", "low": -9, "high": 9}, "1 consistent"),
    ],
)
def test_a_statement_is_judged_over_all_its_cases(capsys, test, verdict):
    report = Report("cut_size")
    report.table("table-1", pd.DataFrame({"x": [1.0]}))
    report.claims([test], item="table-1", quantity="q", published="p", computed="c", reason="R.")
    report.close()
    assert verdict in capsys.readouterr().out


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (["near", "lost"], "reproduced"),
        (["near", "wide"], "consistent"),
        (["wide", "far a"], "mixed"),
        (["far a", "lost"], "differs"),
        (["lost"], "not_checkable"),
    ],
)
def test_an_item_has_one_verdict(handover, rows, verdict):
    content = handover()
    content["claims"] = [claim for claim in content["claims"] if claim["quantity"] in rows]
    (item,) = items([content])
    assert (item["item"], item["made"], item["verdict"]) == ("table-1", "recomputed", verdict)


def test_a_span_covers_the_declared_ranges_and_each_needs_its_reason(declare):
    declare("ranges.toml", '[x]\nquantity="X"\nlow=2\nhigh=4\nreason="Because."')
    x = plausible_ranges("cut_size")["x"]
    assert span_over(lambda top, bottom: top / bottom, top=x, bottom=x) == (0.5, 2)
    declare("ranges.toml", '[x]\nquantity="X"\nlow=2\nhigh=4')
    with pytest.raises(InputError, match="reason"):
        plausible_ranges("cut_size")


@pytest.mark.parametrize("release", ["f3c433f", "90436c8"])
def test_a_stored_manifest_and_its_ledger_keep_every_value(repository, tmp_path, release):
    figures = repository / "tests/released" / release / "figures"
    stored = json.loads(next(figures.glob("*/*.json")).read_bytes())
    (read,) = manifest.read_manifests(figures)
    pd.DataFrame(stored["claims"]).to_csv(tmp_path / "claims.csv", index=False)
    assert manifest.read_claims(tmp_path / "claims.csv") == read["claims"]
    for old, new in zip(stored["claims"], read["claims"], strict=True):
        assert old.items() < new.items() and (new["low"], new["high"]) == ("", "")
    for name, old in stored["outputs"].items():
        assert old.items() < read["outputs"][name].items()
        assert old["note"].startswith(read["outputs"][name]["message"])


def test_claims_from_a_file_take_their_results_by_name(declare, capsys):
    declare(
        "claims.toml",
        '[size]\nitem="table-1"\nquantity="d"\npublished="2.9"\nkind="model"\nreason="At {v}."\n'
        '[inputs]\nitem="table-1"\nquantity="inputs"\norigin="transcribed"',
    )
    report = Report("cut_size")
    report.table("table-1", pd.DataFrame({"x": [1.0]}))
    with pytest.raises(InputError, match="states no claim sise"):
        report.claims_from("cut_size/claims.toml", sise=2.9)
    report.claims_from("cut_size/claims.toml", size={"computed": 9.0, "values": {"v": 15}})
    report.close()
    assert "1 differs, 1 no claim" in capsys.readouterr().out


def test_a_value_between_two_models_is_a_miss_and_its_columns_show_it(handover, monkeypatch):
    ours = {"computed": 9.0, "low": 1.0, "high": 12.0, "gap": (2.0, 8.0)}
    rows = [ours | {"quantity": value, "published": value} for value in ("1.5", "5.0", "7.9")]
    monkeypatch.setitem(globals(), "ROWS", rows)
    found = [(row["verdict"], row["low"], row["high"]) for row in handover()["claims"]]
    assert found == [("consistent", "1", "12"), ("differs", "8", "12"), ("consistent", "1", "12")]


def test_a_round_figure_and_an_interval_widen_only_as_far_as_they_reach():
    def verdict(published, computed, **options):
        return compare(published, computed, "arithmetic", **options).verdict

    miss = "paper_inconsistent"
    assert [verdict("25", ours, rounded_to=5) for ours in (24.36, 22.4)] == ["reproduced", miss]
    assert [verdict("10", 8, interval=(7, end)) for end in (9.6, 9.4)] == ["consistent", miss]
    assert [verdict("< 3", 3.3, interval=(end, 9)) for end in (2.7, 3.1)] == ["consistent", miss]
    # A hit with a wide span counts for no more than a miss with one.
    assert [verdict("10", 10, interval=(9.5, end)) for end in (10.5, 10.6)] == [
        "reproduced",
        "consistent",
    ]


def test_a_wide_table_is_cut_into_blocks_under_readable_headings():
    columns = {f"outlet_length_{n}_mm": [n + 0.5] for n in range(30)}
    table = pd.DataFrame(columns, index=pd.Index(["iozia_leith"], name="model"))
    markup = table_views(table)["text/html"]
    assert markup.count("<table") == markup.count("Iozia–Leith") > 1
    assert all(markup.count(f"Outlet length {n} (mm)") == 1 for n in range(30))


def test_a_version_1_manifest_gains_the_later_columns(tmp_path):
    old = {"study": "cut_size", "item": "text", "unit": "", "origin": "recomputed", "reason": "R"}
    old |= {"published": "10", "computed": "10", "verdict": "reproduced", "output": "figures/x.csv"}
    claims = [old | {"quantity": name, "tolerance": name} for name in ("0.5", "0.7", "1", "")]
    content = {"format_version": 1, "study": "cut_size", "outputs": {}, "findings": []}
    (tmp_path / "cut_size").mkdir()
    (tmp_path / "cut_size/01.json").write_text(json.dumps(content | {"claims": claims}))
    write_ledger(tmp_path)
    ledger = pd.read_csv(tmp_path / "claims.csv")
    assert list(ledger)[-5:] == ["output", "check", "cause", "low", "high"]
    assert list(ledger["check"]) == ["arithmetic", "arithmetic", "model", "statement"]
