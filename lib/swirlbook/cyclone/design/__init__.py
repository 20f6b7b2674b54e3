"""Choosing a gas cyclone for a duty, and the trade of pressure drop against cut size."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from swirlbook.cyclone.conditions import Conditions, flow_rate
from swirlbook.cyclone.design.duty import Duty, count
from swirlbook.cyclone.design.impossible import ImpossibleDutyError, check_flow, settled
from swirlbook.cyclone.design.space import DesignSpace
from swirlbook.cyclone.design.target import EfficiencyTarget, Target
from swirlbook.cyclone.geometry import DIMENSIONS, Cyclone
from swirlbook.cyclone.rating import ON_REQUEST, Rating, either, rate, records, wording
from swirlbook.cyclone.recommended.calibration import RigCalibration
from swirlbook.cyclone.recommended.estimate import INLET_POWER, SLOPE
from swirlbook.cyclone.registry import get_model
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
_MOST_UNITS = 1_000_000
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
    model
        The id of the cut-size model by which the duty was judged.
    """

    cyclone: Cyclone
    conditions: Conditions
    units: int
    limits_reached: tuple[str, ...]
    size_set_by: str = ""
    meets_duty: bool = True
    model: str = "recommended"
    _duty: Duty | None = field(default=None, compare=False)

    def rating(self) -> Rating:
        """All units together, rated with the dust and the calibration of the duty."""
        duty, options = self._duty, dict[str, Any]()
        if duty:
            options = {"feed": duty.feed, "fan_efficiency": duty.fan_efficiency}
            options["calibration"] = duty.space.calibration
        also = [self.model] if self.model in ON_REQUEST else []
        return rate(self.cyclone, self.conditions, units=self.units, also=also, **options)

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
        """The inputs, and the results by the design's model, with the units in the names."""
        conditions, gas = self.conditions, self.conditions.gas
        by_model = records.records(self.rating()._tables())
        results, usual = by_model[self.model], by_model["recommended"]
        power = usual["fan_power_w"] * (results["pressure_drop_pa"] / usual["pressure_drop_pa"])
        results |= {"fan_power_w": power, "saltation_velocity_m_s": usual["saltation_velocity_m_s"]}
        model = results.pop("model")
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
            **{name: x.tolist()[0] if np.ndim(x) else x for name, x in results.items()},
            "limits_reached": "; ".join(self.limits_reached),
            "size_set_by": self.size_set_by,
            "model": model,
        }

    def answer(self) -> list[str]:
        """What to build, what it will do and how sure that is, in a few lines."""
        number = "1 cyclone" if self.units == 1 else f"{self.units:,} cyclones in parallel, each"
        size = wording.figures(1e3 * float(self.cyclone.body_diameter), 3)
        speed = wording.figures(float(self.conditions.inlet_velocity))
        build = f"Build {number} of {size} mm diameter, with {speed} m/s at the inlet."
        if not self.meets_duty:
            build += " This misses the target."
        elif self._duty and self._duty.is_slow(float(self.conditions.inlet_velocity)):
            build += " The duty does not allow the usual 10 m/s, so dust may settle in the duct."
        tables, subject = self.rating()._tables(), "It" if self.units == 1 else "The bank"
        if self.model == "recommended":
            *results, doubt = wording.answer(tables, 0, subject)
            return [build, " ".join(results), doubt]
        one, name = self.record(), get_model("cut_size", self.model).name
        own = f"By the {name} model it cuts at {wording.figures(one['d50_um'])} µm"
        if one.get("efficiency", np.nan) >= 0:
            own += f" and collects {wording.percent(one['efficiency'])} %"
        own += f", with a pressure drop of {wording.figures(one['pressure_drop_pa'])} Pa."
        own += f" Warning: {one['warnings']}." * bool(one["warnings"])
        usual = wording.answer(tables, 0, "By the recommended model it")
        return [build, own, " ".join(usual[:-1] or usual)]

    def details(self) -> dict[str, str]:
        """The further results, by their labels."""
        found = wording.details(self.rating()._tables(), 0)
        found["Fan power"] = f"{wording.figures(self.record()['fan_power_w'])} W"
        return found | {"Size set by": self.size_set_by or "the duty"}

    def __repr__(self) -> str:
        size = amount(self.cyclone.body_diameter, "mm", 1e3)
        speed, misses = self.conditions.inlet_velocity, "" if self.meets_duty else "; misses"
        return f"<Design: {self.units} of D = {size}, with {speed:.3g} m/s at the inlet{misses}>"

    def _repr_html_(self) -> str:
        answer = f"<p>{'<br>'.join(map(html.escape, self.answer()))}</p>"
        return answer + card("Operation", self.details()) + self.cyclone._repr_html_()


def _design_at(duty: Duty, space: DesignSpace, point: np.ndarray) -> Design:
    cyclone, conditions = space.case(point)
    return Design(
        cyclone=cyclone.changed(as_printed=False),
        conditions=conditions,
        units=count(point),
        limits_reached=tuple(space.limits_reached(point)),
        size_set_by=duty.size_set_by(space, point),
        model=space.model,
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
    min_velocity: float | None = None,
    model: str = "recommended",
    cautious: bool = False,
    calibration: RigCalibration | None = None,
    fan_efficiency: float = 1.0,
    dust: SizeDistribution | None = None,
    dust_concentration: float | None = None,
) -> Design:
    """The fewest cyclones in parallel that meet a duty, shaped for the least fan power.

    The inlet velocity is at least 10 m/s and below the saltation velocity, if any design can keep
    to that. :meth:`Design.choices` gives the alternatives.

    Parameters
    ----------
    flow
        Of gas through all units, m³/s.
    particle_density
        kg/m³.
    max_pressure_drop
        Pa.
    cut_size
        The largest d50, m. Give it, `efficiency` or both.
    efficiency
        The least fraction of the `feed`'s mass to collect.
    feed
        The dust's sizes.
    gas
        Room air unless given.
    dust_load
        kg of dust per m³ of gas.
    roughness
        The wall's equivalent sand roughness, m.
    units
        Design exactly so many units, in place of the fewest.
    max_units
        The most units that the search may take.
    family
        Keep these standard proportions, and choose only the diameter and the number.
    within
        ``"proportions"``, the default, keeps to the measured shapes and velocities at any size up
        to 3 m. ``"buildable"`` widens those. ``"measured"`` keeps to the measured sizes too, and
        prefers no velocity.
    min_velocity
        The least inlet velocity, m/s. If given, it always holds.
    model
        The id of the cut-size model that judges the duty, with the pressure model that goes with
        it in a rating.
    cautious
        Meet the target with the unlucky end of its 90 % interval, not with its centre.
    calibration
        From :func:`~swirlbook.cyclone.calibrate_to`.
    fan_efficiency
        Divides the fan power, which by default is the power given to the gas.
    dust
        Another name of `feed`.
    dust_concentration
        Another name of `dust_load`.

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
    1
    """
    counts = {"max_units": max_units} | ({} if units is None else {"units": units})
    require_positive(max_pressure_drop=max_pressure_drop, **counts)
    for name, number in counts.items():
        require(number % 1 == 0, f"{name} must be a whole number")
        require(number <= _MOST_UNITS, f"{name} must be at most {_MOST_UNITS:,}")
    feed = either("feed or dust", feed, dust)
    load = either("dust_load or dust_concentration", dust_load, dust_concentration, 0.0)
    require_positive(particle_density=particle_density)
    require_non_negative(min_velocity=min_velocity or 0, dust_load=load, roughness=roughness)
    judge = get_model("cut_size", model)
    if model != "recommended" and (cautious or calibration):
        raise InputError("only the recommended model can be cautious or calibrated")
    if efficiency is not None and judge.grade_curve is None:
        raise InputError(f"the {judge.name} model has no grade curve; give a target cut size")
    space = DesignSpace(
        flow=flow,
        particle_density=particle_density,
        gas=gas or air(),
        dust_concentration=load,
        roughness=roughness,
        within=within or "proportions",
        min_velocity=min_velocity or 0.0,
        model=model,
        family=family,
        cautious=cautious,
        calibration=calibration,
    )
    target = _target(space, cut_size, efficiency, feed)
    duty = Duty(
        space=replace(space, target=target),
        pressure_drop=max_pressure_drop,
        max_units=int(max_units),
        velocity_given=min_velocity is not None,
        feed=feed,
        fan_efficiency=fan_efficiency,
    )
    if found := duty.fewest() if units is None else duty.with_units(units):
        return _design_at(duty, *found)
    raise duty.refusal(units)


def _target(
    space: DesignSpace,
    cut_size: float | None,
    efficiency: float | None,
    feed: SizeDistribution | None,
) -> Target:
    if cut_size is not None:
        require_positive(cut_size=cut_size)
    if efficiency is None:
        if cut_size is None:
            raise InputError("give a target cut size or efficiency")
        return Target(cut_size)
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
    return Target(cut_size or np.inf, by_mass)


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
    flow
        Of gas, m³/s.
    particle_density
        kg/m³.
    gas
        Room air unless given.
    pressure_drops
        Each row has the finest cut for one of these (Pa) or less. By default, 25 of them span the
        whole front. A pressure drop that no cyclone can keep to has no row.
    family
        Keep these standard proportions.
    within
        As for :func:`design`, but ``"measured"`` by default.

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
