"""Real exports against the statistics that their instruments wrote beside the classes."""

import csv

import numpy as np
import pytest

from swirltools.readers.sizes.files import read_samples


def ours(sample):
    sizes = sample.distribution
    power = 0 if sizes.basis == "number" else 3
    return {
        **{f"d{share}": 1e6 * sizes.percentile(share) for share in (10, 50, 90)},
        "mean": 1e6 * sizes.mean(power + 1, power),
        "d32": 1e6 * sizes.mean(3, 2),
        "geometric": 1e6 * sizes.geometric_mean,
        "gsd": sizes.geometric_standard_deviation,
        "total": sample.total,
    }


def last_rows(path, count, separator=","):
    rows = csv.reader(path.read_text(encoding="latin-1").splitlines(), delimiter=separator)
    return [row for row in rows if len(row) > 5][-count:]


# For each statistic, its place in a sample's row. The OPS's median has a test of its own, and
# what the ELPI calls its median is the geometric mean.
PLACES = {
    "tsi_ops_aim.txt": {"mean": 11, "geometric": 12, "gsd": 14, "total": 15},
    "tsi_nanoscan.csv": {"total": 16, "d50": 17, "mean": 18, "geometric": 19, "gsd": 21},
    "dekati_elpi.txt": {"geometric": -4, "gsd": -3, "total": 49},
    "mastersizer2000_rows.csv": {"mean": 22, "d32": 25, "d10": 26, "d50": 27, "d90": 28},
    "horiba_rows.txt": {"d50": 0, "mean": 1, "geometric": 6, "d10": 18, "d90": 19},
}


@pytest.mark.parametrize("name", PLACES)
def test_every_sample_agrees_with_its_own_statistics(shared_checks, name):
    path = shared_checks / "more_exports" / name
    samples, _ = read_samples(path)
    rows = last_rows(path, len(samples), "\t" if "elpi" in name else ",")
    for sample, row in zip(samples, rows, strict=True):
        for statistic, place in PLACES[name].items():
            theirs = float(row[place].partition("(")[0])
            in_nm = "nanoscan" in name and statistic not in ("gsd", "total")
            found = ours(sample)[statistic] * (1000 if in_nm else 1)
            assert found == pytest.approx(theirs, rel=0.01), (sample.name, statistic)
        assert "own median agrees" in sample.reading


@pytest.mark.parametrize(
    ("name", "stated"),
    [
        ("camsizer_x2.xle", {"d10": 191.64, "d50": 367.27, "d90": 731.45, "mean": 532.43}),
        ("tsi_smps_aim10_comma_dw.txt", {"d50": 0.173237}),
        ("glass_beads.csv", {"d50": 74.796}),
    ],
)
def test_the_first_sample_agrees_with_its_report(shared_checks, name, stated):
    found = ours(read_samples(shared_checks / "more_exports" / name).samples[0])
    assert {key: found[key] for key in stated} == pytest.approx(stated, rel=0.01)


def test_the_median_that_an_ops_prints_cannot_be_that_of_its_channels(shared_checks):
    path = shared_checks / "more_exports" / "tsi_ops_aim.txt"
    samples, notes = read_samples(path)
    first, row = samples[0].distribution, last_rows(path, len(samples))[0]
    # Less than half is below the first channel's top, yet the printed median lies well inside it.
    assert first.fractions[0] < 0.5
    assert float(row[10]) < 0.91e6 * first.edges[1] < 0.91e6 * first.percentile(50)
    assert any("half a channel too fine" in note for note in notes)


@pytest.mark.parametrize(
    ("name", "count", "channels"),
    [("tsi_fmps.txt", 25, 32), ("grimm.txt", 10, 31), ("tsi_ops_logged.csv", 29, 17)],
)
def test_an_export_without_statistics_gives_each_rows_own_shares(
    shared_checks, name, count, channels
):
    path = shared_checks / "more_exports" / name
    samples, _ = read_samples(path)
    assert len(samples) == count
    for sample, row in zip(samples, last_rows(path, count), strict=True):
        amounts = np.array(row[1 : channels + 1], dtype=float)
        assert (sample.distribution is None) == (not amounts.any())
        if amounts.any():
            shares = sample.distribution.fractions
            np.testing.assert_allclose(shares, amounts[: shares.size] / amounts.sum())


def test_faults_that_the_instrument_reports_are_passed_on(shared_checks):
    samples, _ = read_samples(shared_checks / "more_exports" / "tsi_nanoscan.csv")
    assert [one.flags for one in samples[1:3]] == ["", "Filling reservoir"]
