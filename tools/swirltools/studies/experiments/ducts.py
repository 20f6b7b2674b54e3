"""Measured swirling flows in ducts, posed for the solver: a diffuser and a sudden expansion.

Their inlets are polynomials in r/R that were fitted to the first measured traverse. The settings
were fixed before any result was compared with the other traverses.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import polynomial
from scipy.integrate import trapezoid

from swirlbook.flow.mesh import FLUID, HALF, SOLID, Mesh, graded_lines
from swirlbook.flow.problem import Outlet, Problem, ProfiledInlet, Wall, liquid

_DIFFUSER_RADIUS, _DIFFUSER_LENGTH, _DIFFUSER_ANGLE = 0.13, 0.51, math.radians(10)
_SMALL_PIPE, _LARGE_PIPE = 0.02539, 0.04925  # radii, m


class Duct(NamedTuple):
    """A problem, and for each station a traverse: its z and r, and the direction of the stream."""

    problem: Problem
    traverse: Callable[[float], tuple[np.ndarray, np.ndarray, tuple[float, float]]]


def inlet_velocity(coefficients: list[float], share: np.ndarray, edge: float) -> np.ndarray:
    """A polynomial in `share` = r/R up to the last measured point, then a one-seventh power law."""
    to_wall = np.minimum((1 - share) / (1 - edge), 1.0) ** (1 / 7)
    return polynomial.polyval(np.minimum(share, edge), coefficients) * to_wall


def summarize(r: np.ndarray, along: np.ndarray, swirl: np.ndarray) -> dict[str, float]:
    """What a traverse is judged by, m/s. The first point lies on the axis."""
    found = {"speed on the axis": along[np.argmin(r)], "peak streamwise speed": np.nanmax(along)}
    return found | ({"peak swirl": np.nanmax(swirl)} if np.nanmax(swirl) > 1e-6 else {})


def reduce_duct(
    duct: Duct, velocity: np.ndarray, stations: list[float]
) -> dict[tuple[float, str], float]:
    """:func:`summarize` at each station, from the axial, radial and swirl `velocity` by cell."""
    mesh, found = duct.problem.mesh, dict[tuple[float, str], float]()
    for station in stations:
        z, r, stream = duct.traverse(station)
        axial, radial, swirl = (
            mesh.interpolate(values, z, r, odd=index > 0) for index, values in enumerate(velocity)
        )
        summary = summarize(r, axial * stream[0] + radial * stream[1], swirl)
        found |= {(station, name): float(value) for name, value in summary.items()}
    return found


def clausen_diffuser(inlet: Mapping[str, Any], refinement: float = 1.0) -> Duct:
    """Clausen, Koh and Wood's 20° diffuser. A station is a distance along its wall, m.

    A mesh's cone narrows with z, so the air runs towards −z. A pipe 0.6 m long stands for the room.
    """
    sine, cosine = math.sin(_DIFFUSER_ANGLE), math.cos(_DIFFUSER_ANGLE)
    narrow, wide = _DIFFUSER_RADIUS, _DIFFUSER_RADIUS + _DIFFUSER_LENGTH * sine / cosine
    cell, mouth = 0.003 / refinement, -_DIFFUSER_LENGTH
    rings = graded_lines([0, narrow, wide], lambda r: cell * (1 + 12 * np.maximum(narrow - r, 0)))
    rows = np.concatenate(
        [
            graded_lines([mouth - 0.6, mouth], lambda z: cell * (6 + 40 * (mouth - z)))[:-1],
            (narrow - rings[rings > narrow - 1e-9][::-1]) * cosine / sine,
            graded_lines([0, 0.025], lambda z: 2 * cell + 0 * z)[1:],
        ]
    )
    wall = np.clip(narrow - rows * sine / cosine, narrow, wide)[:, None] > rings[1:] - 1e-8
    fill = np.where(wall[1:], FLUID, np.where(wall[:-1], HALF, SOLID))
    ends = {rows[-1]: "inlet", rows[0]: "outlet"}

    def traverse(station: float) -> tuple[np.ndarray, np.ndarray, tuple[float, float]]:
        r = np.linspace(0, narrow + station * sine - 0.001, 200)
        z = station * cosine + (narrow + station * sine - r) * sine / cosine
        return -z, r, (-cosine, sine)

    return Duct(_problem(rows, rings, fill, ends, inlet, narrow), traverse)


def dellenback_expansion(inlet: Mapping[str, Any], refinement: float = 1.0) -> Duct:
    """Dellenback's sudden expansion. A station is a distance from the step, in inlet diameters."""
    diameter, cell = 2 * _SMALL_PIPE, 0.0016 / refinement
    rings = graded_lines([0, _SMALL_PIPE, _LARGE_PIPE], lambda r: cell + 0 * r)
    rows = graded_lines([-2 * diameter, 0, 24 * diameter], lambda z: cell * (1.5 + 30 * np.abs(z)))
    step = (rows[1:, None] < 1e-9) & (rings[1:] > _SMALL_PIPE + 1e-9)
    ends = {rows[0]: "inlet", rows[-1]: "outlet"}

    def traverse(station: float) -> tuple[np.ndarray, np.ndarray, tuple[float, float]]:
        r = np.linspace(0, 0.95 * _LARGE_PIPE, 96)
        return station * diameter + 0 * r, r, (1.0, 0.0)

    fill = np.where(step, SOLID, FLUID)
    return Duct(_problem(rows, rings, fill, ends, inlet, _SMALL_PIPE), traverse)


#: The ducts, by the names of their folders under ``data/experiments``.
DUCTS = {"clausen_diffuser": clausen_diffuser, "dellenback_expansion": dellenback_expansion}


def _problem(
    rows: np.ndarray,
    rings: np.ndarray,
    fill: np.ndarray,
    ends: dict[float, str],
    inlet: Mapping[str, Any],
    radius: float,
) -> Problem:
    def name_patch(z: float, _: float) -> str:
        return next((name for end, name in ends.items() if abs(z - end) < 1e-9), "wall")

    def axial(r: np.ndarray) -> np.ndarray:
        return inlet_velocity(inlet["axial_m_s"], r / radius, inlet["last_point"])

    def energy(r: np.ndarray) -> np.ndarray:
        share = np.clip(r / radius, *inlet["energy_range"])
        return np.exp(polynomial.polyval(share, inlet["log_energy_m2_s2"]))

    density, r = inlet["density_kg_m3"], np.linspace(0, radius, 2001)
    stream = ProfiledInlet(
        mass_flow=density * trapezoid(2 * np.pi * r * axial(r), r),
        shape=axial,
        swirl=lambda r: inlet_velocity(inlet["swirl_m_s"], r / radius, inlet["last_point"]),
        turbulent_energy=energy,
        mixing_length=inlet["mixing_length_m"],
    )
    return Problem(
        mesh=Mesh(rows, rings, name_patch, fill=fill),
        fluid=liquid(density=density, viscosity=density * inlet["viscosity_m2_s"]),
        conditions={"inlet": stream, "outlet": Outlet(), "wall": Wall()},
    )
