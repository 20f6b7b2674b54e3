"""Sheets as laboratories type them. Each median is worked out by hand, linearly in ln d."""

import json

import openpyxl
import pytest
from fluids.particle_size_distribution import ASTM_E11_sieve_list

from swirlbook.errors import InputError
from swirltools.cli import main
from swirltools.readers.sizes import sieves
from swirltools.readers.sizes.files import read_distribution, read_samples

STACK = "4,0\n2,50\n1,100\n0.5,150\n0.25,75\n0.125,25\n"
RADII = "rp", "Rad.", "Reff", "Rayon", "Radio", "Partikelradius"
PER_SIZE = "Volume pdf (µm-1)", "Mass fraction per µm", "ΔM/ΔDp"
SMPS = (
    "Units,{}\nWeight,Number\nSample #,Date,Diameter Midpoint,10,20,40,Status Flag\n1,,,4,2,1,{}\n"
)


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        return tmp_path / "a.csv"

    return write


@pytest.mark.parametrize(
    ("text", "median_um"),
    [
        ('Sieve,% Passing\n1 1/2",100\n3/8 in,60\nNo. 4,40\n#200,8\n', (9525 * 4750) ** 0.5),
        ("Sieve,% Passing\n3/4 in (19.0 mm),100\nNo. 4 (4.75 mm),50\nNo. 40 (425 µm),5\n", 4750),
        ("Tyler mesh,wt %\n+14,5\n-14+28,25\n-28+48,40\n-48+100,20\n-100,10\n", (600 * 300) ** 0.5),
        ("Mesh,wt %\n+20,5\n+60,25\n+100,20\n+200,40\n-200,10\n", 150),
        ("Mesh,Retained (g)\n18,0\n35,50\n70,40\nPan,10\n", 500),
        ("Mesh,Retained (g)\n9,0\n35,50\n65,40\nPan,10\n", 425),
        ("Phi class,Weight %\n< -1,5\n-1 to 0,20\n0 to 1,50\n1 to 2,20\n> 2,5\n", 500 * 2**0.5),
        (f"Initial dry mass (g),500\nSieve (mm),Retained (g)\n{STACK}", 500 * 2 ** (1 / 3)),
        (f"Size (mm),Weight (g)\n{STACK}", 500 * 2 ** (2 / 3)),
        (f"Sieve (mm),Retained (g)\n{STACK},100\n,500\n", 500 * 2 ** (1 / 3)),
        (
            "Sieve (mm),Retained (g),% passing\n4,0,100\n2,50,90\n1,100,70\n0.5,150,40\n"
            "0.25,75,25\n0.125,25,20\nPan,2,\n",
            500 * 2 ** (1 / 3),
        ),
        (
            "Sieve (mm),Sieve mass (g),Retained (g)\n2,400,20\n1,380,30\n0.5,370,25\nPan,300,25\n",
            1000,
        ),
        ("Sieve (mm),Tare,Gross\n2,400,410\n1,380,420\n0.5,370,400\nPan,300,320\n", 1000),
        ("Passing (mm),Retained on (mm),Mass (g)\n4,2,10\n2,1,40\n1,0.5,30\n0.5,Pan,20\n", 1000),
        ("Tamis (mm);Refus (g);Tamisat (%)\n2;10;90\n1;40;50\n0,5;40;10\nFond;10;0\n", 1000),
        ("Sieve (mm),% Passing,Spec min (%),Spec max (%)\n5,100,85,100\n1,50,30,60\n", 1000),
        ("Stage,D50 (µm),Conc. (µg/m3)\n1,10,2\n2,5.6,3\n3,3.2,4\nAfter filter,,1\n", 5.6),
        ("Size (µm),Volume %\n<2,10\n<6,50\n<20,70\n<60,100\n", 6),
        ("Size (µm),Cumulative counts\n0.3,10000\n0.5,5000\n1,500\n5,20\n", 0.5),
        ("Sample,Depth (m),2 mm,1 mm,500 µm,Pan,Total\nA,1.5,0,50,40,10,100\n", 1000),
        ("Percent passing\nBoring,#4,#10,#40,#200\nB1,100,80,50,10\n", 425),
        ("id,pct_passing_2mm,pct_passing_0.5mm,pct_passing_0.063mm\na,100,50,10\n", 500),
        ("id,retained_2mm,retained_1mm,retained_0.5mm,retained_pan\na,0,50,10,40\n", 1000),
        ("dN/dlogDp by diameter (nm)\ntime,10,20,40\n2024-01-01 00:00,1,5,1\n", 0.02),
        ("Size (µm),Mass fraction,Density (kg/m3)\n1,0.2,2600\n2,0.6,2650\n4,0.2,2700\n", 2),
        ("Diameter (Âµm),Volume %\n1,20\n2,60\n4,20\n", 2),
        (SMPS.format("dw/dDp", ""), 0.02),
        *((f"{name} (µm),Volume %\n1,20\n2,60\n4,20\n", 4) for name in RADII),
        ("Sample,r=1 um,r=2 um,r=4 um\n,vol %,vol %,vol %\nA,20,60,20\n", 4),
        *((f"Dp (µm),{name}\n1,0.4\n2,0.6\n4,0.1\n", 2) for name in PER_SIZE),
        (
            "Tamiz (mm),Peso tamiz (g),Peso tamiz + muestra (g)\n2,400,450\n1,380,420\n0,300,310\n",
            2000,
        ),
        ("Series: Tyler\nSieve No.,Retained (g)\n10,10\n35,40\n60,30\nPan,20\n", 425),
        ("U.S. Std. Sieve,Grams\n10,10\n35,40\n60,30\nPAN,20\n", 500),
        ("Phi,Weight (g)\n0,10\n1,40\n2,30\n3,10\n4,5\n5,5\n", 500),
        ("Size (µm),Mass %\n1000,10\n500,40\n250,30\n125,20\n", 500),
        ("Plate,d50 (µm),Mass (mg)\n1,9,2\n2,5.8,3\n3,3.3,5\n", 5.8),
        ("Cascade impactor\nDiameter (µm),Mass (mg)\n9,2\n5.8,3\n3.3,5\n", 5.8),
        ("Run,Stage 1 (9 um),Stage 2 (5.8 um),Stage 3 (3.3 um),Filter\nA,2,3,4,1\n", 5.8),
        ("Q3/%,x/µm,Q3/%,x/µm\n86,24,3,1.5\n98,48,11,3\n100,96,50,6\n", 6),
    ],
)
def test_a_sheet_gives_its_median(write, text, median_um):
    found, notes = read_distribution(write(text))
    assert found.percentile(50) * 1e6 == pytest.approx(median_um, rel=1e-6)
    assert ": read as " in notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Sieve (mm),W1 (g),W2 (g)\n2,400,410\n1,380,420\nPan,300,305\n", "two weighings"),
        ("Sieve (mm),Gross weight (g)\n2,410\n1,420\nPan,305\n", "includes the sieve"),
        ("Sieve (mm),Mass of sieve (g)\n2,410\n1,420\nPan,305\n", "includes the sieve"),
        ("Sieve (mm),Tare (g),Gross (g)\n2,400,410\n1,420,380\n", "line 3.*less than the empty"),
        ("Sieve no,Retained (g)\n1,5\n2,10\n3,20\n4,5\nPan,1\n", "only counts the sieves"),
        ("ASTM mesh,Retained (g)\n10,5\n65,10\n", "65 is not a sieve number of ASTM"),
        ("Size (um),Volume %,Cumulative %\n2,10,10\n4,40,30\n8,30,90\n16,20,100\n", "differs from"),
        ("Diameter(m),q(%),UnderSize(%)\n2,0,0\n4,40,40\n8,60,100\n", "is the unit right"),
        ("log10 diameter (µm),Volume %\n0.5,20\n1,60\n1.5,20\n", "logarithms"),
        ("Sample,d10 (µm),d50 (µm),d90 (µm)\na,1,5,20\nb,2,6,22\n", "no size classes"),
        ("Diameter (µm),Area (µm2)\n5.2,21\n3.1,7.5\n8.8,60\n", "single particles"),
        ("Size (µm),Counts\n>0.3,10000\n>0.5,3000\n>1,500\n", "cumulative, or per class"),
        (
            "Lot,Depth,#REF!,2 mm,1 mm,0.5 mm,Pan\nA,3,5,20,50,20,5\n",
            "size '#REF!' is not a number",
        ),
        ("Upper limit (phi),Weight %\n0,20\n1,60\n2,20\n", "lower or the upper edge in mm"),
        ("Stage,Mass (mg)\n1,2\n2,5\n3,1\n", "no diameter of the classes"),
        ("Sample,1,2,4,8\nA,5,20,50,25\n", "--size-unit"),
        ("Size (µm)\tVolume %\n1\t20\t3\n2\t80\t4\n", "a column without a header"),
        (SMPS.format("Raw Counts", ""), "raw counts are not corrected"),
    ],
)
def test_a_refusal_names_the_real_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_distribution(write(text))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Size (µm),101,102\n1,0,0\n2,50,20\n4,90,50\n8,100,100\n", {"kind": "passing"}),
        ("Size (µm),Passing %,\n,A,B\n1,0,0\n2,50,20\n4,90,50\n8,100,100\n", {}),
        ("A\nSize (um),Passing\n1,0\n2,50\n4,100\n\nB\nSize (um),Passing\n1,0\n4,50\n8,100\n", {}),
        ("A,,B,\nSize (um),Mass %,Size (um),Mass %\n1,20,2,30\n2,60,4,40\n4,20,8,30\n", {}),
        ("Sample,1,2,4,8\nA,20,60,20,0\nB,0,20,60,20\n", {"size_unit": "um"}),
        ("1,0,0\n2,50,20\n4,90,50\n8,100,100\n", {"size_unit": "um", "kind": "passing"}),
    ],
)
def test_several_samples_stay_apart(write, text, options):
    samples, _ = read_samples(write(text), basis="mass", **options)
    assert [one.distribution.percentile(50) * 1e6 for one in samples] == pytest.approx([2, 4])


def test_no_row_of_a_wide_table_is_passed_over(write):
    sizes = ",".join(f"{2**n} µm" for n in range(10))
    rows = ["lot,%" + ",%" * 9, "a" + ",n/a" * 10, "b,,,100" + "," * 7, "c" + ",lost" * 10]
    samples, notes = read_samples(write("\n".join([f"Sample,{sizes}", *rows])), basis="mass")
    found = [(one.name, bool(one.distribution), bool(one.problem)) for one in samples]
    assert found == [("a", False, False), ("b", True, False), ("c", False, True)]
    assert any("blank classes at an end" in note for note in notes)


def test_a_median_that_was_interpolated_linearly_still_decides_the_edges(write):
    found, _ = read_distribution(write("D50 (µm),3\nSize (µm),Volume %\n1,0\n2,20\n4,60\n8,20\n"))
    assert found.percentile(50) == pytest.approx(8**0.5 * 1e-6)


def test_an_option_overrules_a_header_but_not_the_numbers(write):
    path = write("Size (µm),Volume %,% under\n1,0,0\n2,50,50\n4,50,100\n")
    found, notes = read_distribution(path, size_unit="mm")
    assert found.percentile(50) == pytest.approx(2e-3)
    assert any("is read in mm, as was asked" in note for note in notes)
    with pytest.raises(InputError, match="differs from '% under'"):
        read_samples(path, sizes="lower")


def test_a_merged_amount_is_not_counted_twice(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Sieve (mm)", "Retained (g)"], [2, 10], [1, 40], [0.5], ["Pan", 5]]:
        book.active.append(row)
    book.active.merge_cells("B3:B4")
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"line 4.*merged over several classes"):
        read_samples(tmp_path / "a.xlsx")


def test_commands_say_how_they_read_a_file_and_what_the_instrument_flags(write, capsys):
    path = str(write(SMPS.format("dW", "Low sheath flow")))
    assert main(["psd", path, "--format", "json"]) == 0
    printed, told = capsys.readouterr()
    assert json.loads(printed)[0]["flags"] == "Low sheath flow"
    assert "TSI SMPS export, one sample a row; amounts per class by number; mobility" in told
    cyclone = "rate --family lapple --diameter 0.2m --velocity 15m/s --particle-density 2g/cm3"
    path = str(write("Size,Passing\n1,0\n2,50\n4,100\n"))
    assert main([*cyclone.split(), "--psd", path]) == 1
    assert "give --psd-size-unit" in capsys.readouterr().err
    assert main([*cyclone.split(), "--psd", path, "--psd-size-unit", "um"]) == 0
    assert "read as one class a row; cumulative undersize by mass" in capsys.readouterr().err


def test_the_astm_openings_are_those_that_fluids_lists():
    listed = {sieve.old_designation: sieve.opening for sieve in ASTM_E11_sieve_list}
    for number, opening in sieves.OPENINGS["astm"].items():
        name = "No. 3 1/2" if number == 3.5 else f"No. {number}"
        assert opening == pytest.approx(listed[name], rel=1e-9)


def test_the_tyler_openings_follow_their_fourth_root_of_two_from_74_micrometres():
    meshes = sorted(mesh for mesh in sieves.OPENINGS["tyler"] if mesh <= 400)
    for step, mesh in enumerate(meshes):
        opening = 74e-6 * 2 ** ((meshes.index(200) - step) / 4)
        assert sieves.OPENINGS["tyler"][mesh] == pytest.approx(opening, rel=0.03)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Sieve (mm),Retained (g)\n2.36,5\n1.18,9\n600,7\n300,4\n150,2\nPan,1\n", "mm and µm"),
        ("Particle radius\nSize (µm),Volume %\n1,20\n2,60\n4,20\n", "speaks of radii"),
        ("Diameter x10 (µm),Volume %\n1,20\n2,60\n4,20\n", "has a factor"),
        ("Perimeter (µm),Count\n1,20\n2,60\n4,20\n", "no diameter"),
        ("Dp (µm),Mass probability density\n1,0.4\n2,0.6\n4,0.1\n", "--kind"),
        ("Size (µm),Mass passing (%)\n#REF!,5\n2,60\n4,100\n", "#REF!"),
        ("BSS mesh,Retained (g)\n8,5\n16,9\n30,7\nPan,1\n", "ASTM's and Tyler's"),
    ],
)
def test_what_would_give_a_wrong_size_is_refused(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_samples(write(text))
