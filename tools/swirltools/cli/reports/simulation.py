"""A simulation's result as a record, a table for reading, and CSV."""

from typing import TYPE_CHECKING, Any

from swirltools.cli import output

if TYPE_CHECKING:
    from swirlbook.particles.size_distribution import SizeDistribution
    from swirltools.openfoam import Simulation

FORMAT_VERSION = 1
_DRAFT = "A draft mesh loses the inner vortex. Do not use this result."
_RUN = (
    "mesh",
    "cells",
    "iterations",
    "window_iterations",
    "core_seconds",
    "ranks",
    "solver",
    "mass_imbalance",
    "velocity_error",
    "y_plus_min",
    "y_plus_max",
    "particles",
    "seed",
)


def record(
    result: "Simulation", correlations: list[dict[str, Any]], feed: "SizeDistribution | None"
) -> dict[str, Any]:
    """Everything that the command reports, with each unit in its key."""
    attributes, (low, high) = result.data.attrs, result.d50_interval
    notes, core = result.notes, result.air_core_diameter
    if "underflow" in attributes:
        notes.append("The interval comes from gas cyclones, as no hydrocyclone has been validated.")
        if "axis" not in attributes:
            notes.append("If the hydrocyclone discharges into the air, add --air-core.")
    if attributes["mesh"] == "draft":
        notes.append(_DRAFT)
    return {
        "format_version": FORMAT_VERSION,
        "d50_um": 1e6 * result.d50,
        "d50_low_um": 1e6 * low,
        "d50_high_um": 1e6 * high,
        "d50_standard_error_um": 1e6 * result.d50_error,
        "pressure_drop_pa": result.pressure_drop,
        "pressure_drop_standard_error_pa": attributes["pressure_drop_error"],
        "air_core_diameter_mm": core and 1e3 * core,
        "efficiency": None if feed is None else result.efficiency(feed),
        "grade_curve": [
            {"diameter_um": 1e6 * size, "efficiency": share} for size, share in result.grade.items()
        ],
        "correlations": correlations,
        "run": {name: attributes[name] for name in _RUN},
        "notes": notes,
        "case": str((result.folder or ".") / "case.foam"),  # type: ignore[operator]
    }


def readable(record: dict[str, Any]) -> str:
    """The answer, its doubt, the correlations, the grade curve and the notes."""
    run, drop = record["run"], record["pressure_drop_pa"]
    unit, scale = ("kPa", 1e3) if drop >= 1e4 else ("Pa", 1.0)
    size, low, high = (_rounded(record[f"d50{part}_um"]) for part in ("", "_low", "_high"))
    answer = [f"Cut size: {size} µm", f"Pressure drop: {_rounded(drop / scale)} {unit}"]
    if record["efficiency"] is not None:
        answer.append(f"Efficiency: {100 * record['efficiency']:.1f} %")
    if record["air_core_diameter_mm"]:
        answer.append(f"Air core: {_rounded(record['air_core_diameter_mm'])} mm wide")
    if run["mesh"] == "draft":
        answer.append(_DRAFT)
    size_error = _rounded(record["d50_standard_error_um"], 2)
    drop_error = _rounded(record["pressure_drop_standard_error_pa"] / scale, 2)
    others = [
        [
            row["title"],
            row["d50_um"],
            row["pressure_drop_pa"] and row["pressure_drop_pa"] / scale,
            row["in_range"],
        ]
        for row in record["correlations"]
    ]
    lines = [
        *answer,
        f"\nA measured cut size would lie between {low} and {high} µm in 9 cases of 10.",
        f"The averaging over {run['iterations']:,} iterations on {run['cells']:,} cells has "
        f"standard errors of {size_error} µm and {drop_error} {unit}.\n",
        output.format_table(
            ["correlation", "d50 (µm)", f"pressure drop ({unit})", "in range"], others, digits=3
        ),
        output.format_table(
            ["diameter (µm)", "collected (%)"],
            (
                [row["diameter_um"], round(100 * row["efficiency"], 1)]
                for row in record["grade_curve"]
            ),
            digits=3,
        ),
        *(note for note in record["notes"] if note != _DRAFT),
        f"The plot is {record['plot']}, and ParaView opens {record['case']}.\n",
    ]
    return "\n".join(lines)


def _rounded(value: float, digits: int = 3) -> str:
    return f"{float(f'{value:.{digits}g}'):,g}"


def csv(record: dict[str, Any]) -> str:
    """One row for each size of the grade curve, with the other results repeated in each."""
    results = {name: value for name, value in record.items() if name.endswith(("_um", "_pa"))}
    results |= {"overall_efficiency": record["efficiency"], "format_version": FORMAT_VERSION}
    results["air_core_diameter_mm"] = record["air_core_diameter_mm"]
    rows = [point | results for point in record["grade_curve"]]
    return output.format_csv(list(rows[0]), (list(row.values()) for row in rows))
