import numpy as np
import pandas as pd
import pytest

from swirlbook.errors import InputError
from swirltools.ledger.scorecard import summary, write_scorecard

MANIFESTS = [{"study": "experiments", "outputs": {"scores-a": {}, "scores-b": {}, "other": {}}}]


def card(measured, simulated, **more):
    named = {"experiment": "pipe", "case": "1", "quantity": "speed", "unit": ""}
    return pd.DataFrame(named | {"measured": measured, "simulated": simulated} | more)


def test_a_known_bias_and_scatter_are_recovered_from_noisy_measurements():
    random, size = np.random.default_rng(1), 100_000
    truth = random.uniform(1, 100, size)
    measured, simulated = (
        truth * random.normal(1, 0.05, size),
        truth * random.normal(1.2, 0.12, size),
    )
    row = summary(card(measured, simulated, uncertainty_percent=5)).iloc[0]
    assert (row.bias, row.scatter) == pytest.approx((1.2, 0.1), abs=0.003)


def test_a_point_without_a_ratio_still_counts_in_the_errors():
    row = summary(card([0.0, -1.0, 2.0], [3.0, 2.0, 5.0])).iloc[0]
    assert (row.points, row.points_in_ratios, row.bias, row.mean_error) == (3, 1, 2.5, 3)
    assert np.isnan(row.scatter)


def test_the_scores_are_joined_checked_and_removed_with_their_study(tmp_path):
    folder = tmp_path / "experiments"
    folder.mkdir()
    card([1.0], [2.0]).to_csv(folder / "scores-a.csv", index=False)
    card([1.0], [2.0], experiment="duct", source="S").to_csv(folder / "scores-b.csv", index=False)
    write_scorecard(tmp_path, MANIFESTS)
    assert (folder / "scorecard.csv").read_text().splitlines() == [
        "experiment,case,quantity,measured,simulated,unit,source",
        "pipe,1,speed,1,2,,",
        "duct,1,speed,1,2,,S",
    ]
    assert pd.read_csv(folder / "summary.csv").loc[0, ["experiments", "bias"]].tolist() == [2, 2]
    card([1.0], [2.0]).drop(columns="unit").to_csv(folder / "scores-a.csv", index=False)
    with pytest.raises(InputError, match="lacks the column unit"):
        write_scorecard(tmp_path, MANIFESTS)
    write_scorecard(tmp_path, [])
    assert not (folder / "summary.csv").exists()
