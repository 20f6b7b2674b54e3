"""The cyclones among which a design may choose, and the search through them.

A point holds the logarithms of D, of the seven proportions, and of the number of units.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.design.target import Target
from swirlbook.cyclone.geometry import DIMENSIONS, FAMILIES, Cyclone
from swirlbook.cyclone.rating.records import paired_pressure_model
from swirlbook.cyclone.recommended import estimate as recommended
from swirlbook.cyclone.recommended import saltation_velocity
from swirlbook.cyclone.recommended.calibration import RigCalibration
from swirlbook.cyclone.recommended.estimate import LAW, Estimate
from swirlbook.cyclone.recommended.ranges import RANGE_LABELS, range_quantities
from swirlbook.cyclone.registry import get_model
from swirlbook.errors import SlipWarning
from swirlbook.gas import Gas
from swirlbook.validation import Values, require, require_choice, require_positive

_ANY_SIZE = {"body_diameter": (0.01, 3.0), "reynolds": (1e2, 1e8)}
#: The ranges that a search keeps to. Beyond the measured ones they are our own generous choice.
RANGES = {
    "measured": dict(LAW.ranges),
    "proportions": dict(LAW.ranges) | _ANY_SIZE,
    "buildable": _ANY_SIZE
    | {
        "inlet_height": (0.2, 0.9),
        "inlet_width": (0.08, 0.4),
        "outlet_diameter": (0.2, 0.8),
        "outlet_length": (0.3, 2.0),
        "cylinder_height": (0.6, 2.2),
        "total_height": (2.3, 6.0),
        "dust_outlet_diameter": (0.2, 0.8),
        "inlet_area": (0.025, 0.3),
        "inlet_to_outlet": (0.12, 3.0),
        "inlet_velocity": (1.0, 40.0),
    },
}

_STEEPEST_CONE = np.radians(15)  # from the axis; the standard families have 7° to 11°
_STEP = 1e-6
_NO_TARGET = Target()
# The search keeps this far inside each limit, so that no rounding takes a result across one.
_CLEARANCE = 1e-6
# Of shapes with one pressure drop, such as those that differ in length alone, take the finest.
_TIE = 1e-3
# A usual shape, one with narrow openings and one with wide ones.
_STARTS = [FAMILIES[name] for name in ("stairmand_he", "lorenz_iii", "swift_ht")]


def building_margins(cyclone: Cyclone) -> dict[str, Values]:
    """The rules of a cyclone that can be built and run; each is kept where it is not negative."""
    taper = (cyclone.body_diameter - cyclone.dust_outlet_diameter) / 2
    lengths = {
        "the inlet fits the annulus": cyclone.annulus - cyclone.inlet_width,
        "the cone's wall is within 15° of the axis": (
            cyclone.cone_height * np.tan(_STEEPEST_CONE) - taper
        ),
    }
    return {name: length / cyclone.body_diameter for name, length in lengths.items()} | {
        "the outlet pipe reaches below the inlet": np.log(
            cyclone.outlet_length / cyclone.inlet_height
        ),
        "the outlet pipe ends in the cylinder": np.log(
            cyclone.cylinder_height / cyclone.outlet_length
        ),
    }


def _no_idle_wall(cyclone: Cyclone) -> dict[str, Values]:
    """Dusty walls lower the pressure drop at no cost in our model, so a search would add wall."""
    below_inlet = (cyclone.outlet_length - cyclone.inlet_height) / cyclone.body_diameter
    return {
        "the outlet pipe ends within 0.3 D of the inlet's floor": 0.3 - below_inlet,
        "B/D up to 0.4": 0.4 - cyclone.dust_outlet_diameter / cyclone.body_diameter,
    }


@dataclass(frozen=True, kw_only=True)
class DesignSpace:
    """Equal cyclones that share a `flow` (m³/s), with a `family`'s proportions or free ones.

    A cyclone is judged against the `target` by a `model`; if `cautious`, at the unlucky end of its
    interval. Without a target, `unlucky_size` finds that end.
    """

    flow: float
    particle_density: float
    gas: Gas
    dust_concentration: float = 0.0
    within: str = "measured"
    family: str | None = None
    cautious: bool = False
    roughness: float = 0.0
    min_velocity: float = 0.0
    calibration: RigCalibration | None = None
    below_saltation: bool = False
    model: str = "recommended"
    target: Target = _NO_TARGET
    unlucky_size: Callable[[Estimate], np.ndarray] = _NO_TARGET.unlucky_size

    def __post_init__(self) -> None:
        require_positive(flow=self.flow)
        require_choice("range", self.within, RANGES)
        fastest = RANGES[self.within]["inlet_velocity"][1]
        message = f"min_velocity must be below {fastest:g} m/s, the top of the {self.within} range"
        if self.min_velocity < RANGES["buildable"]["inlet_velocity"][1]:
            message += "; design within the buildable range for a faster inlet"
        require(self.min_velocity < fastest, message)

    def case(self, point: np.ndarray) -> tuple[Cyclone, Conditions]:
        """One unit at a `point`, or at each column of points."""
        diameter, *ratios, units = np.exp(point)
        sizes = dict(zip(DIMENSIONS, (diameter, *(diameter * x for x in ratios)), strict=True))
        cyclone = Cyclone(**sizes, as_printed=True)  # the search may pass through impossible ones
        return cyclone, Conditions(
            inlet_velocity=self.flow / (units * cyclone.inlet_area),
            particle_density=self.particle_density,
            gas=self.gas,
            dust_concentration=self.dust_concentration,
            roughness=self.roughness,
        )

    def measures(self, point: np.ndarray) -> dict[str, Values]:
        """What a search can lower or limit."""
        case, shape = self.case(point), point.shape[1:]
        cut_size: Values
        drop: Values
        if self.model != "recommended":
            cut_size = self.target.size_by(get_model("cut_size", self.model), *case)
            cut_size = cut_size.reshape(shape)[()]
            drop = get_model("pressure_drop", paired_pressure_model(self.model)).formula(*case)
        elif self.calibration or self.cautious:
            found = (self.calibration.estimate if self.calibration else recommended.estimate)(*case)
            judge = self if self.target is _NO_TARGET else self.target
            sizes = judge.unlucky_size(found) if self.cautious else found.cut_size
            cut_size, drop = (x.reshape(shape)[()] for x in (sizes, found.pressure_drop))
        else:
            cut_size, drop = recommended.cut_size(*case), recommended.pressure_drop(*case)
        return {
            "cut_size": cut_size,
            "pressure_drop": drop,
            "units": np.exp(point[-1]),
            "flow_per_unit": self.flow / np.exp(point[-1]),
        }

    def _margins(self, point: np.ndarray) -> dict[str, Values]:
        cyclone, conditions = self.case(point)
        margins = {} if self.family else building_margins(cyclone)
        if self.dust_concentration and not self.family:
            margins |= _no_idle_wall(cyclone)
        values = range_quantities(cyclone, conditions)
        of_shape = () if self.family else ("inlet_area", "inlet_to_outlet")
        for name in (*of_shape, "inlet_velocity", "reynolds"):
            margins |= self._sides(name, values[name])
        if self.below_saltation:
            room = saltation_velocity(cyclone, conditions) / conditions.inlet_velocity
            margins["inlet velocity up to saltation"] = np.log(room)
        return margins

    def _sides(self, name: str, value: Values) -> dict[str, Values]:
        (label, unit), (lowest, highest) = RANGE_LABELS[name], RANGES[self.within][name]
        if name == "inlet_velocity":
            lowest = max(lowest, self.min_velocity)
        return {
            f"{label} from {lowest:g}{unit}": np.log(value / lowest),
            f"{label} up to {highest:g}{unit}": np.log(highest / value),
        }

    def limits_reached(self, point: np.ndarray) -> list[str]:
        """The limits on size, speed and shape on which a `point` lies, in words."""
        margins = self._sides("body_diameter", np.exp(point[0])) | self._margins(point)
        if not self.family:
            for name, ratio in zip(DIMENSIONS[1:], np.exp(point[1:-1]), strict=True):
                margins |= self._sides(name, ratio)
        return [text for text, margin in margins.items() if margin < 1e-4]

    def _bounds(self, units: tuple[float, float]) -> np.ndarray:
        ranges = [RANGES[self.within][name] for name in DIMENSIONS]
        if self.family:
            ratios = list(Cyclone.from_family(self.family, 1.0).dimensions().values())
            ranges[1:] = [(float(ratio), float(ratio)) for ratio in ratios[1:]]
        return np.log([*ranges, units])

    def lowest(
        self, measure: str, *, units: tuple[float, float], **ceilings: float
    ) -> np.ndarray | None:
        """The point where one of the :meth:`measures` is lowest and others are under `ceilings`.

        The number of `units` varies smoothly between its two ends. None means that no point
        keeps every limit. Sequential quadratic programming runs from three shapes.
        """
        bounds = self._bounds(units)
        found = []
        for ratios in _STARTS[: 1 if self.family else None]:
            flow_at_unit_size = 12.0 * ratios[0] * ratios[1]  # at a usual 12 m/s
            count = np.clip(self.flow / (flow_at_unit_size * 0.1**2), *units)
            diameter = np.sqrt(self.flow / (count * flow_at_unit_size))
            start = np.clip(np.log([diameter, *ratios, count]), *bounds.T)
            with warnings.catch_warnings(action="ignore", category=SlipWarning):  # of trial points
                if best := self._descend(start, bounds, measure, ceilings):
                    found.append(best)
        return min(found, key=lambda best: best[0])[1] if found else None

    def _descend(
        self, start: np.ndarray, bounds: np.ndarray, measure: str, ceilings: dict[str, float]
    ) -> tuple[float, np.ndarray] | None:
        from scipy.optimize import minimize

        free = bounds[:, 0] < bounds[:, 1]
        steps = _STEP * np.eye(len(start))[:, free]
        stencil = np.column_stack([np.zeros(len(start)), steps, -steps])
        known: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}

        def evaluate(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            """The objective followed by the margins, and their slopes, from one array call."""
            if x.tobytes() not in known:
                point = start.copy()
                point[free] = x
                points = point[:, None] + stencil
                with np.errstate(all="ignore"):
                    logs = {name: np.log(value) for name, value in self.measures(points).items()}
                    margins = [np.log(top) - logs[name] for name, top in ceilings.items()]
                    lowered = logs[measure] + (measure == "pressure_drop") * _TIE * logs["cut_size"]
                    rows = np.array([lowered, *margins, *self._margins(points).values()])
                ahead, behind = np.split(rows[:, 1:], 2, axis=1)
                known[x.tobytes()] = rows[:, 0], (ahead - behind) / (2 * _STEP)
            return known[x.tobytes()]

        best = minimize(
            lambda x: evaluate(x)[0][0],
            start[free],
            jac=lambda x: evaluate(x)[1][0],
            method="SLSQP",
            bounds=bounds[free],
            constraints={
                "type": "ineq",
                "fun": lambda x: evaluate(x)[0][1:] - _CLEARANCE,
                "jac": lambda x: evaluate(x)[1][1:],
            },
            options={"ftol": 1e-10, "maxiter": 100},
        )
        values, point = evaluate(best.x)[0], start.copy()
        point[free] = best.x
        return (values[0], point) if (values[1:] >= 0).all() else None
