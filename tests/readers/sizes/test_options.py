"""What the user says of a table is obeyed, and the advice of a refusal works when followed."""

import json
import re
import shlex

import openpyxl
import pytest

from swirltools.cli import main

# Nothing here can be guessed. Columns C and D have medians of 2 and 4 µm, and G of 8 µm.
MESS = """Report 7,,,,,,
t,q,alpha,beta,,q,gamma
9,1,0,0,,4,0
3,2,50,20,,8,50
7,4,90,50,,16,90
5,8,100,100,,32,100
1,99,3,7,,,
"""
MEANING = "--size-unit um --kind passing --basis volume"
LONG = "u,v,w,z\n" + "".join(
    f"{size * scale},{run},x,{finer}\n"
    for run, scale in ((5, 1), (6, 2.5))
    for size, finer in ((1, 0), (2, 50), (4, 100))
)
ACROSS = "lot,t,a 1,a 2,a 4,a 8,9\nx,3,0,50,90,100,1\ny,4,0,20,50,100,1\n"


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, options="", command="psd"):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        words = [*command.split(), str(tmp_path / "a.csv"), "--format", "json"]
        status, (printed, told) = main(words + shlex.split(options)), capsys.readouterr()
        return told if status else json.loads(printed)

    return run


def medians(records):
    assert not isinstance(records, str), records
    return [round(record["d50_um"], 2) for record in records]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (MESS, "--range B2:D6", [2, 4]),
        (MESS, "--range b3:d6", [2, 4]),
        (MESS, "--range F2:G", [8]),
        (MESS, "--range A2:G6 --size-column B --amount-column D --amount-column C", [4, 2]),
        (MESS, "--range 2:6 --size-column q --amount-column alpha:beta", [2, 4]),
        (MESS, "--range C3:D6 --size-column B", [2, 4]),
        (MESS, "--range B2:D6 --amount-column C,D --sample beta", [4]),
        ("d,Mill feed (%),Mill U/F (%)\n1,0,0\n2,50,20\n4,90,50\n", "--sample u/f", [4]),
        (MESS, "--range B2:D6 --ignore-column C", [4]),
        (MESS, "--size-column F --amount-column GAMMA", [8]),
        (LONG, "--size-column u --amount-column z --group-by v", [2, 5]),
        (LONG, "--group-by B --group-by C", [2, 5]),
        (ACROSS, "--amount-column C:F --group-by t", [2, 4]),
        ("x,1,2,4,8,9\na,0,50,90,100,1\nb,0,20,50,100,1\nc,7,7,7,7,7\n", "--range A1:E3", [2, 4]),
        ("1,0,0\n2,50,20\n4,90,50\n8,100,100\n", "--range A1:C4 --amount-column C", [4]),
        ("Size,A,B\n1,0,0\n2,50,20\n4,90,50\n8,100,100\n", "--amount-column B", [4]),
        (
            "Size,A,B\n1,0,0\n2,50,20\n4,90,50\n8,100,100\n",
            "--size-column A --amount-column B",
            [2],
        ),
        ("Size,Passing,SD,Tare\n1,0,0,0\n2,50,20,9\n4,100,50,50\n", "--amount-column C:D", [4, 4]),
        ("a,b,c\n1,2,20\n2,4,50\n4,8,100\n", "--size-column a --size-column b", [4]),
        ("Size\n(mm),Oversize,x\n1,0,0\n2,50,20\n4,100,100\n", "--amount-column Oversize", [2]),
    ],
)
def test_what_is_given_is_obeyed(run, text, options, expected):
    assert medians(run(text, f"{options} {MEANING}")) == expected


SHARES = "1,20\n2,60\n4,20\n"
SIEVES = "Sieve (mm),Retained (g)\n4,10\n2,40\n1,30\n"
# A file, its options, those that the refusal's first line must advise, and the medians then.
REFUSALS = [
    (f"Size,Volume %\n{SHARES}", "", "--size-unit um", [2]),
    (f"Korn,Volume %\n{SHARES}", "", "--size-unit um", [2]),
    (f"Size (µm),%\n{SHARES}", "", "--basis volume", [2]),
    (
        f"Diameter (m),Volume %\n{SHARES.replace('2,', '3,').replace('4,', '9,')}",
        "",
        "--size-unit um",
        [3],
    ),
    ("Diameter (mm),Volume %\n2000,20\n4000,60\n8000,20\n", "", "--size-unit um", [4000]),
    (f"Diameter x10 (µm),Volume %\n{SHARES}", "", "--size-unit mm", [2000]),
    (f"Radius test\nSize (µm),Volume %\n{SHARES}", "", "--diameter-kind geometric", [2]),
    (f"Perimeter (µm),Count\n{SHARES}", "", "--size-column A", [2]),
    ("Size (µm),a\n1,10\n2,50\n4,90\n", "--basis mass", "--kind passing", [2]),
    ("Size (µm),Volume %\n1,10\n2,50\n4,100\n", "", "--kind passing", [2]),
    ("Size (µm),Retained %\n400,5\n200,20\n100,50\n", "", "--kind oversize", [100]),
    ("Size (µm),Counts\n>1,900\n>2,450\n>4,50\n", "", "--kind oversize", [2]),
    (
        "Size (µm),Overflow,Oversize\n1,0,0\n2,50,20\n4,90,50\n",
        "--basis mass",
        "--kind passing",
        [2, 4],
    ),
    ("Size (µm),Volume %\n0,50\n2,30\n4,20\n", "", "--sizes lower", [2]),
    ("Upper limit (phi),Weight %\n0,50\n1,30\n2,20\n", "", "--sizes lower", [1000]),
    ("Mesh,Retained (g)\n10,50\n35,30\nPan,20\n", "", "--size-unit tyler", [1700]),
    ("Sieve no,Retained (g)\n850,50\n425,30\nPan,20\n", "", "--size-unit um", [850]),
    ("Sieve no,Retained (g)\n4,50\n3,30\n2,10\n1,10\n", "", "--size-unit mm", [4000]),
    ("Size (mm),Weight (g)\n-1,50\n0,30\n1,20\n", "", "--size-unit phi", [2000]),
    ("Size (µm);Passing %\n1,125;0\n2,250;50\n4,125;100\n", "", "--decimal comma", [2.25]),
    ("Size (µm),Diameter (µm),Passing\n1,3,0\n2,5,50\n4,7,100\n", "", "--size-column B", [5]),
    ("Sieve (mm),W1 (g),W2 (g)\n2,40,50\n1,20,25\nPan,20,25\n", "", "--kind classes", [2000] * 2),
    ("Sieve (mm),Gross (g)\n2,400\n1,200\nPan,200\n", "", "--kind classes", [2000]),
    (f"{SIEVES}0.5,20\nSilt,7\nClay,2\n", "", "--range A2:B5", [2000]),
    (f"{SIEVES}Pan,20\n8,0\n2,10\n1,40\nPan,50\n", "", "--range A6:B9", [1000]),
    (f"{SIEVES}Pan,20\nWashed out,30\n", "", "--range A2:B5", [2000]),
    ("Sieve (mm),g\n4,10\n2,40\n0.25,0\n1,30\n0.5,20\n", "", "--no-cross-check", [2000]),
    (
        "Weight,Sieve (mm),Mass (g)\n7,2,50\n7,1,50\n8,2,50\n8,0.5,50",
        "",
        "--group-by A",
        [2000] * 2,
    ),
    (
        "lot,a 1,a 2,a 4,a 8\nx,0,50,90,99",
        "--kind passing",
        "--amount-column B:E --size-unit um",
        [2],
    ),
    (
        "Sieve (mm),g," * 1001 + "\n" + "2,50," * 1001 + "\n" + "Pan,50," * 1001,
        "",
        "--range C1:D3",
        [2000],
    ),
    ("Size (µm),Passing\n1,0,3\n2,50,4\n4,100,9\n", "", "--amount-column B", [2]),
    ("Size (µm),Vol %,Cum. %\n1,20,5\n2,60,10\n4,20,100\n", "", "--no-cross-check", [2]),
    (f"D50 (µm),30\nSize (µm),Volume %\n{SHARES}", "", "--no-cross-check", [2]),
    ("Size (µm),Area (µm2)\n1,20\n2,60\n4,20\n", "--basis surface", "--amount-column B", [2]),
    ("Lot,#REF!,2 mm,1 mm,0.5 mm,Pan\nA,5,50,20,20,10\n", "", "--amount-column C:F", [2000]),
    (
        "Lot,1,2,4,x,16\nA,20,60,20,0,0\n",
        "--size-unit um --basis volume",
        "--amount-column B:D",
        [2],
    ),
    (
        "Size (µm),Passing,Mass (g)\n1,0,7\n2,50,7\n4,100,7\n",
        "--ignore-column A",
        "--size-column A",
        [2],
    ),
]


@pytest.mark.parametrize(
    ("text", "options", "advice", "expected"), REFUSALS, ids=lambda value: str(value)[:30]
)
def test_the_advice_of_a_refusal_works(run, text, options, advice, expected):
    cause, *details = run(text, options).splitlines()
    assert advice.split()[0] in cause
    assert not any(flag in line for flag in re.findall(r"--\S+", options) for line in details)
    assert medians(run(text, f"{options} {advice}")) == expected


def test_the_advice_to_choose_a_sheet_works(tmp_path, capsys):
    book = openpyxl.Workbook()
    for sheet, size in (book.active, 2), (book.create_sheet("fine"), 1):
        for row in ["Sieve (mm)", "Mass (g)"], [size, 5], ["Pan", 5]:
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    words = ["psd", str(tmp_path / "a.xlsx"), "--format", "json"]
    assert main(words) == 1
    assert "--sheet" in capsys.readouterr().err
    assert main([*words, "--sheet", "fine"]) == 0
    assert medians(json.loads(capsys.readouterr().out)) == [1000]


def test_a_refusal_shows_the_rows_what_was_understood_and_what_is_open(run):
    assert run("Size,Feed\n1,3\n2,8\n", "--basis mass").splitlines()[1:] == [
        "     A     B",
        "  1  Size  Feed",
        "  2  1     3",
        "  3  2     8",
        "  Understood: cells A1:B3; sizes in A 'Size'; amounts in B 'Feed'; basis mass.",
        "  Still open: --size-unit, --kind",
        "  To correct a guess: --range, --size-column, --amount-column",
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--range D6", "is no range"),
        ("--range D6:A2", "is no range"),
        ("--range A20:D30", "A20:D30 is empty"),
        ("--size-column delta", "'delta' is not the header or the letter"),
        ("--amount-column Z", "'Z' is not the header"),
        ("--size-column E", "column E holds fewer than two sizes"),
        ("--size-column B --amount-column B", "the amounts take others"),
    ],
)
def test_a_place_that_is_not_there_is_named(run, options, cause):
    assert cause in run(MESS, options)
