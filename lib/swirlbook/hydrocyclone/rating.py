"""Rating a battery of hydrocyclones in parallel, and designing one for a duty."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from swirlbook.errors import InputError
from swirlbook.hydrocyclone import groups
from swirlbook.hydrocyclone.calibration import RigCalibration
from swirlbook.hydrocyclone.correlations import MODELS, Model, reduced_efficiency
from swirlbook.hydrocyclone.equipment import Hydrocyclone, Proportions, Slurry
from swirlbook.particles.size_distribution import Binned, SizeDistribution
from swirlbook.validation import Values, require, require_choice, require_positive
from swirlbook.views import card

_SMALLEST, _LARGEST = 1e-3, 10.0  # m, the diameters among which a design is sought
_ROUNDING = 1 + 1e-9
_PACKED = 0.6  # the volume fraction of loosely packed spheres


class Products(NamedTuple):
    """What becomes of a feed. Efficiencies are by mass.

    Attributes
    ----------
    efficiency
        The share of the solids that reaches the underflow.
    reduced_efficiency
        The same without the solids that merely follow the water.
    underflow, overflow
        The sizes of each product, or None if it holds no solids.
    underflow_volume_fraction, overflow_volume_fraction
        The solids' share of each stream's volume.
    underflow_mass_fraction, overflow_mass_fraction
        Their share of its mass.
    """

    efficiency: float
    reduced_efficiency: float
    underflow: Binned | None
    overflow: Binned | None
    underflow_volume_fraction: float
    overflow_volume_fraction: float
    underflow_mass_fraction: float
    overflow_mass_fraction: float


@dataclass(frozen=True, kw_only=True)
class Rating:
    """`count` equal units in parallel, at one operating point.

    Attributes
    ----------
    flow : the feed of all units together, m³/s
    pressure_drop : Pa
    cut_size : m, where the reduced partition curve is one half
    water_split : the share of the liquid that leaves by the underflow
    sharpness : m of the reduced curve 1 − exp(−ln 2 (d/d50)^m)
    products : None unless a feed distribution was given
    flags : each way in which the point lies outside what the model is known for
    calibration : the factors from measured runs that these results include, if any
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

    def partition(self, diameter: Values) -> Values:
        """The share of the solids of a size (m) that leaves by the underflow."""
        reduced = reduced_efficiency(diameter, self.cut_size, self.sharpness)
        return self.water_split + (1 - self.water_split) * reduced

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
            "Units": f"{self.count} of {1e3 * self.unit.diameter:.4g} mm",
            "Flow": f"{3600 * self.flow:.4g} m³/h",
            "Pressure drop": f"{self.pressure_drop / 1e3:.4g} kPa",
            "Cut size, reduced": f"{1e6 * self.cut_size:.3g} µm",
            "Water to underflow": f"{100 * self.water_split:.1f} %",
        }
        if self.products:
            rows["Solids to underflow"] = f"{100 * self.products.efficiency:.1f} %"
        if own := self.calibration:
            moved = f"cut size × {own.size_factor:.2f}, pressure drop × {own.pressure_factor:.2f}"
            rows["Calibration"] = moved
        rows["Warnings"] = "; ".join(self.flags) or "none"
        return card(MODELS[self.model].label, rows) + self.unit._repr_html_()


def _model(name: str, calibration: RigCalibration | None) -> Model:
    require_choice("model", name, MODELS)
    if calibration is None:
        return MODELS[name]
    require(calibration.model == name, f"the calibration is of {calibration.model}, not of {name}")
    return calibration._applied()


def rate(
    unit: Hydrocyclone,
    slurry: Slurry,
    *,
    flow: float | None = None,
    pressure_drop: float | None = None,
    units: int | None = None,
    model: str = "rietema",
    feed: SizeDistribution | None = None,
    calibration: RigCalibration | None = None,
    count: int | None = None,
) -> Rating:
    """What equal hydrocyclones in parallel do at a flow or at a pressure drop.

    Parameters
    ----------
    unit, slurry : one hydrocyclone, and its feed
    flow, pressure_drop : m³/s through all units, or Pa; each fixes the other
    units, count : two names for the number of units, which is one by default
    model : a key of ``MODELS``
    feed : the solids' geometric sizes, on any basis; gives `products`
    calibration : from :func:`~swirlbook.hydrocyclone.calibration.calibrate_to`

    Returns
    -------
    Rating

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> round(rate(Hydrocyclone(0.075), sand, pressure_drop=2e5).cut_size * 1e6, 1)
    8.3
    """
    chosen = _model(model, calibration)
    require(units is None or count is None, "give units or count, not both")
    count = next(number for number in (units, count, 1) if number is not None)
    require_positive(count=count)
    require(count == int(count), "count must be a whole number", count=count)
    if flow is None and pressure_drop is not None:
        require_positive(pressure_drop=pressure_drop)
        flow = count * float(chosen.flow_at(unit, slurry, pressure_drop))
    elif flow is None or pressure_drop is not None:
        raise InputError("give either the flow or the pressure drop; each fixes the other")
    require_positive(flow=flow)
    drop, cut_size, split, sharpness = map(float, chosen.performance(unit, slurry, flow / count))
    if split >= 1:
        raise InputError("all the liquid would leave by the underflow; make the underflow narrower")
    rating = Rating(
        model=model,
        unit=unit,
        count=int(count),
        slurry=slurry,
        flow=float(flow),
        pressure_drop=drop,
        cut_size=cut_size,
        water_split=split,
        sharpness=sharpness,
        products=None,
        flags=calibration._flags_at(unit, flow / count) if calibration else (),
        calibration=calibration,
    )
    return _with_solids(rating, feed)


def _with_solids(rating: Rating, feed: SizeDistribution | None) -> Rating:
    """The `rating` with its products, the solids' effect on the water split, and its flags."""
    removed, flags, split = 1.0, list(rating.flags), rating.water_split
    if feed is not None:
        if feed.diameter_kind != "geometric":
            raise InputError(f"the feed needs geometric diameters, not {feed.diameter_kind} ones")
        feed, curve = feed.to_basis("mass"), (rating.cut_size, rating.sharpness)
        removed = feed.split(lambda d: reduced_efficiency(d, *curve)).efficiency
    if MODELS[rating.model].splits_slurry and rating.slurry.volume_fraction:
        # The solids that the swirl removes take up part of the underflow's volume.
        taken = rating.slurry.volume_fraction * removed
        split = (split - taken) / (1 - taken)
        if feed is None:
            flags.append("without a feed distribution, the water split assumes full removal")
        if split <= 0:
            raise InputError("the underflow is too narrow to carry the solids; make it wider")
    rating = replace(rating, water_split=split)
    products = None if feed is None else _products(rating, feed, removed)
    if _solids_in_streams(rating, split + (1 - split) * removed)[0] > _PACKED:
        doubt = " if most solids are removed" if feed is None else ""
        flags.append(f"the underflow would be over 60 % solids by volume{doubt}, and choke")
    return replace(rating, products=products, flags=(*_range_flags(rating), *flags))


def design(
    slurry: Slurry,
    *,
    cut_size: float,
    pressure_drop: float,
    flow: float,
    model: str = "rietema",
    proportions: Proportions | None = None,
    underflow_diameter: float | None = None,
    fit_flow: bool = False,
    feed: SizeDistribution | None = None,
    calibration: RigCalibration | None = None,
) -> Rating:
    """The units that cut at `cut_size` (m) with `pressure_drop` (Pa) and pass `flow` (m³/s).

    The cut size and pressure drop fix the diameter. The count is rounded up, so the result's flow
    is the battery's capacity, which exceeds `flow` by less than one unit's.

    Parameters
    ----------
    proportions : by default the model's own
    underflow_diameter : m; replaces the underflow's ratio in `proportions`
    fit_flow : shrink the units to cut at `cut_size` with exactly `flow`, at less pressure drop
    model, feed, calibration : as for :func:`rate`

    Returns
    -------
    Rating

    Examples
    --------
    >>> oil = Slurry(liquid_density=700, viscosity=0.7e-3, solid_density=1800)
    >>> battery = design(oil, cut_size=4e-6, pressure_drop=405300, flow=0.0165)
    >>> battery.count, round(battery.unit.diameter * 1e3, 1)
    (29, 27.6)
    """
    require_positive(cut_size=cut_size, pressure_drop=pressure_drop, flow=flow)
    chosen, smallest = _model(model, calibration), _SMALLEST
    shape = proportions or chosen.proportions
    if underflow_diameter is not None:
        require_positive(underflow_diameter=underflow_diameter)
        smallest = max(smallest, 1.001 * underflow_diameter)

    def unit_of(diameter: Values) -> Hydrocyclone:
        ratio = underflow_diameter / diameter if underflow_diameter else shape.underflow
        return Hydrocyclone(diameter, replace(shape, underflow=ratio))

    def solve(flow_of: Callable[[Hydrocyclone], Values]) -> Hydrocyclone:
        def excess(diameter: Values) -> Values:
            unit = unit_of(diameter)
            return chosen.performance(unit, slurry, flow_of(unit)).cut_size / cut_size - 1

        return unit_of(_first_crossing(excess, smallest))

    unit = solve(lambda unit: chosen.flow_at(unit, slurry, pressure_drop))
    each = chosen.flow_at(unit, slurry, pressure_drop)
    count = math.ceil(flow / each / _ROUNDING)  # an exact fit must not gain a unit by rounding
    if fit_flow:
        unit, each = solve(lambda _: flow / count), flow / count
    total = float(count * each)
    return rate(
        unit, slurry, flow=total, units=count, model=model, feed=feed, calibration=calibration
    )


def _first_crossing(excess: Callable[[np.ndarray], Values], smallest: float) -> float:
    """The least diameter at which the cut size's `excess` turns positive, on ever finer grids.

    Where the water split nears 1 the cut size falls again, so there may be later crossings.
    """
    trials = np.geomspace(smallest, max(smallest, _LARGEST), 200)
    coarser = np.flatnonzero(excess(trials) > 0)
    if not coarser.size:
        raise InputError(
            f"every diameter up to {_LARGEST:g} m cuts finer than this, or sends all the "
            "liquid to the underflow; lower the pressure drop, or make the underflow narrower"
        )
    if (first := coarser[0]) == 0:
        raise InputError(f"this cut size needs a diameter below {smallest * 1e3:.3g} mm")
    for _ in range(5):
        trials = np.linspace(trials[first - 1], trials[first], 400)
        first = np.clip(np.count_nonzero(excess(trials) <= 0), 1, 399)
    return float(trials[first])


def _solids_in_streams(rating: Rating, efficiency: float) -> tuple[float, float]:
    """The solids' volume fraction in the underflow and in the overflow."""
    solids, split = rating.slurry.volume_fraction, rating.water_split
    under, over = (
        solids * share / (solids * share + (1 - solids) * liquid)
        for share, liquid in ((efficiency, split), (1 - efficiency, 1 - split))
    )
    return under, over


def _products(rating: Rating, feed: SizeDistribution, removed: float) -> Products:
    efficiency, underflow, overflow = feed.split(rating.partition)
    slurry, by_volume = rating.slurry, _solids_in_streams(rating, efficiency)
    under, over = (
        share * slurry.solid_density / (slurry.liquid_density + share * slurry.density_difference)
        for share in by_volume
    )
    return Products(efficiency, removed, underflow, overflow, *by_volume, under, over)


def _range_flags(rating: Rating) -> list[str]:
    shape = rating.unit.proportions
    values = {
        "b/D": shape.inlet,
        "e/D": shape.overflow,
        "Du/D": shape.underflow,
        "l/D": shape.vortex_finder,
        "L/D": shape.length,
        "D (mm)": rating.unit.diameter * 1e3,
        "inlet Re": rating.inlet_reynolds,
        "solids (vol %)": rating.slurry.volume_fraction * 100,
        "viscosity (mPa s)": rating.slurry.viscosity * 1e3,
    }
    flags = []
    for name, (low, high) in MODELS[rating.model].ranges.items():
        if not low / _ROUNDING <= values[name] <= high * _ROUNDING:
            side, limit = ("below", low) if values[name] < low else ("above", high)
            flags.append(f"{name} = {values[name]:.4g} is {side} the model's limit of {limit:.4g}")
    if 2 * shape.inlet + shape.overflow > 1:
        flags.append("2b + e exceeds D, so the inlet jet strikes the vortex finder")
    if rating.water_split > 0.5:
        flags.append("more than half of the liquid leaves by the underflow")
    if not 10 <= values["D (mm)"] <= 2500:
        flags.append("hydrocyclones are seldom built below 10 mm or above 2.5 m")
    return flags
