"""Choosing a gas cyclone for a duty, and the trade of pressure drop against cut size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from swirlbook._lazy import call_module_as
from swirlbook.cyclone import grade
from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.design_space import DesignSpace
from swirlbook.cyclone.geometry import DIMENSIONS, Cyclone
from swirlbook.cyclone.recommended import GRADE_SLOPE
from swirlbook.errors import ConvergenceError, InputError
from swirlbook.gas import Gas, air
from swirlbook.particles.equivalent_diameters import to_diameter_kind
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.validation import Values, require, require_positive

_ANY_NUMBER = 1e-12, 1e12


class ImpossibleDutyError(InputError):
    """No cyclone meets a duty. `limit` names what binds.

    It is ``"max_pressure_drop"``, ``"max_units"``, or ``"range"`` for size, speed and shape.
    """

    def __init__(self, message: str, limit: str = "range") -> None:
        super().__init__(message)
        self.limit = limit


@dataclass(frozen=True, kw_only=True)
class Design:
    """One of `units` equal cyclones in parallel, and the limits on which the search ended."""

    cyclone: Cyclone
    conditions: Conditions
    units: int
    limits_reached: tuple[str, ...]


def design(
    *,
    flow: float,
    particle_density: float,
    max_pressure_drop: float,
    cut_size: float | None = None,
    efficiency: float | None = None,
    dust: SizeDistribution | None = None,
    gas: Gas | None = None,
    dust_concentration: float = 0.0,
    max_units: int = 1000,
    family: str | None = None,
    within: str = "measured",
    cautious: bool = False,
) -> Design:
    """The fewest cyclones in parallel that meet a duty, shaped for the least pressure drop.

    The recommended cut size and the default pressure model judge the duty.

    Parameters
    ----------
    flow, particle_density, max_pressure_drop, dust_concentration
        m³/s through all units, kg/m³, Pa, and kg per m³ of gas.
    cut_size, efficiency
        The largest d50 (m), or the least fraction of the mass of the `dust` to collect, or both.
    gas
        Room air unless given.
    family
        Keep these standard proportions, and choose only the diameter and the number.
    within
        ``"measured"`` keeps to the range of the measurements; ``"proportions"`` frees the size;
        ``"buildable"`` widens the proportions and the velocity too.
    cautious
        Meet the target with the top of the cut size's 90 % interval, not with its centre.

    Raises
    ------
    ImpossibleDutyError
        Saying which limit binds, and what can be reached.

    >>> design(flow=0.5, particle_density=2000.0, cut_size=3e-6, max_pressure_drop=1500.0).units
    3
    """
    require_positive(max_pressure_drop=max_pressure_drop, max_units=max_units)
    require(max_units % 1 == 0, "max_units must be a whole number")
    target = _target(cut_size, efficiency, dust, particle_density)
    space = DesignSpace(
        flow=flow,
        particle_density=particle_density,
        gas=gas or air(),
        dust_concentration=dust_concentration,
        within=within,
        family=family,
        cautious=cautious,
    )
    duty = {"cut_size": target, "pressure_drop": max_pressure_drop}
    fewest = space.lowest("units", units=(1, max_units), **duty)
    if fewest is None:
        _explain(space, max_units, **duty)
    first = math.ceil(np.exp(fewest[-1]) * (1 - 1e-9))
    for units in range(first, int(min(first + 1, max_units)) + 1):
        if (best := space.lowest("pressure_drop", units=(units, units), **duty)) is not None:
            cyclone, conditions = space.case(best)
            return Design(
                cyclone=cyclone.changed(as_printed=False),
                conditions=conditions,
                units=units,
                limits_reached=tuple(space.limits_reached(best)),
            )
    raise ImpossibleDutyError(
        f"the duty needs {np.exp(fewest[-1]):.2f} units and no whole number meets it: the pressure "
        "limit binds together with the range of sizes",
        "max_pressure_drop",
    )


def cut_size_for(efficiency: float, dust: SizeDistribution, *, particle_density: float) -> float:
    """The d50 (m) at which the recommended grade curve collects this share of the dust's mass."""
    require(0 < efficiency < 1, "efficiency must lie between 0 and 1", efficiency=efficiency)
    by_mass = dust.to_basis("mass").refined()
    feed = to_diameter_kind(by_mass, "geometric", particle_density=particle_density)

    def excess(log_size: float) -> float:
        caught = grade.logistic(feed.diameters, np.exp(log_size), GRADE_SLOPE)
        return float(np.average(caught, weights=feed.fractions)) - efficiency

    return float(np.exp(brentq(excess, *np.log(feed.diameters[[0, -1]] * [1e-6, 1e6]))))


def _target(
    cut_size: float | None, efficiency: float | None, dust: SizeDistribution | None, density: float
) -> float:
    targets = [] if cut_size is None else [cut_size]
    if efficiency is not None:
        if dust is None:
            raise InputError("a target efficiency needs the dust's size distribution")
        targets.append(cut_size_for(efficiency, dust, particle_density=density))
    require(bool(targets), "give a target cut size or efficiency")
    require_positive(cut_size=targets[0])
    return min(targets)


def _check_flow(space: DesignSpace, units: tuple[float, float]) -> None:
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


def _found(point: np.ndarray | None) -> np.ndarray:
    if point is None:
        raise ConvergenceError("the search for a cyclone did not settle")
    return point


def _explain(
    space: DesignSpace, max_units: int, *, cut_size: float, pressure_drop: float
) -> NoReturn:
    """Lift one limit at a time to find the one that binds."""
    units = 1, max_units
    _check_flow(space, units)
    wanted = f"a cut size of {1e6 * cut_size:.3g} µm"
    if (unlimited := space.lowest("pressure_drop", units=units, cut_size=cut_size)) is not None:
        needed = space.measures(unlimited)["pressure_drop"]
        message = f"the pressure limit of {pressure_drop:g} Pa binds: {wanted} needs "
        message += f"{_rounded_up(needed):g} Pa"
        if np.exp(unlimited[-1]) > max_units * (1 - 1e-6):
            message += f" with the most units allowed, {max_units}"
        finest = space.lowest("cut_size", units=units, pressure_drop=pressure_drop)
        if finest is not None:
            reached = 1e6 * space.measures(finest)["cut_size"]
            message += f"; within the limit the finest is {_rounded_up(reached):g} µm"
        raise ImpossibleDutyError(message, "max_pressure_drop")
    finest = _found(space.lowest("cut_size", units=units))
    reached = _rounded_up(1e6 * space.measures(finest)["cut_size"])
    short = f"{wanted} is wanted, but at any pressure drop the finest is {reached:g} µm"
    if (more := space.lowest("units", units=(1, _ANY_NUMBER[1]), cut_size=cut_size)) is not None:
        raise ImpossibleDutyError(
            f"the limit of {max_units} on the number of units binds: {short}; it takes "
            f"{math.ceil(np.exp(more[-1]))} units or more",
            "max_units",
        )
    limits = ", ".join(space.limits_reached(finest))
    raise ImpossibleDutyError(f"the {space.within} range binds ({limits}): {short}")


def _rounded_up(value: Values) -> float:
    """To three figures, so that asking for the printed number succeeds."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return math.ceil(value * (1 + 1e-4) / step) * step


def pareto_front(
    *,
    flow: float,
    particle_density: float,
    gas: Gas | None = None,
    pressure_drops: Sequence[float] | None = None,
    family: str | None = None,
    within: str = "measured",
) -> pd.DataFrame:
    """The single cyclones that no other beats in both pressure drop and cut size.

    Each row has the finest cut for one of the `pressure_drops` (Pa) or less. By default, 25 of
    these span the whole front. A pressure drop that no cyclone can keep to has no row. The other
    arguments are those of :func:`design`.

    Returns
    -------
    ``pressure_drop``, ``d50``, the eight dimensions and ``inlet_velocity``, in SI units, by
    ``max_pressure_drop``.
    """
    space = DesignSpace(
        flow=flow, particle_density=particle_density, gas=gas or air(), within=within, family=family
    )
    one = 1, 1
    _check_flow(space, one)
    if pressure_drops is None:
        ends = (_found(space.lowest(name, units=one)) for name in ("pressure_drop", "cut_size"))
        least, most = (space.measures(end)["pressure_drop"] for end in ends)
        pressure_drops = np.geomspace(1.001 * least, 1.001 * most, 25).tolist()
    require_positive(pressure_drops=pressure_drops)
    rows = {}
    for limit in pressure_drops:
        if (best := space.lowest("cut_size", units=one, pressure_drop=limit)) is not None:
            (cyclone, conditions), found = space.case(best), space.measures(best)
            sizes, speed = cyclone.dimensions().values(), conditions.inlet_velocity
            rows[limit] = found["pressure_drop"], found["cut_size"], *sizes, speed
    columns = ["pressure_drop", "d50", *DIMENSIONS, "inlet_velocity"]
    front = pd.DataFrame(list(rows.values()), list(rows), columns, dtype=float)
    return front.rename_axis("max_pressure_drop")


call_module_as(design)
