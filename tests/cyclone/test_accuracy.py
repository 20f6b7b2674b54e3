import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from swirlbook.cyclone import accuracy
from swirlbook.errors import InputError
from swirltools.readers.measured_runs import measured_cut_sizes, measured_grade_efficiencies


def test_each_cut_size_is_where_its_measured_curve_crosses_one_half():
    runs, points = measured_cut_sizes(with_dirgo_leith=False), measured_grade_efficiencies()
    assert (len(runs), len(points), len(measured_cut_sizes())) == (63, 689, 68)
    for case, d50 in runs["measured_d50"].items():
        curve = points[points["case"] == case].sort_values("diameter")
        at_cut = np.interp(np.log(d50), np.log(curve["diameter"]), curve["efficiency"])
        assert at_cut == pytest.approx(0.5, abs=0.01), case


def test_error_table_on_numbers_worked_by_hand():
    predicted = pd.DataFrame({"model": [2.0, 1.0], "gappy": [1.0, np.nan]})
    table = accuracy.error_table(pd.Series([1.0, 4.0]), predicted)
    assert_allclose(table.loc["model"], [2, 5, 0.875, 0.5**0.5], rtol=1e-12)
    assert table.loc["gappy"].isna().all()
    errors = accuracy.relative_errors(pd.Series([1.0, 4.0]), predicted)
    assert_allclose(errors["model"], [1, 0.75], rtol=1e-12)


def test_a_known_power_law_is_recovered_from_the_real_series():
    runs = measured_cut_sizes()
    sizes = (runs["outlet_diameter"] * runs["inlet_velocity"] ** -0.7).to_frame("law")
    exponents = accuracy.velocity_exponents(runs, sizes)
    ratios = accuracy.velocity_ratios(runs, sizes)
    assert exponents["study"].nunique() == 7
    assert_allclose(exponents["law"], -0.7, rtol=1e-10)
    assert_allclose(ratios["law"], ratios["velocity_ratio"] ** 0.7, rtol=1e-10)
    assert (ratios["velocity_ratio"] > 1).all()


def test_the_bootstrap_draws_whole_studies():
    values, studies = pd.DataFrame({"x": [0.0, 0.0, 0.0, 4.0]}), pd.Series(list("aaab"))
    shares = (
        accuracy.bootstrap_means(values, studies)["x"].value_counts(normalize=True).sort_index()
    )
    assert list(shares.index) == [0, 1, 4]
    assert_allclose(shares, [0.25, 0.5, 0.25], atol=0.03)
    with pytest.raises(InputError, match="two studies"):
        accuracy.bootstrap_means(values, pd.Series(list("aaaa")))
