"""What ``swirlbook hydrocyclone`` prints: the answer, and a record per model as text or data."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from swirlbook.hydrocyclone import MODELS, Rating
from swirlbook.hydrocyclone.correlations import d80_over_d50
from swirltools.cli.output import format_csv, format_json, format_table

FORMAT_VERSION = 1

_DIMENSIONS = {
    "diameter_mm": "body",
    "inlet_diameter_mm": "inlet",
    "overflow_diameter_mm": "vortex finder",
    "underflow_diameter_mm": "apex",
    "length_mm": "length",
    "vortex_finder_length_mm": "finder's depth",
}
_OF_A_STREAM = {
    "solids_t_h": "Solids (t/h)",
    "liquid_t_h": "Liquid (t/h)",
    "flow_m3_h": "Slurry (m³/h)",
    "solids_mass_pct": "Solids by mass (%)",
    "solids_volume_pct": "Solids by volume (%)",
    **{f"d{percent}_um": f"{percent} % passing (µm)" for percent in (10, 50, 80, 90)},
}
_STREAMS = "feed", "underflow", "overflow"
_FACTORS = {
    "cut_size_calibration_factor": "size_factor",
    "pressure_drop_calibration_factor": "pressure_factor",
    "split_calibration_factor": "split_factor",
    "sharpness_calibration_factor": "sharpness_factor",
}
_FIELDS = (
    *("model", "diameter_mm", "count", *list(_DIMENSIONS)[1:]),
    *("cut_size_um", "pressure_drop_kpa", "flow_m3_h", "spare_flow_pct"),
    *("cut_size_at_duty_flow_um", "pressure_drop_at_duty_flow_kpa", "solids_volume_pct"),
    *("water_split_pct", "sharpness", "d80_over_d50", "inlet_reynolds", "cy50"),
    *("efficiency_pct", "reduced_efficiency_pct", "circulating_load_pct"),
    *(f"{stream}_{key}" for stream in _STREAMS for key in _OF_A_STREAM),
    *(*_FACTORS, "out_of_range", "chosen_because"),
)


def record(rating: Rating, duty_flow: float | None) -> dict[str, Any]:
    """One model's numbers, None where they do not apply. `duty_flow` (m³/s) marks a design."""
    size = {name: 1e3 * length for name, length in rating.unit.dimensions.items()}
    found: dict[str, Any] = {**dict.fromkeys(_FIELDS), "model": rating.model}
    found |= {f"{name}_diameter_mm": size[name] for name in ("inlet", "overflow", "underflow")}
    found |= {
        "diameter_mm": rating.unit.diameter * 1e3,
        "count": rating.count,
        "length_mm": size["length"],
        "vortex_finder_length_mm": size["vortex_finder"],
        "cut_size_um": rating.cut_size * 1e6,
        "pressure_drop_kpa": rating.pressure_drop / 1e3,
        "flow_m3_h": rating.flow * 3600,
        "solids_volume_pct": rating.slurry.volume_fraction * 100,
        "water_split_pct": None if math.isnan(rating.water_split) else rating.water_split * 100,
        "sharpness": rating.sharpness,
        "d80_over_d50": d80_over_d50(rating.sharpness),
        "inlet_reynolds": rating.inlet_reynolds,
        "cy50": rating.cy50,
        "out_of_range": ", ".join(name.partition(" (")[0] for name, *_ in rating.out_of_range),
        "chosen_because": rating.reason or None,
    }
    flags, model = list(rating.flags), MODELS[rating.model]
    if calibration := rating.calibration:
        model = calibration.applied()
        found |= {field: getattr(calibration, name) for field, name in _FACTORS.items()}
    if duty_flow is not None:
        found["spare_flow_pct"] = round(100 * (rating.flow / duty_flow - 1), 6) + 0.0
        fed = model.performance(rating.unit, rating.slurry, duty_flow / rating.count)
        found["cut_size_at_duty_flow_um"] = fed.cut_size * 1e6 if fed.split < 1 else None
        found["pressure_drop_at_duty_flow_kpa"] = fed.pressure_drop / 1e3
        if rating.flow > 1.1 * duty_flow:
            flags.append("the units need over 10 % more than the duty's flow; recycle the rest")
    if products := rating.products:
        found["efficiency_pct"] = products.efficiency * 100
        found["reduced_efficiency_pct"] = products.reduced_efficiency * 100
        found["circulating_load_pct"] = products.circulating_load * 100
    for name, stream in rating.streams.items():
        amounts = 3.6 * stream.solids, 3.6 * stream.liquid, 3600 * stream.flow
        values = [*amounts, 100 * stream.mass_fraction, 100 * stream.volume_fraction]
        if sizes := rating.feed if name == "feed" else getattr(products, name):
            values += list(1e6 * sizes.percentile([10, 50, 80, 90]))
        found |= {f"{name}_{key}": x for key, x in zip(_OF_A_STREAM, values, strict=False)}
    return found | {"warnings": flags}


def _rounded(value: float | None, digits: int = 2) -> float | None:
    return None if value is None else float(f"{value:.{digits}g}")


def _number(value: float, digits: int = 2) -> str:
    return f"{_rounded(value, digits):,.10g}"


def _percent(value: float | None) -> str:
    """A share that does not round to all or nothing."""
    if value is None:
        return "-"
    if not 0.1 <= value <= 99.9:
        return "under 0.1" if value < 0.1 else "over 99.9"
    return _number(value, 3 if value > 99 else 2)


def _battery(one: dict[str, Any]) -> str:
    return f"{one['count']:,} × {_number(one['diameter_mm'], 3)} mm"


def _known(value: float, given: float | None, scale: float) -> str:
    """A prediction to two digits. A `given` value, or one that would round past it, gets three."""
    rounded = float(f"{scale * value:.2g}") / scale
    exact = given is not None and (math.isclose(value, given) or value <= given < rounded)
    return _number(scale * value, 3 if exact else 2)


def answer(
    best: Rating,
    checks: Sequence[Rating],
    *,
    flow: float | None,
    pressure_drop: float | None,
    target: str = "",
    advice: str = "",
) -> str:
    """What to build or what it does, by which model, and how sure that is.

    `checks` rate the same battery by other models. `flow` (m³/s) and `pressure_drop` (Pa) are as
    the user gave them. A design has the `target` "cut_size" or "overflow_p80". `advice` goes
    before a design that nobody would build.
    """
    one, products = record(best, None), best.products
    apex = _number(one["underflow_diameter_mm"], 3)
    units = f"{best.count:,} hydrocyclone{'s' * (best.count > 1)} of "
    units += f"{_number(one['diameter_mm'], 3)} mm (apex {apex} mm)"
    point = f"{_known(best.flow, flow, 3600)} m³/h and "
    point += f"{_known(best.pressure_drop, pressure_drop, 1e-3)} kPa"
    finer = [flag for flag in best.flags if "finer than asked" in flag]
    cut = f"{_number(one['cut_size_um'], 3 if target == 'cut_size' and not finer else 2)} µm"
    lines = [f"{units} will cut at {cut}, with {point}."]
    if advice:
        lines = [f"{advice} Undiluted, the duty needs {units}, as follows."]
    elif target:
        lines = [f"Build {units}, to cut at {cut} with {point}."]
    lines[0] += "".join(f" Here {flag}." for flag in finer)
    if products:
        lines.append(f"The underflow takes {_percent(one['efficiency_pct'])} % of the solids")
        if best.slurry.volume_fraction > 0.1 and products.efficiency < 0.95:
            lines[1] += f" (a circulating load of {_number(one['circulating_load_pct'])} %)"
        lines[1] += f" and {_percent(one['water_split_pct'])} % of the liquid."
        if products.overflow and products.efficiency < 0.999:
            p80 = _number(one["overflow_d80_um"], 3 if target == "overflow_p80" else 2)
            lines[1] += f" The overflow's P80 is {p80} µm."
    elif math.isnan(best.water_split):
        cause = next(flag for flag in reversed(best.flags) if "underflow" in flag)
        lines.append(f"By this model {cause}.")
    why = f"It leads because {best.reason}" if best.reason else "You chose it"
    lines.append(f"Model: {MODELS[best.model].label}. {why}. {_doubt(best, checks)}")
    return "\n".join(lines) + "\n"


def dilution(thinner: Rating) -> str:
    """The advice to dilute the feed to that of the design `thinner`."""
    one = record(thinner, None)
    return (
        f"Dilute the feed, and build {_battery(one)}: run again with --solids-by-mass "
        f"{one['feed_solids_mass_pct']:.0f}% --flow {_rounded(one['flow_m3_h'], 4):.10g}m3/h."
    )


def _doubt(best: Rating, checks: Sequence[Rating]) -> str:
    if own := best.calibration:
        return f"It is calibrated to {len(own.runs)} run{'s' * (len(own.runs) > 1)} of yours."
    broken = [
        name for name, value, limit in best.out_of_range if "D (" not in name or value < limit
    ]
    if broken or any("seldom" in flag or "Reynolds" in flag for flag in best.flags):
        return "The case is outside what it is known for, so take the answer as a rough guide."
    if MODELS[best.model].splits_slurry and best.slurry.volume_fraction > 0.1:
        return "In three plants its cut size was within 35 %; its split and sharpness were poor."
    sizes = sorted(1e6 * rating.cut_size for rating in checks if not rating.out_of_range)
    if not sizes:
        return "No other model is in range to check it."
    span = " to ".join(dict.fromkeys(map(_number, (sizes[0], sizes[-1]))))
    return f"Other models in range put the cut size at {span} µm."


def warnings_of(ratings: Sequence[Rating]) -> list[str]:
    """A sentence for each rating that has flags."""
    return [f"{MODELS[one.model].label}: {'; '.join(one.flags)}." for one in ratings if one.flags]


def table(
    records: list[dict[str, Any]],
    notes: list[str],
    *,
    opening: str = "",
    designs: Sequence[dict[str, Any]] = (),
) -> str:
    """The `opening`, the first record's unit and streams, the models side by side, and notes.

    `designs` holds what each model would build for the duty.
    """
    first = records[0]
    opening += "".join(f"Warning: {flag}.\n" for flag in first["warnings"] if flag not in opening)
    sizes = ", ".join(f"{name} {_number(first[key], 3)}" for key, name in _DIMENSIONS.items())
    parts = [opening, f"Each unit, in mm: {sizes}.\n"]
    if first["efficiency_pct"] is not None:
        rows = []
        for key, label in _OF_A_STREAM.items():
            if whole := first[f"feed_{key}"]:
                values = (first[f"{stream}_{key}"] for stream in _STREAMS)
                known = (0.0 if x and x < 1e-4 * whole else x for x in values)
                rows.append([label, *(_rounded(x, 3 if "_h" in key else 2) for x in known)])
        parts.append(format_table(["", *map(str.capitalize, _STREAMS)], rows))
    parts.append(_models("The same units by", records, designs, "Its own design"))
    lines = []
    if first["cut_size_calibration_factor"]:
        factors = (f"{f.partition('_cal')[0].replace('_', ' ')} × {first[f]:.2f}" for f in _FACTORS)
        lines.append(f"Calibration: {', '.join(factors)}.")
    if borrowed := MODELS[first["model"]].borrowed:
        lines.append(f"{MODELS[first['model']].label} takes its {borrowed}.")
    lines.append("The cut size is the corrected d50, without the solids that follow the liquid.")
    return "\n".join([*parts, *lines, *notes]) + "\n"


def _models(
    title: str, records: list[dict[str, Any]], designs: Sequence[dict[str, Any]], last: str
) -> str:
    own = {one["model"]: _battery(one) for one in designs}
    header = [title, "Cut (µm)", "Drop (kPa)", "Flow (m³/h)", "Water split (%)", "Sharpness"]
    rows = (
        [
            MODELS[one["model"]].label,
            _rounded(one["cut_size_um"]),
            _rounded(one["pressure_drop_kpa"]),
            _rounded(one["flow_m3_h"], 3),
            _rounded((split := one["water_split_pct"]) and round(split, 2)),
            _rounded(one["sharpness"]),
            *([own.get(one["model"], "-")] if own else []),
            one["out_of_range"],
        ]
        for one in records
    )
    return format_table([*header, *([last] if own else []), "Out of range in"], rows)


def without_leader(records: list[dict[str, Any]], kind: str, advice: str) -> str:
    """The other models' results, as a "table", "csv" or "json", where the leading one has none.

    A table opens with the `advice`, so that no other model's design is taken for the answer.
    """
    if kind == "json":
        return format_json({"other_models": records, "format_version": FORMAT_VERSION})
    if kind == "csv":
        return csv(records)
    opening = "The leading model has no result for the case as given; the error says why."
    if all(one["out_of_range"] for one in records):
        opening += " The models below are out of their ranges, so do not build on them."
    lines = [*filter(None, [advice]), opening, ""]
    return "\n".join([*lines, _models("Other models", records, records, "Units")])


def csv(records: list[dict[str, Any]]) -> str:
    """One row per model."""
    rows = (
        [*(one[key] for key in _FIELDS), "; ".join(one["warnings"]), FORMAT_VERSION]
        for one in records
    )
    return format_csv([*_FIELDS, "warnings", "format_version"], rows)


def detailed(rating: Rating, numbers: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """One model's record, with its partition curve and its products as curves."""
    sizes = rating.cut_size * 2.0 ** np.linspace(-5, 3, 33)
    result = {key: numbers[key] for key in (*_FIELDS, "warnings")}
    result["assumptions"] = [*notes, *filter(None, [MODELS[rating.model].borrowed])]
    result["partition"] = {
        "size_um": sizes * 1e6,
        "to_underflow_pct": 100 * rating.partition(sizes),
    }
    finer = np.array([1, *range(5, 100, 5), 99])
    for stream in ("underflow", "overflow"):
        product = rating.products and getattr(rating.products, stream)
        curve = product and {"size_um": product.percentile(finer) * 1e6, "mass_finer_pct": finer}
        result[stream] = curve
    return result | {"format_version": FORMAT_VERSION}
