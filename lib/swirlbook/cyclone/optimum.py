"""The thesis's optimization for any cyclone: three dimensions are varied, and the rest stay."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import ROUNDING, Cyclone
from swirlbook.cyclone.recommended.estimate import LAW, pressure_drop
from swirlbook.cyclone.registry import get_model
from swirlbook.errors import InputError
from swirlbook.validation import Values, require_positive

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["VARIED", "dimension_curves", "optimize_dimensions", "usual_bounds"]

#: The dimensions that the thesis varies.
VARIED = ("cylinder_height", "outlet_diameter", "dust_outlet_diameter")

Formula = Callable[[Cyclone, Conditions], Values]
Bounds = Mapping[str, tuple[float, float]]


def usual_bounds(cyclone: Cyclone) -> dict[str, tuple[float, float]]:
    """The least and most of each varied dimension, m: the measured proportions, and this one."""
    sizes = {
        name: [*cyclone.body_diameter * np.array(LAW.ranges[name]), getattr(cyclone, name)]
        for name in VARIED
    }
    return {name: (float(min(known)), float(max(known))) for name, known in sizes.items()}


def dimension_curves(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    cut_size_model: str | Formula = "recommended",
    pressure_model: str | Formula = "recommended",
    bounds: Bounds | None = None,
) -> "pd.DataFrame":
    """The cut size and the pressure drop as each dimension is varied alone.

    Parameters
    ----------
    cyclone
        The starting shape.
    conditions
        How it is run. The inlet stays as it is, and so does the flow.
    cut_size_model
        The id of a registered model, or a function of a cyclone and its conditions.
    pressure_model
        Likewise, for the pressure drop.
    bounds
        The dimensions to vary, each with its least and most in m. By default :func:`usual_bounds`.

    Returns
    -------
    pandas.DataFrame
        A row for each buildable shape: the name of what is ``varied``, its ``size`` (m), ``d50``
        (m) and ``pressure_drop`` (Pa).
    """
    import pandas as pd

    cut, drop = _formulas(cut_size_model, pressure_model)
    parts = []
    for name, ends in (bounds or usual_bounds(cyclone)).items():
        sizes = _buildable(cyclone, {name: np.linspace(*ends, 61)})
        shapes = cyclone.changed(**sizes)
        found = {"d50": cut(shapes, conditions), "pressure_drop": drop(shapes, conditions)}
        parts.append(pd.DataFrame({"varied": name, "size": sizes[name], **found}))
    return pd.concat(parts, ignore_index=True)


def optimize_dimensions(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    cut_size: float | None = None,
    cut_size_model: str | Formula = "recommended",
    pressure_model: str | Formula = "recommended",
    bounds: Bounds | None = None,
) -> Cyclone:
    """The buildable shape with the least pressure drop that cuts no coarser than asked.

    The search is a grid over all the dimensions at once, refined round its best point. Of equal
    shapes it takes the nearest to the start, so a dimension that neither model holds stays.

    Parameters
    ----------
    cyclone
        The starting shape.
    conditions
        How it is run. The inlet stays as it is, and so does the flow.
    cut_size
        The coarsest cut size allowed, m. By default that of the start.
    cut_size_model
        The id of a registered model, or a function of a cyclone and its conditions.
    pressure_model
        Likewise, for the pressure drop.
    bounds
        The dimensions to vary, each with its least and most in m. By default :func:`usual_bounds`.

    Returns
    -------
    Cyclone
        The optimum. Its inlet fits beside its outlet pipe, if that of the start did.

    Examples
    --------
    >>> start = Cyclone.from_family("stairmand_he", 0.2)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=2000.0)
    >>> best = optimize_dimensions(start, conditions, cut_size=2e-6)
    >>> bool(best.outlet_diameter > start.outlet_diameter)
    True
    """
    from scipy.optimize import minimize

    cut, drop = _formulas(cut_size_model, pressure_model)
    allowed = float(cut(cyclone, conditions)) if cut_size is None else cut_size
    require_positive(cut_size=allowed)
    limits = dict(bounds or usual_bounds(cyclone))
    start = {name: float(getattr(cyclone, name)) for name in limits}
    axes = [
        np.append(np.linspace(*ends, 21), np.clip(start[n], *ends)) for n, ends in limits.items()
    ]
    grid = (axis.ravel() for axis in np.meshgrid(*axes))
    sizes = _buildable(cyclone, dict(zip(limits, grid, strict=True)))
    shapes = cyclone.changed(**sizes)
    moved = sum(abs(np.log(sizes[name] / start[name])) for name in limits)
    cuts, drops, _ = np.broadcast_arrays(cut(shapes, conditions), drop(shapes, conditions), moved)
    if not (fine := cuts <= allowed * (1 + 1e-12)).any():
        raise InputError(
            f"no shape within the bounds cuts at {1e6 * allowed:.3g} µm; the finest cuts at "
            f"{1e6 * np.nanmin(cuts):.3g} µm. Allow a coarser cut, or raise the flow"
        )
    chosen = np.nanargmin(np.where(fine, drops * (1 + 1e-9 * moved), np.inf))

    def at(logs: np.ndarray) -> Cyclone:
        return cyclone.changed(as_printed=True, **dict(zip(limits, np.exp(logs), strict=True)))

    def margins(logs: np.ndarray) -> list[Values]:
        room = at(logs).annulus / min(cyclone.inlet_width, cyclone.annulus)
        return [1 - 1e-6 - cut(at(logs), conditions) / allowed, room - 1]

    on_grid = np.log([sizes[name][chosen] for name in limits])
    refined = minimize(
        lambda logs: drop(at(logs), conditions) / drops[chosen],
        on_grid,
        bounds=np.log(list(limits.values())),
        constraints={"type": "ineq", "fun": margins},
    )
    sound = refined.success and refined.fun < 1 and not any(at(refined.x).faults().values())
    best = np.exp(refined.x) if sound else [sizes[name][chosen] for name in limits]
    return cyclone.changed(**dict(zip(limits, best, strict=True)))


def _formulas(cut: str | Formula, drop: str | Formula) -> tuple[Formula, Formula]:
    if isinstance(cut, str):
        cut = get_model("cut_size", cut).formula
    if isinstance(drop, str):
        drop = pressure_drop if drop == "recommended" else get_model("pressure_drop", drop).formula
    return cut, drop


def _buildable(start: Cyclone, sizes: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Those `sizes` that can exist, and leave the inlet its room or as much as the start does."""
    shapes = start.changed(as_printed=True, **sizes)
    cramped = shapes.annulus * ROUNDING < min(start.inlet_width, start.annulus)
    faults = np.broadcast_arrays(cramped, *shapes.faults().values(), *sizes.values())
    kept = ~np.any(faults[: -len(sizes)], axis=0)
    if not kept.any():
        raise InputError(f"no buildable shape lies within the bounds of {', '.join(sizes)}")
    return {name: values[kept] for name, values in sizes.items()}
