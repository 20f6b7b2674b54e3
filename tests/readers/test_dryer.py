import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI

from swirlbook.errors import InputError
from swirltools.readers.dryer import read_profiles, read_sorption


@pytest.fixture
def file(tmp_path):
    def write(text):
        path = tmp_path / "data.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return write


def test_sorption_comes_in_si(file):
    data = read_sorption(file("Time (min);RH (%);Temperature (°C);Moisture (%)\n1,5;40;30;15,2\n"))
    assert data.iloc[0].to_dict() == pytest.approx(
        {"activity": 0.4, "moisture": 0.152, "temperature": 303.15, "time": 90}
    )


def test_profiles_take_a_humidity_or_a_wet_bulb(file):
    header = "depth (mm),radius (cm),temperature (degC),humidity (g/kg),wet bulb (degC)\n"
    data = read_profiles(file(header + "100,5,150,30,\n400,10,140,,48\n800,0,135,,\n"))
    np.testing.assert_allclose(data.radius, [0.05, 0.1, 0], atol=1e-12)
    expected = HAPropsSI("W", "T", 413.15, "Twb", 321.15, "P", 101325)
    np.testing.assert_allclose(data.humidity, [0.03, expected, np.nan], atol=6e-4)


def test_an_unread_column_is_reported(file):
    with pytest.warns(UserWarning, match="'probe' is not read"):
        read_profiles(file("depth_m,radius_m,temperature_k,probe\n0.1,0,420,3\n"))
    with pytest.raises(InputError, match="looks like an input is not used: humdity"):
        read_profiles(file("depth_m,radius_m,temperature_k,humdity\n0.1,0,420,0.03\n"))


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_sorption, "activity,moisture\n0.1,0.1\n40,0.2\n", "line 3: activity"),
        (read_sorption, "activity,moisture,time_s\n0.1,0.1,0\n0.1,0.2,\n", "line 3: time"),
        (read_profiles, "depth_m,radius_m,humidity\n0.1,0,34\n", "g/kg"),
        (read_profiles, "depth_m,radius_m,humidity (%)\n0.1,0,34\n", "not relative"),
        (read_profiles, "depth_m,radius_m\n0.1,0\n", "neither"),
        (read_profiles, "depth_m,radius_m,temperature_k\n0.1,0,150\n", "°C"),
        (read_profiles, "depth_m,radius_m,temperature_k,wet_bulb_k\n0.1,0,420,290\n", "colder"),
    ],
)
def test_bad_rows_are_named(file, read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(file(text))
