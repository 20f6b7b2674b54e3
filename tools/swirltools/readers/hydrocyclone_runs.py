"""A user's measured hydrocyclone runs."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from swirlbook.errors import InputError
from swirlbook.hydrocyclone.calibration import MeasuredRun
from swirlbook.hydrocyclone.equipment import RIETEMA, Hydrocyclone, Proportions, Slurry
from swirlbook.validation import require, require_positive
from swirltools.readers.grade_columns import GRADE_COLUMNS
from swirltools.readers.tables.column import column
from swirltools.readers.tables.table import read_table

_SHAPE = {
    "inlet_diameter": "inlet",
    "overflow_diameter": "overflow",
    "underflow_diameter": "underflow",
    "length": "length",
    "vortex_finder_length": "vortex_finder",
}
_SLURRY = "liquid_density", "viscosity", "solid_density"
_POINT = {"flow", "measured_pressure_drop"}
_COLUMNS = (
    column("case", None, "name id"),
    column("diameter", "m", "body_diameter cyclone_diameter", symbols="D Dc"),
    column("inlet_diameter", "m", symbols="Di"),
    column("overflow_diameter", "m", "vortex_finder_diameter", symbols="Do"),
    column("underflow_diameter", "m", "spigot_diameter apex_diameter spigot apex", symbols="Du"),
    column("length", "m", "total_length"),
    column("vortex_finder_length", "m"),
    column("flow", "m^3/s", "flow_rate feed_flow measured_flow", symbols="Q"),
    column("units", "", "count parallel"),
    column("liquid_density", "kg/m^3"),
    column("viscosity", "Pa*s", "liquid_viscosity"),
    column("solid_density", "kg/m^3", "solids_density particle_density", resembles="sg gravity"),
    column("solids_by_volume", "", "solids_volume", resembles="cv solids"),
    column("solids_by_mass", "", "solids_mass", resembles="cw solids"),
    column("measured_d50", "m", "measured_cut_size cut_size d50 d50c"),
    column("measured_pressure_drop", "Pa", "pressure_drop dp Δp"),
    column("measured_water_split", "", "water_split bypass", symbols="Rw Rf"),
    column("measured_sharpness", "", "sharpness"),
)


def read_hydrocyclone_runs(
    path: str | Path,
    *,
    slurry: Slurry,
    proportions: Proportions = RIETEMA,
    defaults: Mapping[str, float] | None = None,
    **options: Any,
) -> tuple[list[MeasuredRun], tuple[str, ...]]:
    """Read measured runs, for :func:`swirlbook.hydrocyclone.calibration.calibrate_to`.

    ``docs/hydrocyclone.md`` lists the columns. A bad row, and an unknown column with a unit, is
    an error, since it would change the result.

    Parameters
    ----------
    path
        A CSV, TSV, text or xlsx file with one run a row.
    slurry
        The feed, where the file leaves it out.
    proportions
        The shape, where the file leaves it out.
    defaults
        SI values by column name, which go before those two. One unit's flow or its pressure drop
        counts only for a run that has neither.
    options
        As for :func:`swirltools.readers.tables.table.read_table`.

    Returns
    -------
    runs
        The measured runs.
    notes
        What the reader assumed; show that to the user.
    """
    table = read_table(path, _COLUMNS, **{"strict": True, **options})
    table.raise_problems()
    ignored = [name for name in table.ignored if name not in GRADE_COLUMNS]
    if unknown := [name for name in ignored if set(name) & set("_([%")]:
        known = ", ".join(column.name for column in _COLUMNS)
        raise InputError(
            f"{table.source}: the column {unknown[0]!r} is none of {known}; rename it, or leave "
            "it out with --ignore-column"
        )
    runs, taken = [], dict[str, None]()
    for row in range(len(table)):
        numbers = (column.name for column in _COLUMNS if column.unit is not None)
        own = {name: float(x) for name in numbers if not np.isnan(x := table[name][row])}
        taken |= dict.fromkeys(name for name in ("diameter", *_SHAPE, *_SLURRY) if name not in own)
        if not own.keys() & {"solids_by_volume", "solids_by_mass"}:
            taken["solids concentration"] = None
        given = {**(defaults or {}), **own}
        for name in _POINT & given.keys() - own.keys():
            if _POINT & own.keys():
                del given[name]
            else:
                taken[name.removeprefix("measured_")], given["units"] = None, 1
        try:
            run = _run(given, slurry, proportions)
        except InputError as error:
            raise InputError(table.at(row, str(error))) from None
        runs.append(replace(run, name=f"{table.source}, line {table.lines[row]}"))
    notes = list(table.notes)
    if taken:
        names = ", ".join(taken).replace("_", " ")
        notes.append(f"{table.source}: taken from the duty where a run gives none: {names}")
    if "underflow_diameter" in taken.keys() - (defaults or {}).keys():
        notes.append(
            f"{table.source}: a run without an apex is taken to have {proportions.underflow:g} of "
            "its diameter; the cut size depends much on it, so add underflow_diameter_mm"
        )
    if ignored:
        notes.append(f"{table.source}: columns not used: {', '.join(ignored)[:300]}")
    return runs, tuple(notes)


def _run(given: dict[str, float], slurry: Slurry, proportions: Proportions) -> MeasuredRun:
    require("diameter" in given, "diameter: no value")
    require(not {"solids_by_volume", "solids_by_mass"} <= given.keys(), "give the solids only once")
    units = given.get("units", 1)
    require_positive(diameter=given["diameter"], units=units)
    require(units % 1 == 0, "units must be a whole number")
    ratios = {own: given[name] / given["diameter"] for name, own in _SHAPE.items() if name in given}
    solids = {"volume_fraction": given.get("solids_by_volume", slurry.volume_fraction)}
    slurry = replace(slurry, **solids, **{name: given[name] for name in _SLURRY if name in given})
    if "solids_by_mass" in given:
        slurry = slurry.with_mass_fraction(given["solids_by_mass"])
    return MeasuredRun(
        Hydrocyclone(given["diameter"], replace(proportions, **ratios)),
        slurry,
        flow=given["flow"] / units if "flow" in given else None,
        pressure_drop=given.get("measured_pressure_drop"),
        cut_size=given.get("measured_d50"),
        water_split=given.get("measured_water_split") or None,
        sharpness=given.get("measured_sharpness"),
    )
