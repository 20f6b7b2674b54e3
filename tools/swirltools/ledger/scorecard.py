"""Joins the scores of the study of experiments, and gives each quantity a bias and a scatter."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from swirlbook.errors import InputError

STUDY = "experiments"
FILES = ("scorecard.csv", "summary.csv")
_COLUMNS = ["experiment", "case", "quantity", "measured", "simulated", "unit"]
_WORDS = ["experiment", "case", "quantity", "unit"]


def write_scorecard(figures: Path, manifests: list[dict[str, Any]]) -> None:
    """Write `FILES` from the study's tables ``scores-*``, or remove them if there are none."""
    folder = figures / STUDY
    own = [name for m in manifests if m["study"] == STUDY for name in m["outputs"]]
    scores = [_read(folder / f"{name}.csv") for name in own if name.startswith("scores-")]
    if not scores:
        for name in FILES:
            (folder / name).unlink(missing_ok=True)
        return
    card = pd.concat(scores, ignore_index=True)
    for name, table in zip(FILES, (card, summary(card)), strict=True):
        table.to_csv(folder / name, index=False, float_format="%.6g", lineterminator="\n")


def summary(card: pd.DataFrame) -> pd.DataFrame:
    """A row for each quantity and unit; ``docs/ledger.md`` defines its columns."""
    groups = card.groupby(["quantity", "unit"], sort=False)
    return pd.DataFrame(
        {"quantity": quantity, "unit": unit, **_statistics(rows)}
        for (quantity, unit), rows in groups
    )


def _statistics(rows: pd.DataFrame) -> dict[str, float]:
    errors, ratios = rows["simulated"] - rows["measured"], rows["simulated"] / rows["measured"]
    logs = np.log(ratios[np.isfinite(ratios) & (ratios > 0)])
    variance = logs.var() if len(logs) > 1 else 0.0
    stated = rows.get("uncertainty_percent", pd.Series(dtype=float)).mean() / 100
    # The model is never credited with less scatter than the measurement.
    measurement = min(np.nan_to_num(stated) ** 2, variance / 2)
    model = variance - measurement
    return {
        "experiments": rows["experiment"].nunique(),
        "points": len(rows),
        "points_in_ratios": len(logs),
        "bias": np.exp(logs.mean() + (model - measurement) / 2),
        "scatter": np.sqrt(model) if len(logs) > 1 else np.nan,
        "mean_error": errors.mean(),
        "rms_error": np.sqrt((errors**2).mean()),
    }


def _read(path: Path) -> pd.DataFrame:
    scores = pd.read_csv(path, dtype=dict.fromkeys(_WORDS, str))
    if absent := [column for column in _COLUMNS if column not in scores]:
        raise InputError(f"{path} lacks the column {', '.join(absent)}")
    for column in ("measured", "simulated"):
        if scores[column].dtype.kind not in "if":
            raise InputError(f"{path}: the column {column} must hold only numbers")
    scores[_WORDS] = scores[_WORDS].fillna("")
    return scores[[*_COLUMNS, *scores.columns.drop(_COLUMNS)]]
