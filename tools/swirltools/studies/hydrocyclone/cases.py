"""The simulations behind Rietema's charts: their settings, and the order in which they are solved.

The charts have an air core, 10 % of the feed to an apex of 0.15 D, a cone of 20°, the coarse mesh
and a swirl that dies out at the wall. Their Cy50 has the paper's definitions: the total pressure
drop, and the gross cut size, half of which leaves by the apex.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from swirlbook.hydrocyclone.equipment import RIETEMA, Hydrocyclone, Slurry
from swirlbook.hydrocyclone.groups import inlet_reynolds
from swirltools.openfoam.devices import Trial, trial_of

__all__ = ["CAUSES", "DIAMETER", "RietemaRun", "cases"]

#: Of the body, m.
DIAMETER = 0.075
_WATER = Slurry(liquid_density=998.0, viscosity=1.0e-3, solid_density=2650.0)
# As in Rietema's tests, a thicker liquid reaches a low Reynolds number while gravity stays weak.
_GLYCERINE_SOLUTION = Slurry(liquid_density=1150.0, viscosity=10e-3, solid_density=2650.0)
_INLETS, _OVERFLOWS = (0.16, 0.2, 0.24, 0.28, 0.31, 0.34), (0.28, 0.31, 0.34, 0.4, 0.46)
# bD/e² sets the overflow's speed at one inlet Reynolds number. At 3.3 its head squeezes the core.
_FASTEST_OVERFLOW = 3.1


class RietemaRun(NamedTuple):
    """His optimum in water with the charts' settings, or with some of them changed."""

    inlet_ratio: Any = RIETEMA.inlet
    overflow_ratio: Any = RIETEMA.overflow
    length_ratio: Any = RIETEMA.length
    inlet_reynolds: Any = 50_000
    slurry: Slurry = _WATER
    air_core: bool = True
    underflow_share: float = 0.1
    apex_ratio: Any = 0.15
    cone_angle_deg: float = 20.0
    mesh: str = "coarse"
    wall_limit: str = "still"
    dispersion: str = "langevin"

    @property
    def unit(self) -> Hydrocyclone:
        """The hydrocyclone."""
        inlet, overflow, length = self[:3]
        shape = replace(RIETEMA, inlet=inlet, overflow=overflow, length=length)
        return Hydrocyclone(DIAMETER, replace(shape, underflow=self.apex_ratio))

    @property
    def flow(self) -> Any:
        """The feed, m³/s."""
        return self.inlet_reynolds / inlet_reynolds(self.unit, self.slurry, 1.0)

    @property
    def trial(self) -> Trial:
        """What the simulator solves. A flow round a core starts from that of his optimum."""
        trial = trial_of(
            self.unit,
            self.slurry,
            flow=self.flow,
            underflow=self.underflow_share,
            mesh=self.mesh,
            air_core=self.air_core,
            cone_angle=math.radians(self.cone_angle_deg),
        )
        if self._replace(wall_limit="still", dispersion="langevin") != RietemaRun():
            trial = replace(trial, near=RietemaRun().trial.case)
        physics = replace(trial.physics, dispersion=self.dispersion)
        return replace(trial, physics=physics, swirl_at_wall=self.wall_limit == "swirling")


#: One setting changed at a time, at his proportions: each run's name, description and change.
CAUSES: dict[str, tuple[str, dict[str, Any]]] = {
    "rietema-b28-e34": ("No air core", {"air_core": False}),
    "core-wall-swirling": ("Swirl kept up to the wall", {"wall_limit": "swirling"}),
    "core-dispersion-none": ("No turbulent dispersion", {"dispersion": "none"}),
    "core-underflow-2": ("Underflow of 2 %", {"underflow_share": 0.02}),
    "core-underflow-20": ("Underflow of 20 %", {"underflow_share": 0.2}),
    "core-cone-10": ("Cone from the finder's tip, 11°", {"cone_angle_deg": 10.0}),
    "core-mesh-medium": ("Medium mesh", {"mesh": "medium"}),
    "core-apex-25": ("Apex of 0.25 D", {"apex_ratio": 0.25}),
    "core-cone-30": ("Cone of 30°", {"cone_angle_deg": 30.0}),
}
#: Every doubt at the end of its range that lowers Cy50. It gives the low end of our span.
_KINDEST = RietemaRun(
    inlet_reynolds=250_000,
    underflow_share=0.2,
    apex_ratio=0.25,
    cone_angle_deg=10.0,
    wall_limit="swirling",
)


def cases() -> dict[str, RietemaRun]:
    """Every simulation by its name. Any first part of the shapes is spread evenly."""
    causes = [(name, RietemaRun(**change)) for name, (_, change) in CAUSES.items()]
    shapes = [(_shape_name("core", *shape), RietemaRun(*shape)) for shape in _spread_shapes()]
    # The paper's chart of the length is for these openings.
    lengths = {f"core-length-{10 * n}": RietemaRun(0.2, 0.4, n) for n in (7, 3, 4)}
    with_core = {
        **dict(shapes[:1] + causes[:7] + shapes[1:12]),
        **_reynolds_series("core", RietemaRun(), (250_000, 10_000, 100_000, 25_000, 5000)),
        "core-b20-e40": RietemaRun(0.2, 0.4),
        **lengths,
        **dict(causes[7:] + shapes[12:]),
        "core-kindest": _KINDEST,
        "core-b28-e34-length-70": RietemaRun(length_ratio=7),
    }
    full = RietemaRun(air_core=False)
    return with_core | {
        **{
            _shape_name("rietema", inlet, overflow): RietemaRun(inlet, overflow, air_core=False)
            for inlet in (0.16, 0.22, 0.28, 0.34)
            for overflow in (0.25, 0.34, 0.43)
        },
        **{f"rietema-length-{10 * n:.0f}": full._replace(length_ratio=n) for n in (3.5, 7.0)},
        **_reynolds_series("rietema", full, (25_000, 100_000, 250_000, 5000)),
    }


def _shape_name(group: str, inlet: float, overflow: float) -> str:
    return f"{group}-b{100 * inlet:.0f}-e{100 * overflow:.0f}"


def _reynolds_series(
    group: str, run: RietemaRun, numbers: tuple[int, ...]
) -> dict[str, RietemaRun]:
    return {
        f"{group}-reynolds-{number}": run._replace(
            inlet_reynolds=number, slurry=_WATER if number > 20_000 else _GLYCERINE_SOLUTION
        )
        for number in numbers
    }


def _spread_shapes() -> list[tuple[float, float]]:
    """His openings, and then each time those furthest from all before."""
    chosen = [(0.28, 0.34)]
    left = [(b, e) for b in _INLETS for e in _OVERFLOWS if b / e**2 <= _FASTEST_OVERFLOW]
    left.remove(chosen[0])

    def room(shape: tuple[float, float]) -> float:
        return min(math.hypot(math.log(shape[0] / b), math.log(shape[1] / e)) for b, e in chosen)

    while left:
        chosen.append(max(left, key=room))
        left.remove(chosen[-1])
    return chosen
