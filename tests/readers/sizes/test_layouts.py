"""One known distribution, written in every layout and saved in every way, must read the same."""

import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from swirlbook.errors import InputError
from swirltools.readers.sizes.files import read_samples


class Powder:
    """A log-normal powder on geometric classes (µm), with nothing in the outermost ones."""

    def __init__(self, median, gsd, count):
        self.edges = median * gsd ** np.linspace(-5.2, 4.9, count + 1)
        shares = np.diff(stats.norm.cdf(np.log(self.edges / median) / np.log(gsd)))
        shares[[0, -1]] = 0
        self.shares = 100 * shares / shares.sum()
        self.lower, self.upper = self.edges[:-1], self.edges[1:]
        self.middle = np.sqrt(self.lower * self.upper)
        self.finer = np.cumsum(self.shares)
        self.per_log = self.shares / np.log10(self.upper / self.lower)
        self.d50 = float(np.exp(np.interp(50, self.finer, np.log(self.upper))))
        self.ranges = [f"{a:.6g}-{b:.6g}" for a, b in zip(self.lower, self.upper, strict=True)]


def columns(header, *values):
    return [header.split("|"), *map(list, zip(*values, strict=True))]


def sieves(p, header, *values, pan="Pan"):
    """Coarsest first, as a stack stands."""
    rows = columns(header, [pan, *p.lower[1:] / 1000], *values)
    return rows[:1] + rows[:0:-1]


def side_by_side(rows):
    half = len(rows) // 2
    left, right = rows[1 : half + 1], [*rows[half + 1 :], []]
    return [[*rows[0], "", *rows[0]], *([*a, "", *b] for a, b in zip(left, right, strict=False))]


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def tare(p):
    return 300 + 7.0 * np.arange(p.shares.size)


def numbered(p, name):
    return [f"{name}{n}" for n in range(1, p.shares.size + 1)]


LAYOUTS = {
    "limits": lambda p: columns("From (µm)|To (µm)|Volume %", p.lower, p.upper, p.shares),
    "limits, coarsest first": lambda p: columns(
        "From (µm)|To (µm)|Volume %", p.upper[::-1], p.lower[::-1], p.shares[::-1]
    ),
    "ranges": lambda p: columns("Size class (µm)|wt%", p.ranges, p.shares),
    "midpoints and a running sum": lambda p: columns(
        "Midpoint (µm)|Volume %|Cumulative %", p.middle, p.shares, p.finer
    ),
    "upper edges proved": lambda p: columns("Size (µm)|Vol %|% under", p.upper, p.shares, p.finer),
    "lower edges proved": lambda p: columns(
        "Size (µm)|Vol %|% over", p.lower, p.shares, 100 - p.finer + p.shares
    ),
    "edges proved by the median": lambda p: [
        ["Median (µm)", p.d50],
        *columns("Size (µm)|Volume %", p.upper, p.shares),
    ],
    "radii": lambda p: columns("Radius (nm)|dV/dlnr", 500 * p.middle, p.per_log),
    "density": lambda p: columns(
        "Lower (µm)|Upper (µm)|q3 [%/µm]", p.lower, p.upper, p.shares / np.diff(p.edges)
    ),
    "index column": lambda p: columns(
        "Class number|Upper size (mm)|Mass %",
        range(1, 99)[: p.shares.size],
        p.upper / 1e3,
        p.shares,
    ),
    "phi": lambda p: columns("Phi|Cumulative wt % coarser", -np.log2(p.upper / 1e3), 100 - p.finer),
    "sieves": lambda p: sieves(p, "Sieve (mm)|Retained (g)", 2.5 * p.shares),
    "blank pan": lambda p: sieves(p, "Aperture (mm)|Weight (g)", p.shares, pan=""),
    "tare and gross": lambda p: sieves(
        p, "Sieve (mm)|Empty sieve (g)|Sieve and sample (g)", tare(p), tare(p) + p.shares
    ),
    "impactor": lambda p: [
        ["Stage", "ECD (µm)", "Initial weight (mg)", "Final weight (mg)"],
        *zip(numbered(p, ""), p.lower[::-1], tare(p), tare(p) + p.shares[::-1], strict=True),
    ],
    "side by side": lambda p: side_by_side(columns("x0/µm|Q3/%", p.upper, p.finer)),
    "over a page break": lambda p: [
        *columns("Size (µm)|Volume under %", p.upper[:6], p.finer[:6]),
        [],
        *columns("Size (µm)|Volume under %", p.upper[6:], p.finer[6:]),
    ],
    "second table below": lambda p: [
        *LAYOUTS["limits"](p),
        [],
        *columns("Sphericity|Share|Sum", [0.5, 1.0], [8, 92], [8, 100]),
    ],
    "summary below": lambda p: [*LAYOUTS["ranges"](p), ["Total", 100], ["D50 (µm)", p.d50]],
    "turned": lambda p: turned(columns("Size (µm)|Mass % passing", p.upper, p.finer)),
    "samples in rows": lambda p: [
        ["Mass % passing"],
        ["Sample", "Depth (m)", *(f"{size:.6g} µm" for size in p.upper)],
        ["A", 2.5, *p.finer],
    ],
    "Beckman": lambda p: [
        ["LS 13 320", ""],
        ["Median:", p.d50],
        ["Channel", "Channel", "Diff.", "Cum. <"],
        ["Number", "Diameter", "Volume", "Volume"],
        ["", "(Lower)", "%", "%"],
        ["", "um", "", ""],
        *zip(numbered(p, ""), p.lower, p.shares, p.finer - p.shares, strict=True),
        ["", p.upper[-1], "", 100],
    ],
    "Camsizer": lambda p: [
        ["x(Q3=50.00 %) [µm] =", p.d50],
        *columns("Size class|[µm]|p3 [%]|Q3 [%]", p.lower, p.upper, p.shares, p.finer),
    ],
    "Horiba": lambda p: [
        ["Median Size", "Result File Name", "", "Diameter(µm)", "q(%)", "UnderSize(%)"],
        [p.d50, "a", "", *np.column_stack([p.upper, p.shares, p.finer]).ravel()],
    ],
    "Microtrac": lambda p: columns(
        "Size(um)|%Chan|% Pass", p.upper[::-1], p.shares[::-1], p.finer[::-1]
    ),
    "Mastersizer report": lambda p: [
        ["Size (µm)", "Volume In %"],
        *(row for a, b in zip(p.lower, p.shares, strict=True) for row in ([a, ""], ["", b])),
        [p.upper[-1], ""],
    ],
    "Mastersizer 2000": lambda p: [
        ["Sample Name", "d (0.5)", "Result Between User Sizes (Sizes in um)"],
        ["", "", *p.edges],
        ["a", p.d50, "", *p.shares],
    ],
    "Mastersizer 3000": lambda p: [
        ["Record Number", "Sample Name", "Dx (50)", *p.edges],
        [7, "a", p.d50, *p.shares, 0],
    ],
    "Grimm": lambda p: [
        ["Mode: Count (particle/litre)", "Calculation: Differential"],
        ["Date/time", *(f"{text} µm" for text in p.ranges)],
        ["3/4/2024 9:00", *p.shares],
    ],
    "Grimm, cumulative": lambda p: [
        ["Mode: Count (particle/litre)", "Calculation: Cumulative"],
        ["Date/time", *(f">{size:.6g} µm" for size in p.lower)],
        ["3/4/2024 9:00", *np.cumsum(p.shares[::-1])[::-1]],
    ],
    "OPS, logged": lambda p: [
        *([f"Bin {n} Cut Point (um)", size] for n, size in enumerate(p.lower, 1)),
        ["Elapsed Time [s]", *numbered(p, "Bin "), "Errors"],
        [60, *p.shares, ""],
    ],
    "OPS, exported": lambda p: [
        ["Units", "dW/dlogDp"],
        ["Weight", "Number"],
        ["", "", "LB", *p.lower],
        ["", "", "UB", *p.upper],
        ["Sample #", "Date", "Midpoint Diameter", *(p.lower + p.upper) / 2],
        [1, "03/04/2024", "", *p.per_log],
    ],
    "NanoScan": lambda p: [
        ["TSI NanoScan SMPS Model 3910"],
        ["dN (#/cm3)"],
        ["File Index", "Sample #", "Date Time", *1000 * p.middle, "Status"],
        [1, 1, "2024/3/4 9:00", *p.shares, "No errors"],
    ],
    "FMPS": lambda p: [
        ["dN/dlogDp [#/cm3]"],
        ["Channel Size [nm]:", *1000 * p.middle],
        ["Elapsed [s]", *[""] * p.shares.size, "Elapsed [s]"],
        [1.0, *p.per_log, 1.0],
    ],
    "ELPI": lambda p: [
        ["[ELPI-DATA FILE]"],
        [f"D50values(um)={p.edges[0]:.6g}", *p.edges[1:]],
        ["CalculatedMoment=Mass (mg/m3)"],
        ["CalculatedType=dW/dlogDp"],
        ["Date Time (yyyy/mm/dd hh:mm)", "CAL", *numbered(p, "Stage")],
        ["[Data]"],
        ["2024/03/04 09:00:00", "CAL", *p.per_log],
    ],
}


def save(folder, rows, separator, encoding, case):
    def cell(value):
        return case(value) if isinstance(value, str) else round(float(f"{value:.6g}"), 9)

    rows = [[value if type(value) is int else cell(value) for value in row] for row in rows]
    if separator == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([None if value == "" else value for value in row])
        book.save(folder / "a.xlsx")
        return folder / "a.xlsx"
    text = "".join(separator.join(map(str, row)) + "\r\n" for row in rows)
    text = re.sub(r"(?<=\d)\.(?=\d)", ",", text) if separator == ";" else text
    (folder / "a.txt").write_bytes(text.replace("Μ", "µ").encode(encoding))
    return folder / "a.txt"


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=6)
@given(
    powder=st.builds(Powder, st.floats(2, 300), st.floats(1.4, 2.4), st.integers(14, 40)),
    separator=st.sampled_from([",", ";", "\t", "xlsx"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    case=st.sampled_from([str, str.upper, str.lower]),
)
def test_a_distribution_reads_back_from_every_layout(
    tmp_path_factory, layout, powder, separator, encoding, case
):
    path = save(tmp_path_factory.getbasetemp(), LAYOUTS[layout](powder), separator, encoding, case)
    (sample,), _ = read_samples(path)
    finer = sample.distribution.cumulative(powder.upper * 1e-6)
    np.testing.assert_allclose(100 * finer, powder.finer, rtol=0, atol=0.02)


@pytest.mark.parametrize(
    "layout",
    ["Beckman", "Camsizer", "Horiba", "Mastersizer 2000", "Mastersizer 3000", "summary below"],
)
def test_a_median_that_no_reading_meets_stops_the_sample(tmp_path, layout):
    powder = Powder(40, 1.8, 30)
    powder.d50 *= 1.5
    path = save(tmp_path, LAYOUTS[layout](powder), ",", "utf-8", str)
    try:
        cause = read_samples(path).samples[0].problem
    except InputError as error:
        cause = str(error)
    assert re.search("the file's own median is 60.* the classes give 40", cause)
    (sample,), notes = read_samples(path, cross_check=False)
    assert sample.distribution.percentile(50) == pytest.approx(40e-6, rel=0.002)
    assert any("own median" in note for note in notes)
