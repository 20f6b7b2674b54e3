"""The balance of solids and liquid over a hydrocyclone, and how thick an underflow can flow."""

from typing import NamedTuple

from swirlbook.errors import InputError
from swirlbook.hydrocyclone.correlations import Model, Performance, reduced_efficiency
from swirlbook.hydrocyclone.equipment import Slurry
from swirlbook.particles.size_distribution import Binned, SizeDistribution
from swirlbook.validation import require

__all__ = ["PACKED", "Products", "Stream", "roping_limit"]

#: The volume fraction of loosely packed spheres. No thicker underflow is given as a result.
PACKED = 0.6


class Products(NamedTuple):
    """What becomes of a feed. Efficiencies are by mass.

    Attributes
    ----------
    efficiency : the share of the solids that reaches the underflow
    reduced_efficiency : the same without the solids that merely follow the water
    underflow : its sizes, or None if it holds no solids
    overflow : its sizes, or None if it holds no solids
    underflow_volume_fraction : the solids' share of the underflow's volume
    overflow_volume_fraction : their share of the overflow's volume
    underflow_mass_fraction : their share of the underflow's mass
    overflow_mass_fraction : their share of the overflow's mass
    """

    efficiency: float
    reduced_efficiency: float
    underflow: Binned | None
    overflow: Binned | None
    underflow_volume_fraction: float
    overflow_volume_fraction: float
    underflow_mass_fraction: float
    overflow_mass_fraction: float

    @property
    def circulating_load(self) -> float:
        """The underflow's solids over the overflow's, which is a closed mill circuit's load."""
        return self.efficiency / (1 - self.efficiency) if self.efficiency < 1 else float("inf")


class Stream(NamedTuple):
    """What one stream carries.

    Attributes
    ----------
    solids : kg/s
    liquid : kg/s
    flow : of both together, m³/s
    mass_fraction : the solids' share of the mass
    volume_fraction : the solids' share of the volume
    """

    solids: float
    liquid: float
    flow: float
    mass_fraction: float
    volume_fraction: float


def roping_limit(slurry: Slurry) -> float:
    """The underflow's volume fraction of solids at which its spray turns into a rope.

    It is 0.56 + 0.2 (Cv − 0.2) for a feed with the volume fraction Cv, and at most `PACKED`.

    Parameters
    ----------
    slurry
        The feed.

    Returns
    -------
    float
        The volume fraction.

    References
    ----------
    Laguitton (1985), the SPOC manual, as recalled.

    Examples
    --------
    >>> pulp = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650, volume_fraction=0.3)
    >>> round(roping_limit(pulp), 2)
    0.58
    """
    return min(0.56 + 0.2 * (slurry.volume_fraction - 0.2), PACKED)


def stream(slurry: Slurry, flow: float, solids_share: float, liquid_share: float) -> Stream:
    """The stream that takes these shares of the solids and the liquid in a `flow` (m³/s)."""
    grains = flow * slurry.volume_fraction * solids_share
    volume = grains + flow * (1 - slurry.volume_fraction) * liquid_share
    solids, liquid = grains * slurry.solid_density, (volume - grains) * slurry.liquid_density
    return Stream(solids, liquid, volume, solids / (solids + liquid), grains / volume)


def mass_classes(feed: SizeDistribution | None) -> Binned | None:
    """The feed by mass, on classes that are fine enough to integrate over."""
    if feed is not None and feed.diameter_kind != "geometric":
        raise InputError(f"the feed needs geometric diameters, not {feed.diameter_kind} ones")
    return None if feed is None else feed.to_basis("mass").refined()


def removed_share(slurry: Slurry, classes: Binned | None, result: Performance) -> float:
    """The share of the solids that the swirl removes.

    Without their sizes, it is all of a feed with up to 10 % solids, which is being clarified. It
    falls to 60 % of a thick feed, which with the bypass is a mill's usual load of about 250 %.
    """
    if classes is None:
        return max(0.6, 0.1 / max(slurry.volume_fraction, 0.1))
    if result.cut_size == 0:
        return 1.0
    grade = reduced_efficiency(classes.diameters, result.cut_size, result.sharpness)
    return min(float(classes.fractions @ grade), 1.0)


def solids_in_split(model: Model, slurry: Slurry, removed: float) -> float:
    """The part t of a model's split that is removed solids: split = t + (1 − t) water split."""
    return slurry.volume_fraction * removed if model.splits_slurry else 0.0


def water_split_for(slurry: Slurry, removed: float, volume_fraction: float) -> float:
    """The water split that leaves the underflow with this `volume_fraction` of solids."""
    feed = slurry.volume_fraction
    require(
        feed < volume_fraction,
        f"a feed with {100 * feed:.3g} % solids by volume is too thick for an underflow with "
        f"{100 * volume_fraction:.3g} %",
    )
    room = (1 - feed) * volume_fraction / (1 - volume_fraction)
    return feed * removed / (room - feed * (1 - removed))
