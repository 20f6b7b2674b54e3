"""The electric field between the vortex finder and the body.

A field strength here is the mean across the gap: the voltage over the gap's width. The local
field is V / (r ln(R/r_finder)), so it is strongest on the vortex finder.
"""

import math
import warnings

import numpy as np

from swirlbook.electrocyclone.geometry import Geometry
from swirlbook.errors import RangeWarning
from swirlbook.validation import Values, require_finite

BREAKDOWN_FIELD = 3e6  # V/m, of air at room conditions


def breakdown_strength(geometry: Geometry) -> float:
    """The mean field, V/m, at which the field on the vortex finder breaks the air down.

    Sharp edges, which lower it further, are left out.

    >>> from swirlbook.electrocyclone.geometry import GEOMETRIES
    >>> round(breakdown_strength(GEOMETRIES["G1"]) / 1e5, 1)  # kV/cm
    24.6
    """
    inner = geometry.finder_outer_radius
    return BREAKDOWN_FIELD * inner * math.log(geometry.body_radius / inner) / geometry.gap


def voltage(geometry: Geometry, field_strength: Values) -> Values:
    """The voltage, V, that gives a mean field in V/m. Warns if the air would break down."""
    require_finite(field_strength=field_strength)
    limit = breakdown_strength(geometry)
    if np.any(np.abs(field_strength) > limit):
        message = f"air breaks down on the vortex finder above a mean field of {limit:.3g} V/m"
        warnings.warn(message, RangeWarning, stacklevel=3)
    return field_strength * geometry.gap
