import numpy as np
import pandas as pd
import pytest
from scipy import stats

from swirlbook.electrocyclone.outlet import (
    feed_diameters,
    outlet_summary,
    share_interval,
    size_classes,
)
from swirlbook.particles.size_distribution import LogNormal

FEED = LogNormal(median=2e-6, gsd=1.7, basis="number")


def tracks(diameter, passes):
    return pd.DataFrame({"diameter": diameter, "fate": np.where(passes, "outlet", "apex")})


def test_a_feed_that_passes_whole_comes_back_whatever_its_basis():
    ends = tracks(feed_diameters(FEED.to_basis("mass"), 5000), True)
    summary = outlet_summary(ends, fed=100)
    np.testing.assert_allclose(summary[["count", "median_um", "gsd"]], [100, 2, 1.7], atol=1e-3)
    edges = np.geomspace(1e-7, 1e-4, 31)
    assert size_classes(ends, edges, fed=100).outlet.sum() * 0.1 == pytest.approx(100, abs=1e-9)


def test_intervals_cover_the_truth_nineteen_times_in_twenty():
    random = np.random.default_rng(0)
    samples = [
        tracks(2e-6 * 1.7 ** random.normal(size=600), random.random(600) < 0.3) for _ in range(400)
    ]
    summaries = pd.DataFrame(map(outlet_summary, samples))
    assert (summaries["count"] + summaries.apex == 600).all()
    for name, truth in {"count": 180, "median_um": 2.0, "gsd": 1.7}.items():
        covered = (summaries[f"{name}_low"] <= truth) & (truth <= summaries[f"{name}_high"])
        assert covered.mean() == pytest.approx(0.95, abs=0.035)


def test_the_share_interval_is_wilsons():
    reference = stats.binomtest(7, 50).proportion_ci(method="wilson")
    np.testing.assert_allclose(share_interval(7, 50), reference, atol=1e-12)


def test_an_empty_outlet_has_a_count_but_no_size():
    summary = outlet_summary(tracks([1e-6, 2e-6], False))
    assert summary["count"] == 0
    assert summary[["median_um", "gsd"]].isna().all()
