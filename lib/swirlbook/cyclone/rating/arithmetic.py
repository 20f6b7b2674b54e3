"""The arithmetic of a rating, on plain arrays, so that the command starts without pandas."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from swirlbook.cyclone import grade
from swirlbook.cyclone.compressibility import compressibility_flags
from swirlbook.cyclone.recommended import estimate as recommended
from swirlbook.cyclone.recommended import saltation_velocity
from swirlbook.cyclone.recommended.calibration import RigCalibration
from swirlbook.cyclone.recommended.collection import (
    Feed,
    Lines,
    Nodes,
    penetration_bound,
    recommended_escape,
)
from swirlbook.cyclone.recommended.law import COVERAGE
from swirlbook.cyclone.registry import Model, Prediction
from swirlbook.cyclone.rows import Units
from swirlbook.particles.size_distribution import Binned

#: The fields of a ``Rating`` by name, each as its columns by name.
Tables = dict[str, dict[Any, np.ndarray]]

SALTATION = "above the saltation velocity, so dust may be re-entrained"
_ENDS = {"low": -1, "high": 1}
_STAGES_APART = 8  # equal stages beyond these get the load of the last one


@dataclass(frozen=True, kw_only=True)
class Request:
    """What is asked of every row."""

    size_models: Sequence[Model]
    pressure_models: Sequence[Model]
    feed: Feed | None
    calibration: RigCalibration | None
    fan_efficiency: float
    emitted_classes: bool


def _arranged(units: Units, connect: str | None) -> tuple[Units, Lines]:
    """The stages of `units` and their lines. Equal stages stand apart if their loads differ."""
    loading = units.conditions.loading
    if connect == "series":
        loading = np.full(len(units), loading[0])
    apart = np.where(loading > 0, np.minimum(units.series, _STAGES_APART), 1).astype(int)
    count = np.ones(apart.sum())
    count[np.cumsum(apart) - 1] += units.series - apart
    stages = units[np.repeat(np.arange(len(units)), apart)] if (apart > 1).any() else units
    if connect == "series":
        return stages, Lines(apart.sum(keepdims=True), loading[:1], count)
    return stages, Lines(apart, loading, count, units.mass_flow if connect else None)


class Plant:
    """Units that are rated row by row or, if connected, as one."""

    def __init__(self, units: Units, connect: str | None, request: Request) -> None:
        self.request = request
        self.stages, self.lines = _arranged(units, connect)
        self.nodes = request.feed and request.feed.nodes(self.stages.conditions.particle_density)
        if len(self.stages) > len(self.lines.lengths):
            self.stages = self.stages.loaded(self._stage_loadings())
        self.estimate = self._estimated()
        drops = self.lines.along(np.add, self.lines.count * self.estimate.pressure_drop)
        self.beyond_every_model = compressibility_flags(
            self.stages.cyclone, self.stages.conditions, np.repeat(drops, self.lines.lengths)
        )
        self.sizes = {model.id: self.stages.predict(model) for model in request.size_models}
        self.single = {name: _value(prediction) for name, prediction in self.sizes.items()}
        self.single["recommended"] = self.estimate.cut_size
        self.curves = {model.id: model.grade_curve for model in request.size_models}
        self.slope = np.exp(self.estimate.separation[:, 1])
        self.curves["recommended"] = lambda size, cut, *_: grade.logistic(size, cut, self.slope)

    def _estimated(self) -> recommended.Estimate:
        calibration = self.request.calibration
        estimate = calibration.estimate if calibration else recommended.estimate
        with np.errstate(all="ignore"):
            return estimate(self.stages.cyclone, self.stages.conditions)

    def _stage_loadings(self) -> np.ndarray:
        """What the recommended model lets through to each stage. Without sizes: nothing."""
        if self.nodes is not None:
            return recommended_escape(self.lines, self.nodes, self._estimated().separation)[1]
        loadings = np.zeros(len(self.stages))
        loadings[self.lines.starts] = self.lines.loading
        return loadings

    def tables(self) -> Tables:
        """All results."""
        tables = self._cut_sizes() | self._pressure_drops()
        tables["operation"] = self._operation()
        if self.request.calibration:
            tables["moved"] = {
                "d50": self._mean(self.estimate.size_factor),
                "pressure_drop": self._mean(self.estimate.pressure_factor),
            }
        return tables if self.nodes is None else tables | self._collection(self.nodes)

    def _mean(self, values: Any) -> np.ndarray:
        """The geometric mean of the stages' `values`."""
        logs = self.lines.along(np.add, np.log(values) * np.ones(len(self.stages)))
        return np.exp(self.lines.across(logs / self.lines.lengths))

    def _anywhere(self, combine: np.ufunc, values: np.ndarray) -> np.ndarray:
        values = self.lines.along(combine, values)
        return values if self.lines.gas_flow is None else combine.reduce(values, keepdims=True)

    def _texts(self, flags: dict[str, Any]) -> np.ndarray:
        """For each result, the `flags` that apply to one of its stages, joined."""
        codes = np.zeros(len(self.stages), np.int64)
        for bit, where in enumerate(flags.values()):
            codes |= np.asarray(where, np.int64) << bit
        distinct, index = np.unique(self._anywhere(np.bitwise_or, codes), return_inverse=True)
        texts = [
            "; ".join(text for bit, text in enumerate(flags) if code >> bit & 1)
            for code in distinct
        ]
        return np.array(texts, object)[index]

    def _warnings(self, predictions: dict[str, Prediction]) -> dict[str, np.ndarray]:
        shared = {text: where for text, where in self.beyond_every_model.items() if np.any(where)}
        return {name: self._texts(shared | one.flags) for name, one in predictions.items()}

    def _passed(self, name: str, diameter: np.ndarray, cut_size: np.ndarray) -> np.ndarray:
        """The fraction of each `diameter` that one unit's vortex lets through."""
        curve, stages = self.curves[name], self.stages
        if curve is None:
            return np.full((1, len(stages)), np.nan)
        with np.errstate(all="ignore"):
            return 1 - curve(diameter, cut_size, stages.cyclone, stages.conditions)

    def _joint_cut_size(self, name: str, single: np.ndarray) -> np.ndarray:
        lines = self.lines
        alone = (lines.along(np.add, lines.count) == 1) & (lines.gas_flow is None)
        if alone.all():
            return single
        middle = np.log(self._mean(single))
        for halving in range(30):  # bisection in ln d, over a factor e^16 each way
            passed = self._passed(name, np.exp(lines.to_stages(middle))[None], single)[0]
            excess = lines.across(lines.along(np.multiply, lines.repeated(passed))) - 0.5
            middle = middle + np.sign(excess) * 8 / 2**halving
        found = np.exp(middle)
        return np.where(alone, single[lines.starts], found) if alone.any() else found

    def _cut_sizes(self) -> Tables:
        factor = np.exp(COVERAGE * self.estimate.size_scatter)
        return {
            "d50": {name: self._joint_cut_size(name, size) for name, size in self.single.items()},
            "d50_interval": {
                end: self._joint_cut_size("recommended", self.estimate.cut_size * factor**side)
                for end, side in _ENDS.items()
            },
            "d50_warnings": self._warnings(self.sizes),
        }

    def _total(self, drops: np.ndarray) -> np.ndarray:
        return self.lines.across(self.lines.along(np.add, self.lines.count * drops), by_dust=False)

    def _pressure_drops(self) -> Tables:
        found = {model.id: self.stages.predict(model) for model in self.request.pressure_models}
        own, scatter = self.estimate.pressure_drop, self.estimate.pressure_scatter
        found["recommended"] = replace(found["recommended"], value=own)
        drops = {name: self._total(_value(prediction)) for name, prediction in found.items()}
        if scatter is None:
            every = list(drops.values())
            ends = {"low": np.fmin.reduce(every), "high": np.fmax.reduce(every)}
        else:
            factor = np.exp(COVERAGE * scatter)
            ends = {end: self._total(own * factor**side) for end, side in _ENDS.items()}
        return {
            "pressure_drop": drops,
            "pressure_drop_interval": ends,
            "pressure_drop_warnings": self._warnings(found),
        }

    def _operation(self) -> dict[str, np.ndarray]:
        stages, lines, calibration = self.stages, self.lines, self.request.calibration
        flow = stages.mass_flow / stages.conditions.gas.density
        power = self._anywhere(np.add, lines.count * flow * self.estimate.pressure_drop)
        saltation = saltation_velocity(stages.cyclone, stages.conditions)
        unknown_load = np.repeat((lines.loading > 0) & (lines.lengths > 1), lines.lengths)
        flags = {
            SALTATION: stages.conditions.inlet_velocity > saltation,
            "without the dust's sizes, later stages are taken as free of dust": (
                unknown_load & (self.nodes is None)
            ),
            "a calibration run contradicts the model grossly": bool(
                calibration and calibration.flags
            ),
        }
        return {
            "fan_power": power / self.request.fan_efficiency,
            "saltation_velocity": self._anywhere(np.minimum, saltation),
            "grade_slope": self._mean(self.slope),
            "warnings": self._texts(flags),
        }

    def _penetration(self, name: str, nodes: Nodes) -> np.ndarray:
        passed = self._passed(name, np.exp(nodes.logs), self.single[name])
        power = float(name == "muschelknautz")  # the one published model with a limit loading
        return self.lines.escaping(nodes, passed, self.single[name], power)[0].sum(axis=0)

    def _outlet_load(self) -> np.ndarray:
        """What the outlet would carry if nothing were caught, kg/m³. NaN without a dust load."""
        lines = self.lines
        volume = 1 / self.stages.conditions.gas.density[lines.starts + lines.lengths - 1]
        load = lines.across(lines.loading, by_dust=False) / lines.across(volume, by_dust=False)
        return np.where(load > 0, load, np.nan)

    def _collection(self, nodes: Nodes) -> Tables:
        mass = recommended_escape(self.lines, nodes, self.estimate.separation)[0]
        centre = mass.sum(axis=0)
        passing = {
            name: centre if name == "recommended" else self._penetration(name, nodes)
            for name in self.single
        }
        ends = {
            end: penetration_bound(self.lines, nodes, self.estimate, centre, side)
            for end, side in _ENDS.items()
        }
        load = self._outlet_load()
        return self._emitted(mass) | {
            "efficiency": {name: np.maximum(1 - share, 0) for name, share in passing.items()},
            "efficiency_interval": {"low": 1 - ends["high"], "high": 1 - ends["low"]},
            "emission": {name: load * share for name, share in passing.items()},
            "emission_interval": {end: load * share for end, share in ends.items()},
        }

    def _emitted(self, mass: np.ndarray) -> Tables:
        feed = self.request.feed
        assert feed is not None
        with np.errstate(invalid="ignore"):  # where nothing escapes, it has no distribution
            mass = mass / mass.sum(axis=0)
        sizes = {f"d{x}": _percentile(feed.fine, mass, x / 100) for x in (10, 50, 90)}
        if not self.request.emitted_classes:
            return {"emitted_sizes": sizes}
        shares = np.add.reduceat(mass, np.searchsorted(feed.fine.diameters, feed.edges[:-1]))
        classes = zip(feed.edges[:-1].tolist(), feed.edges[1:].tolist(), strict=True)
        return {"emitted": dict(zip(classes, shares, strict=True)), "emitted_sizes": sizes}


def joined(parts: Sequence[Tables]) -> Tables:
    """The rows of all `parts`, one after another."""
    return {
        name: {key: np.concatenate([part[name][key] for part in parts]) for key in table}
        for name, table in parts[0].items()
    }


def _percentile(classes: Binned, fractions: np.ndarray, share: float) -> np.ndarray:
    """The size below which a `share` lies, for each column of `fractions` on narrow `classes`."""
    finer, columns = fractions.cumsum(axis=0), np.arange(fractions.shape[1])
    index = (finer < share).sum(axis=0)
    overshoot = (finer[index, columns] - share) / fractions[index, columns]
    return classes.edges[index + 1] - overshoot * np.diff(classes.edges)[index]


def _value(prediction: Prediction) -> np.ndarray:
    """The value, or NaN where the formula has none, which the prediction has flagged."""
    value = prediction.value
    return np.where(np.isfinite(value) & (value > 0), value, np.nan)
