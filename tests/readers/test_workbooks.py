"""What a workbook shows beyond its values, in xlsx and ods."""

import zipfile

import openpyxl
import pytest

from swirlbook.errors import InputError
from swirltools.readers.tables.cells import read_sheets

SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "manifest")
)
TEXT = '<table:table-cell office:value-type="string" {}><text:p>{}</text:p></table:table-cell>'
NUMBER = '<table:table-cell office:value-type="{}" office:value="{}" {}/>'
GAP = '<table:table-cell table:number-columns-repeated="2"/>'


def rows_of(path):
    return list(read_sheets(path)[0].rows())


def test_an_ods_file_reads_as_it_shows(tmp_path):
    rows = [
        TEXT.format('table:number-rows-spanned="2"', "a") + NUMBER.format("float", 2, ""),
        "<table:covered-table-cell/>" + NUMBER.format("float", 1.5, ""),
        GAP + NUMBER.format("percentage", 0.25, 'table:number-columns-repeated="2"'),
        '<table:table-cell table:formula="of:=1+1"/>',
    ]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {SPACES}/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {SPACES}><office:body><office:spreadsheet>"
            f'<table:table table:name="one">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    expected = [["a", "2"], ["a", "1.5"], ["", "", "25%", "25%"], ["=1+1"]]
    assert rows_of(tmp_path / "a.ods") == list(enumerate(expected, 1))


def test_an_error_is_no_blank_and_a_hidden_row_is_noted(tmp_path):
    book = openpyxl.Workbook()
    book.active["B2"], book.active["C2"] = 1, "#DIV/0!"
    book.active.row_dimensions[2].hidden = True
    book.save(tmp_path / "a.xlsx")
    assert rows_of(tmp_path / "a.xlsx") == [(2, ["", "1", "#DIV/0!"])]
    assert "1 hidden rows are read too" in read_sheets(tmp_path / "a.xlsx")[0].notes[0]


def test_a_stray_cell_far_away_names_the_limit(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="limit of 50,000,000 cells"):
        read_sheets(tmp_path / "a.xlsx")
