"""How much the inputs that the paper does not give move the dryer's profiles."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from swirlbook.dryer.chamber import Chamber
from swirlbook.dryer.material import BOUNDED_OCTABORATE
from swirlbook.dryer.simulation import RESOLUTIONS, simulate_dryer
from swirlbook.errors import SwirlbookError
from swirlbook.validation import require

_RPM = math.pi / 30

#: For each unknown, the trials made of it: a description and the inputs that change. The values
#: are the ends of ``data/spray_dryer/ranges.toml``.
UNKNOWNS: dict[str, dict[str, dict[str, Any]]] = {
    "wall heat loss": {
        "none": {"wall_heat_transfer": 0.0},
        "3 W/(m² K)": {"wall_heat_transfer": 3.0},
    },
    "wheel speed": {
        "8,000 rpm": {"wheel_speed": 8000 * _RPM},
        "25,000 rpm": {"wheel_speed": 25000 * _RPM},
    },
    "air slot": {
        "10 mm wide": {"slot_outer_diameter": 0.09},
        "25 mm wide": {"slot_outer_diameter": 0.12},
    },
    "inlet swirl": {"20°": {"swirl_angle": math.radians(20)}},
    "wheel diameter": {"65 mm": {"wheel_diameter": 0.065}},
    "wheel depth": {"30 mm": {"wheel_depth": 0.03}},
    "outlet diameter": {"100 mm": {"outlet_diameter": 0.1, "outlet_length": 0.076}},
    "chamber shape": {
        "70° cone, same volume": {
            "diameter": 0.76,
            "cylinder_height": 0.76,
            "cone_angle": math.radians(70),
        }
    },
    "release speed": {"70 % of the rim's": {"release_speed_ratio": 0.7}},
    "diffusivity": {"bounded": {"material": BOUNDED_OCTABORATE}},
    "rebound": {"everything sticks": {"sticky_moisture": 0.0}},
}


def profile_change(result: xr.Dataset, reference: xr.Dataset) -> dict[str, float]:
    """How two solved dryers differ, in SI units.

    For temperature, humidity and axial velocity this is the root mean square over the 18 points;
    for the outlet temperature and the wall deposit, `result` less `reference`.
    """
    change = {
        name: float(np.sqrt(np.mean((result[probe].values - reference[probe].values) ** 2)))
        for name in ("temperature", "humidity", "axial_velocity")
        for probe in [f"probe_{name}"]
    }
    totals = ("outlet_temperature", "wall_deposit")
    return change | {name: float(result[name] - reference[name]) for name in totals}


def numerical_uncertainty(result: xr.Dataset, **inputs: Any) -> xr.Dataset:
    """How far the profiles of a solved dryer may be from those of an exact solution.

    Two further solves give two parts, which are added in quadrature. The mesh's part is
    Roache's index at first order, 1.25 abs(f − f′)/abs(h′/h − 1), from a second mesh of cell size
    h′; it holds the sampling noise too. The walls' part is the change on the coarse mesh when the
    cells that carry the cylinder's wall functions are made four times thinner.

    Parameters
    ----------
    result
        From :func:`simulate_dryer`.
    **inputs
        The arguments that gave it.

    Returns
    -------
    xarray.Dataset
        The half-width of the band for each profiled field, along ``level`` and ``position``, SI.
    """
    coarse, own = RESOLUTIONS["coarse"][0], result.attrs["refinement"]
    cheap: dict[str, Any] = inputs | {"resolution": "coarse", "refinement": coarse, "parcels": None}
    base = result if own == coarse else simulate_dryer(**cheap)
    other = base if own > 1.2 * coarse else simulate_dryer(**cheap | {"refinement": 1.4 * own})
    thin = simulate_dryer(**cheap | {"wall_cell": result.attrs["wall_cell"] / 4})
    factor = 1.25 / abs(own / other.attrs["refinement"] - 1)
    names = ("axial_velocity", "radial_velocity", "swirl_velocity", "temperature", "humidity")
    return xr.Dataset(
        {
            name: np.hypot(factor * (result[key] - other[key]), thin[key] - base[key])
            for name in names
            for key in [f"profile_{name}"]
        }
    )


def rank_unknowns(
    unknowns: Mapping[str, Mapping[str, Mapping[str, Any]]] = UNKNOWNS,
    *,
    mapper: Callable[..., Iterable[Any]] = map,
    **inputs: Any,
) -> pd.DataFrame:
    """Solve the dryer for each trial of each unknown, and rank them by their effect.

    Parameters
    ----------
    unknowns
        The trials, laid out as :data:`UNKNOWNS`.
    mapper
        Runs the cases in order; pass an executor's ``map`` to run them side by side.
    **inputs
        The base case, for :func:`simulate_dryer`. Unless given, its resolution is coarse and its
        chamber is the paper's.

    Returns
    -------
    pandas.DataFrame
        The :func:`profile_change` of each trial, with the unknown that moves the temperatures
        most at the top. The row ``sampling`` changes only the seed: it is the noise floor.
        A trial that cannot be solved is named in a warning, and its row is NaN.
    """
    return rank_trials(*solve_trials(unknowns, mapper=mapper, **inputs))


def solve_trials(
    unknowns: Mapping[str, Mapping[str, Mapping[str, Any]]],
    *,
    mapper: Callable[..., Iterable[Any]] = map,
    **inputs: Any,
) -> tuple[xr.Dataset, dict[tuple[str, str], xr.Dataset | None]]:
    """The solved base case of :func:`rank_unknowns`, and each trial, or None if it failed."""
    require(all(unknowns.values()), "every unknown needs at least one trial")
    base: dict[str, Any] = {"resolution": "coarse"} | asdict(Chamber()) | inputs
    trials = {
        (name, trial): change for name in unknowns for trial, change in unknowns[name].items()
    }
    trials["sampling", "another seed"] = {"seed": base.get("seed", 0) + 1}
    reference, *solved = mapper(_solve, [base, *({**base, **one} for one in trials.values())])
    if isinstance(reference, SwirlbookError):
        raise reference
    results: dict[tuple[str, str], xr.Dataset | None] = dict.fromkeys(trials)
    for trial, result in zip(trials, solved, strict=True):
        if isinstance(result, SwirlbookError):
            warnings.warn(f"the trial '{': '.join(trial)}' failed: {result}", stacklevel=2)
        else:
            results[trial] = result
    return reference, results


def rank_trials(
    reference: xr.Dataset, trials: Mapping[tuple[str, str], xr.Dataset | None]
) -> pd.DataFrame:
    """The table of :func:`rank_unknowns`, from what :func:`solve_trials` returns."""
    rows = [{} if one is None else profile_change(one, reference) for one in trials.values()]
    index = pd.MultiIndex.from_tuples(trials, names=["unknown", "trial"])
    table = pd.DataFrame(rows, index, list(profile_change(reference, reference)))
    largest = table.temperature.groupby("unknown").transform("max")
    return table.iloc[np.argsort(-largest.to_numpy(), kind="stable")]


def _solve(inputs: dict[str, Any]) -> xr.Dataset | SwirlbookError:
    try:
        return simulate_dryer(**inputs)
    except SwirlbookError as error:
        return error
