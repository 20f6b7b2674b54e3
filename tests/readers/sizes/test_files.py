import numpy as np
import openpyxl
import pytest
from scipy import stats

from swirlbook.errors import InputError
from swirltools.readers.sizes.files import read_distribution, read_samples

# One powder, written many ways: 10, 40 and 50 % in 0-100, 100-200 and 200-400 µm.
POWDER = {
    "classes": "lower_um,upper_um,mass_pct\n0,100,10\n100,200,40\n200,400,50\n",
    "reversed": "Mass fraction,To (mm),From (mm)\n0.5,0.4,0.2\n0.4,0.2,0.1\n0.1,0.1,0\n",
    "ranges": "Size range (µm);Weight %\n<100;10\n100 - 200;40\n200–400;50\n>400;0\nTotal;100\n",
    "sieve ranges": "Size (um),wt%\n+400,0\n-400+200,50\n-200+100,40\n-100,10\n",
    "upper edges": "upper_um,mass_pct\n100,10\n200,40\n400,50\n",
    "edges": "Size (µm),Mass In %\n0,10\n100,40\n200,50\n400,\n",
    "passing": "size_um,cumulative_passing_pct\n100,10\n200,50\n400,100\n",
    "passing fractions": "Diameter (mm)\tUndersize\n0.4\t1\n0.2\t0.5\n0.1\t0.1\nPan\t\n",
    "passing classes": "lower_um,upper_um,cum_mass_pct\n0,100,10\n100,200,50\n200,400,100\n",
    "oversize": "size_um,Cum. % retained\n400,0\n200,50\n100,90\npan,100\n",
    "bare cumulative": "size_um,cumulative mass %\n400,0\n200,50\n100,90\n",
    "retained, cumulative": "size_um,retained_pct\n400,0\n200,50\n100,90\n",
    "retained, each": "size_um,retained_pct\n400,0\n200,50\n100,40\nPAN,10\n",
    "retained, no pan": "sieve_um,retained_pct\n400,0\n200,50\n100,40\n",
    "sieves": "sieve_um,mass_g\n400,0\n200,25\n100,20\npan,5\n",
    "pan as zero": "aperture_mm,retained_g\n0.4,0\n0.2,25\n0.1,20\n0,5\n",
    "pan as less than": "size_um,mass_g\n400,0\n200,25\n100,20\n<100,5\n",
    "cumulative grams": "sieve_um,cumulative retained (g)\n400,0\n200,25\n100,45\npan,50\n",
    "title and footer": (
        "Particle size distribution,Sample 3\nDensity,2650\nMass (g),50\n\nsize_um,passing_pct\n"
        "100,10\n200,50\n400,100\n\nMeasured on 3 May\n"
    ),
    "units row": "Size,Passing\n(mm),(%)\n0.1,10\n0.2,50\n0.4,100\n",
    "units in cells": "Size,Passing\n100 µm,10%\n0.2 mm,50%\n0.4 mm,100%\n",
    "aligned": "Sieve test 4\n\nSize (um)   Passing (%)\n  100   10\n  200   50\n  400  100\n",
    "density": "lower_um,upper_um,dM/dD\n0,100,0.1\n100,200,0.4\n200,400,0.25\n",
    "turkish": "Analiz\n\nELEK AÇIKLIĞI (mm);Elek üstü (g)\n0,4;0\n0,2;2,5\n0,1;2\nTava;0,5\n",
    "laboratory sheet": (
        "Sample mass (g),50\nSieve No.,Opening (mm),Sieve mass (g),Mass retained (g),% retained,"
        "% passing\n#40,0.4,300,0,0,100\n#70,0.2,310,25,50,50\n#140,0.1,305,20,40,10\n"
        "Pan,,280,5,10,0\nTotal,,,50,100,\n"
    ),
}


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "sizes.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return write


@pytest.mark.parametrize("form", POWDER)
def test_every_form_of_one_powder_gives_the_same_distribution(write, form):
    powder, _ = read_distribution(write(POWDER[form], "cp1254" if form == "turkish" else "utf-8"))
    assert powder.basis == "mass"
    finer = powder.cumulative(np.array([50, 100, 200, 400]) * 1e-6)
    np.testing.assert_allclose(finer, [0.05, 0.1, 0.5, 1], rtol=0, atol=1e-12)
    sauter = 1 / (0.1 / 50 + 0.4 / 20000**0.5 + 0.5 / 80000**0.5)
    assert powder.mean(3, 2) * 1e6 == pytest.approx(sauter, rel=1e-12)


@pytest.mark.parametrize("header", ["dN/dlogDp (#/cm³)", "dNdlogDp", "dn_dlogdp", "DN/DLN(D)"])
def test_a_log_density_on_uneven_sizes_recovers_its_log_normal(write, header):
    sizes = np.concatenate([np.geomspace(5, 100, 120)[:-1], np.geomspace(100, 2000, 30)])
    density = stats.norm.pdf(np.log(sizes / 100) / np.log(1.8))
    rows = "".join(f"{size:.5g},{value:.5g}\n" for size, value in zip(sizes, density, strict=True))
    aerosol, _ = read_distribution(write(f"Mobility diameter (nm),{header}\n{rows}"))
    assert (aerosol.basis, aerosol.diameter_kind) == ("number", "mobility")
    assert aerosol.percentile(50) * 1e9 == pytest.approx(100, rel=3e-3)
    assert aerosol.geometric_standard_deviation == pytest.approx(1.8, rel=3e-3)


def test_samples_in_columns_or_named_in_rows(write):
    wide = write("size_um,A,B\n1,0,0\n2,50,20\n4,100,50\n8,100,100\n")
    samples, _ = read_samples(wide, kind="passing", basis="volume")
    assert [one.name for one in samples] == ["A", "B"]
    assert [one.distribution.percentile(50) * 1e6 for one in samples] == pytest.approx([2, 4])
    long = write("sample,size_um,passing_pct\nA,1,0\nA,4,100\nB,2,0\nB,8,100\n")
    assert read_distribution(long, sample="B")[0].percentile(50) * 1e6 == pytest.approx(4)
    with pytest.raises(InputError, match="2 samples: A, B"):
        read_distribution(long)


def test_workbook_cells_formatted_as_percent(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Size (mm)", "Passing (%)"], [1.125, 0], [2.125, 0.5], [4.125, 1]]:
        book.active.append(row)
    for cell in book.active["B"]:
        cell.number_format = "0.0%"
    book.save(tmp_path / "a.xlsx")
    assert read_distribution(tmp_path / "a.xlsx")[0].percentile(50) * 1e3 == pytest.approx(2.125)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("sieve_um,mass_g\n200,1\n100,2\npan,1\n", "25 % is coarser than 200 µm"),
        ("sieve_um,mass_g\n200,1\n100,2\npan,1\n", "25 % is finer than 100 µm"),
        ("sieve_um,mass_g\n200,1\n100,2\n", "no pan row"),
        ("size_um,volume_pct\n1,20\n2,60\n4,20\n", "midpoints"),
        ("lower_um,upper_um,volume_pct\n1,2,20\n2,4,60\n", "add up to 80"),
        (POWDER["passing"], "taken to be by mass"),
        (POWDER["retained, cumulative"], "read as cumulative"),
    ],
)
def test_no_assumption_is_silent(write, text, note):
    assert any(note in one for one in read_samples(write(text)).notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (POWDER["passing"] * 2, "name one of its 2 samples"),
        ("1,2\n3,4\n", "no header names a size"),
        ("size,passing\n1,0\n2,100\n", "line 1: 'size' needs a unit"),
        ("mesh,mass_g\n10,1\n35,2\n", "2 mm by ASTM and 1.7 mm by Tyler"),
        ("lower_um,upper_um,percent\n1,2,40\n2,3,60\n", "line 1: .*--basis"),
        ("size_um,volume_pct\n1,10\n2,60\n4,100\n", "look cumulative"),
        ("size_um,retained_pct\n400,5\n200,20\n100,50\n", "--kind"),
        ("size_um,passing_pct\n1,10\n2,60\n4,50\n", "line 4: .*cannot fall"),
        ("size_um,passing_pct\n1,10\n2,160\n", "line 3: .*above 100"),
        ("size_um,passing_pct\n1,10\n1,20\n", "line 3: .*repeats line 2"),
        ("size_um,passing_pct\n1,10\n2,\n3,100\n", "line 3: .*no value"),
        ("size_um,passing_pct\n1,10\n2,5,50\n", "line 3: .*decimal comma"),
        ("size_um;mass_g\n1,125;1\n2,250;3\n", "line 2: .*--decimal"),
        ("lower_um,upper_um,mass_g\n1,3,1\n2,4,1\n", "line 3: .*overlaps"),
        ("lower_um,upper_um,mass_g\n1,2,-1\n2,4,1\n", "line 2: .*negative"),
        ("lower_um,upper_um,mass_g\n1,2,0\n2,4,0\n", "is empty"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_line(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_distribution(write(text))
