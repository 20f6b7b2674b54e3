"""The spray: its feed and sizes, and its parcels' flights through a given gas field."""

import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass, replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from swirlbook.dryer import parcels
from swirlbook.dryer.atomizers import Nozzle
from swirlbook.dryer.chamber import Chamber
from swirlbook.dryer.deposits import dry_deposits
from swirlbook.dryer.droplet import equilibrium_moisture
from swirlbook.dryer.droplet_equations import droplet_model
from swirlbook.dryer.material import DISODIUM_OCTABORATE, Material
from swirlbook.dryer.parcel_walls import FAILED, FATES, Walls
from swirlbook.errors import ConvergenceError
from swirlbook.flow.mesh import Mesh
from swirlbook.gas import GRAVITY
from swirlbook.particles.size_distribution import Binned, LogNormal, SizeDistribution
from swirlbook.validation import require, require_non_negative

#: The shares of the free moisture at whose loss each parcel's time is noted.
END_POINTS = (0.5, 0.9, 0.95, 0.98, 0.99)
#: A parcel is given up as airborne after this time, s.
LONGEST_FLIGHT = 600.0
#: The fields of :class:`Spray` that a result records.
SPRAY_NUMBERS = (
    "feed_rate",
    "solids",
    "feed_temperature",
    "release_speed_ratio",
    "sticky_moisture",
    "pressure",
    "seed",
)

_SHELLS, _TOLERANCE, _COURANT = 10, 4e-3, 0.5


def spray_from_product(
    product: SizeDistribution,
    *,
    solids: float,
    moisture: float,
    material: Material = DISODIUM_OCTABORATE,
) -> SizeDistribution:
    """The sizes of the droplets that dried to the measured `product`.

    As in Özdemir and Nasün Saygılı (2009), each droplet becomes one particle without pores, so
    all shrink by :meth:`Material.shrinkage`. Hollow or agglomerated powder overstates the spray.

    Parameters
    ----------
    product
        The powder's distribution of geometric diameters, on any basis.
    solids
        The feed's mass fraction of solid.
    moisture
        Of the powder, kg per kg of solid.

    Examples
    --------
    >>> powder = LogNormal(median=31e-6, gsd=1.8, basis="mass")
    >>> round(spray_from_product(powder, solids=0.3, moisture=0.04).median * 1e6)
    50
    """
    require(
        product.diameter_kind == "geometric", "convert the product to geometric diameters first"
    )
    name = {Binned: "edges", LogNormal: "median"}.get(type(product), "size")
    shrinkage = material.shrinkage(solids=solids, moisture=moisture)
    return replace(product, **{name: getattr(product, name) / shrinkage})


def equal_mass_diameters(sizes: SizeDistribution, count: int) -> np.ndarray:
    """One diameter, m, from the middle of each of `count` equal shares of the mass."""
    require(sizes.diameter_kind == "geometric", "convert the spray to geometric diameters first")
    return sizes.to_basis("mass").percentile(100 * (np.arange(count) + 0.5) / count)


class Flights(NamedTuple):
    """The parcels' ends and paths, and by name what each cell gains per kg of feed."""

    parcels: xr.Dataset
    sources: dict[str, np.ndarray]


@dataclass(frozen=True, kw_only=True)
class Spray:
    """A feed leaving the wheel or the `nozzle`. See ``simulate_dryer`` for the fields.

    With a `feed_rate`, what sticks to the walls goes on drying. Without one, only flights count.
    """

    chamber: Chamber
    material: Material
    solids: float
    feed_temperature: float
    release_speed_ratio: float
    sticky_moisture: float
    pressure: float
    seed: int
    gravity: float = GRAVITY
    longest_flight: float = LONGEST_FLIGHT  # s; a parcel is then given up as airborne
    feed_rate: float | None = None
    nozzle: Nozzle | None = None

    def __post_init__(self) -> None:
        require_non_negative(
            release_speed_ratio=self.release_speed_ratio,
            sticky_moisture=self.sticky_moisture,
            seed=self.seed,
        )
        require(self.seed == int(self.seed) < 2**47, "seed must be a whole number below 2**47")

    def fly(
        self,
        diameters: np.ndarray,
        mesh: Mesh,
        fields: Mapping[str, np.ndarray],
        *,
        outlet: tuple[float, float],
        paths: int = 0,
        draw: int = 0,
    ) -> Flights:
        """Follow parcels of equal mass through the gas `fields`, given in each cell of `mesh`.

        Fields shaped [cell, sector] vary round the axis, and give sources of that shape.
        For the drying times, free moisture is what exceeds equilibrium with air of the `outlet`
        temperature and vapour fraction. `paths` parcels, spread evenly
        over `diameters`, have their paths recorded. Each `draw` meets other eddies.
        """
        count = len(diameters)
        ends = np.array(END_POINTS)
        bound = equilibrium_moisture(*outlet, self.pressure, self.material)
        # Air too damp to dry the feed at all, as in an early pass, must not stop the flight.
        free = max(1 - self.solids - self.solids * bound, 1e-3 * (1 - self.solids))
        floors = 1 - self.solids - ends * free
        recorded = np.zeros(count, dtype=bool)
        recorded[((np.arange(paths) + 0.5) * count / max(paths, 1)).astype(int)] = True
        # A parcel on a wall may be counted in the solid cell behind it.
        owner = mesh.to_grid(np.arange(mesh.cell_count), extend=True)
        shape = np.shape(fields["temperature"])
        places = np.arange(np.prod(shape)).reshape(mesh.cell_count, -1)
        owner = np.concatenate([sector[owner] for sector in places.T])
        grids = np.stack([np.ravel(fields[name])[owner] for name in parcels.FIELDS], axis=-1)
        gas = parcels.GasField(mesh.z_faces, mesh.r_faces, grids, float(self.pressure))
        model = droplet_model(self.material, self.solids, _SHELLS)
        fates, last, dried, tracks, gained = parcels.fly(
            diameters, recorded, floors, self._release(draw), gas, self._walls(), model
        )
        if (fates == FAILED).any():
            size = diameters[np.argmax(fates == FAILED)] * 1e6
            raise ConvergenceError(f"the flight of a {size:.3g} µm droplet could not be integrated")

        found: dict[str, tuple] = {
            "droplet_diameter": ("parcel", diameters, {"units": "m"}),
            "fate": ("parcel", np.array(FATES)[fates]),
        } | self._snapshots("final", ("parcel",), last)
        found = {name.replace("final_time", "residence_time"): one for name, one in found.items()}
        found["drying_time"] = ("parcel", "end_point"), dried, {"units": "s"}
        found["equilibrium_moisture"] = (), bound, {"units": "kg/kg"}
        if paths:
            used = np.isfinite(tracks[..., 0]).any(axis=0)
            found |= self._snapshots("path", ("path", "sample"), tracks[:, used])
            found["path_fate"] = "path", np.array(FATES)[fates[recorded]]
        data = xr.Dataset(found, {"end_point": ends})
        sources = {
            name: np.bincount(owner.ravel(), each.ravel(), places.size).reshape(shape) / count
            for name, each in zip(parcels.SOURCES, np.moveaxis(gained, -1, 0), strict=True)
        }
        if self.feed_rate is not None:
            names = "feed_rate", "solids", "material", "pressure"
            feed = {name: getattr(self, name) for name in names}
            rested = dry_deposits(data, last[:, -1], mesh, fields, **feed)
            data = data.assign(
                rested_water=("parcel", rested.water, {"units": "kg/kg"}),
                rested_temperature=("parcel", rested.temperature, {"units": "K"}),
                runoff_water=("parcel", rested.runoff, {"units": "kg/kg"}),
            )
            for name, gains in rested.sources.items():
                sources[name] += gains.reshape(shape)
        return Flights(data, sources)

    def _release(self, draw: int) -> parcels.Release:
        glass = self.material.glass_transition if self.solids > 0 else None
        solid, constant, excess = map(float, astuple(glass) if glass else (0, 0, 0))
        release = parcels.Release(
            float(self.release_speed_ratio * self.chamber.rim_speed),
            float(self.feed_temperature),
            float(self.sticky_moisture * self.solids),
            float(self.longest_flight),
            _COURANT,
            _TOLERANCE,
            int(self.seed) << 16 | draw,
            gravity=float(self.gravity),
            glass=(solid, constant, excess),
        )
        if self.nozzle is None:
            return release
        density, half = self.material.solution_density(self.solids), self.nozzle.angle / 2
        speed = float(self.release_speed_ratio * self.nozzle.speed(float(density)))
        return release._replace(
            axial_speed=speed * math.cos(half),
            radial_speed=speed * math.sin(half),
            nozzle_radius=float(self.chamber.wheel_diameter / 5),  # where its sheet has broken up
        )

    def _walls(self) -> Walls:
        return walls_of(self.chamber)

    def _snapshots(self, prefix: str, dims: tuple[str, ...], rows: np.ndarray) -> dict[str, tuple]:
        units = dict(zip(parcels.SNAPSHOT, ("s", "m", "m", "m", "K", "kg/kg"), strict=True))
        found = {
            f"{prefix}_{name}": (dims, rows[..., column], {"units": unit})
            for column, (name, unit) in enumerate(units.items())
        }
        moisture = found[f"{prefix}_water"][1] / (self.solids or np.nan)
        return found | {f"{prefix}_moisture": (dims, moisture, {"units": "kg/kg"})}


def walls_of(chamber: Chamber) -> Walls:
    """The chamber's outline as compiled code needs it."""
    lengths = (
        chamber.diameter / 2,
        chamber.cylinder_height,
        chamber.cylinder_height + chamber.cone_height,
        chamber.outlet_diameter / 2,
        chamber.height,
        chamber.slot_inner_diameter / 2,
        chamber.slot_outer_diameter / 2,
        chamber.wheel_diameter / 2,
        chamber.wheel_depth + chamber.wheel_thickness / 2,
        chamber.wheel_thickness,
    )
    return Walls(*map(float, lengths))
