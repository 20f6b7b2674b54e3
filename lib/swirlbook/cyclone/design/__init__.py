"""Choosing a gas cyclone for a duty, and the trade of pressure drop against cut size."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from swirlbook.cyclone.conditions import Conditions, flow_rate
from swirlbook.cyclone.design.duty import Duty, EfficiencyTarget, count
from swirlbook.cyclone.design.impossible import ImpossibleDutyError, check_flow, settled
from swirlbook.cyclone.design.space import DesignSpace
from swirlbook.cyclone.geometry import DIMENSIONS, Cyclone
from swirlbook.cyclone.rating import Rating, either, rate, records
from swirlbook.cyclone.recommended.calibration import RigCalibration
from swirlbook.cyclone.recommended.estimate import INLET_POWER, SLOPE, Estimate
from swirlbook.errors import InputError
from swirlbook.gas import Gas, air
from swirlbook.lazy import call_module_as
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.validation import require, require_non_negative, require_positive
from swirlbook.views import amount, card

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "Design",
    "ImpossibleDutyError",
    "choice_table",
    "cut_size_for",
    "design",
    "pareto_front",
]

_COUNTS = (1, 2, 4, 16, 64, 256)
_USUAL_CURVE = np.array([np.log(SLOPE), INLET_POWER])


@dataclass(frozen=True, kw_only=True, repr=False)
class Design:
    """One of `units` equal cyclones in parallel.

    Attributes
    ----------
    limits_reached
        The limits on size, speed and shape on which the search ended.
    size_set_by
        The limits that have set the size in place of the duty, or "".
    meets_duty
        False for one of the :meth:`choices` that misses the target; it comes as near as it can.
    """

    cyclone: Cyclone
    conditions: Conditions
    units: int
    limits_reached: tuple[str, ...]
    size_set_by: str = ""
    meets_duty: bool = True
    _duty: Duty | None = field(default=None, compare=False)

    def rating(self) -> Rating:
        """All units together, rated with the dust and the calibration of the duty."""
        duty, options = self._duty, dict[str, Any]()
        if duty:
            options = {"feed": duty.feed, "fan_efficiency": duty.fan_efficiency}
            options["calibration"] = duty.space.calibration
        return rate(self.cyclone, self.conditions, units=self.units, **options)

    def choices(self) -> list["Design"]:
        """This design among the others for its duty: one large unit, a few, and many small ones.

        The others may leave the measured range of sizes. They come by their number of units.
        """
        if self._duty is None:
            return [self]
        own, wide = self._duty, self._duty.of_any_size()
        found = {self.units: self}
        for duty in (own,) if wide is own else (own, wide):
            if fewest := duty.fewest():
                found.setdefault(count(fewest[1]), _design_at(own, *fewest))
        most = min(max(*found, 16), own.max_units)
        apart = [n for n in _COUNTS if all(max(n / m, m / n) > 1.4 for m in found)]
        for units in (n for n in apart if n <= most):
            if best := wide.with_units(units):
                found[units] = _design_at(own, *best)
            elif units < self.units and (best := wide.nearest_miss(units)):
                found[units] = replace(_design_at(own, *best), meets_duty=False, size_set_by="")
        return [found[units] for units in sorted(found)]

    def record(self) -> dict[str, Any]:
        """The inputs and the recommended results, with the units in the names."""
        conditions, gas = self.conditions, self.conditions.gas
        results = records.records(self.rating()._tables())["recommended"]
        del results["model"]
        return {
            "parallel": self.units,
            **{f"{name}_mm": 1e3 * size for name, size in self.cyclone.dimensions().items()},
            "flow_m3_s": self.units * flow_rate(self.cyclone, conditions),
            "inlet_velocity_m_s": conditions.inlet_velocity,
            "particle_density_kg_m3": conditions.particle_density,
            "temperature_k": gas.temperature,
            "pressure_pa": gas.pressure,
            "gas_density_kg_m3": gas.density,
            "gas_viscosity_pa_s": gas.viscosity,
            "dust_load_kg_m3": conditions.dust_concentration,
            "roughness_m": conditions.roughness,
            **{name: x if isinstance(x, str) else x.tolist()[0] for name, x in results.items()},
            "limits_reached": "; ".join(self.limits_reached),
            "size_set_by": self.size_set_by,
        }

    def _headline(self) -> str:
        number = "1 cyclone" if self.units == 1 else f"{self.units} cyclones in parallel"
        return f"{number}, with {self.conditions.inlet_velocity:.3g} m/s at the inlet"

    def _sentences(self) -> list[str]:
        lines = records.sentences(self.rating()._tables(), 0)
        if self.size_set_by:
            lines.append(f"A limit, not the duty, has set the size: {self.size_set_by}")
        return lines + ([] if self.meets_duty else ["It misses the duty's target"])

    def __repr__(self) -> str:
        size = amount(self.cyclone.body_diameter, "mm", 1e3)
        return f"<Design: {self._headline()}; D = {size}{'' if self.meets_duty else '; misses'}>"

    def _repr_html_(self) -> str:
        rows = dict(line.partition(": ")[::2] for line in self._sentences())
        return card(self._headline(), rows) + self.cyclone._repr_html_()


def _design_at(duty: Duty, space: DesignSpace, point: np.ndarray) -> Design:
    cyclone, conditions = space.case(point)
    return Design(
        cyclone=cyclone.changed(as_printed=False),
        conditions=conditions,
        units=count(point),
        limits_reached=tuple(space.limits_reached(point)),
        size_set_by=duty.size_set_by(space, point),
        _duty=duty,
    )


def choice_table(designs: Sequence[Design]) -> "pd.DataFrame":
    """The :meth:`Design.record` of each design, with ``meets_duty``, one a row."""
    import pandas as pd

    return pd.DataFrame([one.record() | {"meets_duty": one.meets_duty} for one in designs])


def design(
    *,
    flow: float,
    particle_density: float,
    max_pressure_drop: float,
    cut_size: float | None = None,
    efficiency: float | None = None,
    feed: SizeDistribution | None = None,
    gas: Gas | None = None,
    dust_load: float | None = None,
    roughness: float = 0.0,
    units: int | None = None,
    max_units: int = 1000,
    family: str | None = None,
    within: str | None = None,
    min_velocity: float = 10.0,
    cautious: bool = False,
    calibration: RigCalibration | None = None,
    fan_efficiency: float = 1.0,
    dust: SizeDistribution | None = None,
    dust_concentration: float | None = None,
) -> Design:
    """The fewest cyclones in parallel that meet a duty, shaped for the least pressure drop.

    The recommended model judges the duty. :meth:`Design.choices` gives the alternatives.

    Parameters
    ----------
    flow, particle_density, max_pressure_drop
        m³/s through all units, kg/m³, and Pa.
    cut_size, efficiency, feed
        The largest d50 (m), or the least fraction of the `feed`'s mass to collect, or both.
    gas, dust_load, roughness
        Room air unless given; kg of dust per m³ of gas; the wall's sand roughness, m.
    units, max_units
        Design exactly so many units, in place of the fewest up to `max_units`.
    family
        Keep these standard proportions, and choose only the diameter and the number.
    within
        ``"measured"`` keeps to the range of the measurements, and is the default.
        ``"proportions"`` frees the size, and is the default with `units`. ``"buildable"`` widens
        the proportions and the velocity too.
    min_velocity
        At the inlet of a unit larger than the measured ones, m/s, if the pressure limit allows.
    cautious
        Meet the target with the unlucky end of its 90 % interval, not with its centre.
    calibration, fan_efficiency
        As for :func:`~swirlbook.cyclone.rating.rate`.
    dust, dust_concentration
        Other names of `feed` and `dust_load`.

    Returns
    -------
    Design

    Raises
    ------
    ImpossibleDutyError
        Saying which limit binds, and what can be reached.

    Examples
    --------
    >>> design(flow=0.5, particle_density=2000.0, cut_size=3e-6, max_pressure_drop=1500.0).units
    2
    """
    counts = {"max_units": max_units} | ({} if units is None else {"units": units})
    require_positive(max_pressure_drop=max_pressure_drop, **counts)
    for name, number in counts.items():
        require(number % 1 == 0, f"{name} must be a whole number")
    feed = either("feed or dust", feed, dust)
    load = either("dust_load or dust_concentration", dust_load, dust_concentration, 0.0)
    require_positive(particle_density=particle_density)
    require_non_negative(min_velocity=min_velocity, dust_load=load, roughness=roughness)
    space = DesignSpace(
        flow=flow,
        particle_density=particle_density,
        gas=gas or air(),
        dust_concentration=load,
        roughness=roughness,
        within=within or ("measured" if units is None else "proportions"),
        family=family,
        cautious=cautious,
        calibration=calibration,
    )
    space, target = _aimed(space, cut_size, efficiency, feed)
    duty = Duty(
        space=space,
        cut_size=target,
        pressure_drop=max_pressure_drop,
        max_units=int(max_units),
        min_velocity=min_velocity,
        feed=feed,
        fan_efficiency=fan_efficiency,
    )
    if found := duty.fewest() if units is None else duty.with_units(units):
        return _design_at(duty, *found)
    raise duty.refusal(units)


def _aimed(
    space: DesignSpace,
    cut_size: float | None,
    efficiency: float | None,
    feed: SizeDistribution | None,
) -> tuple[DesignSpace, float]:
    """One cut size that stands for both targets, and the space that judges by it."""
    if cut_size is not None:
        require_positive(cut_size=cut_size)
    if efficiency is None:
        if cut_size is None:
            raise InputError("give a target cut size or efficiency")
        return space, cut_size
    if feed is None:
        raise InputError("a target efficiency needs the dust's size distribution")
    curve = _USUAL_CURVE
    if space.calibration:  # the curve is the same for all of a rig's cyclones
        run = space.calibration.runs[0]
        curve = space.calibration.estimate(run.cyclone, run.conditions).separation[0, 1:]
    by_mass = EfficiencyTarget(
        efficiency,
        feed,
        particle_density=space.particle_density,
        loading=float(space.dust_concentration / space.gas.density),
        curve=curve,
    )
    own, top_of_interval = cut_size or np.inf, space.unlucky_size
    target = min(own, by_mass.cut_size)

    def unlucky_size(estimate: Estimate) -> np.ndarray:
        shares = top_of_interval(estimate) / own, by_mass.unlucky_size(estimate) / by_mass.cut_size
        return target * np.maximum(*shares)

    return replace(space, unlucky_size=unlucky_size), target


def cut_size_for(efficiency: float, dust: SizeDistribution, *, particle_density: float) -> float:
    """The d50 (m) at which the recommended grade curve collects this share of a dilute dust."""
    dilute = {"particle_density": particle_density, "loading": 0.0}
    return EfficiencyTarget(efficiency, dust, curve=_USUAL_CURVE, **dilute).cut_size


def pareto_front(
    *,
    flow: float,
    particle_density: float,
    gas: Gas | None = None,
    pressure_drops: Sequence[float] | None = None,
    family: str | None = None,
    within: str = "measured",
) -> "pd.DataFrame":
    """The single cyclones that no other beats in both pressure drop and cut size.

    Parameters
    ----------
    flow, particle_density
        m³/s and kg/m³.
    pressure_drops
        Each row has the finest cut for one of these (Pa) or less. By default, 25 of them span the
        whole front. A pressure drop that no cyclone can keep to has no row.
    gas, family, within
        As for :func:`design`.

    Returns
    -------
    pandas.DataFrame
        ``pressure_drop``, ``d50``, the eight dimensions and ``inlet_velocity``, in SI units, by
        ``max_pressure_drop``.

    Examples
    --------
    >>> duty = {"flow": 0.1, "particle_density": 2000, "family": "lapple"}
    >>> front = pareto_front(**duty, pressure_drops=[500, 1000])
    >>> (1e6 * front["d50"]).round(1).tolist()  # µm
    [2.4, 1.8]
    """
    import pandas as pd

    space = DesignSpace(
        flow=flow, particle_density=particle_density, gas=gas or air(), within=within, family=family
    )
    one = 1, 1
    check_flow(space, one)
    if pressure_drops is None:
        ends = (settled(space.lowest(name, units=one)) for name in ("pressure_drop", "cut_size"))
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
