import re
import zipfile

import numpy as np
import openpyxl
import pytest

from swirlbook.errors import InputError
from swirltools.readers.tables import cells
from swirltools.readers.tables.column import Column
from swirltools.readers.tables.table import read_table

COLUMNS = [
    Column("case"),
    Column("body_diameter", "m", required=True),
    Column("inlet_velocity", "m/s", aliases=("speed",)),
    Column("temperature", "K"),
    Column("pressure", "Pa"),
]
CLEAN = "case,body_diameter_mm,inlet_velocity_m_s\nIşık,1270,15.25\nDağ,25.4,\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "runs.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, COLUMNS, **options)

    return read


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        SEMICOLONS.replace("\n", "\r\n").encode("cp1254"),
        SEMICOLONS.replace("1270", "1.270"),
        SEMICOLONS.replace("1270", "1\u00a0270,0"),
        CLEAN.replace("1270", '"1,270"'),
        CLEAN.replace("\n", ",\r").replace(",", ", "),
        "sep=;\nPressure tests, May\n\n" + SEMICOLONS.replace("\n", "\n;;\n"),
        CLEAN + "# checked twice, by eye\nTotal,1295.4,15.25\n",
        "CASE,BODY DİAMETER (İN),Speed [km/h]\nIşık,50,54.9\nDağ,1,n/a\n",
        "Case,BodyDiameter,Inlet velocity\n,(cm),m/s\nIşık,127,15.25\nDağ,2.54\n",
        "case,body diameter,speed (m/s)\nIşık,1.27 m,15.25\nDağ,1in,-\n",
        "case  Body diameter (mm)  Speed (m/s)\nIşık  1270  15.25\nDağ   25.4  -\n",
        "Speed m/s,remark,body_diameter_mm,case\n15.25,a; b; c,1270,Işık\n,d; e,25.4,Dağ\n",
    ],
)
def test_files_as_people_save_them_equal_the_clean_file(read, content):
    table = read(content)
    assert table.problems == {}
    assert list(table["case"]) == ["Işık", "Dağ"]
    np.testing.assert_allclose(table["body_diameter"], [1.27, 0.0254], rtol=1e-12)
    np.testing.assert_allclose(table["inlet_velocity"], [15.25, np.nan], rtol=1e-12)
    assert "temperature" not in table
    assert np.isnan(table["temperature"]).all()


def test_bad_rows_are_kept_and_named_by_line(read):
    table = read('Title\n\ncase,body_diameter_m\n"two\nlines",1\nb,abc\nc,\nd,1,5\ne,inf\nf,2\n')
    assert list(table.lines) == [4, 6, 7, 8, 9, 10]
    assert list(table.problems) == [1, 2, 3, 4]
    assert table.problems[1].endswith("runs.csv, line 6: body_diameter_m: 'abc' is not a number")
    assert "decimal comma" in table.problems[3]
    with pytest.raises(InputError, match=r"line 6.*3 more"):
        table.raise_problems()


def test_a_mark_that_may_be_either_is_not_guessed(read):
    content = "case;body_diameter_mm\na;1,250\n"
    assert "--decimal" in read(content).problems[0]
    assert read(content, decimal="comma")["body_diameter"][0] == 1.25e-3
    assert read(content, decimal="point")["body_diameter"][0] == 1.25


def test_assumptions_are_noted(read):
    table = read("case,body_diameter_m,pressure_drop_pa\nДон,1,2\n".encode("cp1251"))
    assert "--encoding" in table.notes[0]
    assert "'pressure_drop_pa' is not read as pressure" in table.notes[1]
    assert table.ignored == ("pressure_drop_pa",)
    assert (
        read("case,body_diameter_m\nДон,1\n".encode("cp1251"), encoding="cp1251")["case"] == "Дон"
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("a,b\n1,2\n", "no header row"),
        ("case,speed_m_s\na,1\n", "line 1: no column for body_diameter"),
        ("case,body_diameter\na,1\n", "line 1: 'body_diameter' needs a unit"),
        ("case,body_diameter_kg\na,1\n", "cannot be converted"),
        ("body_diameter_m,Body diameter (mm)\n1,1\n", "keep one"),
        ("case,body_diameter_m\n,mm\na,1\n", "line 2: 'mm' contradicts"),
        ("case,body_diameter_m\n", "no data rows"),
        ('case,body_diameter_m\n"a,1\nb,2\n', "line 2: a quotation mark"),
        ('case,body_diameter_m,note\na,1,"\nb,2,"\n', "line 2: a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04broken", "not a readable xlsx"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_size_limit_holds_for_text_and_for_unpacked_workbooks(tmp_path, monkeypatch):
    huge = tmp_path / "huge.csv"
    with huge.open("wb") as file:
        file.truncate(cells.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_table(huge, COLUMNS)
    packed = workbook(tmp_path / "packed.xlsx", runs=[["body_diameter_m"]] + [[1]] * 2000)
    monkeypatch.setattr(cells, "MAX_BYTES", packed.stat().st_size + 1)
    with pytest.raises(InputError, match="limit"):
        read_table(packed, COLUMNS)


def test_workbook_with_notes_text_numbers_and_an_uncomputed_formula(tmp_path):
    rows = [
        [],
        [None, "Body diameter (m)", "Temperature (°C)"],
        [None, 1.234, 20],
        [None, "0,5", "=1+1"],
    ]
    table = read_table(workbook(tmp_path / "a.xlsx", notes=[["Read me"]], runs=rows), COLUMNS)
    assert list(table["body_diameter"]) == [1.234, 0.5]
    assert table["temperature"][0] == 293.15
    assert "sheet 'runs', line 4" in table.problems[1]


def test_two_sheets_with_tables_need_a_choice(tmp_path):
    path = workbook(tmp_path / "a.xlsx", a=[["body_diameter_m"], [1]], b=[["body_diameter_m"], [2]])
    with pytest.raises(InputError, match="--sheet"):
        read_table(path, COLUMNS)
    assert read_table(path, COLUMNS, sheet="b")["body_diameter"][0] == 2


def patched(path, *replacements):
    """The workbook with pieces of its XML replaced, as another program would have written them."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in members.items():
            for pattern, new in replacements:
                text = re.sub(pattern, new, text)
            archive.writestr(name, text)
    return path


def test_a_merged_cell_holds_for_every_row_that_it_spans(tmp_path):
    book = openpyxl.Workbook()
    rows = [["case", "Body diameter", "Temp"], [None, "m", "°C"], ["a", 1, 320], ["b", 2], ["c", 3]]
    for row in rows:
        book.active.append(row)
    book.active.merge_cells("A1:A2")
    book.active.merge_cells("C3:C5")
    book.save(tmp_path / "a.xlsx")
    assert list(read_table(tmp_path / "a.xlsx", COLUMNS)["temperature"]) == [593.15] * 3


def test_formulas_count_only_when_a_program_has_calculated_them(tmp_path):
    def read(*replacements):
        rows = [["body_diameter_m", "Temperature (°C)"], [1, "=100+250"]]
        path = patched(workbook(tmp_path / "a.xlsx", runs=rows), *replacements)
        return read_table(path, COLUMNS)

    result, calculated = r"<v ?/>|<v></v>", ('fullCalcOnLoad="1"', "")
    assert "'=100+250' was never calculated" in read((result, "<v>0</v>")).problems[0]
    assert read((result, "<v>0</v>"), calculated)["temperature"] == 273.15
    assert read((result, "<v>350</v>"))["temperature"] == 623.15
    empty_text = read(('<c r="B2"', '<c r="B2" t="str"'), calculated)
    assert (empty_text.problems, np.isnan(empty_text["temperature"][0])) == ({}, True)


def test_a_hidden_sheet_is_read_only_by_name(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", old=[["body_diameter_m"], [1]]))
    book["old"].sheet_state = "hidden"
    book.active.append(["Durchmesser"])
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"no header row.*hidden sheet 'old'"):
        read_table(tmp_path / "a.xlsx", COLUMNS)
    assert read_table(tmp_path / "a.xlsx", COLUMNS, sheet="old")["body_diameter"] == 1


@pytest.mark.parametrize(("style", "share"), [("%0.0", 0.25), ("0%", 0.25), ('0.00"%"', 0.0025)])
def test_a_percent_format_is_read_as_it_shows(tmp_path, style, share):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = "share (%)", 0.25
    book.active["A2"].number_format = style
    book.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx", [Column("share", "")])["share"] == share


def test_a_second_table_is_not_read_in_the_units_of_the_first(read):
    with pytest.raises(InputError, match="line 3: a second table"):
        read("case,body_diameter_mm\na,200\ncase,body_diameter_in\nb,8\n")
