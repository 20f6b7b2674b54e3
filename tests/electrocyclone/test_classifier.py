"""Particles in the stored flow of G1 at 40 L/min, and the annulus model built on it."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from swirlbook.electrocyclone.annulus import Annulus
from swirlbook.electrocyclone.classifier import Classifier
from swirlbook.electrocyclone.design import best_designs, outlet_penetration, rate_designs
from swirlbook.electrocyclone.electrodes import breakdown_strength, voltage
from swirlbook.electrocyclone.geometry import GEOMETRIES, LITRE_PER_MINUTE
from swirlbook.errors import InputError, RangeWarning
from swirlbook.gas import air
from swirlbook.particles.size_distribution import LogNormal
from swirlbook.particles.tracking import Physics, track
from swirltools.studies.electrocyclone.stored_flows import load_flow_field

G1 = GEOMETRIES["G1"]
FEED = LogNormal(median=2e-6, gsd=1.7, basis="number")
SIZES = np.geomspace(0.2e-6, 20e-6, 200)


@pytest.fixture(scope="module")
def cyclone():
    return Classifier(load_flow_field(G1, 40 * LITRE_PER_MINUTE))


@pytest.fixture(scope="module")
def annulus(cyclone):
    return Annulus(cyclone)


def share_in_closed_eddies(cyclone, physics):
    """The share of the volume that tracers never leave, and so never reach from the inlet."""
    shares = np.random.default_rng(0).random((3, 2000))
    r, z = G1.body_radius * np.sqrt(shares[0]), G1.apex_z + shares[1] * (G1.roof_z - G1.apex_z)
    solid = (r > G1.finder_inner_radius) & (r < G1.finder_outer_radius) & (z > G1.finder_tip_z)
    ends = track(
        cyclone.grid,
        position=np.column_stack([r, 2 * np.pi * shares[2], z])[(r < G1.wall_radius(z)) & ~solid],
        velocity=(0, 0, 0),
        diameter=1e-9,
        density=2000.0,
        gas=cyclone.gas,
        physics=physics,
        time_limit=20 * cyclone.residence_time,
    )
    return (ends.fate == "in_flight").mean()


@pytest.mark.parametrize("dispersion", ["none", "langevin"])
def test_tracers_behave_like_the_gas(cyclone, dispersion):
    physics = Physics(slip=False, gravity=False, brownian=False, dispersion=dispersion)
    ends = cyclone.track(np.full(3000, 1e-9), density=2000.0, physics=physics, release="area")
    assert ends.fate.str.endswith("wall").mean() < 0.003
    reached = ends.time.mean() / cyclone.residence_time
    assert reached + share_in_closed_eddies(cyclone, physics) == pytest.approx(1, abs=0.05)
    assert (ends.fate == "apex").mean() == pytest.approx(cyclone.field.apex_flow_fraction, abs=0.03)


def test_halving_the_step_keeps_the_fates(cyclone):
    start = {"diameter": np.full(1000, 2e-6), "density": 2000.0, "release": "area"}
    whole, half = (
        cyclone.track(**start, physics="stated", courant=courant).fate.value_counts(sort=False)
        for courant in (1.0, 0.5)
    )
    assert (whole - half).abs().max() < 30


def test_the_centre_release_is_the_inlet_centre_at_the_inlet_velocity(cyclone):
    ((r, theta, z),), ((v_r, v_theta, _),) = cyclone.inlet(1)
    np.testing.assert_allclose(
        [r * np.cos(theta), r * np.sin(theta), z], G1.inlet_centre, atol=1e-9
    )
    assert (v_r + 1j * v_theta) * np.exp(1j * theta) == pytest.approx(6.944j, abs=1e-3)


def test_breakdown_is_where_the_surface_field_reaches_its_limit():
    r = np.linspace(G1.finder_outer_radius, G1.body_radius, 2001)
    across = np.trapezoid(3e6 * r[0] / r, r)
    assert voltage(G1, breakdown_strength(G1)) == pytest.approx(across, abs=0.1)
    with pytest.warns(RangeWarning, match="breaks down"):
        voltage(G1, 3e6)


def test_the_annulus_model_follows_the_tracking(cyclone, annulus):
    sizes = np.array([0.5e-6, 1e-6, 3e-6])
    ends = cyclone.track(sizes.repeat(1000), density=2000.0, field_strength=2e5, release="area")
    taken = (ends.fate == "inner_wall") & (ends.r > 0.012)
    passing = annulus.passing(sizes, 2e5, G1.finder_length, density=2000.0).squeeze()
    np.testing.assert_allclose(1 - passing, taken.groupby(ends.diameter).mean(), atol=0.1)


def test_the_annulus_conserves_particles_and_starts_at_the_exact_rate(annulus):
    # Without inertia the concentration stays uniform near the finder, whatever the profiles,
    # and the finder takes 2π L Z V / ln(R/r) of the flow. This sphere has Z = 2.1e-7 m²/(V s).
    passing = annulus.passing(1e-7, [0, 5e4], 0.036, density=10.0, charges=7.8).squeeze()
    exact = 2 * np.pi * 0.036 * 2.1e-7 * 400 / np.log(25 / 17) / (40 * LITRE_PER_MINUTE)
    assert float(passing[0]) == pytest.approx(1, abs=1e-9)
    assert 1 - float(passing[1]) == pytest.approx(exact, rel=0.04, abs=0)


def test_a_longer_finder_moves_the_cut_to_larger_sizes(annulus):
    uncharged = pd.DataFrame({"diameter": SIZES, "penetration": 1 / (1 + (SIZES / 2e-6) ** 4)})
    passing = annulus.passing(2e-6, 0.0, [0.018, 0.036, 0.072], density=2000.0)
    short, solved, long = outlet_penetration(annulus, passing, uncharged).squeeze().to_numpy()
    assert solved == pytest.approx(0.5, abs=1e-3)
    assert short < 0.45 < 0.55 < long


def test_ratings_of_a_gaussian_band_and_of_no_classifier():
    # A log-normal band times a log-normal feed of the same median adds their precisions.
    band = 0.4 * np.exp(-0.5 * (np.log(SIZES / 2e-6) / 0.2) ** 2)
    curves = [band, band / 2, np.ones_like(SIZES), 0 * SIZES]
    penetration = xr.DataArray(curves, coords={"design": range(4), "diameter": SIZES})
    ratings = rate_designs(penetration, FEED, 2e-6)
    narrowed = np.exp((0.2**-2 + np.log(1.7) ** -2) ** -0.5)
    np.testing.assert_allclose(ratings.spread, [narrowed, narrowed, 1.7, np.nan], atol=2e-3)
    np.testing.assert_allclose(ratings.target_yield, [0.4, 0.2, 1, 0], atol=2e-3)
    assert list(best_designs(ratings).design) == [2, 0]
    with pytest.raises(InputError, match="cover"):
        rate_designs(penetration[:, 80:], FEED, 2e-6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"physics": "magic"}, "physics"),
        ({"release": "edge"}, "release"),
        ({"field_strength": np.nan}, "field_strength"),
        ({"diameter": 0.0}, "diameter"),
        ({"seed": 1.5, "release": "area"}, "seed"),
    ],
)
def test_bad_input_is_named(cyclone, change, message):
    with pytest.raises(InputError, match=message):
        cyclone.track(**{"diameter": 1e-6, "density": 2000.0} | change)


def test_a_flow_is_not_used_with_another_gas(cyclone):
    with pytest.raises(InputError, match="another gas"):
        Classifier(cyclone.field, gas=air(400.0))
