"""The quantities that say how far a cyclone lies from the measured ones."""

from collections.abc import Mapping

import numpy as np

from swirlbook.cyclone.conditions import Conditions, inlet_reynolds
from swirlbook.cyclone.geometry import DIMENSIONS, Cyclone
from swirlbook.cyclone.registry import Limit
from swirlbook.validation import Values

Ranges = Mapping[str, tuple[float, float]]

#: The quantities whose measured range is kept: a short name and a unit for each.
RANGE_LABELS = {
    "body_diameter": ("D", " m"),
    "inlet_height": ("a/D", ""),
    "inlet_width": ("b/D", ""),
    "outlet_diameter": ("De/D", ""),
    "outlet_length": ("S/D", ""),
    "cylinder_height": ("h/D", ""),
    "total_height": ("H/D", ""),
    "dust_outlet_diameter": ("B/D", ""),
    "inlet_area": ("ab/D²", ""),
    "inlet_to_outlet": ("inlet/outlet area", ""),
    "inlet_velocity": ("inlet velocity", " m/s"),
    "reynolds": ("inlet Re", ""),
    "density_ratio": ("particle/gas density", ""),
}

_MARGIN = 0.02  # the measured runs' own inputs are known no better
_DILUTE = 0.01  # kg/kg
_SMOOTH = 3e-4  # roughness over D below which Muschelknautz's friction sees a smooth wall


def range_quantities(cyclone: Cyclone, conditions: Conditions) -> dict[str, Values]:
    """The values of :data:`RANGE_LABELS`: every dimension after the first is divided by it."""
    ratios = {name: getattr(cyclone, name) / cyclone.body_diameter for name in DIMENSIONS[1:]}
    return {
        "body_diameter": cyclone.body_diameter,
        **ratios,
        "inlet_area": cyclone.inlet_area / cyclone.body_diameter**2,
        "inlet_to_outlet": cyclone.inlet_area / cyclone.outlet_area,
        "inlet_velocity": conditions.inlet_velocity,
        "reynolds": inlet_reynolds(cyclone, conditions),
        "density_ratio": conditions.particle_density / conditions.gas.density,
    }


def excess(value: Values, lowest: float, highest: float) -> Values:
    """How far `value` lies above a range, as a natural logarithm: zero inside, negative below."""
    above, below = np.log(value / highest) - _MARGIN, np.log(value / lowest) + _MARGIN
    return np.maximum(above, 0) + np.minimum(below, 0)


def load_and_roughness(cyclone: Cyclone, conditions: Conditions) -> tuple[Values, Values]:
    """Both, as multiples of the most that counts as dilute and as smooth."""
    return conditions.loading / _DILUTE, conditions.roughness / (_SMOOTH * cyclone.body_diameter)


def distances_outside(ranges: Ranges, cyclone: Cyclone, conditions: Conditions) -> list[Values]:
    """The :func:`excess` of each quantity, and then of the dust load and the roughness."""
    values = range_quantities(cyclone, conditions)
    outside = [excess(values[name], *ends) for name, ends in ranges.items()]
    return outside + [np.log(np.maximum(x, 1)) for x in load_and_roughness(cyclone, conditions)]


def position(cyclone: Cyclone, conditions: Conditions) -> list[Values]:
    """Logarithmic coordinates, in which runs that lie close together err alike."""
    values = range_quantities(cyclone, conditions)
    own: list[Values] = [
        np.log(values[name]) for name in (*DIMENSIONS, "inlet_velocity", "density_ratio")
    ]
    return own + [np.log1p(x) for x in load_and_roughness(cyclone, conditions)]


def measured_limits(ranges: Ranges) -> tuple[Limit, ...]:
    """The limits of a model that was fitted on runs with these `ranges`."""

    def within(name: str) -> Limit:
        label, unit = RANGE_LABELS[name]
        ends = (f"{float(f'{end:.3g}'):g}" for end in ranges[name])
        return Limit(
            f"{label} in the measured {' to '.join(ends)}{unit}",
            lambda *case: excess(range_quantities(*case)[name], *ranges[name]) == 0,
        )

    return (
        Limit("loading in the measured 0 to 0.01 kg/kg", lambda *c: load_and_roughness(*c)[0] <= 1),
        Limit("a smooth wall, as measured", lambda *case: load_and_roughness(*case)[1] <= 1),
        *map(within, ranges),
    )
