import io
import json

import pandas as pd
import pytest

from swirltools.cli import main

BASE = {
    "diameter": "50um",
    "air-temperature": "420K",
    "humidity": "34g/kg",
    "solids": "0.3",
    "temperature": "323K",
    "format": "csv",
}


@pytest.fixture
def droplet(capsys):
    def run(**changes):
        options = BASE | {name.replace("_", "-"): value for name, value in changes.items()}
        status = main(["droplet", *(f"--{name}={value}" for name, value in options.items())])
        return (status, *capsys.readouterr())

    return run


def table(result):
    status, text, errors = result
    assert status == 0 and all(": note: " in line for line in errors.splitlines())
    return pd.read_csv(io.StringIO(text))


def test_history_runs_from_the_feed_to_dry(droplet):
    history = table(droplet())
    assert list(history) == ["time_s", "diameter_um", "temperature_k", "moisture_kg_kg"]
    assert list(history.iloc[0]) == pytest.approx([0, 50, 323, 7 / 3], abs=1e-8)
    assert history.moisture_kg_kg.iloc[-1] == pytest.approx(0.0416, abs=2e-4)


def test_options_act(droplet):
    still = table(droplet()).time_s.iloc[-1]
    assert table(droplet(air_temperature="146.85degC")).time_s.iloc[-1] == pytest.approx(still)
    assert table(droplet(air_speed="1m/s")).time_s.iloc[-1] < still
    assert table(droplet(end_point="90%")).time_s.iloc[-1] < still / 2
    assert table(droplet(diffusivity="hold")).time_s.iloc[-1] > 2 * still
    assert table(droplet(duration="1min")).time_s.iloc[-1] == 60


def test_pure_water_vanishes_and_has_no_moisture(droplet):
    history = table(droplet(solids="0"))
    assert history.diameter_um.iloc[-1] < 0.51
    assert history.moisture_kg_kg.isna().all()


def test_other_formats_end_alike(droplet):
    end = table(droplet()).time_s.iloc[-1]
    assert json.loads(droplet(format="json")[1])["time_s"][-1] == pytest.approx(end)
    assert float(droplet(format="table")[1].splitlines()[-1].split()[0]) == round(end, 4)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"diameter": "50"}, "needs a unit"),
        ({"diameter": "-50um"}, "diameter"),
        ({"humidity": "34"}, "needs a unit"),
        ({"humidity": "50%"}, "not a percentage"),
        ({"solids": "30"}, "solids"),
        ({"air_temperature": "20degC"}, "more than air"),
        ({"duration": "0s"}, "duration"),
    ],
)
def test_bad_input_gives_one_line(droplet, change, cause):
    status, text, errors = droplet(**change)
    assert status != 0 and not text
    assert cause in errors and errors.count("\n") == 1


def test_the_material_sets_the_particles_size(capsys):
    words = ["droplet", *(f"--{name}={value}" for name, value in BASE.items()), "--format=json"]
    assert main([*words, "--material", "sodium_chloride"]) == 0
    printed = capsys.readouterr()
    dry = 50 * (0.3 / 2170 / (0.3 / 2170 + 0.7 / 997)) ** (1 / 3)
    assert dry < json.loads(printed.out)["diameter_um"][-1] < 1.04 * dry
    assert "crystallize" in printed.err
    assert main([*words, "--material", "sodium_chloride", "--diffusivity", "hold"]) == 1
