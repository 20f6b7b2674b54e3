"""What ``swirlbook hydrocyclone`` prints: a record per model, as a table, CSV or JSON."""

from typing import Any

import numpy as np

from swirlbook.hydrocyclone import MODELS, Rating
from swirlbook.hydrocyclone.correlations import d80_over_d50
from swirltools.cli.output import format_csv, format_table

FORMAT_VERSION = 1

_LABELS = {
    "diameter_mm": "Diameter D (mm)",
    "count": "Units in parallel",
    "inlet_diameter_mm": "Inlet b (mm)",
    "overflow_diameter_mm": "Overflow e (mm)",
    "underflow_diameter_mm": "Underflow Du (mm)",
    "length_mm": "Length L (mm)",
    "vortex_finder_length_mm": "Vortex finder l (mm)",
    "cut_size_um": "Cut size, reduced (µm)",
    "pressure_drop_kpa": "Pressure drop (kPa)",
    "flow_m3_h": "Flow, all units (m³/h)",
    "spare_flow_pct": "  above the duty's (%)",
    "cut_size_at_duty_flow_um": "  cut at duty flow (µm)",
    "pressure_drop_at_duty_flow_kpa": "  drop at duty flow (kPa)",
    "solids_volume_pct": "Feed solids (vol %)",
    "water_split_pct": "Water to underflow (%)",
    "sharpness": "Sharpness m",
    "d80_over_d50": "d80/d50",
    "inlet_reynolds": "Inlet Reynolds number",
    "cy50": "Cy50",
    "efficiency_pct": "Solids to underflow (%)",
    "reduced_efficiency_pct": "  reduced (%)",
    **{
        f"{stream}_{key}": f"{stream.capitalize()} {label}"
        for stream in ("underflow", "overflow")
        for key, label in (
            ("solids_mass_pct", "solids (mass %)"),
            ("d10_um", "d10 (µm)"),
            ("d50_um", "d50 (µm)"),
            ("d90_um", "d90 (µm)"),
        )
    },
}
_LABELS |= {
    "cut_size_calibration_factor": "Calibration: cut size ×",
    "pressure_drop_calibration_factor": "  pressure drop ×",
}
_PARTITION_SIZES = (0.25, 0.5, 1, 1.5, 2, 3)  # over the cut size


def record(rating: Rating, duty_flow: float | None) -> dict[str, Any]:
    """One model's numbers, None where they do not apply. `duty_flow` (m³/s) marks a design."""
    size = {name: 1e3 * length for name, length in rating.unit.dimensions.items()}
    found: dict[str, Any] = {"model": rating.model, **dict.fromkeys(_LABELS)}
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
        "water_split_pct": rating.water_split * 100,
        "sharpness": rating.sharpness,
        "d80_over_d50": d80_over_d50(rating.sharpness),
        "inlet_reynolds": rating.inlet_reynolds,
        "cy50": rating.cy50,
    }
    flags, model = list(rating.flags), MODELS[rating.model]
    if calibration := rating.calibration:
        model = calibration._applied()
        found["cut_size_calibration_factor"] = calibration.size_factor
        found["pressure_drop_calibration_factor"] = calibration.pressure_factor
    if duty_flow is not None:
        found["spare_flow_pct"] = round(100 * (rating.flow / duty_flow - 1), 6) + 0.0
        fed = model.performance(rating.unit, rating.slurry, duty_flow / rating.count)
        found["cut_size_at_duty_flow_um"] = fed.cut_size * 1e6 if fed.split < 1 else None
        found["pressure_drop_at_duty_flow_kpa"] = fed.pressure_drop / 1e3
        if rating.flow > 1.1 * duty_flow:
            flags.append(
                "the units need over 10 % more than the duty's flow; recycle, or --fit-flow"
            )
    if products := rating.products:
        found["efficiency_pct"] = products.efficiency * 100
        found["reduced_efficiency_pct"] = products.reduced_efficiency * 100
        for stream in ("underflow", "overflow"):
            found[f"{stream}_solids_mass_pct"] = 100 * getattr(products, f"{stream}_mass_fraction")
            if sizes := getattr(products, stream):
                found |= {f"{stream}_d{p}_um": sizes.percentile(p) * 1e6 for p in (10, 50, 90)}
    for multiple in _PARTITION_SIZES:
        found[f"partition_{multiple}_pct"] = 100 * rating.partition(multiple * rating.cut_size)
    return found | {"warnings": flags}


def table(records: list[dict[str, Any]], notes: list[str]) -> str:
    """The models side by side, then what was assumed and what is out of range."""
    labels = _LABELS | {
        f"partition_{multiple}_pct": f"Partition at {multiple} d50 (%)"
        for multiple in _PARTITION_SIZES
    }
    rows = [
        [label, *(one[key] for one in records)]
        for key, label in labels.items()
        if any(one[key] is not None for one in records)
    ]
    lines = list(notes)
    for one in records:
        if borrowed := MODELS[one["model"]].borrowed:
            lines.append(f"{one['model']}: {borrowed}.")
        lines += [f"{one['model']}: warning: {flag}." for flag in one["warnings"]]
    body = format_table(["", *(one["model"] for one in records)], rows)
    return body + "\n" + "".join(f"{line}\n" for line in lines)


def csv(records: list[dict[str, Any]]) -> str:
    """One row per model."""
    rows = (
        [one["model"], *(one[key] for key in _LABELS), "; ".join(one["warnings"]), FORMAT_VERSION]
        for one in records
    )
    return format_csv(["model", *_LABELS, "warnings", "format_version"], rows)


def detailed(rating: Rating, numbers: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """One model's record, with its partition curve and its products as curves."""
    sizes = rating.cut_size * 2.0 ** np.linspace(-5, 3, 33)
    result = {key: numbers[key] for key in ("model", *_LABELS, "warnings")}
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
