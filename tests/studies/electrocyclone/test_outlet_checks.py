import numpy as np
import pandas as pd
import pytest

from swirltools.studies.electrocyclone.outlet_checks import (
    judged,
    least_misfit,
    mesh_error,
    trend,
    value_rows,
)


def test_only_the_value_reproduces_and_only_the_whole_span_refutes():
    assert judged("100", 105, [50, 200]).keys().isdisjoint({"missing", "interval"})
    assert "missing" in judged("100", 150, [105, 200])
    assert judged("100", 150, [120, 200])["interval"] == (120, 200)


def test_a_missed_count_is_excused_and_a_missed_median_is_not():
    paper = pd.DataFrame(
        {"count": [100.0], "median_um": [1.0]}, pd.MultiIndex.from_tuples([("G1", 20)])
    )
    ours = (2 * paper).join([(1.9 * paper).add_suffix("_low"), (2.1 * paper).add_suffix("_high")])
    count, median = value_rows(paper, [ours], "{} {}".format)
    assert "dispersion" in count["missing"] and "interval" not in count
    assert median["interval"] == (1.9, 2.1) and "missing" not in median


def test_the_mesh_error_is_the_largest_within_a_flow_and_none_between_flows():
    index = pd.MultiIndex.from_product([[20, 40], ["medium", "other"]])
    values = {"count": [1000, 1030, 500, 460], "median_um": [2, 2.2, 1, 1], "gsd": 1.5}
    factors = np.exp(mesh_error(pd.DataFrame(values, index)))
    assert factors.tolist() == pytest.approx([500 / 460, 1.1, 1])


@pytest.mark.parametrize(
    ("second", "light", "outcome"),
    [(130, 130, True), (80, 80, False), (100, 100, False), (80, 130, None), (110, 110, None)],
)
def test_a_trend_is_confirmed_refuted_or_left_open(second, light, outcome):
    def summary(count):
        return pd.DataFrame({"count": [100, count], "count_high": [105, 1.05 * count]})

    row = trend(summary(120), [summary(second), summary(light)], "count", [(0, 1)], error=0.05)
    assert (None if "missing" in row else row["holds"]) == outcome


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
