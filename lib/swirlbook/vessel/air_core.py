"""Find the size of an air core, whose surface must have the pressure of the outlets."""

import math
from collections.abc import Sequence
from typing import NamedTuple

#: The narrowest and the widest core that is tried, over the vortex finder's bore.
NARROWEST, WIDEST = 0.15, 0.9
_LONGEST_STEP = 0.4  # in the logarithm of the radius


class CoreTrial(NamedTuple):
    """What a flow round a core of a trial size gave. Pressures are over the outlets'.

    Attributes
    ----------
    ratio
        The core's diameter over the body's.
    pressure
        The mean on its surface, Pa.
    swirl_head
        The mean of ½ρv² on its surface, Pa.
    pressure_drop
        The inlet's pressure, Pa.
    settled
        Whether the flow was run until it had settled.
    """

    ratio: float
    pressure: float
    swirl_head: float
    pressure_drop: float
    settled: bool = False

    @property
    def misfit(self) -> float:
        """The surface's pressure as a share of the pressure drop; positive if it is too wide."""
        return self.pressure / self.pressure_drop


def next_air_core(tried: Sequence[CoreTrial], bore: float) -> float:
    """The core's diameter to try next, over the body's, to three decimals.

    In a vortex dp/d(ln r) = ρv². A wider core also narrows the overflow, so only half of Newton's
    step is taken, and after an overshoot no more than the secant's.

    Parameters
    ----------
    tried
        The trials so far, in order.
    bore
        The vortex finder's bore over the body's diameter.
    """
    last = tried[-1]
    slope = max(4 * last.swirl_head, abs(last.pressure) / _LONGEST_STEP)
    for before in tried[-2:-1]:
        if before.pressure * last.pressure < 0 and before.ratio != last.ratio:
            secant = (last.pressure - before.pressure) / math.log(last.ratio / before.ratio)
            slope = max(slope, secant)
    ratio = last.ratio * math.exp(-last.pressure / slope)
    return round(min(max(ratio, NARROWEST * bore), WIDEST * bore), 3)
