"""Which models' ranges hold a case, and which of them leads.

The leading model is the first of ``MODELS`` whose range holds the feed and the hydrocyclone. They
stand from the most specific to the most general: a law fitted to one shape comes before one fitted
to many, and laws for thin feeds come before Plitt's. If no range holds the case, the feed counts
first, because the cut size grows exponentially with the solids. Of the models that are nearest in
the feed, the one that is nearest in shape and size then leads.
"""

import math
from collections.abc import Mapping

from swirlbook.hydrocyclone.correlations import MODELS
from swirlbook.hydrocyclone.equipment import Hydrocyclone, Slurry

__all__: list[str] = []

_ROUNDING = 1 + 1e-9


def _of_feed(slurry: Slurry) -> dict[str, float]:
    return {
        "solids (vol %)": slurry.volume_fraction * 100,
        "viscosity (mPa s)": slurry.viscosity * 1e3,
    }


def _outside(model: str, values: Mapping[str, float]) -> list[tuple[str, float, float]]:
    """The name, the value and the broken limit of each of the `values` outside the range."""
    return [
        (name, values[name], low if values[name] < low else high)
        for name, (low, high) in MODELS[model].ranges.items()
        if name in values and not low / _ROUNDING <= values[name] <= high * _ROUNDING
    ]


def out_of_range(
    model: str, unit: Hydrocyclone, slurry: Slurry, inlet_reynolds: float
) -> list[tuple[str, float, float]]:
    """The name, the value and the broken limit of each quantity outside the model's range."""
    shape = unit.proportions
    values = {
        "b/D": shape.inlet,
        "e/D": shape.overflow,
        "Du/D": shape.underflow,
        "l/D": shape.vortex_finder,
        "L/D": shape.length,
        "D (mm)": unit.diameter * 1e3,
        "inlet Re": inlet_reynolds,
    }
    return _outside(model, {name: float(x) for name, x in values.items()} | _of_feed(slurry))


def distance(outside: list[tuple[str, float, float]]) -> float:
    """How far a case lies from a range: the sum of ln(value/limit), without signs."""
    return sum(abs(math.log(value / limit)) for _, value, limit in outside)


def models_for(slurry: Slurry) -> list[str]:
    """The models whose ranges hold this feed, or else come nearest to it, in order."""
    feed = _of_feed(slurry)
    distances = {model: distance(_outside(model, feed)) for model in MODELS}
    least = min(distances.values())
    return [model for model in MODELS if distances[model] == least]


def reason_for(model: str, slurry: Slurry, *, in_range: bool) -> str:
    """Why this model leads, as a clause to follow "because"."""
    solids = f"{100 * slurry.volume_fraction:.2g} % solids by volume"
    if all(MODELS[name].splits_slurry for name in models_for(slurry)):
        return f"only Plitt's laws were fitted to thick feeds, and this one has {solids}"
    if not in_range:
        return "no model's range holds this case, and its range is the nearest"
    if model == "rietema":
        return "the feed is dilute and the proportions are Rietema's"
    feed = solids if slurry.volume_fraction else "a dilute feed"
    return f"it is the most specific model whose range holds this hydrocyclone and {feed}"
