"""The committed figures and ledger are complete, and agree with each other."""

import re
import shutil

import pandas as pd
import pytest

from swirltools.book.front import with_findings
from swirltools.ledger.collect import write_ledger
from swirltools.ledger.conclusions import conclusions, faults
from swirltools.ledger.manifest import output_files, read_manifests
from swirltools.ledger.scorecard import FILES
from swirltools.papers import STUDIES


@pytest.fixture(scope="module")
def ledger(repository):
    return pd.read_csv(repository / "figures/claims.csv", dtype=str, keep_default_na=False)


def test_every_item_of_the_five_papers_has_an_output_and_a_row(repository, ledger):
    inventory = pd.read_csv(repository / "data/inventory.csv")
    items = set(zip(inventory["study"], inventory["item"], strict=True))
    rows = set(zip(ledger["study"], ledger["item"], strict=True))
    assert len(items) == 102
    assert rows == items | {(study, "text") for study in inventory["study"]}
    for study, item, shows in inventory.itertuples(index=False):
        drawn = item.startswith("figure") or re.search(r"\bchart( of|:)", shows)
        for suffix in ("csv", "png", "svg") if drawn else ("csv",):
            assert (repository / "figures" / study / f"{item}.{suffix}").stat().st_size > 0


def test_every_row_points_to_a_file_and_gives_its_reason(repository, ledger):
    assert all((repository / path).is_file() for path in ledger["output"])
    assert (ledger["reason"].str.len() > 10).all()
    assert ledger.query("verdict == 'not_checkable'")["reason"].str.startswith("Missing: ").all()
    assert ledger.query("verdict == 'reproduced' and origin in ['transcribed', 'drawn']").empty


def test_each_numeric_verdict_follows_from_its_own_row(ledger):
    columns = ["published", "computed", "tolerance", "low", "high"]
    rows = ledger[columns].apply(pd.to_numeric, errors="coerce").dropna(subset=columns[:3])
    low, high = (rows[end].fillna(rows["computed"]) for end in ("low", "high"))
    excess = (rows["published"] - rows["published"].clip(low, high)).abs() - rows["tolerance"]
    spare = 2 * rows["tolerance"] - (high - low)
    # The ledger shows our values to four digits or more.
    blur = 5e-4 * rows["computed"].abs()
    clear = (excess.abs() > blur) & ((spare.abs() > 2 * blur) | (low == high))
    verdicts = ledger.loc[rows.index, "verdict"]
    assert clear.mean() > 0.8  # or the test would say little
    assert (verdicts.isin(["reproduced", "consistent"]) == (excess < 0))[clear].all()
    assert ((verdicts == "consistent") == ((excess < 0) & (spare < 0)))[clear].all()


def test_each_item_has_one_row_of_its_own(repository):
    inventory, items = (
        pd.read_csv(repository / n) for n in ("data/inventory.csv", "figures/items.csv")
    )
    assert items[list(inventory)].equals(inventory)
    assert all((repository / path).is_file() for path in items["output"])


def test_every_figure_has_a_journals_width_and_each_numbered_one_a_message(repository):
    faults = []
    for manifest in read_manifests(repository / "figures"):
        for name, output in manifest["outputs"].items():
            if (path := repository / "figures" / manifest["study"] / f"{name}.svg").exists():
                points = float(re.search(rb'width="([\d.]+)pt"', path.read_bytes())[1])
                unsaid = name.startswith(("figure-", "table-")) and not output["message"]
                if unsaid or round(points / 72 * 25.4) not in (90, 180):
                    faults.append(f"{manifest['study']}/{name}")
    assert faults == []


@pytest.mark.parametrize("study", STUDIES)
def test_no_verdict_is_withheld_and_no_cause_or_row_is_lacking(repository, study):
    if not (repository / "data" / study / "verdicts.toml").exists():
        pytest.skip("the study declares no conclusions")
    manifests = read_manifests(repository / "figures")
    assert faults(manifests, study) == []
    assert study in {found.study for found in conclusions(manifests)}


def test_no_claim_shows_a_code_name(ledger):
    words = ledger[["quantity", "published", "computed"]].stack()
    assert list(words[words.str.contains(r"[a-z]{2}_[a-z]")]) == []


def test_the_readme_has_the_conclusions_as_they_stand(repository):
    readme = (repository / "README.md").read_text(encoding="utf-8")
    current = with_findings(readme, read_manifests(repository / "figures"))
    assert readme == current, "run python -m swirltools.book --readme"


def test_the_ledger_is_that_of_the_manifests(repository, tmp_path):
    figures = repository / "figures"
    merged = ["claims.csv", "claims.md", "conclusions.csv", "items.csv"]
    merged += [f"experiments/{name}" for name in FILES if (figures / "experiments").exists()]
    skipped = shutil.ignore_patterns("*.*g", "claims.*", "conclusions.csv", "items.csv", *FILES)
    shutil.copytree(figures, tmp_path, dirs_exist_ok=True, ignore=skipped)
    write_ledger(tmp_path)
    for name in merged:
        assert (tmp_path / name).read_bytes() == (figures / name).read_bytes()


def test_figures_holds_nothing_that_no_notebook_makes(repository):
    manifests = read_manifests(repository / "figures")
    listed = {f"{m['study']}/{name}" for m in manifests for name in output_files(m)}
    files = [path for path in (repository / "figures").glob("*/*") if path.suffix != ".json"]
    merged = {f"experiments/{name}" for name in FILES}
    assert {f"{path.parent.name}/{path.name}" for path in files} - merged == listed
    notebooks = {
        path.relative_to(repository).as_posix() for path in repository.glob("notebooks/*/*.ipynb")
    }
    assert {manifest["notebook"] for manifest in manifests} == notebooks
