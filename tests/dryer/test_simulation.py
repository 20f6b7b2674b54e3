import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from CoolProp.CoolProp import HAPropsSI

from swirlbook.dryer.balances import adiabatic_outlet
from swirlbook.dryer.chamber import AirSupply
from swirlbook.dryer.chamber_flow import chamber_problem
from swirlbook.dryer.coupling import humid_fluid, settle
from swirlbook.dryer.outer_air import FITTED
from swirlbook.dryer.probing import compare_measurements, gas_of, spray_of, trace_droplets
from swirlbook.dryer.simulation import simulate_dryer
from swirlbook.dryer.spray import equal_mass_diameters
from swirlbook.errors import ConvergenceError, InputError, RangeWarning
from swirlbook.flow.solver import solve
from swirlbook.particles.size_distribution import LogNormal
from swirltools.studies.spray_dryer import sensitivity
from swirltools.studies.spray_dryer.stored_flows import load_coupled

FLOWS = {
    "air_flow": 80 / 3600,
    "air_temperature": 483.0,
    "humidity": 0.01,
    "feed_rate": 2.8 / 3600,
    "feed_temperature": 323.0,
}
QUICK = {"resolution": "coarse", "refinement": 0.4, "parcels": 100, "tolerance": 1.0}


@pytest.fixture(scope="module")
def base():
    return simulate_dryer(resolution="coarse")


def coolprop_outlet(evaporation, heat_lost):
    dry_air = FLOWS["air_flow"] / 1.01
    humidity = 0.01 + evaporation / dry_air
    enthalpy = HAPropsSI("H", "T", 483, "W", 0.01, "P", 101325)
    enthalpy += (evaporation * 4186 * 49.85 - heat_lost) / dry_air
    return HAPropsSI("T", "H", enthalpy, "W", humidity, "P", 101325), humidity


def test_balances_close(base):
    assert abs(base.water_imbalance) < 0.005 and abs(base.energy_imbalance) < 0.005
    assert float(base.fate_share.sum()) == pytest.approx(1, abs=1e-12)
    evaporation = float((base.evaporation_density * base.cell_volume).sum())
    assert evaporation == pytest.approx(float(base.evaporation), rel=1e-9, abs=0)
    capacity = 0.3 * 1200 + base.rested_water * 4186
    warming = FLOWS["feed_rate"] * (capacity * (base.rested_temperature - 323)) @ base.mass_share
    temperature, humidity = coolprop_outlet(evaporation, float(base.wall_heat_loss + warming))
    assert float(base.outlet_temperature) == pytest.approx(temperature, abs=0.4)
    assert float(base.outlet_humidity) == pytest.approx(humidity, abs=1e-4)


def test_fresh_parcels_give_what_the_gas_received(base):
    sizes = equal_mass_diameters(LogNormal(median=50e-6, gsd=np.exp(0.6), basis="mass"), 1500)
    lost = 0.7 - float(trace_droplets(base, sizes).final_water.mean())
    in_flight = float(base.evaporation - base.wall_evaporation)
    assert lost * FLOWS["feed_rate"] == pytest.approx(in_flight, rel=0.01, abs=0)


def test_a_large_deposit_dries_until_the_outlet_meets_the_heat_balance():
    result = simulate_dryer(**QUICK, median_diameter=105e-6, wall_heat_transfer=0)
    assert result.wall_deposit > 0.4 and result.wall_evaporation > 0.2 * result.evaporation
    ideal = adiabatic_outlet(**FLOWS, solids=0.3).temperature
    assert float(result.outlet_temperature) == pytest.approx(ideal, abs=1.5)


def test_a_fine_spray_of_water_reaches_the_adiabatic_outlet():
    result = simulate_dryer(
        **QUICK, solids=0, median_diameter=20e-6, log_spread=0.2, wall_heat_transfer=0
    )
    temperature, humidity = coolprop_outlet(FLOWS["feed_rate"], 0)
    assert result.fate_share.sel(destination="evaporated") > 0.99
    assert float(result.outlet_temperature) == pytest.approx(temperature, abs=0.5)
    assert adiabatic_outlet(**FLOWS, solids=0)[:2] == pytest.approx(
        (temperature, humidity), rel=5e-4
    )


def test_the_profiles_match_those_of_openfoam_with_the_same_spray():
    base = simulate_dryer(resolution="coarse", exchange=None)  # a wedge has no such stirring
    stored = load_coupled("axisymmetric", base).sel(position=base.point.values, method="nearest")
    for name, most in (("temperature", 3.0), ("humidity", 2e-3)):
        gap = stored[f"profile_{name}"].values - base[f"probe_{name}"].values
        assert np.sqrt(np.mean(gap**2)) < most
    with pytest.raises(InputError, match="another feed_rate"):
        load_coupled("axisymmetric", base.assign_attrs(feed_rate=1.0))


@pytest.mark.parametrize("heat_loss", [0.0, 10.0])
def test_the_gas_under_the_roof_forgets_how_it_started(base, heat_loss):
    # Without heat loss that gas starts hot and turns with the jet; with much, cold and against it.
    chamber, mesh, gas = gas_of(base)
    air = AirSupply(vapour_fraction=0.01 / 1.01), humid_fluid(base.attrs["pressure"])
    other = chamber_problem(replace(chamber, wall_heat_transfer=heat_loss), *air, mesh=mesh)
    sizes = equal_mass_diameters(LogNormal(median=50e-6, gsd=np.exp(0.6), basis="mass"), 200)
    start = solve(other, tolerance=1e-2, max_iterations=500, strict=False)
    spray = {"spray": spray_of(base), "feed_rate": FLOWS["feed_rate"], "max_passes": 25}
    problem = chamber_problem(chamber, *air, mesh=mesh)
    problem = replace(problem, stirring=FITTED.on_faces(mesh, chamber, air[0]))
    found = settle(problem, sizes, start, 0.4, **spray).gas
    roof = (mesh.z < 0.3) & (mesh.r > 0.1)
    gap = np.average((found.temperature - gas["temperature"])[roof] ** 2, weights=mesh.volume[roof])
    assert gap**0.5 < 2.5


def test_thin_wall_cells_give_a_steady_result_near_the_usual_one(base):
    # They make the cone's first row thin, and the rows above must shrink to meet it.
    thin = simulate_dryer(resolution="coarse", wall_cell=0.25)
    assert thin.steady and sensitivity.profile_change(thin, base)["temperature"] < 3


def test_fields_and_paths_are_physical(base):
    assert base.probe_temperature.shape == (3, 6) and base.probe_temperature.notnull().all()
    assert base.profile_humidity.notnull().all()
    assert 320 < base.temperature.min() < base.temperature.max() < 483.5
    assert base.humidity.min() > 0.0098  # the coarse mesh undershoots the inlet's 0.01 slightly
    assert base.path_r.max() <= 0.4 + 1e-9 and base.path_z.min() >= -1e-9
    assert (base.drying_time.diff("end_point").fillna(1) > 0).all()
    stuck = ~base.fate.isin(["outlet", "airborne"])
    assert base.final_moisture[stuck].min() > 0.15
    assert base.droplet_diameter[stuck].median() > base.droplet_diameter[~stuck].median()


def test_a_result_survives_netcdf_and_pickle(base, tmp_path):
    base.to_netcdf(tmp_path / "dryer.nc", engine="h5netcdf")
    stored = xr.load_dataset(tmp_path / "dryer.nc", engine="h5netcdf")
    sizes = [40e-6] * 5
    xr.testing.assert_identical(trace_droplets(stored, sizes), trace_droplets(base, sizes))
    assert pickle.loads(pickle.dumps(base)).identical(base)
    assert pickle.loads(pickle.dumps(simulate_dryer)) is simulate_dryer
    with pytest.raises(InputError, match="format_version"):
        trace_droplets(stored.assign_attrs(format_version=0), sizes)


def test_measured_points_meet_the_model(base):
    points = pd.DataFrame({"depth": float(base.level[1]), "radius": base.probe_r[1].values})
    found = compare_measurements(base, points)
    np.testing.assert_allclose(found.model_temperature, base.probe_temperature[1], rtol=1e-9)
    np.testing.assert_allclose(found.model_humidity, base.probe_humidity[1], rtol=1e-9)
    with pytest.raises(InputError, match="outside the chamber"):
        compare_measurements(base, points.assign(depth=1.1))


def test_ranking_solves_each_trial_and_orders_them():
    unknowns = {"none": {"same": {}}, "feed": {"half": {"feed_rate": 1.4 / 3600}}}
    unknowns["flood"] = {"tenfold": {"feed_rate": 28 / 3600}}
    with pytest.warns(UserWarning, match="'flood: tenfold' failed: the feed would saturate"):
        table = sensitivity.rank_unknowns(unknowns, **QUICK)
    assert table.loc["flood"].isna().all(axis=None)
    table = table.dropna()
    assert list(table.index.get_level_values("unknown")) == ["feed", "sampling", "none"]
    assert 20 < table.outlet_temperature["feed", "half"] < 30
    assert (table.loc["none"] == 0).all(axis=None)  # a solve repeats exactly


def test_a_weak_jet_near_saturation_is_solved():
    # A first guess below the dew point, and a cell on the wheel that loses all its turbulence.
    chamber = {"diameter": 1.2, "cylinder_height": 0.9, "wall_heat_transfer": 2.0}
    chamber |= {"slot_inner_diameter": 0.1, "slot_outer_diameter": 0.15, "wheel_diameter": 0.08}
    flows = FLOWS | {"air_temperature": 450.0, "humidity": 0.005, "feed_rate": 6 / 3600}
    flows |= {"feed_temperature": 300.0, "solids": 0.4}
    result = simulate_dryer(**flows, **chamber, **QUICK, median_diameter=35e-6, log_spread=0.4)
    ideal = adiabatic_outlet(**flows)
    wet_bulb = HAPropsSI("B", "T", 450.0, "W", 0.005, "P", 101225)
    assert wet_bulb < result.outlet_temperature < ideal.temperature
    assert abs(result.energy_imbalance) < 0.03 and result.turbulent_energy.min() > 1e-8


def test_a_gas_that_the_parcels_keep_moving_gives_a_marked_mean():
    with pytest.warns(RangeWarning, match="unsteady"):
        noisy = simulate_dryer(**QUICK | {"tolerance": 1e-6, "parcels": 50}, max_passes=16)
    assert not noisy.steady and 0 < noisy.probe_temperature_spread.max() < 3
    settled = simulate_dryer(**QUICK).outlet_temperature
    assert float(noisy.outlet_temperature) == pytest.approx(float(settled), abs=1)


def test_an_unsettled_coupling_is_an_error():
    with pytest.raises(ConvergenceError, match="did not settle in 2 passes"):
        simulate_dryer(**QUICK, max_passes=2)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"feed_rate": 12 / 3600}, "would saturate the air"),
        ({"feed_rate": 2.8}, "would saturate the air"),
        ({"air_flow": 0}, "air_flow"),
        ({"air_temperature": 210.0}, "more than air"),
        ({"outlet_diameter": 0.9}, "must be less than diameter"),
        ({"wheel_diameter": 0.2}, "air slot"),
        ({"diamter": 1.0}, "diamter"),
        ({"median_diameter": np.nan}, "median_diameter"),
        ({"levels": [0.1, 2.0]}, "below the chamber"),
        ({"resolution": "quick"}, "resolution"),
        ({"parcels": 10}, "parcels"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_named(change, cause):
    with pytest.raises(InputError, match=cause):
        simulate_dryer(**change)


def test_strong_swirl_gives_a_mean_that_is_marked_as_one(base):
    with pytest.warns(RangeWarning, match="unsteady"):
        result = simulate_dryer(**QUICK, swirl_angle=np.radians(35), max_passes=20)
    assert (base.attrs["steady"], result.attrs["steady"]) == (1, 0)
    assert result.probe_temperature_spread.max() > 1 and "probe_temperature_spread" not in base
    heat = float(result.wall_heat_loss) + 25  # the solid and its water take about 25 W
    temperature, _ = coolprop_outlet(float(result.evaporation), heat)
    assert float(result.outlet_temperature) == pytest.approx(temperature, abs=2.5)
