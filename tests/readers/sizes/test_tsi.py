import csv
import itertools
import re

import numpy as np
import pytest
from scipy import stats

from swirlbook.errors import InputError
from swirltools.readers.sizes.files import read_distribution, read_samples

REAL = ["tsi_aps_row.txt", "tsi_smps_aim10_tab.txt", "tsi_smps_aim11.csv", "tsi_smps_column.txt"]
EDGES = 10 ** (np.arange(64, 193) / 64)  # nm
AMOUNTS = 1000 * np.diff(stats.norm.cdf(np.log(EDGES / 100) / np.log(1.5)))


def real_rows(path):
    """The settings and the scans of a real export, one scan a row below a header."""
    text = path.read_text(encoding="latin-1")
    rows = list(csv.reader(text.splitlines(), delimiter="\t" if "\t" in text else ","))
    start = next(i for i, row in enumerate(rows) if row[0] in ("Sample #", "Scan Number"))
    return rows[:start], transposed(rows[start:]) if "column" in path.name else rows[start:]


def transposed(rows):
    return [list(row) for row in itertools.zip_longest(*rows, fillvalue="")]


def save(path, rows, separator="\t", comma=False):
    text = "".join(separator.join(map(str, row)) + "\r\n" for row in rows)
    path.write_text(re.sub(r"(?<=\d)\.(?=\d)", ",", text) if comma else text, encoding="latin-1")
    return path


def smps(*scans, units="dw/dlogDp", weight="Number"):
    sizes = [f"{size:.1f}" for size in np.sqrt(EDGES[1:] * EDGES[:-1])]
    top = [["Sample File", "a"], ["Units", units], ["Weight", weight]]
    header = ["Sample #", "Date", "Diameter Midpoint", *sizes, "Geo. Mean(nm)"]
    return [*top, header, *([n, "1/2/25", "", *scan, 100] for n, scan in enumerate(scans, 1))]


@pytest.mark.parametrize("name", REAL)
@pytest.mark.parametrize(
    ("in_columns", "separator", "comma"),
    [(None, "", False), (True, "\t", False), (False, ";", True), (True, "\t", True)],
)
def test_statistics_agree_with_the_instrument(
    shared_checks, tmp_path, name, in_columns, separator, comma
):
    path = shared_checks / "sizer_exports" / name
    settings, (header, *scans) = real_rows(path)
    if separator:
        body = transposed([header, *scans]) if in_columns else [header, *scans]
        path = save(tmp_path / name, settings + body, separator, comma)
    samples, notes = read_samples(path)
    assert notes == ()
    assert len(samples) == len(scans) > 1
    scale = 1e6 if "aps" in name else 1e9
    for sample, scan in zip(samples, scans, strict=True):
        found = sample.distribution
        ours = {
            "Median": found.percentile(50) * scale,
            r"Mean ?\(": found.mean(1, 0) * scale,
            "Geo. Mean": found.geometric_mean * scale,
            "Geo. Std": found.geometric_standard_deviation,
            "Total Conc": sample.total,
        }
        for label, value in ours.items():
            index = next(i for i, text in enumerate(header) if re.match(label, text))
            assert value == pytest.approx(float(scan[index].partition("(")[0]), rel=0.002), label


def test_empty_scans_are_empty(shared_checks):
    samples, _ = read_samples(shared_checks / "sizer_exports" / "tsi_aps_empty_scan.txt")
    assert [(one.distribution, one.total, one.problem) for one in samples] == [(None, 0, "")] * 2


def test_laser_diffraction_agrees_with_its_report(shared_checks):
    coke, _ = read_distribution(shared_checks / "sizer_exports" / "laser_diffraction_coke.csv")
    ours = np.array([*coke.percentile([10, 50, 90]), coke.mean(3, 2), coke.mean(4, 3)]) * 1e6
    np.testing.assert_allclose(ours, [15.7, 93.268, 504.27, 39.438, 182.524], rtol=0.002)


@pytest.mark.parametrize(
    ("units", "weight", "values", "total"),
    [
        ("dw/dlogDp", "Mass", AMOUNTS * 64, 1000),
        ("Concentration (DW)", "Surface", AMOUNTS, 1000),
        ("dW", "Volume", AMOUNTS, 1000),
        ("% Concentration", "Number", AMOUNTS / 10, None),
        ("Cumulative Conc.", "Number", np.cumsum(AMOUNTS), 1000),
    ],
)
def test_other_units_and_weights(tmp_path, units, weight, values, total):
    (sample,), _ = read_samples(save(tmp_path / "a.txt", smps(values, units=units, weight=weight)))
    assert (sample.basis, sample.diameter_kind) == (weight.lower(), "mobility")
    assert sample.distribution.percentile([50, 84.134]) * 1e9 == pytest.approx([100, 150], rel=1e-3)
    assert sample.total == (total and pytest.approx(total, rel=1e-3))


def test_an_aps_names_its_weight_in_each_scan(tmp_path):
    header = ["Sample #", "Date", "Aerodynamic Diameter", "<0.523", "0.542", "0.583", "0.626"]
    rows = [header, [1, "", "dM/dlogDp", 32, 32, 64, 32], [2, "", "dN", 1, 1, 2, 1]]
    samples, _ = read_samples(save(tmp_path / "a.txt", rows))
    assert [one.basis for one in samples] == ["mass", "number"]
    assert [one.total for one in samples] == pytest.approx([12, 5], rel=1e-3)


def test_a_damaged_scan_is_named_and_the_others_are_read(tmp_path):
    good = list(AMOUNTS)
    rows = smps(["", "", *good[2:]], [*good[:9], "", *good[10:]], ["?", *good[1:]], good[:50])
    samples, _ = read_samples(save(tmp_path / "a.txt", rows))
    assert samples[0].distribution.percentile(50) * 1e9 == pytest.approx(100, rel=1e-3)
    causes = [
        "line 6: scan 2: a channel is blank",
        "line 7: scan 3: '?'",
        "line 8: scan 4: the row",
    ]
    assert all(cause in one.problem for cause, one in zip(causes, samples[1:], strict=True))


@pytest.mark.parametrize("in_columns", [False, True])
def test_exports_pasted_together_keep_their_own_settings(tmp_path, in_columns):
    parts = smps(AMOUNTS), smps(np.roll(AMOUNTS, 5), weight="Mass")
    rows = [row for p in parts for row in p[:3] + (transposed(p[3:]) if in_columns else p[3:])]
    path = save(tmp_path / "a.txt", rows)
    samples, notes = read_samples(path)
    assert [one.basis for one in samples] == ["number", "mass"]
    assert "more than 1 % off" in notes[0]
    with pytest.raises(InputError, match="by mass, not by number"):
        read_samples(path, basis="number")


def test_a_damaged_size_does_not_shorten_the_range(tmp_path):
    rows = smps(AMOUNTS)
    rows[3][60] = "#REF!"
    with pytest.raises(InputError, match="line 4: the channel size '#REF!'"):
        read_samples(save(tmp_path / "a.txt", rows))


def test_an_export_that_went_through_a_spreadsheet(tmp_path):
    values = [f"{value:.3f}".replace(".", ",") for value in AMOUNTS * 64]
    rows = [*smps(values), ["Total", "", "", *values]]
    (sample,), notes = read_samples(save(tmp_path / "a.txt", rows))
    assert sample.total == pytest.approx(1000, rel=1e-3)
    assert "totals row" in notes[0]
