"""Sheets as laboratories keep them: what is a sample, a sieve or a class, and what is not."""

import numpy as np
import pytest

from swirlbook.errors import InputError
from swirltools.readers.sizes.files import read_samples

# Three samples on sieves of 4, 2, 1, 0.5 and 0.25 mm and a pan, with medians of 2, 1 and 0.5 mm.
OPENINGS = ["4", "2", "1", "0.5", "0.25", "Pan"]
HELD = np.array([[0, 50, 26, 14, 7, 3], [0, 11, 39, 30, 12, 8], [0, 3, 13, 34, 41, 9]])
PASSING = 100 - HELD.cumsum(axis=1)
MEDIANS = [2000, 1000, 500]
NAMES = [
    "Final product|After milling|Before milling",
    "Cyclone D|Dust from cyclone|Cyclone G",
    "Feed|Oversize|Undersize",
    "Top|Bottom|Middle",
    "Upper|Lower|Mean",
    "Initial|Final|Clean",
    "Q1|Q2|Q3",
    "N|S|SE",
    "0-10 cm|10-20 cm|20-30 cm",
    "D10|D50|D90",
    "Sieve A|Screen 2|Filter",
    "High efficiency|Standard|No. 3",
    "Area A|Number 2|Volume 3",
    "Blend 10%|Feed + recycle|Feed <5 mm",
    "SD-1|CV-101|Max power",
    "Stage 1|Stage 2|Radius mill",
    "101|102|205",
    "Fines|Total|Passing lane",
    "Sample|Feed in|Site M",
    "Size A|Mesh C|Tyler",
    "Mill (1 h)|Control|CI",
]


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.fixture
def medians(tmp_path):
    def medians(text, **options):
        (tmp_path / "a.csv").write_text(text + "\n", encoding="utf-8")
        samples, _ = read_samples(tmp_path / "a.csv", **options)
        assert [one.problem for one in samples if one.problem] == []
        return [round(1e6 * one.distribution.percentile(50), 2) for one in samples]

    return medians


@pytest.mark.parametrize("names", NAMES)
def test_a_name_never_changes_a_number(medians, names):
    bare, grams, percent = (",".join(n + u for n in names.split("|")) for u in ("", " (g)", " (%)"))
    curves = table(f"Size (mm),{bare}", OPENINGS[:5], *PASSING[:, :5])
    assert medians(curves, kind="passing", basis="mass") == MEDIANS
    curves = table(f"Size (mm),{percent}", OPENINGS[:5], *PASSING[:, :5])
    assert medians(curves, kind="passing", basis="mass") == MEDIANS
    assert medians(table(f"Sieve (mm),{bare}", OPENINGS, *3 * HELD), kind="classes") == MEDIANS
    assert medians(table(f"Sieve (mm),{grams}", OPENINGS, *3 * HELD)) == MEDIANS
    assert medians(table(f"Sieve (mm),{percent}", OPENINGS, *HELD)) == MEDIANS
    long = np.repeat(names.split("|"), 6), OPENINGS * 3, HELD.ravel()
    assert medians(table("Stream,Sieve (mm),Retained (g)", *long)) == MEDIANS


A, B, C = HELD
FINER = PASSING[1]
STACK = table("Sieve (mm),Retained (g)", OPENINGS, 3 * B)
LASER = [1, 2, 4, 8, 16], [10, 40, 35, 15, ""]
ONE_SAMPLE = {
    "bands": table(
        "Sieve (mm),Mass %,-2 S.D. Mass %,+2 S.D. Mass %", OPENINGS, B, B * 0.9, B * 1.1
    ),
    "bands behind": table("Sieve (mm),Mass %,Mass % -1 SD,Mass % +1 SD", OPENINGS, B, B - 1, B + 1),
    "scatter": table("Sieve (mm),Mean (g),SD (g),CV (%)", OPENINGS, B, C / 10, A / 3),
    "scatter of a curve": table("Sieve (mm),Passing (%),Std. dev. (%)", OPENINGS, FINER, C / 9),
    "range": table("Sieve (mm),Mean (%),Min (%),Max (%)", OPENINGS, B, B * 0.8, B * 1.2),
    "interval": table(
        "Sieve (mm),Passing (%),95% CI lower,95% CI upper", OPENINGS, FINER, FINER * 0.9, FINER
    ),
    "specification": table(
        "Sieve (mm),% passing,Lower limit,Upper limit", OPENINGS, FINER, *PASSING[::2]
    ),
    "bands of no width": table("Sieve (mm),Mass %,-2 S.D.,+2 S.D.", OPENINGS, B, B, B),
    "bands under other words": table("Sieve (mm),Mass %,P5,P95", OPENINGS, B, B * 0.9, B * 1.1),
    "scatter in the cell": table("Sieve (mm),Mass %", OPENINGS, [f"{x} ± 0.3" for x in B]),
    "scatter as a row": table("Sieve (mm)," + ",".join(OPENINGS), ["Mean", "SD"], *np.c_[B, C / 9]),
    "scatter as a group": table(
        "Statistic,Sieve (mm),Mass (g)", np.repeat(["mean", "sd"], 6), OPENINGS * 2, [*B, *C / 9]
    ),
    "one band": table("Sieve (mm),Mass %,Mass % (+2 S.D.)", OPENINGS, B, B * 1.01),
    "close curves": table("Sieve (mm),Passing,Lower,Upper", OPENINGS, FINER, FINER * 0.98, FINER),
    "partition": table("Sieve (mm),Passing (%),Partition (%)", OPENINGS, FINER, PASSING[2]),
    "assays": table("Sieve (mm),Weight (%),SiO2 (%)", OPENINGS, B, [4, 5, 9, 8, 14, 15]),
    "sum under an unknown word": table("Sieve (mm),Berat (g),Jumlah (g)", OPENINGS, B, B.cumsum()),
    "form below": STACK + "\nTotal,300\n2.6,Cu",
    "percentiles beside": table(
        "Sieve (mm),Mass (g),,Percentile", OPENINGS, B, [""] * 6, ["D10", "D50", *"    "]
    ),
    "edges around a dash": table(
        "Size (mm),,(mm),Mass (g)", [*OPENINGS[:5], 0], "------", [8, *OPENINGS[:5]], B
    ),
    "sieve numbers below inches": table("Sieve,Mass (g)", ['3/8"', 10, 18, 35, 60, "Pan"], B),
    "sieve not used": STACK.replace("\n1,", "\n1.4,not used\n1,"),
    "pan by an unknown word": STACK.replace("Pan", "Ciotola") + "\nTotale,300",
    "moments": table(
        "Sieve (mm),Weight (g),Midpoint,f x m,Class",
        *(OPENINGS, B, [6, 3, 1.5, 0.75, 0.375, 0.125], B * np.arange(30, 36), "ggsssf"),
    ),
    "all forms": table(
        "Sieve No.,Opening (mm),Empty sieve (g),Sieve + soil (g),Soil (g),Retained (%),"
        "Cumulative retained (g),Cumulative retained (%),Finer (%)",
        *([5, 10, 18, 35, 60, "Pan"], [*OPENINGS[:5], ""], 400 - C, 400 - C + 3 * B, 3 * B, B),
        *(3 * B.cumsum(), B.cumsum(), FINER),
    ),
    "rounding below zero": table(
        "Sieve (mm),Retained (g),Passing (%)", OPENINGS, B, [*FINER[:5], -1.4e-14]
    ),
    "summary": STACK + "\nTotal,300\nLoss,0.4\nGravel,11\nSand,81\nFines,8\nD50 (mm),1",
    "form beside": table(
        "Sieve (mm),Retained (g),,Operator,AB",
        *(
            OPENINGS,
            B,
            [""] * 6,
            ["Date", "d10", "d50", "", "", ""],
            ["2024-01-05", 0.3, 1, *"   "],
        ),
    ),
    "pan by another word": STACK.replace("Pan", "Passing 0.25"),
    "pan that completes the whole": table("Sieve (mm),Retained (%)", [*OPENINGS[:5], "Rest"], B),
    "bare total below the last class": table(
        "Size (mm),Mass (g)", [*OPENINGS[:5], -0.25, ""], [*B, 104]
    ),
    "pan as zero": table("Size (mm),Weight (g)", [*OPENINGS[:5], 0], B),
    "pan first": table("Sieve (mm),Retained (g)", OPENINGS[::-1], B[::-1]),
    "unused sieves": "Sieve (mm),Retained (g)\n8,\n4,\n2,10\n1.4,\n1,40\n0.5,30\n0.25,\nPan,20",
    "unused finest sieve": "Size (mm),Mass (g)\n4,0\n2,10\n1,40\n0.5,30\n0.25,20\n0.125,",
    "rounded": "Size (mm),Mass (g)\n4.8,5\n2.4,10\n1,35\n0.35,20\n0.13,15\n0.06,15",
    "gravel": "Size (mm),Mass %\n31.5,5\n22.4,5\n12.5,10\n11.2,10\n1,20\n0.5,50",
    "fractions under percent": table("Sieve (mm),Passing (%)", OPENINGS, FINER / 100),
    "names of R's rows": "sieve_mm\tmass_g\n1\t2\t10\n2\t1\t40\n3\t0.5\t30\n4\t0\t20",
    "index": table(",sieve_mm,retained_g", range(6), OPENINGS, B),
    "hydrometer": "Size (mm),% finer\n2,90\n1,50\n0.075,20\nHydrometer\n0.08,21\n0.02,9\n0.002,2",
    "no word for size": "Granulometria,Massa (g)\n2 mm,10\n1 mm,40\n500 um,30\n250 um,20",
}


@pytest.mark.parametrize("name", ONE_SAMPLE)
def test_a_sheet_of_one_sample_gives_that_alone(medians, name):
    assert medians(ONE_SAMPLE[name]) == [1000]


FORMS = [column for held, finer in zip(HELD, PASSING, strict=True) for column in (3 * held, finer)]
MELTED = np.repeat(OPENINGS, 3), np.tile(list("abc"), 6), HELD.T.ravel()
THREE_SAMPLES = {
    "names above": table(
        ",a,,b,,c,\nSieve (mm)" + ",Retained (g),Passing (%)" * 3, OPENINGS, *FORMS
    ),
    "one header for all": table(
        "Sample Identity:,a,b,c\nInitial Sample Weight:,100,200,300\n"
        "Aperture (microns),Class Weight Retained (g or %) in Different Samples,,",
        *([4000, 2000, 1000, 500, 250, ""], A, 2 * B, 3 * C),
    ),
    "facts below the header": table(
        "Sieve (mm),a,b,c\nDepth (m),1.5,2.5,4\nYear,2019,2019,2020", OPENINGS, *PASSING
    ),
    "bare curves": table("Sieve (mm),a,b,c", OPENINGS, *PASSING),
    "one header says it": table("Sieve (mm),Feed passing (%),Overflow,Top", OPENINGS, *PASSING),
    "unequal masses": table("Sieve (mm),Mid (g),Upper (g),Standard (g)", OPENINGS, 9 * A, B, C),
    "no size in common": table(
        "Stream,Size (mm),Passing (%)", "aabbcc", [3, 2, 1.5, 1, 0.7, 0.5], [100, 50] * 3
    ),
    "melted": table("sieve_mm,variable,value", *MELTED),
    "two keys": table(
        "Site,Depth (m),Sieve (mm),Mass (g)",
        *(np.repeat(list("xxy"), 6), np.repeat([1, 2, 1], 6), OPENINGS * 3, HELD.ravel()),
    ),
    **{
        f"key called {key}": table(
            f"{key},Sieve (mm),Mass (g)", np.repeat([10, 20, 30], 6), OPENINGS * 3, HELD.ravel()
        )
        for key in ("Solids (%)", "Load (kg)", "Pass", "Spigot diameter (mm)")
    },
    "sections": "Sieve (mm),Mass (g)\n"
    + "\n".join(table(name, OPENINGS, held) for name, held in zip("abc", HELD, strict=True)),
    "unlike tables side by side": table(
        "Sieve (mm),a (g),b (g),,Size (µm),Passing (%)",
        *(OPENINGS, A, B, [""] * 6, [125, 250, 500, 1000, 2000, 4000], [0, 9, 50, 84, 97, 100]),
    ),
    "across, from an open class": table(
        "Mass %\nid,>4 mm,2-4 mm,1-2 mm,0.5-1 mm,0.25-0.5 mm,<0.25 mm", "abc", *HELD.T
    ),
    "across, with a mean": table(
        "Sample,Wt 4 mm (g),Wt 2 mm (g),Wt 1 mm (g),Wt 0.5 mm (g),Wt 0.25 mm (g),Wt pan (g),Mean",
        *("abc", *HELD.T, [3, 2, 1]),
    ),
    "key typed once": "Run,Sieve (mm),Mass (g)\n"
    + "".join(
        table("", [run, *"     "], OPENINGS, held)[1:] + "\n,Total,100\n"
        for run, held in zip("789", HELD, strict=True)
    ),
    "stacked": "\n\n".join(
        table(f"Sample: {name}\nSieve (mm),Mass (g)", OPENINGS, held)
        for name, held in zip("abc", HELD, strict=True)
    ),
    "own sizes": table(
        "Size a (mm),Passing a (%),Size b (mm),Passing b (%),Size c (mm),Passing c (%)",
        *([4, 2, 1], [100, 50, 0], [3, 1, 0.3], [100, 50, 0], [2, 0.5, 0.1], [100, 50, 0]),
    ),
    "across": table("Site,Depth,4 mm,2 mm,1 mm,0.5 mm,0.25 mm,Pan", "abc", [1, 2, 4], *HELD.T),
    "across, with unused sieves": "Percent passing\nid,4 mm,2 mm,1 mm,0.5 mm,0.25 mm\n"
    "a,100,50,,10,\nb,,100,50,20,5\nc,,,100,50,9",
}


@pytest.mark.parametrize("name", THREE_SAMPLES)
def test_a_sheet_of_three_samples_gives_each(medians, name):
    assert medians(THREE_SAMPLES[name]) == MEDIANS


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table(",a,b,c", [4, 2, 1, 0.5, 0.25, 0], *HELD), {"size_unit": "mm"}),
        (table("a;b;c", [4, 2, 1, 0.5, 0.25, 0], *HELD).replace(",", ";"), {"size_unit": "mm"}),
        (table("id,X4,X2,X1,X0.5,X0.25,X0", "abc", *HELD.T), {"size_unit": "mm"}),
        (table("id,phi_-2,phi_-1,phi_0,phi_1,phi_2,pan", "abc", *HELD.T), {}),
        (table("id,4,2,1,0.5,0.25,0,Mean", "abc", *HELD.T, [3, 2, 1]), {"size_unit": "mm"}),
        (table("Korn,a,b,c", [-2, -1, 0, 1, 2, "Pan"], *HELD), {"size_unit": "phi"}),
    ],
)
def test_masses_lie_on_their_sieves_however_the_basis_is_given(medians, text, options):
    assert medians(text, basis="mass", **options) == MEDIANS


@pytest.mark.parametrize(
    ("sizes", "median"), [([50, 150, 250], 150), ([2, 4, 8], 4), ([187.5, 375, 750], 375)]
)
def test_masses_at_other_sizes_stand_at_midpoints(medians, sizes, median):
    found = medians(table("Size (µm),Mass %", sizes, [20, 60, 20]))
    assert found == [pytest.approx(median, rel=0.06)]


def test_a_size_out_of_order_is_named_by_its_line(medians):
    text = table("Sieve (mm),Retained (g)", [2, 1, 0.5, 2.5, 0.125, "Pan"], B)
    with pytest.raises(InputError, match=r"line 5: .*2\.5 is out of order"):
        medians(text)


def test_numbered_bins_are_no_sizes(medians):
    with pytest.raises(InputError, match="Understood"):
        medians("time,Bin0,Bin1,Bin2,Bin3\n10:00,5,9,4,1", size_unit="um", basis="number")


def test_thousands_of_samples_are_all_read(medians):
    names = ",".join(f"s{number}" for number in range(1200))
    text = table(f"Sieve (mm),{names}", OPENINGS, *np.tile(HELD, (400, 1)))
    assert medians(text) == MEDIANS * 400


def test_a_damaged_sample_leaves_the_others_standing(tmp_path):
    (tmp_path / "a.csv").write_text(table("Sieve (mm),a (g),b (g)", OPENINGS, A, [*B[:5], "?"]))
    first, second = read_samples(tmp_path / "a.csv").samples
    assert first.distribution.percentile(50) == pytest.approx(2e-3)
    assert "line 7: b (g): '?' is not a number" in second.problem
