"""The best field for one's own charger, particles and target size."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from swirlbook.electrocyclone.annulus import Annulus
from swirlbook.electrocyclone.classifier import Classifier
from swirlbook.electrocyclone.design import outlet_penetration, rate_designs
from swirlbook.electrocyclone.electrodes import breakdown_strength, voltage
from swirlbook.electrocyclone.transfer import Band, pass_band, transfer_function
from swirlbook.errors import RangeWarning
from swirlbook.particles.charging import Charger
from swirlbook.particles.equivalent_diameters import to_diameter_kind
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.validation import require, require_positive, warn_of_slip

_FINEST = 0.1e-6  # m; the charging laws fail below it


@dataclass(frozen=True, kw_only=True, eq=False)
class FieldChoice:
    """What :func:`choose_field` finds.

    Attributes
    ----------
    field_strength
        The best mean field across the gap, V/m. It is zero if no field sharpens the outlet.
    voltage
        The voltage that gives it, V.
    outlet
        The yield and sharpness at that field, by 3-D tracking, as
        :func:`~swirlbook.electrocyclone.design.rate_designs` names them.
    feed_spread
        The feed's own spread about the target. The device is of use only if the outlet's is lower.
    band
        The peak and the edges of the tracked transfer function.
    transfer
        By ``diameter`` (m): the tracked ``penetration`` with its ``low`` and ``high``, the
        penetration ``without_field``, that ``by_annulus_model``, and the ``charges``.
    ratings
        The yield and sharpness at every field up to breakdown, by the scaled annulus model.
    """

    field_strength: float
    voltage: float
    outlet: pd.Series
    feed_spread: float
    band: Band
    transfer: pd.DataFrame
    ratings: pd.DataFrame


def choose_field(
    cyclone: Classifier,
    *,
    charger: Charger,
    feed: SizeDistribution,
    density: float,
    target: float,
    least_yield: float = 0.1,
    particles: int = 6000,
    seed: int = 0,
) -> FieldChoice:
    """The field that gathers the outlet most closely about a target size, and what it passes.

    The annulus model searches all fields up to breakdown. Its best one is tracked in 3-D, with
    particles that enter over the whole inlet. The model's electric drift is then scaled so that it
    lets as many through, and the search and the tracking are repeated.

    Parameters
    ----------
    cyclone
        The device with its gas flow.
    charger
        The charger, with the particles' permittivity.
    feed
        The particles' sizes, of any kind and on any basis. The results count particles.
    density
        Of the particles, kg/m³.
    target
        The wanted geometric diameter, m.
    least_yield
        The share of the target size that must still leave. Tracking meets it within a few points.
    particles
        How many are tracked in each of the three runs.
    seed
        Of the random paths.

    Returns
    -------
    FieldChoice
        The field, and what leaves at it.

    Raises
    ------
    InputError
        If the cyclone itself keeps too much of the target size.
    """
    require_positive(density=density, target=target)
    warn_of_slip("target", target, "m", above=(0.05, "µm"))
    require(0 < least_yield < 1, "least_yield must lie between 0 and 1", least_yield=least_yield)
    whole = particles >= 2 and particles == int(particles)
    require(whole, "particles must be a whole number from 2", particles=particles)
    if feed.diameter_kind != "geometric":
        feed = to_diameter_kind(feed, "geometric", particle_density=density)
    feed = feed.to_basis("number")
    if min(feed.percentile(10), target) < _FINEST:
        message = "the charging laws fail below 0.1 µm, where the target or much of the feed lies"
        warnings.warn(message, RangeWarning, stacklevel=2)
    finest, coarsest = feed.percentile([0.1, 99.9])
    # No stored flow lets out particles as inert as 10 µm at 2000 kg/m³.
    beyond_cut = 10e-6 * np.sqrt(2000 / density)
    ends = min(finest, target / 2, _FINEST), max(coarsest, 2 * target, beyond_cut)
    sizes, tracked = np.geomspace(*ends, 61), np.geomspace(*ends, int(particles))

    def track(field: float) -> pd.DataFrame:
        fates = cyclone.track(
            tracked,
            density=density,
            field_strength=field,
            charges=charger.charges(tracked),
            release="area",
            seed=seed,
        )
        return transfer_function(fates, sizes)

    shape, annulus, uncharged = cyclone.geometry, Annulus(cyclone), track(0.0)
    fields = np.r_[0, np.geomspace(2e4, breakdown_strength(shape), 48)]
    charges = charger.charges(sizes)

    def search(scale: float) -> tuple[float, xr.DataArray, pd.DataFrame]:
        passing = annulus.passing(
            sizes, fields, shape.finder_length, density=density, charges=scale * charges
        )
        modelled = outlet_penetration(annulus, passing, uncharged).squeeze(drop=True)
        ratings = rate_designs(modelled, feed, target)
        require(
            ratings.target_yield[0] >= least_yield,
            f"even without a field only {100 * ratings.target_yield[0]:.1f} % of the target size "
            f"leaves, as the cyclone cuts at {1e6 * pass_band(sizes, modelled[0]).upper:.2g} µm; "
            "choose a finer target, a lower flow rate or a lower least_yield",
        )
        best = ratings.spread.where(ratings.target_yield >= least_yield).argmin()
        return float(fields[best]), modelled, ratings

    best, modelled, ratings = search(1.0)
    if best:
        alike = np.interp(-track(best).penetration.mean(), -modelled.mean("diameter"), fields)
        # In a field that takes few, the ratio is mostly sampling noise.
        best, modelled, ratings = search(float(np.clip(alike / best, 2 / 3, 3 / 2)))
    curve = track(best) if best else uncharged
    outlet = xr.DataArray([curve.penetration], {"field_strength": [best], "diameter": sizes})
    return FieldChoice(
        field_strength=best,
        voltage=float(voltage(shape, best)),
        outlet=rate_designs(outlet, feed, target).iloc[0].drop("field_strength"),
        feed_spread=float(rate_designs(xr.ones_like(outlet), feed, target).spread[0]),
        band=pass_band(sizes, curve.penetration),
        transfer=curve.assign(
            without_field=uncharged.penetration,
            by_annulus_model=modelled.sel(field_strength=best).to_numpy(),
            charges=charges,
        ),
        ratings=ratings,
    )
