"""The one table of cyclone models, each with its equation, source and valid range."""

import functools
import importlib
import inspect
import textwrap
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np

from swirlbook.cyclone.arrays import (
    all_scalars,
    anywhere,
    as_floats,
    require_matching_shapes,
    spread_over,
)
from swirlbook.cyclone.conditions import Conditions, inlet_reynolds
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.errors import InputError, RangeWarning
from swirlbook.validation import Values, require_choice, require_positive, warn_of_slip
from swirlbook.views import card

QUANTITIES = ("cut_size", "pressure_drop", "velocity")

Formula = TypeVar("Formula", bound=Callable[..., Values])
#: (diameter, cut size, cyclone, conditions) to the collected fraction.
GradeCurve = Callable[[Values, Values, Cyclone, Conditions], Values]


@dataclass(frozen=True)
class Limit:
    """One condition of a model's valid range.

    Parameters
    ----------
    text
        The condition in words, as a warning gives it.
    holds
        A function of a cyclone and its conditions, which is true where the condition is met.

    Examples
    --------
    >>> small = Limit("a body up to 0.3 m", lambda cyclone, _: cyclone.body_diameter <= 0.3)
    """

    text: str
    holds: Callable[[Cyclone, Conditions], Values]


DILUTE = Limit("loading up to 0.01 kg/kg", lambda _, conditions: conditions.loading <= 0.01)
TURBULENT = Limit("inlet Re from 10,000", lambda *case: inlet_reynolds(*case) >= 1e4)


@dataclass(frozen=True)
class Prediction:
    """A model's value, with the reasons to distrust it.

    Attributes
    ----------
    value
        In SI units.
    flags
        Each reason in words, with where it applies.
    """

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
    """An entry of the registry. Calling it gives the model's value, and warns out of range.

    Parameters
    ----------
    id
        The function's name.
    quantity
        What it computes.
    name
        Its name in tables.
    study
        The paper whose comparison it belongs to; ``"own"`` for none.
    equation
        As text.
    source
        Where it is published.
    limits
        The conditions of its valid range.
    formula
        The function, without checks.
    grade_curve
        The share collected, from the diameter (m), the cut size (m), the cyclone and its
        conditions.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> bool(get_model("cut_size", "lapple").predict(cyclone, conditions).in_range)
    True
    """

    id: str
    quantity: str
    name: str
    study: str = "own"
    equation: str
    source: str
    limits: tuple[Limit, ...] = ()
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

    def _repr_html_(self) -> str:
        rows = {"equation": self.equation, "valid for": self.valid_range, "source": self.source}
        return card(f"{self.name}: {self.quantity.replace('_', ' ')}", rows)

    def predict(
        self, cyclone: Cyclone, conditions: Conditions, *arguments: Any, **options: Any
    ) -> Prediction:
        """Evaluate the model, returning its flags in place of a warning."""
        inputs = cyclone.dimensions()
        if all_scalars(*inputs.values()) and conditions._is_single():
            inputs = {}
        else:
            inputs |= conditions.quantities()
            require_matching_shapes(inputs)
        with np.errstate(all="ignore"):
            value = as_floats(self.formula(cyclone, conditions, *arguments, **options))
            value = spread_over(value, inputs.values())
            flags = cyclone.cautions() | (cyclone.faults() if cyclone.as_printed else {})
            for limit in self.limits:
                if (holds := limit.holds(cyclone, conditions)) is not np.True_:
                    flags[f"needs {limit.text}"] = np.logical_not(holds)
        flags["the formula has no positive value here"] = ~((value > 0) & (value < np.inf))
        return Prediction(value, {text: where for text, where in flags.items() if anywhere(where)})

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
        warn_of_slip("diameter", diameter, "m", above=(0.05, "µm"))
        cut_size = self(cyclone, conditions, **options)
        with np.errstate(over="ignore"):
            return self.grade_curve(as_floats(diameter), cut_size, cyclone, conditions)


_MODELS: dict[str, dict[str, Model]] = {quantity: {} for quantity in QUANTITIES}


def _models_of(quantity: str) -> dict[str, Model]:
    """The quantity's own module comes first, whatever was imported before it."""
    require_choice("quantity", quantity, QUANTITIES)
    home = importlib.import_module(f"swirlbook.cyclone.{quantity}").__name__
    if quantity == "cut_size":
        importlib.import_module("swirlbook.cyclone.barth_lapple")
    return dict(sorted(_MODELS[quantity].items(), key=lambda at: at[1].formula.__module__ != home))


def register(quantity: str, name: str, **entry: Any) -> Callable[[Formula], Formula]:
    """Enter a formula in the registry under its function's name, and make it warn out of range.

    The model then takes part in :func:`~swirlbook.cyclone.rating.rate`.

    Parameters
    ----------
    quantity
        ``"cut_size"`` (m), ``"pressure_drop"`` (Pa) or ``"velocity"`` (m/s).
    name
        As tables and plots show it.
    **entry
        `equation` and `source` as text, and optionally `limits`, `grade_curve` and `study`. See
        :class:`Model`.

    Returns
    -------
    Callable
        A decorator for a function of a cyclone and its conditions.
    """

    def decorate(formula: Formula) -> Formula:
        model = Model(id=formula.__name__, quantity=quantity, name=name, formula=formula, **entry)
        _enter(model)

        @functools.wraps(formula)
        def checked(*arguments: Any, **options: Any) -> Values:
            return model(*arguments, **options)

        checked.__doc__ = _documented(model)
        return cast(Formula, checked)

    return decorate


def _enter(model: Model) -> None:
    """A user's model may replace an earlier one of theirs, but never one of the library's."""
    require_choice("quantity", model.quantity, QUANTITIES)
    if not _is_built_in(model):
        taken = _models_of(model.quantity).get(model.id)
        if taken and _is_built_in(taken):
            raise InputError(f"the library has a {model.quantity} model {model.id}; rename yours")
    _MODELS[model.quantity][model.id] = model


def _is_built_in(model: Model) -> bool:
    return (model.formula.__module__ or "").startswith("swirlbook.")


def _documented(model: Model) -> str:
    """The formula's docstring, with the entry's equation and range in their places."""
    summary, _, rest = (inspect.getdoc(model.formula) or model.name).partition("\n\n")
    body, heading, references = rest.partition("References\n---")
    valid = textwrap.fill(f"It is valid for {model.valid_range}.", 96)
    parts = [summary, f"``{model.equation}``", body.strip()]
    if model.limits:
        parts.append(valid if "Notes\n---" in body else f"Notes\n-----\n{valid}")
    parts.append(heading + references if heading else f"References\n----------\n{model.source}.")
    return "\n\n".join(filter(None, parts))


def list_models(quantity: str, *, study: str | None = None) -> list[Model]:
    """The registered models of a quantity.

    Parameters
    ----------
    quantity
        ``"cut_size"``, ``"pressure_drop"`` or ``"velocity"``.
    study
        Only those of one study: ``"cut_size"`` gives the ten that Mumcu and Avcı compare, and
        ``"own"`` those that you have registered.

    Returns
    -------
    list of Model
        In the order of their registration.

    Examples
    --------
    >>> [model.id for model in list_models("cut_size", study="cut_size")][:3]
    ['barth', 'leith_licht', 'iozia_leith']
    """
    return [model for model in _models_of(quantity).values() if study in (None, model.study)]


def get_model(quantity: str, model_id: str) -> Model:
    """One registered model.

    Parameters
    ----------
    quantity
        ``"cut_size"``, ``"pressure_drop"`` or ``"velocity"``.
    model_id
        The name of its function, such as ``"lapple"``.

    Returns
    -------
    Model
        It can be called like that function.

    Examples
    --------
    >>> get_model("pressure_drop", "shepherd_lapple").equation
    'K = 16 ab/De²'
    """
    if model_id not in _MODELS.get(quantity, ()):
        require_choice(f"{quantity} model", model_id, _models_of(quantity))
    return _MODELS[quantity][model_id]
