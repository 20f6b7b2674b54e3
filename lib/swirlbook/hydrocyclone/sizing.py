"""Finding the apex that lets the underflow flow, and the diameter and number that meet a duty."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from swirlbook.errors import InputError
from swirlbook.hydrocyclone import streams
from swirlbook.hydrocyclone.correlations import Model, Performance, reduced_efficiency
from swirlbook.hydrocyclone.equipment import RIETEMA, Hydrocyclone, Proportions, Slurry
from swirlbook.particles.size_distribution import Binned

__all__: list[str] = []

SMALLEST = 0.01  # m, the least diameter that is built
LEAST_PRESSURE_DROP = 2e4  # Pa; with less, the swirl is too slow for steady work
_APEX_RATIOS = 0.02, 0.6
_ROPING_MARGIN = 0.06  # in the underflow's volume fraction
_MOST_WATER = 0.35


@dataclass(frozen=True)
class Sizer:
    """One model and one feed, for which hydrocyclones are sized.

    `thickness` is the volume fraction of solids that is wanted in the underflow, if one is.
    """

    model: Model
    slurry: Slurry
    classes: Binned | None
    thickness: float | None = None

    def run(
        self, unit: Hydrocyclone, flow: float | None, drop: float | None
    ) -> tuple[float, Performance]:
        """One unit's flow (m³/s) and performance, at that `flow` or else at the `drop` (Pa)."""
        flow = flow or float(self.model.flow_at(unit, self.slurry, drop))  # type: ignore[arg-type]
        return flow, self.model.performance(unit, self.slurry, flow)

    def with_apex(self, unit: Hydrocyclone, flow: float | None, drop: float | None) -> Hydrocyclone:
        """The `unit` with the apex that gives the wanted thickness.

        If none is wanted, the apex is the usual 0.15 D. It is widened to keep the underflow six
        points below the roping limit, or narrowed to keep the water split to 35 %.
        """
        thickness = self.thickness or streams.roping_limit(self.slurry) - _ROPING_MARGIN

        def sized(ratio: float) -> Hydrocyclone:
            return Hydrocyclone(unit.diameter, replace(unit.proportions, underflow=ratio))

        def spare(ratio: float, least: float = 0.0) -> float:
            result = self.run(sized(ratio), flow, drop)[1]
            removed = streams.removed_share(self.slurry, self.classes, result)
            water = max(streams.water_split_for(self.slurry, removed, thickness), least, 1e-12)
            solids = streams.solids_in_split(self.model, self.slurry, removed)
            return float(result.split) / (solids + (1 - solids) * water)

        (narrowest, widest), usual = _APEX_RATIOS, float(RIETEMA.underflow)
        if self.thickness or spare(usual) < 1:
            return sized(_reaches_one(spare, narrowest, widest))
        return sized(_reaches_one(lambda ratio: spare(ratio, _MOST_WATER), narrowest, usual))

    def overflow_p80(self, result: Performance) -> float:
        """The size (m) that 80 % of the overflow passes. The water split does not affect it."""
        assert self.classes is not None
        if result.cut_size == 0:
            return 0.0
        grade = reduced_efficiency(self.classes.diameters, result.cut_size, result.sharpness)
        passed = self.classes.fractions * (1 - grade)
        return replace(self.classes, fractions=passed).percentile(80) if passed.any() else 0.0

    def battery(
        self,
        shape: Proportions,
        *,
        apex: float | None,
        size_apex: bool,
        size: float,
        is_p80: bool,
        flow: float,
        drops: tuple[float, float],
        largest: float,
        fit_flow: bool,
    ) -> tuple[Hydrocyclone, int, float]:
        """The fewest units that give a cut size or a P80 of `size` (m), and their whole flow.

        They keep between the two pressure `drops` (Pa) and below the `largest` diameter (m), and
        cut finer than asked where those limits demand it. `apex` is a fixed diameter, m.
        """

        def unit_of(diameter: float, each: float | None, drop: float | None) -> Hydrocyclone:
            ratios = replace(shape, underflow=apex / diameter) if apex else shape
            unit = Hydrocyclone(diameter, ratios)
            return self.with_apex(unit, each, drop) if size_apex else unit

        def coarseness(diameter: float, each: float | None, drop: float | None) -> float:
            result = self.run(unit_of(diameter, each, drop), each, drop)[1]
            return (self.overflow_p80(result) if is_p80 else float(result.cut_size)) / size

        least, most = drops
        narrowest = 1.001 * (apex or 0)
        smallest = max(SMALLEST, narrowest)
        if largest < smallest:
            raise InputError(f"the largest diameter must be at least {1e3 * smallest:.3g} mm")
        if (finest := coarseness(smallest, None, most)) > 1:
            raise InputError(
                f"the {'P80' if is_p80 else 'cut size'} is out of reach: at this pressure drop "
                f"even units of {1e3 * smallest:.3g} mm give no less than "
                f"{1.01e6 * finest * size:.3g} µm; ask for that size, or allow more pressure drop"
                + (", or dilute the feed" if self.slurry.volume_fraction > 0.1 else "")
            )
        diameter = _reaches_one(lambda d: coarseness(d, None, most), smallest, largest)
        drop = most
        if diameter == largest:
            drop = _reaches_one(lambda p: 1 / max(coarseness(largest, None, p), 1e-9), least, most)
        unit = unit_of(diameter, None, drop)
        capacity = self.run(unit, None, drop)[0]
        count = math.ceil(flow / capacity / (1 + 1e-9))  # an exact fit must not gain a unit
        if not fit_flow:
            return unit, count, count * capacity

        each = flow / count

        def diameter_at(limit: float) -> float:
            def slack(d: float) -> float:
                return limit / float(self.run(unit_of(d, each, None), each, None)[1].pressure_drop)

            return _reaches_one(slack, max(SMALLEST / 10, narrowest), largest)

        diameter = _reaches_one(
            lambda d: coarseness(d, each, None), diameter_at(most), diameter_at(least)
        )
        return unit_of(diameter, each, None), count, flow


def _reaches_one(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a `rising` function is 1, or else the nearer of `low` and `high`.

    This is false position on logarithms, in the Illinois form. The laws are nearly powers, so it
    takes a few steps, and less time than importing SciPy's root finders.
    """

    def log_of(x: float) -> float:
        return math.log(max(rising(x), 1e-9))

    if (newer := log_of(high)) <= 0:
        return high
    if (older := log_of(low)) >= 0:
        return low
    old, new = low, high
    for _ in range(100):
        trial = new * (old / new) ** (newer / (newer - older))
        if abs(value := log_of(trial)) < 1e-11:
            break
        old, older = (new, newer) if value * newer < 0 else (old, older / 2)
        new, newer = trial, value
    return trial
