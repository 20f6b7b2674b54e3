import json

import pytest

from swirltools.cli import main

SIEVES = "sieve_um,=retained (g)\n400,0\n200,25\n100,20\npan,5\n"
HEADER = "Sample #,Date,Aerodynamic Diameter,1.0,2.0,4.0\n"


@pytest.fixture
def psd(tmp_path, capsys):
    def psd(text, *options):
        (tmp_path / "in.csv").write_text(text)
        return main(["psd", str(tmp_path / "in.csv"), *map(str, options)]), *capsys.readouterr()

    return psd


def test_json_is_a_list_with_notes_kept_out_of_it(psd):
    status, printed, notes = psd(SIEVES, "--format", "json")
    (sample,) = json.loads(printed)
    assert status == 0
    assert (sample["basis"], sample["total"], sample["format_version"]) == ("mass", 50, 1)
    percentiles = [sample[key] for key in ("d10_um", "d50_um", "d90_um")]
    assert percentiles == pytest.approx([100, 200, 200 * 2**0.8])
    assert sample["d32_um"] < sample["geometric_mean_um"] < sample["d43_um"] == sample["mean_um"]
    assert "10 % is finer than 100 µm" in notes


def test_a_change_of_basis_keeps_the_means(psd):
    by_mass, by_number = (
        json.loads(psd(SIEVES, "--format", "json", "--to-basis", basis)[1])[0]
        for basis in ("mass", "number")
    )
    assert by_number["d50_um"] < 100
    assert by_number["d32_um"] == by_mass["d32_um"]


def test_a_name_stays_text_in_csv(psd):
    assert psd(SIEVES, "--format", "csv")[1].splitlines()[1].startswith("'=retained (g),")


def test_an_empty_scan_is_no_failure_but_an_unreadable_one_is(psd):
    status, printed, _ = psd(HEADER + "1,,dN,0,0,0\n2,,dN,1,2,1\n")
    assert status == 0
    assert "empty" in printed.splitlines()[2]
    status, printed, error = psd(HEADER + "1,,dN,0,x,0\n2,,dN,1,2,1\n", "--format", "json")
    assert [sample["status"] for sample in json.loads(printed)] == ["unreadable", "ok"]
    assert status == 1
    assert "line 2" in error


@pytest.mark.parametrize("text", [SIEVES.replace("=", "$x^$ "), HEADER + "1,,dN,1,2,1\n" * 20])
def test_a_plot_is_written_once(psd, tmp_path, text):
    plot = tmp_path / "plot.png"
    assert psd(text, "--plot", plot)[0] == 0
    assert plot.read_bytes().startswith(b"\x89PNG")
    status, printed, error = psd(text, "--plot", plot)
    assert (status, printed) == (1, "")
    assert "--force" in error


@pytest.mark.parametrize(
    ("name", "start"), [("a.JSON", "["), ("a.csv", "sample,"), ("a", "sample ")]
)
def test_the_suffix_of_the_output_gives_its_format(psd, tmp_path, name, start):
    assert psd(SIEVES, "--output", tmp_path / name)[0] == 0
    assert (tmp_path / name).read_text(encoding="utf-8").startswith(start)


def test_a_suffix_that_is_no_format_is_refused_unless_one_is_given(psd, tmp_path):
    status, _, error = psd(SIEVES, "--output", tmp_path / "a.xlsx")
    assert (status, (tmp_path / "a.xlsx").exists()) == (1, False)
    assert "give --format" in error
    assert psd(SIEVES, "--output", tmp_path / "a.xlsx", "--format", "csv")[0] == 0


@pytest.mark.parametrize("name", ["in.csv", "link.csv"])
def test_an_input_is_not_replaced_even_by_force(psd, tmp_path, name):
    (tmp_path / "link.csv").symlink_to("in.csv")
    status, _, error = psd(SIEVES, "--output", tmp_path / name, "--force")
    assert (status, (tmp_path / "in.csv").read_text()) == (1, SIEVES)
    assert "replace an input" in error


def test_a_replaced_file_keeps_its_mode(psd, tmp_path):
    (private := tmp_path / "a.csv").touch(0o600)
    assert psd(SIEVES, "--output", private, "--force")[0] == 0
    assert (private.stat().st_mode & 0o777, private.stat().st_size > 0) == (0o600, True)
