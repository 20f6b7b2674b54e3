import subprocess
import sys

import numpy as np
import openpyxl
import pytest

from swirlbook.errors import InputError
from swirltools.cli import main
from swirltools.readers.cyclones import read_cyclones

HEADER, ROW = "family,Body diameter (mm),Particle density (g/cm3)", "lapple,200,2.4"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        return read_cyclones(tmp_path / "in.csv", **options)

    return read


@pytest.mark.parametrize(
    ("header", "cell", "name", "expected"),
    [
        ("Temp (°C)", "320", "temperature", 593.15),
        ("T (°C)", "320", "temperature", 593.15),
        ("P (barg)", "2", "pressure", 301325),
        ("Gas temp. °F", "212", "temperature", 373.15),
        ("TEMP_C", "320", "temperature", 593.15),
        ("Temperature T [K]", "400", "temperature", 400),
        ("Sıcaklık (°C)", "320", "temperature", 593.15),
        ("Temperature", "320 °C", "temperature", 593.15),
        ("Pressure (barg)", "2", "pressure", 301325),
        ("Pressure (kPa (g))", "-5", "pressure", 96325),
        ("Gauge pressure (kPa)", "-5", "pressure", 96325),
        ("Pressure (abs) (kPa)", "95", "pressure", 95000),
        ("pressure_mbar_g", "-50", "pressure", 96325),
        ("Pressure in mmHg", "760", "pressure", 101325),
        ("Pressure in Hg", "29.92126", "pressure", 101325),
        ("Measured pressure drop (in. w.g.)", "4", "measured_pressure_drop", 996.356),
        ("Pressure drop (mmSS)", "100", "measured_pressure_drop", 980.665),
        ("Dust load (gr/ft3)", "1", "dust_load", 2.28835e-3),
        ("Dust load (Mg/M3)", "500", "dust_load", 5e-4),
        ("Dust load (g/Nm3)", "293.15", "dust_load", 0.27315),
        ("Inlet height (a) [mm]", "90", "inlet_height", 0.09),
        ("inlet_width_b_mm", "45", "inlet_width", 0.045),
        ("Outlet dia. (in)", "3 1/2 in", "outlet_diameter", 0.0889),
        ("Outlet dia. (in)", "3 1/2", "outlet_diameter", 0.0889),
        ("Viscosity / µPa s", "25", "gas_viscosity", 2.5e-5),
    ],
)
def test_an_input_is_used_under_its_usual_names(read, header, cell, name, expected):
    found = read(f"{HEADER},Velocity (m/s),{header}\n{ROW},15,{cell}\n").columns
    assert found["error"][0] == ""
    assert found[name][0] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("header", "cell", "suspect"),
    [
        ("T2 (°C)", "320", "temperature"),
        ("Tgas", "320", "temperature"),
        ("°C", "320", "temperature"),
        ("Gastemperatur", "320", "temperature"),
        ("psig", "3", "pressure"),
        ("De", "70", "outlet_diameter"),
        ("H (mm)", "700", "total_height"),
        ("N", "4", "parallel"),
        ("MW", "44", "gas_density"),
        ("Dust (g/kg)", "40", "dust_load"),
        ("Humidity (%)", "40", "No model here takes it"),
        ("T", "320", "temperature"),
        ("Flue °C", "320", "temperature"),
        ("Kiln exit", "320 °C", "temperature"),
        ("temprature_k", "500", "temperature"),
        ("Static pressure (Pa)", "-800", "pressure"),
        ("Altitude (m)", "1800", "pressure"),
        ("Dust (g/m3)", "40", "dust_load"),
        ("Solids feed (kg/h)", "40", "dust_load"),
        ("Cone height (mm)", "300", "total_height"),
        ("Number of cyclones", "4", "parallel"),
        ("Medium", "CO2", "gas"),
        ("De/D", "0.4", "outlet_diameter"),
    ],
)
def test_an_unknown_input_is_an_error_unless_it_is_waived(read, header, cell, suspect):
    text = f"{HEADER},Velocity (m/s),{header}\n{ROW},15,{cell}\n"
    with pytest.raises(InputError, match=f"looks like an input.*{suspect}"):
        read(text)
    assert read(text, ignore=[header]).ignored == (header,)


def test_the_textbooks_symbols_name_the_dimensions(read):
    symbols = "N,D (mm),a (mm),b (mm),De (mm),S (mm),H (mm),h (mm),B (mm),v (m/s),rho_p (kg/m3)"
    found = read(f"{symbols}\n1,200,100,40,100,100,800,300,75,15,2400\n").cases()[0]
    family = read(f"{HEADER},v (m/s)\nStairmand high efficiency,200,2.4,15\n").cases()[0]
    np.testing.assert_allclose(*(list(one.dimensions().values()) for one in (found, family)))


def test_numbers_without_a_header_are_not_dropped(read):
    with pytest.raises(InputError, match="column 4 holds numbers"):
        read(f"{HEADER},,Velocity (m/s)\n{ROW},320,15\n")


def test_a_unit_in_a_cells_format_counts(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([*HEADER.split(","), "Velocity (m/s)", "Temperature"])
    book.active.append(["lapple", 200, 2.4, 15, 212])
    book.active["E2"].number_format = '0.0" °F"'
    book.save(tmp_path / "in.xlsx")
    assert read_cyclones(tmp_path / "in.xlsx").columns["temperature"] == pytest.approx([373.15])


def test_other_columns_are_only_noted(read):
    others = "Cost (EUR),Date,Run no,Operator,Note: wall (mm),Weight (kg)"
    found = read(f"{HEADER},Velocity (m/s),{others}\n{ROW},15,900,2024-01-02,3,Ada,4,60\n")
    assert len(found.ignored) == 6


def test_a_normal_flow_expands_with_each_rows_own_temperature(read, tmp_path, capsys):
    found = read(f"{HEADER},Flow (Nm3/h),Temp (K)\n{ROW},180,273.15\n{ROW},180,546.3\n")
    np.testing.assert_allclose(found.columns["flow"], [0.05, 0.1])
    assert "0 °C and 1 atm" in found.notes[0]
    path = str(tmp_path / "in.csv")
    main(["rate", path, "--format", "csv"])
    by_column = capsys.readouterr().out
    (tmp_path / "in.csv").write_text(f"{HEADER},Temp (K)\n{ROW},273.15\n{ROW},546.3\n")
    main(["rate", path, "--format", "csv", "--flow", "180Nm3/h"])
    assert capsys.readouterr().out == by_column


@pytest.mark.parametrize(
    "line",
    [
        "Temperature: 320 °C",
        "T = 320 °C",
        "Gas temperature (°C),320",
        "# temp = 320C",
        "Temp,320,°C",
    ],
)
def test_a_value_above_the_header_holds_for_all_rows(read, line):
    found = read(f"Plant 2\n{line}\n{HEADER},Velocity (m/s)\n{ROW},15\n{ROW},20\n")
    assert list(found.columns["temperature"]) == [593.15] * 2
    assert "used for every row" in found.notes[0]


def test_a_data_sheet_has_one_cyclone_a_column(read):
    found = read(
        "Item,Unit,A,B,Remark\nCase,,north,south\nFamily,,lapple,swift_gp\n"
        "Body diameter,mm,200,300,as built\nFlow,m3/h,360,x\nParticle density,kg/m3,2400,2500\n"
    ).columns
    assert list(found["case"]) == ["north", "south"]
    assert (found["body_diameter"][0], found["flow"][0]) == pytest.approx((0.2, 0.1))
    assert "column 4: Flow: 'x' is not a number" in found["error"][1]


def test_a_blank_temperature_and_an_absurd_one_are_both_told(read):
    found = read(f"{HEADER},Velocity (m/s),Temp (K)\n{ROW},15,500\n{ROW},15,\n{ROW},15,20\n")
    assert "line 3: Temp (K) is blank in 1 rows, which get 20 °C" in found.notes[0]
    assert "is the unit right?" in found.columns["error"][2]


def test_a_small_absolute_pressure_may_be_a_gauge_one(read):
    found = read(f"{HEADER},Velocity (m/s),Pressure (kPa)\n{ROW},15,2.5\n")
    assert "strong vacuum; for a gauge pressure write 'kPa gauge'" in found.notes[0]


def test_a_computed_pressure_drop_yields_to_a_measured_one(read):
    drops = "pressure_drop_pa,measured_pressure_drop_pa"
    found = read(f"{HEADER},Velocity (m/s),{drops}\n{ROW},15,900,1000\n")
    assert found.columns["measured_pressure_drop"] == 1000


def test_one_cyclone_needs_no_pandas():
    program = (
        "import sys; from swirltools.readers.cyclones import one_cyclone\n"
        "given = dict(family='lapple', body_diameter=0.2, flow=0.1, particle_density=2e3)\n"
        "one_cyclone(**given).cases(); assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
