"""Rows of cyclones as flat arrays."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from swirlbook.cyclone.conditions import Conditions, flow_rate
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.registry import Model, Prediction
from swirlbook.errors import ConvergenceError, RangeWarning
from swirlbook.gas import Gas
from swirlbook.validation import Values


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
        given: list[Any] = [*cyclone.dimensions().values(), *conditions.quantities().values()]
        given += [series, parallel]
        labelled = [value for value in given if hasattr(value, "dims")]
        if labelled:
            import xarray as xr

            like = xr.broadcast(*labelled)[0]
        shape = like.shape if labelled else np.broadcast_shapes(*map(np.shape, given))

        def flat(value: Any) -> np.ndarray:
            if hasattr(value, "dims"):
                value = value.broadcast_like(like).transpose(*like.dims)
            return np.broadcast_to(np.asarray(value, float), shape).ravel()

        return cls(cyclone, conditions, *given[-2:]).mapped(flat)

    def mapped(self, change: Callable[[Any], np.ndarray]) -> Self:
        """The units with `change` applied to every number."""
        sizes = {name: change(value) for name, value in self.cyclone.dimensions().items()}
        state = {field.name: getattr(self.conditions, field.name) for field in fields(Conditions)}
        gas = state.pop("gas")
        gas = Gas(**{field.name: change(getattr(gas, field.name)) for field in fields(Gas)})
        conditions = Conditions(gas=gas, **{name: change(value) for name, value in state.items()})
        cyclone = self.cyclone.changed(**sizes)
        return type(self)(cyclone, conditions, change(self.series), change(self.parallel))

    def __len__(self) -> int:
        return len(self.series)

    def __getitem__(self, rows: int | slice | np.ndarray) -> Self:
        return self.mapped(lambda values: values[rows])

    def loaded(self, loading: np.ndarray) -> Self:
        """The units with another `loading`, kg/kg."""
        load = loading * self.conditions.gas.density
        return replace(self, conditions=replace(self.conditions, dust_concentration=load))

    def predict(self, model: Model) -> Prediction:
        """The model's prediction. A row where it does not settle is flagged, not fatal."""
        try:
            return model.predict(self.cyclone, self.conditions)
        except ConvergenceError as error:
            if len(self) == 1:
                return Prediction(np.array([np.nan]), {str(error): np.array([True])})
        middle = len(self) // 2
        halves = self[:middle].predict(model), self[middle:].predict(model)
        flags: dict[str, Values] = {
            text: np.concatenate(
                [one.flags.get(text, np.zeros(np.size(one.value), bool)) for one in halves]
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
            warnings.warn(message, RangeWarning, stacklevel=4)
