"""The quantities of Rietema's charts, from the stored simulations and from the correlations."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from swirlbook.hydrocyclone import MODELS, groups
from swirlbook.validation import Values
from swirlbook.vessel.shape import Vessel
from swirltools.ledger.ranges import plausible_ranges
from swirltools.openfoam.simulation import Simulation
from swirltools.openfoam.stored_trials import load_trial
from swirltools.studies.hydrocyclone import correlation_charts as charts
from swirltools.studies.hydrocyclone.cases import CAUSES, RietemaRun, cases

__all__ = [
    "CHARTED",
    "DOUBTS",
    "OPTIMUM",
    "Series",
    "by_correlations",
    "causes",
    "optimum_span",
    "ratio_of",
    "runs",
    "span_factors",
    "total_loss",
    "without_suction",
]

#: The run at his proportions, with the charts' settings.
OPTIMUM = "core-b28-e34"
#: The settings that the charts vary, and those that are in doubt at his proportions.
CHARTED = ("inlet_ratio", "overflow_ratio", "length_ratio", "inlet_reynolds")
DOUBTS = ("inlet_reynolds", "underflow_share", "apex_ratio", "cone_angle_deg", "mesh", "wall_limit")
_SETTINGS = [name for name in RietemaRun._fields if name != "slurry"]


def runs(*varied: str) -> pd.DataFrame:
    """A row for each simulation, or for those that leave the charts' settings in `varied` alone."""
    planned = cases()
    settings = pd.DataFrame(planned.values(), list(planned))
    wanted = Series(settings).varying(*varied).index if varied else planned
    rows = {
        name: _simulated(run, load_trial("hydrocyclone", name, run.trial))
        for name, run in planned.items()
        if name in wanted
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("run")


@dataclass(frozen=True)
class Series:
    """The runs with an air core, or those without, sorted into the charts' three series."""

    table: pd.DataFrame
    air_core: bool = True

    def varying(self, *names: str, **held: float) -> pd.DataFrame:
        """The runs that leave the charts' settings, or those `held`, in these `names` alone."""
        usual = RietemaRun(air_core=self.air_core)._asdict() | held
        others = [name for name in _SETTINGS if name not in names]
        alike = self.table[others].eq([usual[name] for name in others]).all(axis=1)
        return self.table[alike].sort_values(list(names))

    @property
    def shapes(self) -> pd.DataFrame:
        """Those that vary the inlet and the overflow."""
        return self.varying("inlet_ratio", "overflow_ratio")

    @property
    def reynolds(self) -> pd.DataFrame:
        """Those that vary the Reynolds number."""
        return self.varying("inlet_reynolds")

    @property
    def lengths(self) -> pd.DataFrame:
        """Those that vary the length, with the openings of the paper's chart."""
        return self.varying("length_ratio", inlet_ratio=0.2, overflow_ratio=0.4)

    @property
    def charted(self) -> pd.DataFrame:
        """All three series together."""
        return self.varying(*CHARTED)

    @property
    def label(self) -> str:
        """Whether they have a core, in words."""
        return "with an air core" if self.air_core else "without an air core"

    def source(self, count: int) -> str:
        """The line under a chart that is drawn from so many of them."""
        return f"{count} simulations {self.label}; not Rietema's data."


def without_suction(table: pd.DataFrame) -> pd.DataFrame:
    """The runs as they are if the pressure drop ends at the outlet, and not on the core."""
    scaled = ["cy50", "cy50_error", "total_loss_factor"]
    found = table.assign(**table[scaled].mul(1 - table["suction_share"], axis=0))
    return found.assign(static_loss_factor=found["total_loss_factor"] - 1)


def causes(table: pd.DataFrame) -> pd.DataFrame:
    """Cy50 and G at his proportions, as one setting or definition at a time leaves the charts'."""
    usual, columns = table.loc[OPTIMUM], ["cy50", "cy50_error", "total_loss_factor"]
    rows = {"With an air core": usual[columns]}
    rows |= {words: table.loc[n, columns] for n, (words, _) in CAUSES.items()}
    definitions = {"Reduced cut size": "cy50_reduced", "Static pressure drop": "cy50_static"}
    for words, name in definitions.items():
        rows[words] = usual[columns] * [*[usual[name] / usual["cy50"]] * 2, 1]
    rows["Without the core's suction"] = without_suction(table).loc[OPTIMUM, columns]
    found = pd.DataFrame(rows).T.astype(float).rename_axis("change")
    return found.assign(change_pct=100 * (found["cy50"] / usual["cy50"] - 1))


def span_factors(table: pd.DataFrame, quantity: str) -> pd.DataFrame:
    """The least and greatest factor by which each doubt moves a `quantity` at his proportions.

    The doubts are the plausible ranges, the mesh and the wall limit. The mesh's error is twice the
    step to the medium mesh, as for a second-order method.
    """
    usual, core, factors = table.loc[OPTIMUM, quantity], Series(table), {}
    for name, plausible in plausible_ranges("hydrocyclone").items():
        if name in _SETTINGS:
            varied = core.varying(name).set_index(name)[quantity]
            factors[name] = varied.loc[plausible.low : plausible.high] / usual
    for name, power in [("mesh", 2), ("wall_limit", 1)]:
        factors[name] = (core.varying(name)[quantity] / usual) ** power
    ends = {name: (one.min(), one.max()) for name, one in factors.items()}
    return pd.DataFrame(ends, index=["low", "high"]).T


def optimum_span(table: pd.DataFrame) -> tuple[float, float]:
    """The least and greatest Cy50 at his proportions, with two standard errors.

    The least is the run with every doubt at its kindest, and the greatest a product of factors.
    """
    factors = span_factors(table, "cy50")
    kindest, usual = table.loc["core-kindest"], table.loc[OPTIMUM]
    least = (kindest["cy50"] - 2 * kindest["cy50_error"]) * factors.loc["mesh", "low"]
    return least, (usual["cy50"] + 2 * usual["cy50_error"]) * factors["high"].prod()


def total_loss(table: pd.DataFrame, reynolds: float) -> np.ndarray:
    """G at his proportions and an inlet Reynolds number: its least, best and greatest value."""
    curve = Series(table).reynolds
    best = np.interp(np.log(reynolds), np.log(curve["inlet_reynolds"]), curve["total_loss_factor"])
    factors = span_factors(table, "total_loss_factor").drop("inlet_reynolds").prod()
    return best * np.array([factors.low, 1, factors.high])


def ratio_of(first: pd.Series, second: pd.Series, quantity: str, error: str) -> np.ndarray:
    """One run's `quantity` over another's, between two standard errors of the column `error`."""
    spread = np.hypot(*(run[error] / run[quantity] for run in (first, second)))
    return first[quantity] / second[quantity] * np.exp(spread * np.array([-2, 0, 2]))


def by_correlations(models: Iterable[str], **varied: Any) -> dict[str, pd.DataFrame]:
    """The same quantities by each model at the same split, where `varied` leaves his optimum."""
    changes: dict[str, Any] = {name: np.asarray(values)[()] for name, values in varied.items()}
    run, tables = RietemaRun(**changes), {}
    for model in models:
        unit = charts.with_split(
            model, run.unit, run.slurry, run.inlet_reynolds, run.underflow_share
        )
        drop, cut, split, sharpness = MODELS[model].performance(unit, run.slurry, run.flow)
        # The sizes of which 50 and 80 % leave by the apex, with what the liquid carries.
        d50, d80 = (cut * np.log2((1 - split) / left) ** (1 / sharpness) for left in (0.5, 0.2))
        rows = range(np.broadcast(drop, d50).size)
        tables[model] = pd.DataFrame(_quantities(run, drop, cut, d50, d80), rows)
    return tables


def _velocity_head(run: RietemaRun) -> Values:
    return 1 / groups.total_loss_factor(run.unit, run.slurry, run.flow, 1.0)


def _quantities(
    run: RietemaRun, drop: Values, reduced: Values, d50: Values, d80: Values
) -> dict[str, Any]:
    """From the total pressure drop, the reduced cut size and the two gross sizes."""
    cy50, loss = groups.cy50(run.unit, run.slurry, run.flow, drop, d50), drop / _velocity_head(run)
    return {
        **{name: getattr(run, name) for name in _SETTINGS},
        "viscosity_mpa_s": 1e3 * run.slurry.viscosity,
        "static_loss_factor": loss - 1,
        "total_loss_factor": loss,
        "total_pressure_drop_bar": drop / 1e5,
        "d50_um": 1e6 * d50,
        "d80_over_d50": d80 / d50,
        "cy50_per_length": cy50 / run.length_ratio,
        "cy50": cy50,
        "cy50_reduced": cy50 * (reduced / d50) ** 2,
        "cy50_static": cy50 * (1 - 1 / loss),
    }


def _simulated(run: RietemaRun, result: Simulation) -> dict[str, Any]:
    drop, attributes = result.pressure_drop + _velocity_head(run), result.data.attrs
    split = run.underflow_share
    d50, d80 = (result.size_at((level - split) / (1 - split)) for level in (0.5, 0.8))
    found = _quantities(run, drop, result.d50, d50, d80)
    drop_error = attributes["pressure_drop_error"] / drop
    return found | {
        "cy50_error": found["cy50"] * np.hypot(2 * result.d50_error / result.d50, drop_error),
        "loss_factor_error": found["total_loss_factor"] * drop_error,
        "suction_share": attributes.get("air_core_suction", 0.0) / drop,
        "air_core_ratio": attributes.get("air_core_ratio") or _below_outlet_pressure(result),
    }


def _below_outlet_pressure(result: Simulation) -> float:
    """The share of the diameter, at the finder's tip, where the pressure is below the outlets'."""
    tip = Vessel.from_attributes(result.data.attrs).finder_tip_z
    pressure = result.data["pressure"].sel(z=slice(None, tip - 1e-6)).isel(z=-1)
    return float(np.interp(0.0, np.maximum.accumulate(pressure.to_numpy()), pressure["eta"]))
