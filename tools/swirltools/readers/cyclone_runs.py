"""A user's measured runs, and the dust that a table's own columns describe."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from swirlbook.cyclone.recommended.calibration import MeasuredRun
from swirlbook.cyclone.rows import Units
from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import LogNormal, SizeDistribution
from swirltools.readers.cyclones import CycloneList, read_cyclones
from swirltools.readers.tables.table import raise_first
from swirltools.readers.units.spelling import fold

_MEASURED = {
    "cut_size": "measured_d50",
    "efficiency": "measured_efficiency",
    "pressure_drop": "measured_pressure_drop",
    "grade_slope": "measured_grade_slope",
}
_LIKE_A_RESULT = re.compile(
    r"measur|effici|penetr|recover|emiss|emitted|outlet|d ?50|cut|drop|loss"
)


def read_runs(
    path: str | Path, *, feed: SizeDistribution | None = None, **options: Any
) -> tuple[list[MeasuredRun], tuple[str, ...]]:
    """Read measured runs, for :func:`swirlbook.cyclone.calibrate_to`.

    The file has the columns of :func:`~swirltools.readers.cyclones.read_cyclones`, and one or more
    of ``measured_d50``, ``measured_efficiency`` and ``measured_pressure_drop``. An efficiency's
    dust is given by ``dust_median`` and ``dust_gsd``, or by a size file named in ``psd``.

    Parameters
    ----------
    path
        A CSV, TSV, text or xlsx file. A bad row is an error, since it would change the result.
    feed
        The dust of the runs that name none.
    options
        As for :func:`swirltools.readers.tables.table.read_table`.

    Returns
    -------
    runs
        The measured runs.
    notes
        What the reader assumed or left out; show that to the user.

    Examples
    --------
    >>> from swirltools.paths import data_path
    >>> runs, notes = read_runs(data_path("design/runs.csv"))
    >>> runs[0].pressure_drop
    930.0
    """
    cyclones, source = read_cyclones(path, **options), Path(path).name
    columns, notes = cyclones.columns, list(cyclones.notes)
    _refuse_faults(cyclones, source)
    units, runs = Units.flattened(*cyclones.cases(), series=1, parallel=1), []
    for row, line in enumerate(columns["line"]):
        place = f"{source}, line {line}"
        values = {name: float(columns[column][row]) for name, column in _MEASURED.items()}
        measured: dict[str, Any] = {name: x for name, x in values.items() if not np.isnan(x)}
        if not measured:
            notes.append(f"{place}: it holds no measurement, and is left out")
            continue
        try:
            if columns["series"][row] > 1:
                raise InputError("a run must be of one stage, not of several in series")
            if "efficiency" in measured:
                measured["feed"] = _own_feed(columns, row, Path(path), notes) or feed
                if measured["feed"] is None:
                    raise InputError(
                        "a measured efficiency needs its dust: give the columns dust_median and "
                        "dust_gsd, a size file in a column psd, or --psd"
                    )
                if measured["feed"] is feed:
                    notes.append(f"{source}: a run that names no dust is taken to have the duty's")
            one = units[row]
            runs.append(MeasuredRun(one.cyclone, one.conditions, name=place, **measured))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    if len(set(columns["study"]) - {""}) > 1:
        notes.append(f"{source}: the runs of all its studies are taken as those of one rig")
    return runs, tuple(dict.fromkeys(notes))


def _refuse_faults(cyclones: CycloneList, source: str) -> None:
    names = "measured_d50, measured_efficiency or measured_pressure_drop"
    if unused := [name for name in cyclones.ignored if _LIKE_A_RESULT.search(fold(name))]:
        raise InputError(
            f"{source}: the column {unused[0]!r} looks like a measurement, but a calibration takes "
            f"only {names}; rename it, or leave it out with --ignore-column"
        )
    raise_first(list(cyclones.columns["error"]))
    if all(np.isnan(cyclones.columns[name]).all() for name in _MEASURED.values()):
        raise InputError(f"{source}: no run has a {names}")


def _own_feed(
    columns: dict[str, np.ndarray], row: int, table: Path, notes: list[str]
) -> SizeDistribution | None:
    median, gsd, file = (columns[name][row] for name in ("dust_median", "dust_gsd", "psd"))
    given = np.isfinite([median, gsd])
    if file and given.any():
        raise InputError("give the dust by psd or by dust_median and dust_gsd, not both")
    if file:
        from swirltools.readers.sizes.files import read_distribution

        feed, more = read_distribution(table.parent / file)
        notes += more
        return feed
    if given.any() and not given.all():
        raise InputError("dust_median and dust_gsd go together")
    return LogNormal(median=median, gsd=gsd, basis="mass") if given.all() else None


def listed_feed(
    cyclones: CycloneList, path: str | Path
) -> tuple[SizeDistribution | None, tuple[str, ...]]:
    """The one dust that the good rows of the table at `path` name, if any, and notes on it."""
    good = cyclones.columns["error"] == ""
    columns = {name: cyclones.columns[name][good] for name in ("dust_median", "dust_gsd", "psd")}
    notes: list[str] = []
    try:
        for name, values in columns.items():
            if len(set((values if name == "psd" else np.nan_to_num(values)).tolist())) > 1:
                raise InputError(
                    f"the rows differ in {name}, but a rating has one dust; rate each dust's rows "
                    "apart, or leave the dust's columns out with --ignore-column"
                )
        return _own_feed(columns, 0, Path(path), notes) if good.any() else None, tuple(notes)
    except InputError as error:
        raise InputError(f"{Path(path).name}: {error}") from None
