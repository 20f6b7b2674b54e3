"""A fast model of the annulus, for other finder lengths and fields than were tracked.

The concentration C(r, x) at the depth x below the roof obeys

    w r ∂C/∂x = ∂/∂r (r D ∂C/∂r − (τ u² − Z V / ln(R/r_finder)) C).

The downward speed w, the swirl u and the turbulent diffusivity D are the radial profiles of one
solved flow, averaged round and along its annulus; u and D fade as 1/(1 + x/ℓ), as wall friction
makes them. The vortex finder takes what drifts into it. Nothing is fitted to particle results.
"""

from itertools import pairwise

import numpy as np
import xarray as xr
from scipy.linalg import solve_banded
from scipy.special import exprel

from swirlbook.electrocyclone.classifier import Classifier
from swirlbook.electrocyclone.electrodes import voltage
from swirlbook.particles import motion
from swirlbook.particles.charging import ELEMENTARY_CHARGE, PAPER_CHARGER
from swirlbook.validation import Values, require, require_non_negative, require_positive

_RINGS = 32
_STEPS = 100


class Annulus:
    """The annulus of a solved flow, reduced to radial profiles."""

    def __init__(self, classifier: Classifier) -> None:
        self.geometry, self.gas = shape, _ = classifier.geometry, classifier.gas
        flow = classifier.field.transpose("z", "eta", "theta", ...)
        beside = ((flow.z > shape.finder_tip_z) & (flow.z < shape.roof_z)).to_numpy()
        depth = shape.roof_z - flow.z.to_numpy()[beside]
        height = -np.gradient(depth)
        self._faces = np.linspace(shape.finder_outer_radius, shape.body_radius, _RINGS + 1)
        centres = (self._faces[1:] + self._faces[:-1]) / 2

        def on_radii(values: Values, radii: np.ndarray) -> np.ndarray:
            around = np.asarray(values)[beside].mean(axis=2)
            return np.array([np.interp(radii / shape.body_radius, flow.eta, row) for row in around])

        square = on_radii(flow.u_theta**2, self._faces)
        slope, start = np.polyfit(depth, square.mean(axis=1) ** -0.5, 1, w=np.sqrt(height))
        require(slope > 0, "the swirl of this flow does not fade down the annulus")
        #: ℓ, the depth at which the swirl has halved, m.
        self.decay_length = float(start / slope)
        left = np.asarray(self.swirl_left(depth))[:, None]
        self._swirl_squared = np.average(square / left**2, axis=0, weights=height)
        diffusivity = on_radii(classifier.grid.radial_diffusivity(), self._faces)
        self._diffusivity = np.average(diffusivity / left, axis=0, weights=height)
        # Marching cannot go upstream, so rings that rise on average count as nearly still.
        down = -np.average(on_radii(flow.u_z, centres), axis=0, weights=height) * centres
        down = np.maximum(down, 1e-3 * down.max())
        self._shares = down / down.sum()
        self._flow_per_radian = classifier.flow_rate / (2 * np.pi)

    def swirl_left(self, depth: Values) -> Values:
        """The swirl at a `depth` (m) below the roof, over the swirl at the roof."""
        return 1 / (1 + depth / self.decay_length)

    def passing(
        self,
        diameter: Values,
        field_strength: Values,
        finder_length: Values,
        *,
        density: float,
        charges: Values | None = None,
    ) -> xr.DataArray:
        """The share of particles, fed over the inlet's area, that the vortex finder does not take.

        The result spans every combination of the first three arguments.

        Parameters
        ----------
        diameter
            The particles' sizes, m.
        field_strength
            The mean fields across the gap, V/m.
        finder_length
            The vortex finder's lengths, m.
        density
            Of the particles, kg/m³.
        charges
            Elementary charges for each diameter. By default, those of the paper's charger.
        """
        require_positive(diameter=diameter, finder_length=finder_length, density=density)
        require_non_negative(field_strength=field_strength)
        diameter, strength, length = map(np.atleast_1d, (diameter, field_strength, finder_length))
        charges = PAPER_CHARGER.charges(diameter) if charges is None else np.asarray(charges)
        require_non_negative(charges=charges)
        gas, faces = self.gas, self._faces
        slip = motion.slip_correction(diameter, gas.mean_free_path)
        relaxation = motion.relaxation_time(diameter, density, gas.viscosity, slip)
        mobility = charges * ELEMENTARY_CHARGE * slip / (3 * np.pi * gas.viscosity * diameter)
        pull = np.outer(voltage(self.geometry, strength), mobility) / np.log(faces[-1] / faces[0])

        # The capture is fastest near the roof, so the steps are shortest there.
        depths = np.union1d(np.linspace(0, 1, _STEPS + 1) ** 2 * length.max(), length)
        concentration = np.ones((*pull.shape, _RINGS))
        passing = {}
        for upper, lower in pairwise(depths):
            left = self.swirl_left((upper + lower) / 2)
            drift = relaxation[:, None] * self._swirl_squared * left**2 - pull[..., None]
            mixing = self._diffusivity * left * faces / (faces[1] - faces[0])
            concentration = self._advance(concentration, drift, mixing, lower - upper)
            passing[lower] = concentration @ self._shares
        return xr.DataArray(
            np.array([passing[value] for value in length]),
            coords={"finder_length": length, "field_strength": strength, "diameter": diameter},
        )

    def _advance(
        self, concentration: np.ndarray, drift: np.ndarray, mixing: np.ndarray, step: float
    ) -> np.ndarray:
        """One implicit step with Scharfetter and Gummel's fluxes, which stay positive."""
        outwards, inwards = np.zeros_like(drift), np.zeros_like(drift)
        inwards[..., 1:-1] = mixing[1:-1] / exprel(drift[..., 1:-1] / mixing[1:-1])
        outwards[..., 1:-1] = inwards[..., 1:-1] + drift[..., 1:-1]
        held = self._shares * self._flow_per_radian / step
        diagonal = held + outwards[..., 1:] + inwards[..., :-1]
        diagonal[..., 0] += np.maximum(-drift[..., 0], 0)
        bands = np.array([-inwards[..., :-1], diagonal, -outwards[..., 1:]]).reshape(3, -1)
        solved = solve_banded((1, 1), bands, (held * concentration).ravel())
        return solved.reshape(concentration.shape)
