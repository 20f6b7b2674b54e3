"""What one hydrocyclone does at a given flow, by Rietema's method and by published correlations.

Each function takes a unit, a slurry and the unit's feed in m³/s, as floats or arrays, and checks
no range; :func:`swirlbook.hydrocyclone.rate` does. The constants of Medronho, Coelho and Plitt
are as given in open programs that use them; the original papers were not consulted.

Symbols: v = 4q/(πD²), Re = ρvD/η, Eu = 2Δp/(ρv²), Stk50 = Δρ v d50²/(18ηD), Rw the water split
and Cv the solids' volume fraction.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from swirlbook.gas import GRAVITY
from swirlbook.hydrocyclone import groups
from swirlbook.hydrocyclone.equipment import BRADLEY, RIETEMA, Hydrocyclone, Proportions, Slurry
from swirlbook.validation import Values

_RIETEMA_SHARPNESS = 2.45


class Performance(NamedTuple):
    """A correlation's result.

    Attributes
    ----------
    pressure_drop : Pa
    cut_size : m; of the reduced curve, which leaves out the solids that follow the water
    split : the share of the liquid (for Plitt, of the slurry) that leaves by the underflow.
        From 1 upward the correlation has broken down, and its cut size means nothing.
    sharpness : m of :func:`reduced_efficiency`
    """

    pressure_drop: Values
    cut_size: Values
    split: Values
    sharpness: Values


def reduced_efficiency(diameter: Values, cut_size: Values, sharpness: Values) -> Values:
    """The share of a size that the swirl removes, 1 − exp(−ln 2 (d/d50)^m).

    Parameters
    ----------
    diameter
        d, m.
    cut_size
        d50, m.
    sharpness
        m, without unit.

    Returns
    -------
    Values
        The share, without the solids that merely follow the water.

    References
    ----------
    Plitt (1976).

    Examples
    --------
    >>> round(float(reduced_efficiency(20e-6, 10e-6, 2.0)), 4)
    0.9375
    """
    return -np.expm1(-np.log(2) * (diameter / cut_size) ** sharpness)


def d80_over_d50(sharpness: Values) -> Values:
    """Rietema's measure of sharpness for the curve of :func:`reduced_efficiency`."""
    return np.log2(5) ** (1 / sharpness)


def _body_reynolds(unit: Hydrocyclone, slurry: Slurry, flow: Values) -> Values:
    return groups.inlet_reynolds(unit, slurry, flow) * unit.proportions.inlet


def _from_groups(
    unit: Hydrocyclone,
    slurry: Slurry,
    flow: Values,
    *,
    euler: Values,
    split: Values,
    stokes_euler: tuple[Values, float],
    sharpness: float,
) -> Performance:
    """The performance from Eu, Rw and Stk50·Eu = factor × ln(1/Rw)^power."""
    velocity = 4 * flow / (np.pi * unit.diameter**2)
    factor, power = stokes_euler
    stokes = factor * np.maximum(-np.log(split), 0) ** power / euler
    settling = slurry.density_difference * velocity / (18 * slurry.viscosity * unit.diameter)
    pressure_drop = euler * slurry.liquid_density * velocity**2 / 2
    return Performance(pressure_drop, np.sqrt(stokes / settling), split, sharpness)


def medronho_rietema(unit: Hydrocyclone, slurry: Slurry, flow: Values) -> Performance:
    """Medronho's correlations for Rietema's proportions.

    ::

        Eu = 371.5 Re^0.12 exp(−2.12 Cv)
        Rw = 1218 (Du/D)^4.75 Eu^−0.30
        Stk50·Eu = 0.0474 ln(1/Rw)^0.74 exp(9 Cv),   m = 2.45

    D is the body's diameter and Du the underflow's. Eu, Re and Stk50 are the Euler, Reynolds and
    Stokes numbers on D and 4q/(πD²). Rw is the water split, Cv the solids' volume fraction and m
    the sharpness.

    Parameters
    ----------
    unit
        The hydrocyclone's diameter (m) and proportions.
    slurry
        The liquid and its solids.
    flow
        q, the feed of one unit, m³/s.

    Returns
    -------
    Performance
        The pressure drop (Pa), the cut size (m), the split and the sharpness.

    Notes
    -----
    They hold within 5 % of Rietema's proportions, and up to 10 % of solids by volume.

    References
    ----------
    Medronho. We took the constants from open programs that use them.

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> result = medronho_rietema(Hydrocyclone(0.075), sand, flow=1e-3)
    >>> round(float(1e6 * result.cut_size), 1), round(float(result.pressure_drop), -2)  # µm, Pa
    (20.1, 30600.0)
    """
    solids = slurry.volume_fraction
    euler = 371.5 * _body_reynolds(unit, slurry, flow) ** 0.12 * np.exp(-2.12 * solids)
    return _from_groups(
        unit,
        slurry,
        flow,
        euler=euler,
        split=1218 * unit.proportions.underflow**4.75 * euler**-0.30,
        stokes_euler=(0.0474 * np.exp(9 * solids), 0.74),
        sharpness=_RIETEMA_SHARPNESS,
    )


def medronho_bradley(unit: Hydrocyclone, slurry: Slurry, flow: Values) -> Performance:
    """Medronho's correlations for Bradley's proportions.

    ::

        Eu = 258 Re^0.37
        Rw = 1.21e6 (Du/D)^2.63 Eu^−1.12
        Stk50·Eu = 0.055 ln(1/Rw)^0.66 exp(12 Cv),   m = 3.12

    D is the body's diameter and Du the underflow's. Eu, Re and Stk50 are the Euler, Reynolds and
    Stokes numbers on D and 4q/(πD²). Rw is the water split, Cv the solids' volume fraction and m
    the sharpness.

    Parameters
    ----------
    unit
        The hydrocyclone's diameter (m) and proportions.
    slurry
        The liquid and its solids.
    flow
        q, the feed of one unit, m³/s.

    Returns
    -------
    Performance
        The pressure drop (Pa), the cut size (m), the split and the sharpness.

    Notes
    -----
    They hold within 5 % of Bradley's proportions, and up to 10 % of solids by volume.

    References
    ----------
    Medronho. We took the constants from open programs that use them.

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> result = medronho_bradley(Hydrocyclone(0.075, BRADLEY), sand, flow=1e-3)
    >>> round(float(1e6 * result.cut_size), 1), round(float(result.pressure_drop), -2)  # µm, Pa
    (4.9, 242800.0)
    """
    euler = 258 * _body_reynolds(unit, slurry, flow) ** 0.37
    return _from_groups(
        unit,
        slurry,
        flow,
        euler=euler,
        split=1.21e6 * unit.proportions.underflow**2.63 * euler**-1.12,
        stokes_euler=(0.055 * np.exp(12 * slurry.volume_fraction), 0.66),
        sharpness=3.12,
    )


def coelho_medronho(unit: Hydrocyclone, slurry: Slurry, flow: Values) -> Performance:
    """Coelho and Medronho's correlations for free proportions, with lengths in metres.

    ::

        Eu = 43.5 D^0.57 (D/b)^2.61 (D/(e² + Du²))^0.42 (D/(L − l))^0.98 Re^0.12 exp(−0.51 Cv)
        Rw = 1.18 (D/e)^5.97 (Du/D)^3.10 Eu^−0.54
        Stk50·Eu = 0.12 (D/e)^0.95 (D/(L − l))^1.33 ln(1/Rw)^0.79 exp(12 Cv)

    b and e are the diameters of the inlet and the overflow, and L − l is the length below the
    vortex finder. The other symbols are those of :func:`medronho_rietema`, whose sharpness stands
    in.

    Parameters
    ----------
    unit
        The hydrocyclone's diameter (m) and proportions.
    slurry
        The liquid and its solids.
    flow
        q, the feed of one unit, m³/s.

    Returns
    -------
    Performance
        The pressure drop (Pa), the cut size (m), the split and the sharpness.

    Notes
    -----
    They hold for b/D of 0.14–0.28, e/D of 0.20–0.34, Du/D of 0.04–0.28, l/D of 0.33–0.55 and L/D of
    3.3–6.93, and up to 10 % of solids by volume.

    References
    ----------
    Coelho and Medronho (2001). We took the constants from open programs that use them.

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> result = coelho_medronho(Hydrocyclone(0.075), sand, flow=1e-3)
    >>> round(float(1e6 * result.cut_size), 1), round(float(result.pressure_drop), -2)  # µm, Pa
    (17.1, 34700.0)
    """
    shape, solids = unit.proportions, slurry.volume_fraction
    free_length = shape.length - shape.vortex_finder
    outlets = (shape.overflow**2 + shape.underflow**2) * unit.diameter
    euler = (
        43.5
        * unit.diameter**0.57
        / (shape.inlet**2.61 * outlets**0.42 * free_length**0.98)
        * _body_reynolds(unit, slurry, flow) ** 0.12
        * np.exp(-0.51 * solids)
    )
    return _from_groups(
        unit,
        slurry,
        flow,
        euler=euler,
        split=1.18 * shape.underflow**3.10 / (shape.overflow**5.97 * euler**0.54),
        stokes_euler=(
            0.12 * np.exp(12 * solids) / (shape.overflow**0.95 * free_length**1.33),
            0.79,
        ),
        sharpness=_RIETEMA_SHARPNESS,
    )


def rietema(unit: Hydrocyclone, slurry: Slurry, flow: Values) -> Performance:
    """Rietema's method for his optimum proportions: Cy50 = d50² Δρ L Δp/(η ρ q) = 3.5.

    d50 is the cut size, Δp the pressure drop and L the length. η and ρ are the liquid's viscosity
    and density, and Δρ is the solids' density less the liquid's.

    His chart of the loss factor is lost, and he gives no water split or partition curve. All three
    come from :func:`medronho_rietema` for the clear liquid. Solids count only through the mixture's
    density, as he advises for dilute feeds.

    Parameters
    ----------
    unit
        The hydrocyclone's diameter (m) and proportions.
    slurry
        The liquid and its solids.
    flow
        q, the feed of one unit, m³/s.

    Returns
    -------
    Performance
        The pressure drop (Pa), the cut size (m), the split and the sharpness.

    Notes
    -----
    It holds within 5 % of his proportions, from an inlet Reynolds number of 8,000, and up to 1 % of
    solids by volume.

    References
    ----------
    Rietema (1961), as given in the white paper.

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> result = rietema(Hydrocyclone(0.075), sand, flow=1e-3)
    >>> round(float(1e6 * result.cut_size), 1), round(float(result.pressure_drop), -2)  # µm, Pa
    (13.6, 30600.0)
    """
    clear = medronho_rietema(unit, replace(slurry, volume_fraction=0.0), flow)
    pressure_drop = clear.pressure_drop * slurry.density / slurry.liquid_density
    cut_size = np.sqrt(groups.OPTIMUM_CY50 / groups.cy50(unit, slurry, flow, pressure_drop, 1.0))
    return clear._replace(pressure_drop=pressure_drop, cut_size=cut_size)


def plitt(unit: Hydrocyclone, slurry: Slurry, flow: Values) -> Performance:
    """Plitt's correlations for mineral slurries in water.

    ::

        d50 [µm] = 50.5 D^0.46 b^0.6 e^1.21 exp(0.063 Cv)/(Du^0.71 h^0.38 Q^0.45 Δρ^0.5)
        Δp [kPa] = 1.88 Q^1.78 exp(0.0055 Cv)/(D^0.37 b^0.94 h^0.28 (Du² + e²)^0.87)
        S = 1.9 (Du/e)^3.31 h^0.54 (Du² + e²)^0.36 exp(0.0054 Cv)/(H^0.24 D^1.11)
        m = 1.94 exp(−1.58 S/(1 + S)) (D² h/Q)^0.15

    D, b, e and Du are the diameters of the body, the inlet, the overflow and the underflow, and h
    is the length below the vortex finder, all in cm. Q is the feed in L/min, Δρ the solids' density
    less the liquid's in t/m³, Cv their volume in per cent, and H the head in metres of slurry. S is
    the underflow over the overflow, and m the sharpness.

    Parameters
    ----------
    unit
        The hydrocyclone's diameter (m) and proportions.
    slurry
        The liquid and its solids.
    flow
        q, the feed of one unit, m³/s.

    Returns
    -------
    Performance
        The pressure drop (Pa), the cut size (m), the split and the sharpness.

    Notes
    -----
    They hold for diameters of 32 to 510 mm and up to 47 % of solids by volume, as recalled, and for
    water only: they have no viscosity.

    References
    ----------
    Plitt (1976). We took the constants from open programs that use them.

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> result = plitt(Hydrocyclone(0.075), sand, flow=1e-3)
    >>> round(float(1e6 * result.cut_size), 1), round(float(result.pressure_drop), -2)  # µm, Pa
    (18.3, 40500.0)
    """
    size = {name: 100 * length for name, length in unit.dimensions.items()}
    d, b, e, du = 100 * unit.diameter, size["inlet"], size["overflow"], size["underflow"]
    h, outlets = size["length"] - size["vortex_finder"], du**2 + e**2
    q, cv, excess = 60_000 * flow, 100 * slurry.volume_fraction, slurry.density_difference / 1000

    cut_size = 50.5e-6 * d**0.46 * b**0.6 * e**1.21 * np.exp(0.063 * cv)
    cut_size = cut_size / (du**0.71 * h**0.38 * q**0.45 * excess**0.5)
    drop = 1880 * q**1.78 * np.exp(0.0055 * cv) / (d**0.37 * b**0.94 * h**0.28 * outlets**0.87)
    head = drop / (slurry.density * GRAVITY)
    s = 1.9 * (du / e) ** 3.31 * h**0.54 * outlets**0.36 * np.exp(0.0054 * cv)
    s = s / (head**0.24 * d**1.11)
    split = s / (1 + s)
    return Performance(drop, cut_size, split, 1.94 * np.exp(-1.58 * split) * (d**2 * h / q) ** 0.15)


def plitt_king(unit: Hydrocyclone, slurry: Slurry, flow: Values) -> Performance:
    """King's form of :func:`plitt`, whose cut size grows with the viscosity η as (η/1 mPa s)^0.35.

    Its prefactor, 85.07 in m and m³/s, is also 3.9 % above Plitt's.

    Parameters
    ----------
    unit
        The hydrocyclone's diameter (m) and proportions.
    slurry
        The liquid and its solids.
    flow
        q, the feed of one unit, m³/s.

    Returns
    -------
    Performance
        The pressure drop (Pa), the cut size (m), the split and the sharpness.

    Notes
    -----
    It holds for diameters of 32 to 510 mm and up to 47 % of solids by volume, as recalled.

    References
    ----------
    King, seen second-hand in an exercise of his simulator MODSIM.

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> result = plitt_king(Hydrocyclone(0.075), sand, flow=1e-3)
    >>> round(float(1e6 * result.cut_size), 1), round(float(result.pressure_drop), -2)  # µm, Pa
    (19.0, 40500.0)
    """
    original = plitt(unit, slurry, flow)
    plitt_prefactor = 50.5 * 100 ** (0.46 + 0.6 + 1.21 - 0.71 - 0.38) / 60_000**0.45
    factor = 85.07 / plitt_prefactor * (slurry.viscosity / 1e-3) ** 0.35
    return original._replace(cut_size=original.cut_size * factor)


@dataclass(frozen=True)
class Model:
    """A correlation with its default proportions and the `ranges` in which it is known to hold."""

    label: str
    performance: Callable[[Hydrocyclone, Slurry, Values], Performance]
    proportions: Proportions
    ranges: Mapping[str, tuple[float, float]]
    borrowed: str = field(default="", kw_only=True)
    splits_slurry: bool = field(default=False, kw_only=True)

    def flow_at(self, unit: Hydrocyclone, slurry: Slurry, pressure_drop: Values) -> Values:
        """The feed of one unit (m³/s) at a pressure drop (Pa)."""
        # Every pressure drop here is a power of the flow, so two trials fix it exactly.
        trial = unit.inlet_area
        first, second = (self.performance(unit, slurry, trial * k).pressure_drop for k in (1, 10))
        return trial * (pressure_drop / first) ** (1 / np.log10(second / first))


def _near(family: Proportions) -> dict[str, tuple[float, float]]:
    """Ranges for a correlation that knows one shape only: within 5 % of it."""
    ratios = {"b/D": family.inlet, "e/D": family.overflow, "L/D": family.length}
    return {name: (0.95 * float(ratio), 1.05 * float(ratio)) for name, ratio in ratios.items()}


# The 10 % of solids and Plitt's ranges are as recalled; his 47 % is 70 % of quartz by mass. The
# viscosities are those of water. The order of the models is that in which they lead.
_THIN = {"solids (vol %)": (0.0, 10.0)}
_PLITT = {"D (mm)": (32.0, 510.0), "solids (vol %)": (0.0, 47.0)}

MODELS = {
    "rietema": Model(
        "Rietema",
        rietema,
        RIETEMA,
        {**_near(RIETEMA), "inlet Re": (8e3, np.inf), "solids (vol %)": (0.0, 1.0)},
        borrowed="loss factor, water split and sharpness from Medronho's Rietema family",
    ),
    "medronho_rietema": Model(
        "Medronho, Rietema family", medronho_rietema, RIETEMA, _near(RIETEMA) | _THIN
    ),
    "medronho_bradley": Model(
        "Medronho, Bradley family", medronho_bradley, BRADLEY, _near(BRADLEY) | _THIN
    ),
    "coelho_medronho": Model(
        "Coelho–Medronho",
        coelho_medronho,
        RIETEMA,
        {
            "b/D": (0.14, 0.28),
            "e/D": (0.20, 0.34),
            "Du/D": (0.04, 0.28),
            "l/D": (0.33, 0.55),
            "L/D": (3.3, 6.93),
            **_THIN,
        },
        borrowed="sharpness from Medronho's Rietema family",
    ),
    "plitt": Model(
        "Plitt",
        plitt,
        RIETEMA,
        {**_PLITT, "viscosity (mPa s)": (0.8, 1.3)},
        splits_slurry=True,
    ),
    "plitt_king": Model("Plitt, King's form", plitt_king, RIETEMA, _PLITT, splits_slurry=True),
}
