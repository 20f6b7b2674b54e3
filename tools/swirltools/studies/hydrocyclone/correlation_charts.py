"""Rietema's chart quantities, computed from the correlations that stand in for his measurements."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from swirlbook.hydrocyclone import groups
from swirlbook.hydrocyclone.correlations import MODELS, d80_over_d50
from swirlbook.hydrocyclone.equipment import Hydrocyclone, Slurry
from swirlbook.validation import Values, require_choice, require_positive


class ChartPoint(NamedTuple):
    """Rietema's quantities at one or many points; NaN where the correlation has broken down."""

    static_loss_factor: Values
    cy50: Values
    d80_over_d50: Values
    split: Values


def at_reynolds(model: str, unit: Hydrocyclone, slurry: Slurry, reynolds: Values) -> ChartPoint:
    """The chart quantities by a model at an inlet Reynolds number."""
    require_positive(reynolds=reynolds)
    return _at_flow(model, unit, slurry, reynolds / groups.inlet_reynolds(unit, slurry, 1.0))


def at_pressure_drop(
    model: str, unit: Hydrocyclone, slurry: Slurry, pressure_drop: Values
) -> ChartPoint:
    """The chart quantities by a model at a pressure drop (Pa)."""
    require_choice("model", model, MODELS)
    require_positive(pressure_drop=pressure_drop)
    return _at_flow(model, unit, slurry, MODELS[model].flow_at(unit, slurry, pressure_drop))


def with_split(
    model: str, unit: Hydrocyclone, slurry: Slurry, reynolds: Values, split: Values | None
) -> Hydrocyclone:
    """The `unit` with the apex at which a model gives this `split`; as it is without one."""
    if split is None:
        return unit
    for _ in range(40):
        # Every model's split goes as a power of the apex below the fifth, so this converges.
        ratio = split / at_reynolds(model, unit, slurry, reynolds).split
        apex = unit.proportions.underflow * ratio ** (1 / 5)
        unit = Hydrocyclone(unit.diameter, replace(unit.proportions, underflow=apex))
    return unit


def loss_exponent(
    model: str,
    unit: Hydrocyclone,
    slurry: Slurry,
    reynolds: Values,
    proportion: str,
    split: float | None = None,
) -> Values:
    """−∂ ln F/∂ ln x for one `proportion` x, such as "overflow".

    Everything else is held, but the apex gives way if a `split` is to be held.
    """
    step = 1.001
    wider, narrower = (
        replace(unit.proportions, **{proportion: getattr(unit.proportions, proportion) * factor})
        for factor in (step, 1 / step)
    )
    low, high = (
        at_reynolds(model, with_split(model, one, slurry, reynolds, split), slurry, reynolds)[0]
        for one in (Hydrocyclone(unit.diameter, shape) for shape in (wider, narrower))
    )
    return np.log(high / low) / (2 * np.log(step))


def loss_coefficient(
    model: str, unit: Hydrocyclone, slurry: Slurry, reynolds: Values, split: float | None = None
) -> Values:
    """The product f γ in Rietema's F = f γ (b/e)ⁿ (D/L)^0.7 (O/q)^0.8.

    n is the :func:`loss_exponent` of the overflow, and O/q is one less the split. That is the
    model's own unless a `split` is given.
    """
    unit = with_split(model, unit, slurry, reynolds, split)
    shape, point = unit.proportions, at_reynolds(model, unit, slurry, reynolds)
    n = loss_exponent(model, unit, slurry, reynolds, "overflow", split)
    overflow_share = np.where(point.split < 1, 1 - point.split, np.nan)
    explained = (shape.inlet / shape.overflow) ** n * shape.length**-0.7 * overflow_share**0.8
    return point.static_loss_factor / explained


def _at_flow(model: str, unit: Hydrocyclone, slurry: Slurry, flow: Values) -> ChartPoint:
    require_choice("model", model, MODELS)
    drop, cut_size, split, sharpness = MODELS[model].performance(unit, slurry, flow)
    static = groups.total_loss_factor(unit, slurry, flow, drop) - 1
    valid = np.where(split < 1, 1.0, np.nan)
    return ChartPoint(
        static_loss_factor=static * np.where(static > 0, 1.0, np.nan),
        cy50=groups.cy50(unit, slurry, flow, drop, cut_size) * valid,
        d80_over_d50=d80_over_d50(sharpness) * valid,
        split=split,
    )
