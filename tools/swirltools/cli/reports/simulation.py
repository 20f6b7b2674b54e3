"""A simulation's result as a record, a table for reading, and CSV."""

from typing import TYPE_CHECKING, Any

from swirltools.cli import output

if TYPE_CHECKING:
    from swirlbook.particles.size_distribution import SizeDistribution
    from swirltools.openfoam import Simulation

FORMAT_VERSION = 1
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
    notes = result.notes
    if "underflow" in attributes:
        notes.append("The interval comes from gas cyclones; no hydrocyclone has been compared.")
    if attributes["mesh"] == "draft":
        notes.append("A draft mesh loses the inner vortex. Do not use this result.")
    return {
        "format_version": FORMAT_VERSION,
        "d50_um": 1e6 * result.d50,
        "d50_low_um": 1e6 * low,
        "d50_high_um": 1e6 * high,
        "d50_standard_error_um": 1e6 * result.d50_error,
        "pressure_drop_pa": result.pressure_drop,
        "pressure_drop_standard_error_pa": attributes["pressure_drop_error"],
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
    """The result, the correlations, the grade curve and the notes."""
    run = record["run"]
    lines = [
        "Cut size: {d50_um:.3g} µm; 90 % of measurements are expected from {d50_low_um:.3g} to "
        "{d50_high_um:.3g} µm".format_map(record),
        "Pressure drop: {pressure_drop_pa:.4g} Pa".format_map(record),
        *(
            []
            if record["efficiency"] is None
            else [f"Efficiency: {100 * record['efficiency']:.1f} %"]
        ),
        "Standard errors of the averaging: {d50_standard_error_um:.2g} µm and "
        "{pressure_drop_standard_error_pa:.2g} Pa".format_map(record),
        f"Solved on {run['cells']:,} cells in {run['iterations']:,} iterations\n",
        output.format_table(
            ["correlation", "d50 (µm)", "pressure drop (Pa)", "in range"],
            (list(row.values())[1:] for row in record["correlations"]),
        ),
        output.format_table(
            ["diameter (µm)", "collected (%)"],
            ([row["diameter_um"], 100 * row["efficiency"]] for row in record["grade_curve"]),
            digits=3,
        ),
        *record["notes"],
        f"The plot is {record['plot']}, and ParaView opens {record['case']}.\n",
    ]
    return "\n".join(lines)


def csv(record: dict[str, Any]) -> str:
    """One row for each size of the grade curve, with the other results repeated in each."""
    results = {name: value for name, value in record.items() if name.endswith(("_um", "_pa"))}
    results |= {"overall_efficiency": record["efficiency"], "format_version": FORMAT_VERSION}
    rows = [point | results for point in record["grade_curve"]]
    return output.format_csv(list(rows[0]), (list(row.values()) for row in rows))
