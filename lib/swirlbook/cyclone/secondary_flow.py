"""The radial and axial flow that goes with the swirl (thesis, 3.18–3.19 and 3.25–3.27)."""

import numpy as np

from swirlbook.cyclone._arrays import where
from swirlbook.cyclone.conditions import Conditions, flow_rate
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.validation import Values, require, require_positive


def meissner_loffler(
    cyclone: Cyclone, conditions: Conditions, depth: Values
) -> tuple[Values, Values]:
    """Inward velocity at the outlet's radius, and downward velocity outside it, m/s.

    The gas leaves the outer vortex evenly between the outlet pipe and the bottom. `depth` (m)
    is measured from the roof.
    """
    height = cyclone.total_height - cyclone.outlet_length
    below = depth - cyclone.outlet_length
    require((below >= 0) & (below <= height), "depth must lie below the outlet pipe", depth=depth)
    flow = flow_rate(cyclone, conditions)
    annulus = np.pi * cyclone.body_diameter**2 / 4 - cyclone.outlet_area
    return flow / (np.pi * cyclone.outlet_diameter * height), flow / annulus * (1 - below / height)


def ogawa(
    cyclone: Cyclone, conditions: Conditions, radius: Values, depth: Values
) -> tuple[Values, Values]:
    """Inward and downward velocity at a `radius` and a `depth` from the roof (m), m/s.

    Plug flow down outside the outlet's radius and up inside it, in a cylinder of Barth's height.
    """
    require_positive(radius=radius)
    outer, inner, height = (
        cyclone.body_diameter / 2,
        cyclone.outlet_diameter / 2,
        cyclone.core_height,
    )
    below = depth - cyclone.outlet_length
    require((below >= 0) & (below <= height), "depth must lie within the vortex", depth=depth)
    require(radius <= outer * (1 + 1e-9), "radius lies outside the body", radius=radius)
    entering = flow_rate(cyclone, conditions) / (np.pi * (outer**2 - inner**2))
    areas = (outer**2 - inner**2) / inner**2
    outside = radius >= inner
    inward = where(outside, outer**2 / radius - radius, areas * radius) * entering / (2 * height)
    return inward, where(outside, 1.0, -areas) * entering * (1 - below / height)
