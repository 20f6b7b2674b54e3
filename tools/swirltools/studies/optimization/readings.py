"""The thesis's equations over all that it leaves unstated, and the legible part of 5.23."""

from itertools import product

import numpy as np

from swirlbook.cyclone import Conditions, Cyclone, avci_karagoz, get_model
from swirlbook.validation import Values
from swirltools.ledger.ranges import plausible_ranges

__all__ = ["legible_part", "plausible_drops"]


def plausible_drops(cyclone: Cyclone, conditions: Conditions, form: str) -> np.ndarray:
    """Equation 4.25 in Pa, with a row for each plausible friction factor, length and apex."""
    model, friction = get_model("pressure_drop", "spiral_duct"), plausible_ranges("optimization")
    ends = friction["friction_factor"].low, friction["friction_factor"].high
    apexes = [form, *[avci_karagoz.REFERENCE_MEAN] * (form == "reference")]
    drops = [
        model.formula(cyclone, conditions, form=apex, friction_factor=factor, length=length)
        for apex, length, factor in product(
            apexes, avci_karagoz.VORTEX_LENGTHS, np.geomspace(*ends, 25)
        )
    ]
    return np.array(np.broadcast_arrays(*drops))


def legible_part(cyclone: Cyclone, length: str = "simple") -> Values:
    """The factors of 5.23 that can be read, in 1/m, with one of the three vortex lengths."""
    used, other = (avci_karagoz.vortex_length(cyclone, name) for name in ("simple", length))
    return avci_karagoz.revised_shape_factor(cyclone) * np.sqrt(used / other)
