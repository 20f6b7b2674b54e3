"""The runs on which the models are compared, ours and a user's, and the spans of their errors.

A table of runs is that of `swirltools.readers.measured_runs.read_cut_sizes`, with the column
``own``, which marks a user's runs.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from swirlbook.cyclone import Conditions, Cyclone, accuracy
from swirlbook.cyclone.registry import Model
from swirlbook.gas import air
from swirltools.ledger.ranges import plausible_ranges, span_over
from swirltools.readers.cyclones import CycloneList
from swirltools.readers.measured_runs import measured_cut_sizes, read_cut_sizes

#: The compilation of our runs lacks these.
ASSUMED_LENGTHS = ("outlet_length", "cylinder_height", "total_height", "dust_outlet_diameter")
#: Fewer studies than this have too few resamplings to give an interval.
FEWEST_STUDIES = 3
#: A gas whose density or viscosity steps by more than this share starts another series.
_SAME_GAS = 0.1


def pooled_runs(
    runs_file: str, *, temperature: float, pressure: float, roughness: float = 0.0
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Our runs, followed by a user's, and the reader's notes on those.

    Parameters
    ----------
    runs_file
        A table as for ``swirlbook rate --calibrate``, or empty. Its studies get "(own)" added.
    temperature
        Of the air in our runs, and of the gas in any other that states none, K.
    pressure
        Likewise, Pa.
    roughness
        Of the wall, likewise, m.
    """
    usual = {"temperature": temperature, "pressure": pressure, "roughness": roughness}
    gas = air(temperature, pressure)
    ours = measured_cut_sizes().assign(
        gas_density=gas.density, gas_viscosity=gas.viscosity, dust_load=0.0, own=False, **usual
    )
    if not runs_file:
        return ours, ()
    own, notes = read_cut_sizes(runs_file, defaults=usual)
    # A name with a $ would be set as a formula.
    study = (own["study"].str.replace("$", "") + " (own)").where(own["study"] != "", "Own runs")
    own = own.assign(study=study, own=True).rename(index="own {}".format)
    return pd.concat([ours, own.filter(ours.columns)]), notes


def describe(runs: pd.DataFrame) -> str:
    """The runs in a few words, such as "68 published runs and 5 own runs"."""
    counts = {"published": (~runs["own"]).sum(), "own": runs["own"].sum()}
    return " and ".join(f"{n} {kind} run{'s' * int(n > 1)}" for kind, n in counts.items() if n)


def cases(runs: pd.DataFrame) -> tuple[Cyclone, Conditions]:
    """All runs as one array-valued cyclone and its conditions, each in its own gas."""
    return CycloneList(runs.assign(error="")).cases()


def predictions(runs: pd.DataFrame, models: Sequence[Model]) -> pd.DataFrame:
    """Each model's cut size (m) for each run, in or out of its range, under the model's name."""
    case = cases(runs)
    return pd.DataFrame({model.name: model.predict(*case).value for model in models}, runs.index)


def in_series(runs: pd.DataFrame) -> pd.DataFrame:
    """`runs` with each study split by its gases, so that a series never spans two of them."""
    steps = [
        np.log(runs[name]).sort_values().diff().gt(_SAME_GAS).cumsum()
        for name in ("gas_density", "gas_viscosity")
    ]
    return runs.assign(study=runs.groupby(["study", *steps], sort=False).ngroup())


def resampled(values: pd.DataFrame, studies: pd.Series, *, seed: int) -> pd.DataFrame:
    """Column means for each resampling of whole studies, or of single rows if studies are few."""
    groups = studies[values.index]
    if groups.nunique() < FEWEST_STUDIES:
        groups = values.index.to_series()
    if len(values) == 1:
        return values
    with np.errstate(invalid="ignore"):  # A draw may hold no value of some column.
        return accuracy.bootstrap_means(values, groups, seed=seed)


def with_lengths(runs: pd.DataFrame, **factors: float) -> pd.DataFrame:
    """`runs` with some lengths multiplied by `factors`, in the runs where they are assumed."""
    known = runs["assumed_lengths"].isna()
    return runs.assign(**{n: runs[n].where(known, runs[n] * f) for n, f in factors.items()})


def span(statistics: Callable[[pd.DataFrame], pd.DataFrame], runs: pd.DataFrame) -> pd.DataFrame:
    """The ``low`` and ``high`` of some statistics, over resamplings and the assumed lengths.

    `statistics` takes runs, and gives a row for each resampling. The span holds the middle 95 %
    of these at every corner of the lengths' plausible ranges.
    """
    ranges = {name: plausible_ranges("cut_size")[name] for name in ASSUMED_LENGTHS}

    def interval(**factors: float) -> Any:
        return statistics(with_lengths(runs, **factors)).quantile([0.025, 0.975])

    lowest, highest = span_over(interval, levels=2, **ranges)
    return pd.DataFrame({"low": lowest[0], "high": highest[1]}, interval().columns)
