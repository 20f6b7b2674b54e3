"""Conversion between geometric, aerodynamic and mobility diameters."""

from dataclasses import replace

import numpy as np

from swirlbook.gas import Gas, air
from swirlbook.particles.motion import slip_correction
from swirlbook.particles.size_distribution import DIAMETER_KINDS, Binned, SizeDistribution
from swirlbook.validation import require_choice, require_positive

_UNIT_DENSITY = 1000.0  # kg/m³, by the definition of the aerodynamic diameter


def to_diameter_kind(
    distribution: SizeDistribution,
    diameter_kind: str,
    *,
    particle_density: float,
    shape_factor: float = 1.0,
    gas: Gas | None = None,
) -> Binned:
    """The same particles, sized by another kind of diameter.

    With the slip correction C, the volume-equivalent (geometric) diameter d settles like the
    aerodynamic one, ρ d² C(d)/χ = ρ₀ dₐ² C(dₐ), and drifts like the mobility one,
    χ d/C(d) = dₘ/C(dₘ). Both hold in Stokes flow.

    Parameters
    ----------
    distribution : the sizes, which know their own kind of diameter
    diameter_kind : the kind wanted: "geometric", "aerodynamic" or "mobility"
    particle_density : ρ, kg/m³
    shape_factor : the dynamic shape factor χ, 1 for spheres
    gas : the gas in which the sizes were measured; room air by default

    Returns
    -------
    The same amounts on classes with converted edges, m. The unit density ρ₀ is 1000 kg/m³. Above
    about 20 µm, a particle in an aerodynamic sizer leaves Stokes flow, which is not corrected.

    Examples
    --------
    >>> from swirlbook.particles.size_distribution import LogNormal
    >>> dust = LogNormal(median=20e-6, gsd=1.5, basis="mass")
    >>> round(to_diameter_kind(dust, "aerodynamic", particle_density=4000).percentile(50) * 1e6, 1)
    40.1
    """
    require_choice("diameter_kind", diameter_kind, DIAMETER_KINDS)
    require_positive(particle_density=particle_density, shape_factor=shape_factor)
    free_path = (gas or air()).mean_free_path

    def settling(diameter: np.ndarray) -> np.ndarray:
        return diameter**2 * slip_correction(diameter, free_path)

    def drag(diameter: np.ndarray) -> np.ndarray:
        return diameter / slip_correction(diameter, free_path)

    # Each kind keeps one property: property(own diameter) = factor × property(geometric diameter).
    kept = {
        "aerodynamic": (settling, particle_density / (_UNIT_DENSITY * shape_factor)),
        "mobility": (drag, shape_factor),
    }
    classes = distribution if isinstance(distribution, Binned) else distribution.refined()
    sizes = classes.edges[classes.edges > 0]
    for kind, direction in ((classes.diameter_kind, -1), (diameter_kind, 1)):
        if kind in kept:
            rising, factor = kept[kind]
            goal = rising(sizes) * factor**direction
            # Both properties grow as d to a power between 1 and 2, so each step gains a factor 3.
            for _ in range(30):
                sizes = sizes * (goal / rising(sizes)) ** (2 / 3)
    edges = np.concatenate([classes.edges[classes.edges == 0], sizes])
    return replace(classes, edges=edges, midpoints=None, diameter_kind=diameter_kind)
