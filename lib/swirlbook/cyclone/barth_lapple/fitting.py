"""Fitting ``barth_lapple``, and judging it on studies that it has not seen.

A table of runs has the columns of :data:`swirlbook.cyclone.accuracy.RUN_COLUMNS`.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from swirlbook.cyclone import accuracy
from swirlbook.cyclone.barth_lapple import Calibration
from swirlbook.cyclone.barth_lapple.candidates import (
    CANDIDATES,
    Candidate,
    diameter_at,
    stokes_number,
)
from swirlbook.cyclone.recommended.ranges import range_quantities
from swirlbook.errors import ConvergenceError
from swirlbook.gas import Gas, air
from swirlbook.validation import require, require_positive

Studies = frozenset[str]


class _Folds:
    """Every step of the procedure, as a function of the studies that it may see."""

    def __init__(
        self, runs: pd.DataFrame, gas: Gas | None, candidates: Sequence[Candidate], *, fewest: int
    ) -> None:
        require(bool(runs["study"].notna().all()), "every run needs a study")
        self.labels = runs["study"].to_numpy(str)
        self.studies: Studies = frozenset(self.labels.tolist())
        require(len(self.studies) >= fewest, f"this needs runs from {fewest} or more studies")
        require(len(candidates) > 0, "there is no candidate to choose from")
        self.measured = runs["measured_d50"].to_numpy()
        require_positive(measured_d50=self.measured)
        self.case = accuracy.cases(runs, gas or air())
        self._stokes = stokes_number(self.measured, *self.case)
        self._groups = {candidate: candidate.groups(*self.case) for candidate in candidates}
        self._fits: dict[tuple[Candidate, Studies], tuple[dict[str, float], np.ndarray]] = {}

    def rows(self, studies: Studies) -> np.ndarray:
        return np.isin(self.labels, list(studies))

    def fit(self, candidate: Candidate, seen: Studies) -> tuple[dict[str, float], np.ndarray]:
        """The constants, and the cut size that they give for every run."""
        if (candidate, seen) not in self._fits:
            guess, groups, rows = candidate.first_guess(), self._groups[candidate], self.rows(seen)

            def stokes(logs: np.ndarray) -> np.ndarray:
                return candidate.stokes(groups, dict(zip(guess, np.exp(logs), strict=True)))

            start = np.log(list(guess.values()))
            # Errors beyond 10 % count linearly, so that a few odd runs cannot steer the fit.
            best = least_squares(
                lambda logs: np.log(stokes(logs) / self._stokes)[rows] / 2,
                start,
                loss="soft_l1",
                f_scale=0.1,
                max_nfev=2000,
            )
            if not best.success:
                raise ConvergenceError(f"the fit of {candidate} did not settle")
            constants = dict(zip(guess, np.exp(best.x).tolist(), strict=True))
            self._fits[candidate, seen] = constants, diameter_at(stokes(best.x), *self.case)
        return self._fits[candidate, seen]

    def left_out(self, seen: Studies, candidate: Candidate | None = None) -> np.ndarray:
        """Each study's cut sizes from the others. Without a `candidate` they choose it too."""
        predicted = np.full(len(self.measured), np.nan)
        for study in seen:
            others, rows = seen - {study}, self.labels == study
            predicted[rows] = self.fit(candidate or self.choose(others), others)[1][rows]
        return predicted

    def choose(self, seen: Studies) -> Candidate:
        return min(
            self._groups,
            key=lambda one: np.nanmean(abs(self.left_out(seen, one) / self.measured - 1)),
        )

    def calibrate(self, seen: Studies) -> Calibration:
        candidate, rows = self.choose(seen), self.rows(seen)
        errors = abs(np.log(self.left_out(seen) / self.measured))[rows]
        return Calibration(
            candidate=candidate,
            constants=self.fit(candidate, seen)[0],
            half_width=float(np.quantile(errors, 0.9)),
            ranges={
                name: (float(values[rows].min()), float(values[rows].max()))
                for name, values in range_quantities(*self.case).items()
            },
        )


def calibrate(
    runs: pd.DataFrame, *, gas: Gas | None = None, candidates: Sequence[Candidate] = CANDIDATES
) -> Calibration:
    """Choose the candidate with the least mean relative error out of study, and fit it.

    The interval's width comes from :func:`nested_predictions`. The gas is room air by default.
    """
    folds = _Folds(runs, gas, candidates, fewest=3)
    return folds.calibrate(folds.studies)


def candidate_predictions(
    runs: pd.DataFrame, *, gas: Gas | None = None, candidates: Sequence[Candidate] = CANDIDATES
) -> pd.DataFrame:
    """Each candidate's cut size (m) for each run, with constants from the other studies.

    The best column flatters, because it is picked by looking at all studies.
    """
    folds = _Folds(runs, gas, candidates, fewest=2)
    return pd.DataFrame(
        {str(one): folds.left_out(folds.studies, one) for one in candidates}, runs.index
    )


def nested_predictions(
    runs: pd.DataFrame, *, gas: Gas | None = None, candidates: Sequence[Candidate] = CANDIDATES
) -> pd.Series:
    """Each run's cut size (m), with both form and constants from the other studies."""
    folds = _Folds(runs, gas, candidates, fewest=3)
    return pd.Series(folds.left_out(folds.studies), runs.index)


def cross_validate(
    runs: pd.DataFrame, *, gas: Gas | None = None, candidates: Sequence[Candidate] = CANDIDATES
) -> pd.DataFrame:
    """Repeat all of :func:`calibrate` without each study, and apply the result to that study.

    Returns each run's ``d50``, ``d50_low`` and ``d50_high`` (m), and the ``candidate`` chosen.
    """
    folds = _Folds(runs, gas, candidates, fewest=4)
    d50, factor, chosen = np.empty(len(runs)), np.empty(len(runs)), np.empty(len(runs), object)
    for study in folds.studies:
        fitted, rows = folds.calibrate(folds.studies - {study}), folds.labels == study
        d50[rows] = fitted.cut_size(*folds.case)[rows]
        factor[rows] = fitted.interval_factor(*folds.case)[rows]
        chosen[rows] = str(fitted.candidate)
    columns = {"d50": d50, "d50_low": d50 / factor, "d50_high": d50 * factor, "candidate": chosen}
    return pd.DataFrame(columns, runs.index)
