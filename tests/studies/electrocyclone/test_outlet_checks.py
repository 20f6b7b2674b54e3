import numpy as np
import pandas as pd
import pytest

from swirlbook.electrocyclone import GEOMETRIES, LITRE_PER_MINUTE, Classifier
from swirltools.studies.electrocyclone import flow_at
from swirltools.studies.electrocyclone.outlet_checks import (
    least_misfit,
    mean_fall,
    mesh_error,
    track_feeds,
    value_rows,
)


def test_a_span_covers_every_summary_but_the_sizes_of_a_nearly_empty_outlet():
    index = pd.MultiIndex.from_tuples([("G1", 20)])
    paper = pd.DataFrame({"count": [100.0], "median_um": [1.0]}, index)

    def ours(factor):
        values = factor * paper
        return values.join([(0.9 * values).add_suffix("_low"), (1.1 * values).add_suffix("_high")])

    count, median = value_rows(paper, [ours(2), ours(3)], [ours(1), ours(0.1)], "{} {}".format)
    assert (count["computed"], median["computed"]) == (200, 2)
    assert [min(count["interval"]), max(count["interval"])] == pytest.approx([9, 330])
    assert [min(median["interval"]), max(median["interval"])] == pytest.approx([0.9, 3.3])

    between, _ = value_rows(paper, [ours(2), ours(3)], [ours(0.5)], "{} {}".format)
    assert between["gap"] == pytest.approx((55, 180))
    overlapping, _ = value_rows(paper, [ours(2), ours(3)], [ours(2.5)], "{} {}".format)
    assert overlapping["gap"] is None


def test_feeds_that_share_paths_leave_as_they_do_alone():
    cyclone = Classifier(flow_at(GEOMETRIES["G1"], 40 * LITRE_PER_MINUTE, mesh="coarse"))
    sizes = np.geomspace(1e-6, 4e-6, 2000)
    feeds = {"dense": (sizes, 2000.0), "light": (sizes, 500.0)}
    for name, shared in track_feeds(cyclone, feeds, seed=3).items():
        alone = cyclone.track(sizes, density=feeds[name][1], seed=8)
        np.testing.assert_array_equal(shared.diameter, sizes)
        shares = [ends.fate.value_counts(normalize=True).sort_index() for ends in (shared, alone)]
        np.testing.assert_allclose(*shares, atol=0.045)


def test_the_mesh_error_is_the_largest_within_a_flow_and_none_between_flows():
    index = pd.MultiIndex.from_product([[20, 40], ["medium", "other"]])
    values = {"count": [1000, 1030, 500, 460], "median_um": [2, 2.2, 1, 1], "gsd": 1.5}
    factors = np.exp(mesh_error(pd.DataFrame(values, index)))
    assert factors.tolist() == pytest.approx([500 / 460, 1.1, 1])


def test_the_span_of_a_mean_fall_covers_the_truth_nineteen_times_in_twenty():
    random, covered = np.random.default_rng(0), []
    for _ in range(300):
        count = random.poisson([1000, 500, 500]).astype(float)
        summary = pd.DataFrame({"count": count, "count_high": count + 1.96 * np.sqrt(count)})
        fall = mean_fall([summary], "count", [(0, 1), (0, 2)])
        covered.append(fall["low"] < 50 < fall["high"])
    assert 0.9 < np.mean(covered) < 0.99


def test_outlets_of_one_curve_fit_and_a_halved_count_does_not():
    random, feeds, outlets = np.random.default_rng(1), pd.Series([1.0, 2.0, 3.0]), []
    for median in feeds:
        sizes = random.lognormal(np.log(median), np.log(1.69), 4600)
        left = sizes[random.random(4600) < 1 / (1 + (sizes / 2) ** 3)]
        outlets.append({"count": left.size, "median_um": np.exp(np.log(left).mean())})
    outlets = pd.DataFrame(outlets, dtype=float)
    assert least_misfit(feeds, outlets, gsd=1.69, fed=4600) < 2
    outlets.loc[2, "count"] /= 2
    assert least_misfit(feeds, outlets, gsd=1.69, fed=4600) > 5
