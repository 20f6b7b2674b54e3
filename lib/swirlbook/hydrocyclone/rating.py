"""Rating a battery of hydrocyclones in parallel, and designing one for a duty."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from swirlbook.errors import InputError
from swirlbook.hydrocyclone import choice, groups
from swirlbook.hydrocyclone.calibration import RigCalibration
from swirlbook.hydrocyclone.correlations import MODELS, reduced_efficiency
from swirlbook.hydrocyclone.equipment import Hydrocyclone, Proportions, Slurry
from swirlbook.hydrocyclone.sizing import LEAST_PRESSURE_DROP, SMALLEST, Sizer
from swirlbook.hydrocyclone.streams import (
    PACKED,
    Products,
    Stream,
    mass_classes,
    removed_share,
    roping_limit,
    solids_in_split,
    stream,
    water_split_for,
)
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.validation import (
    Values,
    require,
    require_choice,
    require_non_negative,
    require_positive,
)
from swirlbook.views import amount, card

_Calibrations = RigCalibration | Mapping[str, RigCalibration] | None
_ALL_LIQUID = "all the liquid would leave by the underflow; make the underflow narrower"


@dataclass(frozen=True, kw_only=True)
class Rating:
    """`count` equal units in parallel, at one operating point.

    Attributes
    ----------
    flow : the feed of all units together, m³/s
    pressure_drop : Pa
    cut_size : m, where the reduced partition curve is one half
    water_split : the share of the liquid that leaves by the underflow; NaN where the model's
        underflow is impossible, and a flag then says why
    sharpness : m of the reduced curve 1 − exp(−ln 2 (d/d50)^m)
    products : None without a feed distribution or a water split
    flags : each way in which the point lies outside what the model is known for
    calibration : the factors from measured runs that these results include, if any
    reason : why this model leads, if none was named
    feed : the solids' sizes by mass, if they were given
    """

    model: str
    unit: Hydrocyclone
    count: int
    slurry: Slurry
    flow: float
    pressure_drop: float
    cut_size: float
    water_split: float
    sharpness: float
    products: Products | None
    flags: tuple[str, ...]
    calibration: RigCalibration | None = None
    reason: str = ""
    feed: SizeDistribution | None = None

    def partition(self, diameter: Values) -> Values:
        """The share of the solids of a size (m) that leaves by the underflow."""
        reduced = reduced_efficiency(diameter, self.cut_size, self.sharpness)
        return self.water_split + (1 - self.water_split) * reduced

    @property
    def streams(self) -> dict[str, Stream]:
        """The "feed", and with `products` the "underflow" and the "overflow", of all units."""
        shares = {"feed": (1.0, 1.0)}
        if self.products:
            solids, liquid = self.products.efficiency, self.water_split
            shares |= {"underflow": (solids, liquid), "overflow": (1 - solids, 1 - liquid)}
        return {name: stream(self.slurry, self.flow, *share) for name, share in shares.items()}

    @property
    def out_of_range(self) -> list[tuple[str, float, float]]:
        """The name, the value and the broken limit of each quantity outside the model's range."""
        return choice.out_of_range(self.model, self.unit, self.slurry, self.inlet_reynolds)

    @property
    def inlet_reynolds(self) -> float:
        """The Reynolds number of one unit's inlet."""
        return float(groups.inlet_reynolds(self.unit, self.slurry, self.flow / self.count))

    @property
    def cy50(self) -> float:
        """Rietema's cyclone number at this point."""
        each = self.flow / self.count
        return float(groups.cy50(self.unit, self.slurry, each, self.pressure_drop, self.cut_size))

    def _repr_html_(self) -> str:
        rows = {
            "Units": f"{self.count} of {amount(self.unit.diameter, 'mm', 1e3)}",
            "Flow": amount(self.flow, "m³/h", 3600),
            "Pressure drop": amount(self.pressure_drop, "kPa", 1e-3),
            "Cut size, reduced": f"{1e6 * self.cut_size:.3g} µm",
        }
        if not math.isnan(self.water_split):
            rows["Water to underflow"] = f"{100 * self.water_split:.2g} %"
        if self.products:
            rows["Solids to underflow"] = f"{100 * self.products.efficiency:.1f} %"
        if own := self.calibration:
            moved = f"cut size × {own.size_factor:.2f}, pressure drop × {own.pressure_factor:.2f}"
            rows["Calibration"] = moved
        if self.reason:
            rows["This model leads because"] = self.reason
        rows["Warnings"] = "; ".join(self.flags) or "none"
        return card(MODELS[self.model].label, rows) + self.unit._repr_html_()


def rate(
    unit: Hydrocyclone,
    slurry: Slurry,
    *,
    flow: float | None = None,
    pressure_drop: float | None = None,
    units: int | None = None,
    model: str | None = None,
    feed: SizeDistribution | None = None,
    calibration: _Calibrations = None,
    size_apex: bool = False,
    underflow_solids: float | None = None,
    count: int | None = None,
) -> Rating:
    """What equal hydrocyclones in parallel do at a flow or at a pressure drop.

    Parameters
    ----------
    unit : one hydrocyclone
    slurry : its feed
    flow : through all units, m³/s; it fixes the pressure drop
    pressure_drop : Pa; it fixes the flow
    units : their number, by default one
    model : a key of ``MODELS``; by default the first whose range holds the feed and the unit
    feed : the solids' geometric sizes, on any basis; gives `products`
    calibration : from :func:`~swirlbook.hydrocyclone.calibration.calibrate_to`; it names the
        model, unless it is a mapping with one calibration for each model
    size_apex : replace the unit's underflow diameter by one that lets the underflow flow
    underflow_solids : the solids' share of the underflow's mass. The apex is sized for it, or
        else it takes the place of the model's water split.
    count : another name for `units`

    Returns
    -------
    Rating

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> round(rate(Hydrocyclone(0.075), sand, pressure_drop=2e5).cut_size * 1e6, 1)
    8.3
    >>> rate(Hydrocyclone(0.25), sand.with_mass_fraction(0.4), flow=0.02, size_apex=True).model
    'plitt'
    """
    require(units is None or count is None, "give units or count, not both")
    number = next(number for number in (units, count, 1) if number is not None)
    require(
        1 <= number <= 1e6 and number % 1 == 0, "the count of units must be whole, 1 to a million"
    )
    if flow is not None and pressure_drop is None:
        require_positive(flow=flow)
    elif flow is None and pressure_drop is not None:
        require_positive(pressure_drop=pressure_drop)
    else:
        raise InputError("give either the flow or the pressure drop; each fixes the other")
    each = flow and flow / number

    def solve(sizer: Sizer) -> tuple[Hydrocyclone, int, float]:
        sized = sizer.with_apex(unit, each, pressure_drop) if size_apex else unit
        return sized, int(number), flow or number * sizer.run(sized, None, pressure_drop)[0]

    return _leading(solve, slurry, model, feed, calibration, underflow_solids)


def design(
    slurry: Slurry,
    *,
    cut_size: float | None = None,
    overflow_p80: float | None = None,
    pressure_drop: float,
    flow: float,
    model: str | None = None,
    proportions: Proportions | None = None,
    underflow_diameter: float | None = None,
    size_apex: bool | None = None,
    underflow_solids: float | None = None,
    min_pressure_drop: float = LEAST_PRESSURE_DROP,
    max_diameter: float = 1.0,
    fit_flow: bool = True,
    feed: SizeDistribution | None = None,
    calibration: _Calibrations = None,
) -> Rating:
    """The fewest equal units that meet a cut size or a product's size within a pressure drop.

    Parameters
    ----------
    slurry : the feed
    cut_size : of the reduced partition curve, m
    overflow_p80 : in its place, the size that 80 % of the overflow passes, m; it needs `feed`
    pressure_drop : the most that is allowed, Pa
    flow : through all units, m³/s
    model : as for :func:`rate`
    proportions : by default the model's own
    underflow_diameter : m; replaces the underflow's ratio in `proportions`
    size_apex : as for :func:`rate`; by default, if neither of the last two is given
    underflow_solids : as for :func:`rate`
    min_pressure_drop : Pa; the units cut finer than asked rather than run below it
    max_diameter : m
    fit_flow : if False, the units use the whole pressure drop, and pass more than `flow`
    feed : as for :func:`rate`
    calibration : as for :func:`rate`

    Returns
    -------
    Rating

    Examples
    --------
    >>> oil = Slurry(liquid_density=700, viscosity=0.7e-3, solid_density=1800)
    >>> battery = design(oil, cut_size=4e-6, pressure_drop=405300, flow=0.0165)
    >>> battery.count, round(battery.unit.diameter * 1e3, 1)
    (29, 27.5)
    """
    sizes = {"cut_size": cut_size, "overflow_p80": overflow_p80}
    target = {name: size for name, size in sizes.items() if size is not None}
    require(len(target) == 1, "give either the cut size or the overflow's P80")
    require_positive(**target, pressure_drop=pressure_drop, flow=flow, max_diameter=max_diameter)
    require_non_negative(min_pressure_drop=min_pressure_drop)
    if underflow_diameter is not None:
        require_positive(underflow_diameter=underflow_diameter)
    if overflow_p80 is not None:
        if feed is None:
            raise InputError("a design for the overflow's P80 needs the feed's size distribution")
        coarsest = feed.to_basis("mass").percentile(80)
        require(overflow_p80 < coarsest, f"the feed's own P80 is already {1e6 * coarsest:.3g} µm")
    if size_apex is None:
        size_apex = proportions is None
    (size,), least = target.values(), min(max(min_pressure_drop, 1.0), pressure_drop)

    def solve(sizer: Sizer) -> tuple[Hydrocyclone, int, float]:
        return sizer.battery(
            proportions or sizer.model.proportions,
            apex=underflow_diameter,
            size_apex=bool(size_apex) and underflow_diameter is None,
            size=size,
            is_p80=overflow_p80 is not None,
            flow=flow,
            drops=(least, pressure_drop),
            largest=max_diameter,
            fit_flow=fit_flow,
        )

    best = _leading(solve, slurry, model, feed, calibration, underflow_solids)
    fines = best.products and best.products.overflow
    reached = fines.percentile(80) if overflow_p80 and fines else cut_size and best.cut_size
    if reached and reached < 0.98 * size:
        finer = (
            f"the cut is finer than asked, since a coarser one needs under {least / 1e3:.3g} kPa"
        )
        return replace(best, flags=(*best.flags, finer))
    return best


def _leading(
    solve: Callable[[Sizer], tuple[Hydrocyclone, int, float]],
    slurry: Slurry,
    model: str | None,
    feed: SizeDistribution | None,
    calibration: _Calibrations,
    underflow_solids: float | None,
) -> Rating:
    """The rating of the battery that `solve` finds, by the named model or else the leading one."""
    if isinstance(calibration, RigCalibration):
        fitted, model = calibration.model, model or calibration.model
        require(fitted == model, f"the calibration is of {fitted}, not of {model}")
        calibration = {fitted: calibration}
    calibrations, classes, thickness = calibration or {}, mass_classes(feed), None
    if underflow_solids is not None:
        require(slurry.volume_fraction > 0, "the underflow's solids need the feed's solids too")
        thickness = slurry.with_mass_fraction(underflow_solids).volume_fraction
        require(
            slurry.volume_fraction < thickness <= PACKED,
            f"the underflow's solids are {100 * thickness:.3g} % by volume; they must lie between "
            f"the feed's {100 * slurry.volume_fraction:.3g} % and the 60 % of a packed bed",
        )

    def by(name: str) -> Rating:
        own = calibrations.get(name)
        sizer = Sizer(own.applied() if own else MODELS[name], slurry, classes, thickness)
        return _rating(name, sizer, own, *solve(sizer))

    if model is not None:
        require_choice("model", model, MODELS)
        return by(model)
    found, failures = {}, {}
    for name in choice.models_for(slurry):
        try:
            rating = by(name)
        except InputError as error:
            failures[name] = error
            continue
        if not rating.out_of_range and _ALL_LIQUID not in rating.flags:
            return replace(rating, reason=choice.reason_for(name, slurry, in_range=True))
        found[name] = rating
    # Medronho's range contains Rietema's, and King's form adds nothing to Plitt's in water.
    for name in ("rietema", "plitt_king") if "plitt" in found else ("rietema",):
        found.pop(name, None)
    if not found:
        raise next(error for name, error in failures.items() if name != "rietema")
    best = min(found.values(), key=lambda rating: choice.distance(rating.out_of_range))
    return replace(best, reason=choice.reason_for(best.model, slurry, in_range=False))


def _rating(
    name: str,
    sizer: Sizer,
    calibration: RigCalibration | None,
    unit: Hydrocyclone,
    count: int,
    flow: float,
) -> Rating:
    slurry, classes, each = sizer.slurry, sizer.classes, flow / count
    result = sizer.run(unit, each, None)[1]
    require(result.cut_size > 0, _ALL_LIQUID)
    flags = list(calibration._flags_at(unit, each)) if calibration else []
    removed = removed_share(slurry, classes, result)
    solids = solids_in_split(sizer.model, slurry, removed)
    split = (float(result.split) - solids) / (1 - solids)
    if sizer.thickness:
        split = water_split_for(slurry, removed, sizer.thickness)
    if classes is None and (solids or sizer.thickness):
        flags.append(
            "without the feed's sizes, the water split assumes that the swirl removes "
            f"{100 * removed:.0f} % of the solids"
        )
    if split >= 1:
        split, flags = math.nan, [*flags, _ALL_LIQUID]
    elif split < water_split_for(slurry, removed, roping_limit(slurry)):
        apex = replace(sizer, thickness=None).with_apex(unit, each, None).dimensions["underflow"]
        fate = "may rope"
        if split < water_split_for(slurry, removed, PACKED):
            split, fate = math.nan, "would be over 60 % solids by volume and choke"
        doubt = " if most solids are removed" if classes is None else ""
        flags.append(f"the underflow {fate}{doubt}; a wider apex of {1e3 * apex:.3g} mm would flow")
    rating = Rating(
        model=name,
        unit=unit,
        count=count,
        slurry=slurry,
        flow=float(flow),
        pressure_drop=float(result.pressure_drop),
        cut_size=float(result.cut_size),
        water_split=split,
        sharpness=float(result.sharpness),
        products=None,
        flags=(),
        calibration=calibration,
        feed=classes,
    )
    products = None
    if classes is not None and not math.isnan(split):
        grade = rating.partition(classes.diameters)
        parts = classes.fractions * grade, classes.fractions * (1 - grade)
        share = float(parts[0].sum() / (parts[0].sum() + parts[1].sum()))
        coarse, fine = (replace(classes, fractions=p) if p.any() else None for p in parts)
        under, over = stream(slurry, 1, share, split), stream(slurry, 1, 1 - share, 1 - split)
        by_volume = under.volume_fraction, over.volume_fraction
        by_mass = under.mass_fraction, over.mass_fraction
        products = Products(share, removed, coarse, fine, *by_volume, *by_mass)
    return replace(rating, products=products, flags=(*_cautions(rating), *flags))


def _cautions(rating: Rating) -> list[str]:
    """The model's broken limits, and what is unusual by any model."""
    shape = rating.unit.proportions
    limits = [
        f"{name} = {value:.4g} is {'below' if value < limit else 'above'} the model's limit of "
        f"{limit:.4g}"
        for name, value, limit in rating.out_of_range
    ]
    unusual = {
        "2b + e exceeds D, so the inlet jet strikes the vortex finder": (
            2 * shape.inlet + shape.overflow > 1
        ),
        "more than half of the liquid leaves by the underflow": rating.water_split > 0.5,
        "hydrocyclones are seldom built below 10 mm or above 2.5 m": (
            not SMALLEST <= rating.unit.diameter <= 2.5
        ),
        "hydrocyclones are seldom run below 20 kPa or above 1 MPa": (
            not 0.999 * LEAST_PRESSURE_DROP <= rating.pressure_drop <= 1e6
        ),
        "the inlet Reynolds number is below 5,000, where friction damps the swirl": (
            rating.inlet_reynolds < 5e3
        ),
        "the feed's coarsest 1 % is over a third of the apex, and may block it": (
            rating.feed and 3 * rating.feed.percentile(99) > shape.underflow * rating.unit.diameter
        ),
    }
    return limits + [text for text, applies in unusual.items() if applies]
