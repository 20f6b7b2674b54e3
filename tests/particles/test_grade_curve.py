"""Made-up separators, whose truth is known, are sampled with noise and measured again."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import brentq

from swirlbook.errors import InputError
from swirlbook.particles import Binned, measure_grade

SIZES = np.geomspace(0.01, 2e4, 4001)  # µm
MIDDLES = np.sqrt(SIZES[1:] * SIZES[:-1])
SIEVES = 1200 / 2 ** (np.arange(12)[::-1] / 2)
OTHER_SIEVES = {
    "coarse": 1000 / 2 ** (np.arange(13)[::-1] / 2),
    "fine": 600 / 1.6 ** np.arange(8)[::-1],
}
CURVES = {
    "plitt": lambda x, m: stats.weibull_min.cdf(x * np.log(2) ** (1 / m), m),
    "whiten": lambda x, a: 1 - (np.exp(a) - 1) / (np.exp(np.minimum(a * x, 200)) + np.exp(a) - 2),
    "logistic": stats.fisk.cdf,
}
NOISES = {
    "sampling": lambda p, z: p + 0.012 * np.sqrt(p) * z,
    "relative": lambda p, z: p * np.exp(0.05 * z),
    "absolute": lambda p, z: p + 0.003 * z,
}


def separated(curve="plitt", cut=120, sharpness=2.5, bypass=0.2, median=150, gsd=3):
    """The three streams on a fine grid, and the split."""
    feed = np.diff(stats.lognorm.cdf(SIZES, np.log(gsd), scale=median))
    grade = bypass + (1 - bypass) * CURVES[curve](MIDDLES / cut, sharpness)
    streams = {"feed": feed, "coarse": feed * grade, "fine": feed * (1 - grade)}
    return {name: x / x.sum() for name, x in streams.items()}, feed @ grade / feed.sum()


def sieved(streams, sieves=SIEVES, noise=lambda shares: shares, **other_sieves):
    samples = {}
    for name, mass in streams.items():
        own = other_sieves.get(name, sieves)
        shares = np.diff([0, *np.interp(own, SIZES[1:], mass.cumsum()), 1]).clip(0)
        edges = 1e-6 * np.array([0, *own, 1.41 * own[-1]])
        samples[name] = Binned(edges=edges, fractions=noise(shares).clip(0), basis="mass")
    return samples


def covered(seed):
    """Whether each interval of one random test holds the truth."""
    random = np.random.default_rng([25, seed])
    curve, noise = (random.choice(list(kinds)) for kinds in (CURVES, NOISES))
    cut, sharpness = random.uniform(60, 200), random.uniform(1.5, 3.5)
    bypass = random.uniform(0.05, 0.4) * (random.random() < 0.7)
    feed = cut * random.uniform(0.7, 2), random.uniform(2.2, 4)
    streams, split = separated(curve, cut, sharpness, bypass, *feed)
    samples = sieved(
        streams,
        noise=lambda p: NOISES[noise](p, random.standard_normal(len(p))),
        **(OTHER_SIEVES if seed % 4 == 0 else {}),
    )
    if seed % 2:
        del samples[random.choice(list(samples))]
        samples["efficiency"] = 1 / (1 + (1 / split - 1) * np.exp(random.normal(0, 0.05)))
    found = measure_grade(**samples)
    half, low, high = (
        brentq(lambda x, share=share: CURVES[curve](x, sharpness) - share, 1e-6, 50)
        for share in ((0.5 - bypass) / (1 - bypass), 0.25, 0.75)
    )
    truths = 1e-6 * cut * half, 1e-6 * cut, bypass, 1.5725 / np.log(high / low), split
    best = found.best
    intervals = best.d50, best.corrected_d50, best.bypass, best.sharpness, found.split
    return [one.low <= truth <= one.high for one, truth in zip(intervals, truths, strict=True)]


def test_the_intervals_cover_the_truth_nine_times_in_ten():
    shares = np.mean([covered(seed) for seed in range(160)], axis=0)
    print("d50, corrected d50, bypass, sharpness, split:", shares)
    # Three standard errors of 160 trials each way.
    assert shares == pytest.approx([0.9] * 5, abs=0.072)


@pytest.mark.parametrize("bypass", [0, 0.3])
@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("sieves", [SIEVES, np.geomspace(1, 3000, 90)], ids=["sieves", "laser"])
def test_exact_samples_give_their_separator_back(curve, bypass, sieves):
    streams, split = separated(curve, bypass=bypass)
    found = measure_grade(**sieved(streams, sieves))
    best = found.best
    assert (best.curve, found.warnings) == (curve, ())
    assert found.split.value == pytest.approx(split, abs=1e-4)
    assert best.corrected_d50.value == pytest.approx(120e-6, rel=0.01)
    assert best.parameter.value == pytest.approx(2.5, rel=0.02)
    assert best.bypass.value == pytest.approx(bypass, abs=0.005)
    assert best(np.array([best.d50.value])) == pytest.approx(0.5)


def test_streams_on_different_sieves_keep_their_mass_and_are_made_to_balance():
    random = np.random.default_rng(1)
    samples = sieved(
        separated()[0], noise=lambda p: p * random.lognormal(0, 0.1, len(p)), **OTHER_SIEVES
    )
    found = measure_grade(**samples)
    split, (feed, coarse, fine) = found.split.value, found.balanced.values()
    np.testing.assert_allclose(split * coarse + (1 - split) * fine, feed, atol=1e-12)
    for name in samples:
        for shares in (found.measured[name], found.balanced[name]):
            assert shares.sum() == pytest.approx(1, abs=1e-12) and shares.min() >= 0
        assert 0 < found.moved[name] < 0.03
    exact = measure_grade(**sieved(separated()[0], **OTHER_SIEVES))
    for name, mass in separated()[0].items():
        true = np.interp(1e6 * exact.edges[1:-1], SIZES[1:], mass.cumsum())
        np.testing.assert_allclose(exact.measured[name].cumsum()[:-1], true, atol=0.002)


def test_a_sample_by_number_is_taken_by_mass():
    samples = sieved(separated()[0], np.geomspace(1, 3000, 60))
    mixed = samples | {"fine": samples["fine"].to_basis("number")}
    assert measure_grade(**mixed).split.value == pytest.approx(measure_grade(**samples).split.value)


@pytest.mark.parametrize("cut", [5, 4000])
def test_a_cut_beyond_the_sieves_is_not_given(cut):
    streams, split = separated(cut=cut, median=cut * (8 if cut < 100 else 0.2), bypass=0)
    found = measure_grade(**sieved(streams))
    assert np.isnan(found.best.corrected_d50).all() and np.isnan(found.best.d50).all()
    assert "cannot determine a cut size" in found.warnings[0]
    assert found.split.value == pytest.approx(split, abs=0.001)


def test_a_bypass_over_half_leaves_only_the_corrected_cut_size():
    best = measure_grade(**sieved(separated(bypass=0.6)[0])).best
    assert np.isnan(best.d50.value) and best.corrected_d50.value == pytest.approx(120e-6, rel=0.02)


def test_an_efficiency_that_is_too_low_shows_as_a_plateau():
    streams, split = separated(median=400)
    feed, coarse, _ = sieved(streams).values()
    assert measure_grade(feed=feed, coarse=coarse, efficiency=split).warnings == ()
    warnings = measure_grade(feed=feed, coarse=coarse, efficiency=0.8 * split).warnings
    assert f"too low: {100 * split:.0f} % would lift" in warnings[-1] + warnings[0]


def test_samples_that_contradict_each_other_are_named():
    (streams, split), other = separated(), sieved(separated(median=150, gsd=2.2)[0])
    feed, coarse, fine = sieved(streams).values()
    for samples, cause in (
        ({"feed": other["feed"], "coarse": coarse, "fine": fine}, "had to move"),
        ({"feed": feed, "coarse": coarse, "efficiency": 0.9}, "more of some sizes than was fed"),
        ({"feed": feed, "coarse": coarse, "fine": fine, "efficiency": split - 0.2}, "own balance"),
    ):
        assert cause in "; ".join(measure_grade(**samples).warnings)
    for samples, cause in (
        ({"feed": feed, "coarse": fine, "fine": coarse}, "swapped"),
        ({"feed": coarse, "coarse": feed, "fine": fine}, "no mixture"),
        ({"feed": feed, "coarse": feed, "fine": feed}, "alike"),
        ({"feed": feed, "coarse": coarse}, "two of them and the efficiency"),
        ({"feed": feed, "coarse": coarse, "efficiency": 1.0}, "between 0 and 1"),
        (sieved(streams, SIEVES[:4], coarse=SIEVES[3:]), "fewer than four"),
    ):
        with pytest.raises(InputError, match=cause):
            measure_grade(**samples)
