"""The arithmetic of a rating: rows of cyclones, their connection, and the dust that passes.

Arrays over particle size and cyclone have the sizes first.
"""

import copy
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from swirlbook.cyclone import muschelknautz
from swirlbook.cyclone.conditions import Conditions, flow_rate
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.recommended import CALIBRATION
from swirlbook.cyclone.registry import Model, Prediction
from swirlbook.errors import ConvergenceError, RangeWarning
from swirlbook.gas import Gas
from swirlbook.particles.equivalent_diameters import to_diameter_kind
from swirlbook.particles.size_distribution import Binned, SizeDistribution
from swirlbook.validation import Values

_ENDS = ["low", "high"]


@dataclass(frozen=True)
class Units:
    """Groups of equal cyclones; every number is an array with one entry for each group."""

    cyclone: Cyclone
    conditions: Conditions
    series: np.ndarray
    parallel: np.ndarray

    @classmethod
    def flattened(
        cls, cyclone: Cyclone, conditions: Conditions, *, series: Values, parallel: Values
    ) -> Self:
        """From scalars and arrays of any shapes that broadcast."""
        given = [*cyclone.dimensions().values(), *conditions.quantities().values()]
        given += [series, parallel]
        labelled = [value for value in given if hasattr(value, "dims")]
        if labelled:
            import xarray as xr

            like = xr.broadcast(*labelled)[0]
        shape = like.shape if labelled else np.broadcast_shapes(*map(np.shape, given))

        def flat(value: Values) -> np.ndarray:
            if hasattr(value, "dims"):
                value = value.broadcast_like(like).transpose(*like.dims)
            return np.broadcast_to(np.asarray(value, float), shape).ravel()

        return cls(cyclone, conditions, series, parallel).mapped(flat)

    def mapped(self, change: Callable[[Values], np.ndarray]) -> Self:
        """The units with `change` applied to every number."""
        sizes = {name: change(value) for name, value in self.cyclone.dimensions().items()}
        state = dict(vars(self.conditions))
        gas = Gas(**{name: change(value) for name, value in vars(state.pop("gas")).items()})
        conditions = Conditions(gas=gas, **{name: change(value) for name, value in state.items()})
        cyclone = self.cyclone.changed(**sizes)
        return type(self)(cyclone, conditions, change(self.series), change(self.parallel))

    def __len__(self) -> int:
        return len(self.series)

    def __getitem__(self, rows: slice) -> Self:
        return self.mapped(lambda values: values[rows])

    def predict(self, model: Model) -> Prediction:
        """The model's prediction. A row where it does not settle is flagged, not fatal."""
        try:
            return model.predict(self.cyclone, self.conditions)
        except ConvergenceError as error:
            if len(self) == 1:
                return Prediction(np.array([np.nan]), {str(error): np.array([True])})
        middle = len(self) // 2
        halves = self[:middle].predict(model), self[middle:].predict(model)
        flags = {
            text: np.concatenate(
                [one.flags.get(text, np.zeros(one.value.size, bool)) for one in halves]
            )
            for text in halves[0].flags | halves[1].flags
        }
        return Prediction(np.concatenate([one.value for one in halves]), flags)

    @property
    def mass_flow(self) -> np.ndarray:
        """Of the gas through each group, kg/s."""
        each = flow_rate(self.cyclone, self.conditions) * self.conditions.gas.density
        return self.parallel * each

    def warn_of_mismatch(self, connect: str, pressure_model: Model) -> None:
        """Stages share one flow and branches one pressure drop; warn if the rows do not."""
        if connect == "series":
            values, name, unit = self.mass_flow, "gas flows of the stages", "kg/s"
        else:
            values = self.series * self.predict(pressure_model).value
            name, unit = "pressure drops of the branches", "Pa"
        if values.max() > 1.1 * values.min():
            span = f"{values.min():.4g} to {values.max():.4g} {unit}"
            message = f"in {connect} the {name} would be equal, but as given they run from {span}"
            warnings.warn(message, RangeWarning, stacklevel=3)


class Feed:
    """A dust by mass: on its own classes, and on fine ones for the integrals."""

    def __init__(self, dust: SizeDistribution) -> None:
        by_mass = dust.to_basis("mass")
        self.fine = by_mass.refined()
        self.edges = by_mass.edges if isinstance(by_mass, Binned) else self.fine.edges
        self._geometric: dict[float, Binned] = {}

    def geometric(self, densities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The fine classes' geometric diameters, and the median, for each particle density."""
        if self.fine.diameter_kind == "geometric":
            return self.fine.diameters[:, None], np.array([self.fine.percentile(50)])
        distinct, index = np.unique(densities, return_inverse=True)
        known = self._geometric
        self._geometric = {
            density: known.get(density)
            or to_diameter_kind(self.fine, "geometric", particle_density=density)
            for density in distinct
        }
        sizes = np.reshape(
            [one.diameters for one in self._geometric.values()], (-1, self.fine.diameters.size)
        )
        medians = np.array([one.percentile(50) for one in self._geometric.values()])
        return sizes[index].T, medians[index]


class Plant:
    """Units with each model's cut size, rated row by row or, if connected, as one."""

    def __init__(self, units: Units, models: Sequence[Model], connect: str | None) -> None:
        self.units, self.connect = units, connect
        self.ids = [model.id for model in models]
        predictions = self._predict(models)
        self.warnings = self._warnings(predictions)
        self.single = {name: _value(prediction) for name, prediction in predictions.items()}
        self.curves = {model.id: model.grade_curve for model in models}
        factor = CALIBRATION.interval_factor(units.cyclone, units.conditions)
        for end, power in zip(_ENDS, (-1, 1), strict=True):
            self.single[end] = self.single["recommended"] * factor**power
            self.curves[end] = self.curves["recommended"]

    def _predict(self, models: Sequence[Model]) -> dict[str, Prediction]:
        return {model.id: self.units.predict(model) for model in models}

    def _warnings(self, predictions: dict[str, Prediction]) -> pd.DataFrame:
        columns = {}
        for name, prediction in predictions.items():
            flags = prediction.flags
            codes = np.zeros(len(self.units), np.int64)
            for bit, where in enumerate(flags.values()):
                codes |= where.astype(np.int64) << bit
            if self.connect:
                codes = np.bitwise_or.reduce(codes, keepdims=True)
            distinct, index = np.unique(codes, return_inverse=True)
            texts = [
                "; ".join(text for bit, text in enumerate(flags) if code >> bit & 1)
                for code in distinct
            ]
            columns[name] = np.array(texts, object)[index]
        return pd.DataFrame(columns, dtype=object)

    def _over_rows(self, values: np.ndarray, in_series: Callable[..., np.ndarray]) -> np.ndarray:
        if self.connect == "parallel":
            return np.average(values, axis=-1, weights=self.units.mass_flow, keepdims=True)
        return in_series(values, axis=-1, keepdims=True) if self.connect else values

    def passing(self, name: str, diameter: np.ndarray, share: Values = 1.0) -> np.ndarray:
        """The fraction that escapes of each `diameter`, if a `share` of it reaches the vortex."""
        curve, units = self.curves[name], self.units
        if curve is None:
            return self._over_rows(np.full((1, len(units)), np.nan), np.prod)
        with np.errstate(all="ignore"):
            passed = 1 - curve(diameter, self.single[name], units.cyclone, units.conditions)
        if (units.series > 1).any():
            passed **= units.series
        return self._over_rows(share * passed, np.prod)

    def _cut_size(self, name: str) -> np.ndarray:
        single = self.single[name]
        if not self.connect and (self.units.series == 1).all():
            return single
        logs = np.log(single)
        middle = np.atleast_1d(logs.mean()) if self.connect else logs
        for halving in range(30):  # bisection in ln d, over a factor e^16 each way
            excess = self.passing(name, np.exp(middle)[None])[0] - 0.5
            middle = middle + np.sign(excess) * 8 / 2**halving
        found = np.exp(middle)
        return found if self.connect else np.where(self.units.series == 1, single, found)

    def cut_sizes(self) -> dict[str, pd.DataFrame]:
        """The tables of a rating that concern the cut size."""
        sizes = pd.DataFrame({name: self._cut_size(name) for name in self.single})
        return {"d50": sizes[self.ids], "d50_interval": sizes[_ENDS], "d50_warnings": self.warnings}

    def pressure_drops(self, models: Sequence[Model]) -> dict[str, pd.DataFrame]:
        """The tables of a rating that concern the pressure drop."""
        predictions = self._predict(models)
        drops = {
            name: self._over_rows(self.units.series * _value(prediction), np.sum)
            for name, prediction in predictions.items()
        }
        return {
            "pressure_drop": pd.DataFrame(drops),
            "pressure_drop_warnings": self._warnings(predictions),
        }

    def collection(self, feed: Feed, rows_at_once: int) -> dict[str, pd.DataFrame]:
        """The tables of a rating that concern the dust."""
        step = len(self.units) if self.connect else rows_at_once
        starts = range(0, max(len(self.units), 1), step)
        parts = [self._part(slice(start, start + step))._collect(feed) for start in starts]
        return {
            name: pd.concat([part[name] for part in parts], ignore_index=True) for name in parts[0]
        }

    def _part(self, rows: slice) -> Self:
        part = copy.copy(self)
        part.units = self.units[rows]
        part.single = {name: values[rows] for name, values in self.single.items()}
        return part

    def _share_past_inlet(self, median: np.ndarray) -> np.ndarray:
        """What Muschelknautz's limit loading lets into the vortex of a first stage."""
        cut_size, loading = self.single["muschelknautz"], self.units.conditions.loading
        share, dusty = np.ones(len(self.units)), (loading > 0) & np.isfinite(cut_size)
        if self.connect == "series":
            dusty[1:] = False
        medians = np.broadcast_to(median, share.shape)
        limit = muschelknautz.limit_loading(cut_size[dusty], medians[dusty], loading[dusty])
        share[dusty] = np.minimum(limit / loading[dusty], 1)
        return share

    def _collect(self, feed: Feed) -> dict[str, pd.DataFrame]:
        sizes, median = feed.geometric(self.units.conditions.particle_density)
        weights = feed.fine.fractions[:, None]
        shares = {"muschelknautz": self._share_past_inlet(median)}
        escaping = {
            name: weights * self.passing(name, sizes, shares.get(name, 1.0)) for name in self.single
        }
        caught = pd.DataFrame({name: 1 - mass.sum(axis=0) for name, mass in escaping.items()})
        caught = caught.clip(lower=0)  # rounding only
        mass = escaping["recommended"]
        with np.errstate(invalid="ignore"):  # where nothing escapes, it has no distribution
            mass = mass / mass.sum(axis=0)
        starts = np.searchsorted(feed.fine.diameters, feed.edges[:-1])
        classes = pd.IntervalIndex.from_breaks(feed.edges)
        percentiles = {f"d{x}": _percentile(feed.fine, mass, x / 100) for x in (10, 50, 90)}
        return {
            "efficiency": caught[self.ids],
            "efficiency_interval": caught[_ENDS[::-1]].set_axis(_ENDS, axis=1),
            "emitted": pd.DataFrame(np.add.reduceat(mass, starts).T, columns=classes),
            "emitted_sizes": pd.DataFrame(percentiles),
        }


def _percentile(classes: Binned, fractions: np.ndarray, share: float) -> np.ndarray:
    """The size below which a `share` lies, for each column of `fractions` on narrow `classes`."""
    finer, columns = fractions.cumsum(axis=0), np.arange(fractions.shape[1])
    index = (finer < share).sum(axis=0)
    overshoot = (finer[index, columns] - share) / fractions[index, columns]
    return classes.edges[index + 1] - overshoot * np.diff(classes.edges)[index]


def _value(prediction: Prediction) -> np.ndarray:
    """The value, or NaN where the formula has none, which the prediction has flagged."""
    value = prediction.value
    return np.where(np.isfinite(value) & (value > 0), value, np.nan)
