"""The fits to Rietema's simulations, and the comparisons at equal splits."""

import numpy as np
import pandas as pd
import pytest

from swirlbook.errors import InputError
from swirlbook.hydrocyclone import groups, rate
from swirltools.ledger.ranges import plausible_ranges
from swirltools.openfoam.stored_trials import load_trial
from swirltools.studies.hydrocyclone import simulated_charts as charts
from swirltools.studies.hydrocyclone.cases import RietemaRun, cases
from swirltools.studies.hydrocyclone.correlation_charts import with_split
from swirltools.studies.hydrocyclone.fits import fit_loss, fit_shapes

PLANNED = pd.DataFrame([run._asdict() for run in cases().values()], index=list(cases()))
CORE = charts.Series(PLANNED, air_core=True)


def test_the_plan_has_all_series():
    assert (len(CORE.shapes), len(CORE.lengths), len(CORE.reynolds)) == (25, 4, 6)


def test_pure_scatter_seldom_gets_contours_and_a_trend_does():
    random, shapes = np.random.default_rng(0), CORE.shapes
    noises = np.exp(0.04 * random.standard_normal((300, len(shapes))))
    fits = [fit_shapes(shapes.assign(value=noise), "value") for noise in noises]
    assert np.mean([fit.significant for fit in fits]) < 0.03
    assert np.mean([fit.scatter for fit in fits]) == pytest.approx(0.04, rel=0.05)
    bands = np.array([fit.optimum_over(0.2, 0.46) for fit in fits])
    assert 0.9 < np.mean((bands[:, 0] < 1) & (bands[:, 2] > 1)) < 0.98
    fit = fit_shapes(shapes.assign(value=noises[0] / shapes["overflow_ratio"]), "value")
    assert fit.significant
    assert fit(0.25, 0.3) == pytest.approx(1 / 0.3, rel=0.05)


def test_too_few_shapes_are_refused():
    with pytest.raises(InputError, match="too few"):
        fit_shapes(CORE.shapes[:10].assign(value=1.0), "value")


def test_a_loss_of_rietemas_form_gives_back_its_factors():
    runs = CORE.charted
    b, e, length, reynolds = runs.to_numpy()[:, :4].astype(float).T
    loss = (reynolds / 3e4) ** 0.2 * 90 * b * (b / e) ** 1.5 / length**0.7 * 0.9**0.8
    fit = fit_loss(runs.assign(static_loss_factor=loss), 3e4)
    found = fit.f(9e4)[1], fit.n(0.2)[1], fit.gamma(0.2)[1]
    assert found == pytest.approx((3**0.2, 1.5, 18), rel=1e-9)


@pytest.mark.parametrize("model", ["medronho_rietema", "coelho_medronho"])
@pytest.mark.parametrize("share", [0.02, 0.2])
def test_a_correlation_is_compared_at_our_split_and_its_gross_cut(model, share):
    run = RietemaRun()
    unit = with_split(model, run.unit, run.slurry, run.inlet_reynolds, share)
    rating = rate(unit, run.slurry, flow=run.flow, model=model)
    row = charts.by_correlations([model], underflow_share=share)[model].iloc[0]
    sizes = 1e-6 * row["d50_um"] * np.array([1e-6, 1, row["d80_over_d50"]])
    assert rating.partition(sizes) == pytest.approx([share, 0.5, 0.8], rel=1e-5)


@pytest.fixture(scope="module")
def runs():
    return charts.runs()


def test_the_kindest_run_takes_the_end_of_each_range_that_lowers_cy50(runs):
    kindest = cases()["core-kindest"]
    for name, plausible in plausible_ranges("hydrocyclone").items():
        if name in charts.DOUBTS:
            alone = charts.Series(runs).varying(name).set_index(name)["cy50"]
            assert getattr(kindest, name) == alone[[plausible.low, plausible.high]].idxmin(), name


def test_the_span_holds_every_run_that_a_plausible_doubt_gives(runs):
    least, greatest = charts.optimum_span(runs)
    doubts = charts.runs(*charts.DOUBTS).query("inlet_reynolds >= 25_000")
    assert len(doubts) == 12 and doubts["cy50"].between(least, greatest).all()
    assert least > 0.5 * doubts["cy50"].min()


def test_without_suction_the_cut_stays_and_cy50_follows_its_definition(runs):
    run, whole = cases()[charts.OPTIMUM], runs.loc[charts.OPTIMUM]
    less = charts.without_suction(runs).loc[charts.OPTIMUM]
    suction = load_trial("hydrocyclone", charts.OPTIMUM, run.trial).data.air_core_suction
    drop, d50 = 1e5 * whole["total_pressure_drop_bar"] - suction, 1e-6 * less["d50_um"]
    assert less["cy50"] == pytest.approx(groups.cy50(run.unit, run.slurry, run.flow, drop, d50))
    assert suction > 0
