import numpy as np
import pandas as pd
import pytest

from swirlbook.electrocyclone.transfer import pass_band, transfer_function

SIZES = np.geomspace(0.5e-6, 6e-6, 25)


def band(diameter):
    return 0.4 * np.exp(-0.5 * (np.log(diameter / 2e-6) / 0.35) ** 2)


def cut(diameter):
    return 0.8 / (1 + (diameter / 1.6e-6) ** 4)


@pytest.mark.parametrize("truth", [band, cut])
def test_the_interval_covers_a_known_curve(truth):
    random, covered, misses = np.random.default_rng(0), [], []
    for _ in range(30):
        sizes = random.lognormal(np.log(2e-6), 0.52, 4000)
        fates = np.where(random.random(sizes.size) < truth(sizes), "outlet", "apex")
        curve = transfer_function(pd.DataFrame({"diameter": sizes, "fate": fates}), SIZES)
        covered.append((curve.low <= truth(SIZES)) & (truth(SIZES) <= curve.high))
        misses.append(curve.penetration - truth(SIZES))
    assert 0.9 < np.mean(covered) < 0.995
    assert np.abs(np.mean(misses, axis=0)).max() < 0.03


@pytest.mark.parametrize("count", [1, 2000])
@pytest.mark.parametrize(("fate", "share"), [("apex", 0), ("outlet", 1)])
def test_one_fate_for_all_gives_a_level_curve(fate, share, count):
    tracks = pd.DataFrame({"diameter": np.geomspace(1e-6, 4e-6, count), "fate": fate})
    np.testing.assert_allclose(transfer_function(tracks, SIZES).penetration, share, atol=0.02)


def test_a_gaussian_band_has_its_known_width_and_a_cut_has_none():
    sizes = np.geomspace(0.1e-6, 10e-6, 400)
    found = pass_band(sizes, band(sizes))
    assert np.log(found.width) == pytest.approx(2.3548 * 0.35, rel=1e-3)
    found = pass_band(sizes, cut(sizes))
    assert np.isnan(found.width)
    assert found.upper == pytest.approx(1.6e-6, rel=1e-3, abs=0)
