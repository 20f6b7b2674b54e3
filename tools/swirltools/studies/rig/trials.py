"""The stored simulations: which they are, and why these."""

from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from swirlbook.cyclone import Conditions, Cyclone
from swirlbook.cyclone.geometry import DIMENSIONS
from swirlbook.hydrocyclone.equipment import RIETEMA, Hydrocyclone, Slurry
from swirlbook.hydrocyclone.groups import inlet_reynolds
from swirltools.openfoam.accuracy import measured_runs
from swirltools.openfoam.devices import Trial, trial_of
from swirltools.paths import data_path

RIETEMA_DIAMETER = 0.075
_WATER = Slurry(liquid_density=998.0, viscosity=1.0e-3, solid_density=2650.0)
# As in Rietema's tests, a thicker liquid reaches a low Reynolds number while gravity stays weak.
_GLYCERINE_SOLUTION = Slurry(liquid_density=1150.0, viscosity=10e-3, solid_density=2650.0)


@cache
def trials() -> dict[str, Trial]:
    """Every stored simulation by its name, which begins with its group's."""
    example = Cyclone.from_family("stairmand_he", 0.2)
    dust = Conditions(inlet_velocity=15.0, particle_density=2700.0)
    large = Cyclone.from_family("stairmand_he", 1.5)
    small = Cyclone.from_family("stairmand_he", 0.02)
    return {
        **{f"measured-{case}": _row_trial(row) for case, row in measured_runs().iterrows()},
        "stairmand-200mm": trial_of(example, dust),
        "stairmand-1500mm": trial_of(large, replace(dust, inlet_velocity=30.0)),
        "stairmand-20mm": trial_of(small, replace(dust, inlet_velocity=5.0)),
        **_thesis_trials(),
        **{name: trial_of(r.unit, r.slurry, flow=r.flow) for name, r in rietema_runs().items()},
        "stairmand-200mm-medium": trial_of(example, dust, mesh="medium"),
        "stairmand-200mm-transient": replace(trial_of(example, dust), transient=True),
    }


def _row_trial(row: pd.Series) -> Trial:
    return trial_of(
        Cyclone(**row[list(DIMENSIONS)].astype(float)),
        Conditions(inlet_velocity=row["inlet_velocity"], particle_density=row["particle_density"]),
    )


def _thesis_trials() -> dict[str, Trial]:
    table = pd.read_csv(data_path("optimization/cyclones.csv"), index_col="name")
    table = table.rename(columns=lambda name: name.removesuffix("_m_s").removesuffix("_kg_m3"))
    table = table.rename(columns=lambda name: name.removesuffix("_m"))
    start, optimum = table.loc["fassani_goldstein"], table.loc["first_optimum"].copy()
    # The printed outlet leaves 17 mm for a 21 mm inlet. This is the widest that leaves it room.
    optimum["outlet_diameter"] = 0.1058
    return {"thesis-start": _row_trial(start), "thesis-optimum": _row_trial(optimum)}


class RietemaRun(NamedTuple):
    """His optimum in water, with some of its proportions or its flow changed."""

    inlet_ratio: Any = RIETEMA.inlet
    overflow_ratio: Any = RIETEMA.overflow
    length_ratio: Any = RIETEMA.length
    inlet_reynolds: Any = 50_000
    slurry: Slurry = _WATER

    @property
    def unit(self) -> Hydrocyclone:
        """The hydrocyclone."""
        inlet, overflow, length = self[:3]
        shape = replace(RIETEMA, inlet=inlet, overflow=overflow, length=length)
        return Hydrocyclone(RIETEMA_DIAMETER, shape)

    @property
    def flow(self) -> Any:
        """The feed, m³/s."""
        return self.inlet_reynolds / inlet_reynolds(self.unit, self.slurry, 1.0)


def rietema_runs() -> dict[str, RietemaRun]:
    """The simulations from which Rietema's charts are drawn."""
    return {
        **{
            f"rietema-b{100 * inlet:.0f}-e{100 * overflow:.0f}": RietemaRun(inlet, overflow)
            for inlet in (0.16, 0.22, 0.28, 0.34)
            for overflow in (0.25, 0.34, 0.43)
        },
        **{f"rietema-length-{10 * n:.0f}": RietemaRun(length_ratio=n) for n in (3.5, 7.0)},
        **{
            f"rietema-reynolds-{n}": RietemaRun(inlet_reynolds=n)
            for n in (25_000, 100_000, 250_000)
        },
        "rietema-reynolds-5000": RietemaRun(inlet_reynolds=5000, slurry=_GLYCERINE_SOLUTION),
    }
