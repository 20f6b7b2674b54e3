"""The one table of cyclone models, each with its equation, source and valid range."""

import functools
import importlib
import inspect
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np

from swirlbook.cyclone._arrays import as_floats, require_matching_shapes, spread_over
from swirlbook.cyclone.conditions import Conditions, inlet_reynolds
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.errors import InputError, RangeWarning
from swirlbook.validation import Values, require_choice, require_positive

QUANTITIES = ("cut_size", "pressure_drop", "velocity")

Formula = TypeVar("Formula", bound=Callable[..., Values])
#: (diameter, cut size, cyclone, conditions) to the collected fraction.
GradeCurve = Callable[[Values, Values, Cyclone, Conditions], Values]


@dataclass(frozen=True)
class Limit:
    """One condition of a model's valid range."""

    text: str
    holds: Callable[[Cyclone, Conditions], Values]


DILUTE = Limit("loading up to 0.01 kg/kg", lambda _, conditions: conditions.loading <= 0.01)
TURBULENT = Limit("inlet Re from 10,000", lambda *case: inlet_reynolds(*case) >= 1e4)


@dataclass(frozen=True)
class Prediction:
    """A model's value in SI units, and each reason to distrust it with where that applies."""

    value: Values
    flags: dict[str, Values]

    @property
    def in_range(self) -> Values:
        """True where no flag applies; shaped like the value."""
        # The first term only lends its shape and labels.
        return functools.reduce(
            lambda fine, flagged: fine & ~flagged, self.flags.values(), (self.value != 0) | True
        )


@dataclass(frozen=True, kw_only=True)
class Model:
    """An entry of the registry. `study` names the paper whose comparison it belongs to."""

    id: str
    quantity: str
    name: str
    study: str
    equation: str
    source: str
    limits: tuple[Limit, ...]
    formula: Callable[..., Values]
    grade_curve: GradeCurve | None = None

    @property
    def valid_range(self) -> str:
        """The limits in words."""
        return "; ".join(limit.text for limit in self.limits)

    def summary(self) -> dict[str, str]:
        """The entry as a row of a table."""
        names = ("id", "name", "equation", "source", "valid_range")
        return {name: getattr(self, name) for name in names}

    def predict(
        self, cyclone: Cyclone, conditions: Conditions, *arguments: Any, **options: Any
    ) -> Prediction:
        """Evaluate the model, returning its flags in place of a warning."""
        inputs = cyclone.dimensions() | conditions.quantities()
        require_matching_shapes(inputs)
        with np.errstate(all="ignore"):
            value = as_floats(self.formula(cyclone, conditions, *arguments, **options))
            value = spread_over(value, inputs.values())
            flags = cyclone.cautions() | (cyclone.faults() if cyclone.as_printed else {})
            for limit in self.limits:
                flags[f"needs {limit.text}"] = np.logical_not(limit.holds(cyclone, conditions))
        flags["the formula has no positive value here"] = ~(np.isfinite(value) & (value > 0))
        return Prediction(value, {text: where for text, where in flags.items() if np.any(where)})

    def __call__(
        self, cyclone: Cyclone, conditions: Conditions, *arguments: Any, **options: Any
    ) -> Values:
        """The model's value, with a :class:`RangeWarning` if any of it is flagged."""
        prediction = self.predict(cyclone, conditions, *arguments, **options)
        if prediction.flags:
            warnings.warn(f"{self.name}: {'; '.join(prediction.flags)}", RangeWarning, stacklevel=3)
        return prediction.value

    def grade_efficiency(
        self, diameter: Values, cyclone: Cyclone, conditions: Conditions, **options: Any
    ) -> Values:
        """The fraction collected of particles of a `diameter` (m)."""
        if self.grade_curve is None:
            raise InputError(f"the {self.name} model defines no grade efficiency")
        require_positive(diameter=diameter)
        cut_size = self(cyclone, conditions, **options)
        with np.errstate(over="ignore"):
            return self.grade_curve(as_floats(diameter), cut_size, cyclone, conditions)


_MODELS: dict[str, dict[str, Model]] = {quantity: {} for quantity in QUANTITIES}


def _models_of(quantity: str) -> dict[str, Model]:
    """The quantity's own module comes first, whatever was imported before it."""
    require_choice("quantity", quantity, QUANTITIES)
    home = importlib.import_module(f"swirlbook.cyclone.{quantity}").__name__
    return dict(sorted(_MODELS[quantity].items(), key=lambda at: at[1].formula.__module__ != home))


def register(quantity: str, name: str, **entry: Any) -> Callable[[Formula], Formula]:
    """Enter a formula under its function's name, and make it warn outside its range."""

    def decorate(formula: Formula) -> Formula:
        model = Model(id=formula.__name__, quantity=quantity, name=name, formula=formula, **entry)
        _MODELS[quantity][model.id] = model

        @functools.wraps(formula)
        def checked(*arguments: Any, **options: Any) -> Values:
            return model(*arguments, **options)

        checked.__doc__ = (
            f"{inspect.getdoc(formula)}\n\n``{model.equation}``\n\n"
            f"Valid for {model.valid_range}. Source: {model.source}."
        )
        return cast(Formula, checked)

    return decorate


def list_models(quantity: str, *, study: str | None = None) -> list[Model]:
    """The models of ``"cut_size"``, ``"pressure_drop"`` or ``"velocity"``.

    With ``study="cut_size"``, the ten that Mumcu and Avcı compare.
    """
    return [model for model in _models_of(quantity).values() if study in (None, model.study)]


def get_model(quantity: str, model_id: str) -> Model:
    """One model of a quantity, by its id."""
    models = _models_of(quantity)
    require_choice(f"{quantity} model", model_id, models)
    return models[model_id]
