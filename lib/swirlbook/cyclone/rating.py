"""Every model's verdict on one cyclone or many, alone or connected, with or without a dust."""

from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from swirlbook.cyclone import _plant
from swirlbook.cyclone._arrays import require_matching_shapes
from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.registry import Model, get_model, list_models
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.validation import Values, require, require_choice, require_positive

#: It answers to every dimension, and rests on the same swirl as the recommended cut size.
DEFAULT_PRESSURE_MODEL = "barth"

#: The pressure drop that is listed beside a cut size, where that is not the default.
_OWN_PRESSURE_MODEL = {"lapple": "shepherd_lapple", "muschelknautz": "muschelknautz"}
_ROWS_AT_ONCE = 500  # with a dust, each row needs an array over all its sizes


def rated_models(quantity: str) -> list[Model]:
    """The models of a rating: all but the thesis's spiral duct, whose constants are unknown."""
    if quantity == "cut_size":
        return [*list_models(quantity, study="cut_size"), get_model(quantity, "recommended")]
    return [model for model in list_models(quantity) if model.id != "spiral_duct"]


@dataclass(frozen=True, kw_only=True)
class Rating:
    """Tables with one row for each cyclone, in SI units. Those of a dust are None without one.

    Attributes
    ----------
    d50, pressure_drop, efficiency
        One column for each model. Efficiency is by mass; it is NaN without a grade curve.
    d50_warnings, pressure_drop_warnings
        Why each of these is out of range, or "".
    d50_interval, efficiency_interval
        ``low`` and ``high`` of the recommended model's 90 % interval of d50, and what they
        make of the efficiency.
    emitted, emitted_sizes
        The escaping dust by the recommended model: its mass fraction in each of the feed's
        classes, and its ``d10``, ``d50`` and ``d90``, in the feed's kind of diameter.
    """

    d50: pd.DataFrame
    d50_interval: pd.DataFrame
    d50_warnings: pd.DataFrame
    pressure_drop: pd.DataFrame
    pressure_drop_warnings: pd.DataFrame
    efficiency: pd.DataFrame | None = None
    efficiency_interval: pd.DataFrame | None = None
    emitted: pd.DataFrame | None = None
    emitted_sizes: pd.DataFrame | None = None

    def table(self) -> pd.DataFrame:
        """One row for each cyclone and cut-size model, with the units in the column names.

        Intervals, the other pressure models and the emitted sizes are on the recommended row.
        """
        models = list(self.d50)
        paired = [_OWN_PRESSURE_MODEL.get(model, DEFAULT_PRESSURE_MODEL) for model in models]

        def recommended_only(values: pd.Series) -> np.ndarray:
            spread = np.full(self.d50.shape, np.nan)
            spread[:, models.index("recommended")] = values
            return spread.ravel()

        of_size = self.d50_warnings.to_numpy().ravel()
        of_drop = self.pressure_drop_warnings[paired].to_numpy().ravel()
        both = zip(of_size, of_drop, strict=True)
        codes, pairs = pd.factorize(np.fromiter(both, object, self.d50.size))
        texts = np.array([_joined(*pair) for pair in pairs], object)
        columns = {
            "model": np.tile(np.array(models, object), len(self.d50)),
            "d50_um": 1e6 * self.d50.to_numpy().ravel(),
            "d50_low_um": recommended_only(1e6 * self.d50_interval["low"]),
            "d50_high_um": recommended_only(1e6 * self.d50_interval["high"]),
            "pressure_drop_pa": self.pressure_drop[paired].to_numpy().ravel(),
            "in_range": of_size == "",
            "pressure_drop_in_range": of_drop == "",
            "pressure_drop_model": np.tile(np.array(paired, object), len(self.d50)),
            "pressure_drop_low_pa": recommended_only(self.pressure_drop.min(axis=1)),
            "pressure_drop_high_pa": recommended_only(self.pressure_drop.max(axis=1)),
        }
        for model, values in self.pressure_drop.items():
            columns[f"pressure_drop_{model}_pa"] = recommended_only(values)
        if self.efficiency is not None:
            assert self.efficiency_interval is not None and self.emitted_sizes is not None
            columns["efficiency"] = self.efficiency.to_numpy().ravel()
            for end, values in self.efficiency_interval.items():
                columns[f"efficiency_{end}"] = recommended_only(values)
            for size, values in self.emitted_sizes.items():
                columns[f"emitted_{size}_um"] = recommended_only(1e6 * values)
        columns["warnings"] = texts[codes]
        return pd.DataFrame(columns, self.d50.index.repeat(len(models)))


def _joined(of_cut_size: str, of_pressure_drop: str) -> str:
    own = of_cut_size.split("; ") if of_cut_size else []
    more = [text for text in of_pressure_drop.split("; ") if text and text not in own]
    return "; ".join([*own, *(f"pressure drop: {text}" for text in more)])


def concatenate(ratings: Iterable[Rating]) -> Rating:
    """The rows of several ratings as one, numbered from zero."""
    parts = list(ratings)
    names = [field.name for field in fields(Rating) if getattr(parts[0], field.name) is not None]
    return Rating(
        **{
            name: pd.concat([getattr(part, name) for part in parts], ignore_index=True)
            for name in names
        }
    )


def rate(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    dust: SizeDistribution | None = None,
    series: Values = 1,
    parallel: Values = 1,
    connect: str | None = None,
) -> Rating:
    """Rate cyclones by every model. Range warnings are returned, not raised.

    Parameters
    ----------
    cyclone, conditions
        Of one unit. Arrays are broadcast and flattened to one row each.
    dust
        The feed, on any basis and in any kind of diameter; the particles are taken as spheres.
    series, parallel
        How many equal units stand behind and beside each other. All results are for the whole
        group, and each stage is taken to work as if it stood alone.
    connect
        ``"series"`` or ``"parallel"`` joins all rows into one plant, and rates only that.

    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.2)
    >>> rating = rate(cyclone, Conditions(inlet_velocity=15.0, particle_density=2700.0))
    >>> round(float(rating.pressure_drop.loc[0, "shepherd_lapple"]))
    867
    """
    counts = {"series": series, "parallel": parallel}
    require_positive(**counts)
    for name, count in counts.items():
        require(np.mod(count, 1) == 0, f"{name} must be a whole number", **{name: count})
    require_matching_shapes(cyclone.dimensions() | conditions.quantities() | counts)
    if connect is not None:
        require_choice("connection", connect, ("series", "parallel"))
    units = _plant.Units.flattened(cyclone, conditions, **counts)
    if connect is not None:
        require(len(units) > 0, "there is no cyclone to connect")
        units.warn_of_mismatch(connect, get_model("pressure_drop", DEFAULT_PRESSURE_MODEL))
    plant = _plant.Plant(units, rated_models("cut_size"), connect)
    tables = plant.cut_sizes() | plant.pressure_drops(rated_models("pressure_drop"))
    if dust is not None:
        tables |= plant.collection(_plant.Feed(dust), _ROWS_AT_ONCE)
    return Rating(**tables)
