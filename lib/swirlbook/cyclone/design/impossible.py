"""Why no cyclone meets a duty, and what would."""

import math
from typing import NoReturn

import numpy as np

from swirlbook.cyclone.design.space import DesignSpace
from swirlbook.cyclone.design.target import rounded_up
from swirlbook.errors import ConvergenceError, InputError

_ANY_NUMBER = 1e-12, 1e12


class ImpossibleDutyError(InputError):
    """No cyclone meets a duty. `limit` names what binds.

    It is ``"max_pressure_drop"``, ``"max_units"``, or ``"range"`` for size, speed and shape.
    """

    def __init__(self, message: str, limit: str = "range") -> None:
        super().__init__(message)
        self.limit = limit


def check_flow(space: DesignSpace, units: tuple[float, float]) -> None:
    """Refuse a flow that no allowed number of cyclones can carry."""
    for measure in ("units", "flow_per_unit"):
        if (point := space.lowest(measure, units=_ANY_NUMBER)) is None:
            raise ImpossibleDutyError(
                f"no cyclone of the {space.within} range can carry this flow of this gas"
            )
        number, each = np.exp(point[-1]), space.measures(point)["flow_per_unit"]
        if measure == "units" and number > units[1]:
            raise ImpossibleDutyError(
                f"the limit of {units[1]:g} on the number of units binds: one cyclone of the "
                f"{space.within} range carries at most {each:.3g} m³/s, so this flow needs "
                f"{math.ceil(number)} or more",
                "max_units",
            )
        if measure == "flow_per_unit" and number < units[0]:
            raise ImpossibleDutyError(
                f"the smallest size and speed of the {space.within} range bind: one cyclone "
                f"needs at least {each:.3g} m³/s"
            )


def settled(point: np.ndarray | None) -> np.ndarray:
    if point is None:
        raise ConvergenceError("the search for a cyclone did not settle")
    return point


def explain(space: DesignSpace, units: tuple[int, int], *, pressure_drop: float) -> NoReturn:
    """Lift one limit at a time to find the one that binds."""
    max_units = units[1]
    check_flow(space, units)
    cut_size, wanted = space.target.size, space.target.wanted()
    if (unlimited := space.lowest("pressure_drop", units=units, cut_size=cut_size)) is not None:
        needed = space.measures(unlimited)["pressure_drop"]
        if needed <= pressure_drop:
            raise ImpossibleDutyError(
                "no whole number of units meets the duty: the pressure limit binds together with "
                "the range of sizes",
                "max_pressure_drop",
            )
        message = f"the pressure limit of {pressure_drop:g} Pa binds: {wanted} needs "
        message += f"{rounded_up(needed):g} Pa"
        if np.exp(unlimited[-1]) > max_units * (1 - 1e-6):
            message += f" with the most units allowed, {max_units}"
        finest = space.lowest("cut_size", units=units, pressure_drop=pressure_drop)
        if finest is not None:
            reached = space.target.reached(float(space.measures(finest)["cut_size"]))
            message += f"; within the limit {reached}"
        raise ImpossibleDutyError(message, "max_pressure_drop")
    finest = settled(space.lowest("cut_size", units=units))
    reached = space.target.reached(float(space.measures(finest)["cut_size"]))
    short = f"{wanted} is wanted, but at any pressure drop {reached}"
    if (more := space.lowest("units", units=(1, _ANY_NUMBER[1]), cut_size=cut_size)) is not None:
        raise ImpossibleDutyError(
            f"the limit of {max_units} on the number of units binds: {short}; it takes "
            f"{math.ceil(np.exp(more[-1]))} units or more",
            "max_units",
        )
    limits = ", ".join(space.limits_reached(finest))
    raise ImpossibleDutyError(f"{short}; the {space.within} range binds ({limits})")
