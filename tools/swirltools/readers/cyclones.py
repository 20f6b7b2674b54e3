"""A user's gas cyclones, one a row, completed from families, flows and gases."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from swirlbook.cyclone.compressibility import CHOKED, compressibility_flags
from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import DIMENSIONS, Cyclone
from swirlbook.cyclone.recommended import recommended_pressure_drop
from swirlbook.errors import InputError
from swirlbook.gas import ROOM_TEMPERATURE, STANDARD_PRESSURE, Gas, condensation, named_gas
from swirlbook.validation import require_choice
from swirltools.readers.cyclone_columns import COLUMNS, OTHER_FLOWS
from swirltools.readers.grade_columns import GRADE_COLUMNS
from swirltools.readers.tables.column import Column
from swirltools.readers.tables.table import read_table
from swirltools.readers.units.convert import AtReference, gas_expansion
from swirltools.readers.units.numbers import EMPTY

if TYPE_CHECKING:
    import pandas as pd


_UNITS = {column.name: column.unit for column in COLUMNS}
_USUAL = {"temperature": ROOM_TEMPERATURE, "pressure": STANDARD_PRESSURE}
_USUAL |= {"dust_load": 0.0, "roughness": 0.0, "series": 1.0, "parallel": 1.0}
_STATED = {"temperature": "20 °C", "pressure": "1 atm", "dust_load": "no dust", "gas": "air"}
_PLAUSIBLE = 1e-9, 1e9  # in SI units; beyond these the formulas can overflow
_FLOW_MISMATCH = 0.02
_SPEEDS = ("inlet_velocity", "flow", *OTHER_FLOWS)
_GAS_VOLUMES = {"flow": 1, "per_cyclone_flow": 1, "dust_load": -1}  # the volume's power


class CycloneList:
    """Cyclones in SI units, bad ones included, and `notes` to show to the user.

    Attributes
    ----------
    columns : an array for each name of :data:`COLUMNS`, for ``line``, and for ``error``, which is
        "" or the file, line and causes of a bad row
    ignored : the file's headers that were not used
    """

    notes: tuple[str, ...] = ()

    def __init__(
        self,
        rows: "pd.DataFrame | Mapping[str, np.ndarray]",
        notes: tuple[str, ...] = (),
        ignored: tuple[str, ...] = (),
    ) -> None:
        self._given, self.notes, self.ignored = rows, notes, ignored

    @property
    def columns(self) -> dict[str, np.ndarray]:
        """All rows, without loading pandas."""
        return {str(name): np.asarray(values) for name, values in self._given.items()}

    @property
    def rows(self) -> "pd.DataFrame":
        """All rows as a table."""
        import pandas as pd

        if not isinstance(self._given, pd.DataFrame):
            self._given = pd.DataFrame(self._given)
        return self._given

    @property
    def good(self) -> "pd.DataFrame":
        """The rows that can be rated."""
        return self.rows[self.rows["error"] == ""]

    def cases(self) -> tuple[Cyclone, Conditions]:
        """The good rows as one array-valued cyclone and its conditions."""
        return _cases(self.columns, self.columns["error"] == "")


def _cases(columns: Mapping[str, np.ndarray], rows: np.ndarray) -> tuple[Cyclone, Conditions]:
    column = {name: values[rows] for name, values in columns.items()}
    gas = Gas(
        density=column["gas_density"],
        viscosity=column["gas_viscosity"],
        temperature=column["temperature"],
        pressure=column["pressure"],
    )
    return Cyclone(**{name: column[name] for name in DIMENSIONS}), Conditions(
        inlet_velocity=column["inlet_velocity"],
        particle_density=column["particle_density"],
        gas=gas,
        dust_concentration=column["dust_load"],
        roughness=column["roughness"],
    )


def read_cyclones(
    path: str | Path,
    *,
    defaults: Mapping[str, Any] | None = None,
    columns: Sequence[Column] = COLUMNS,
    rig: Mapping[str, Any] | None = None,
    **options: Any,
) -> CycloneList:
    """Read one cyclone a row, or one a column. A bad one stays in the list, with its error.

    Parameters
    ----------
    path
        A CSV, TSV, text or xlsx file.
    defaults
        Values in SI units, by column name, that fill what the file leaves empty.
    columns
        :data:`COLUMNS`, or the same columns with other aliases.
    rig
        The `defaults` for a CSV of ``swirlbook grade`` that names no cyclone.
    options
        As for :func:`swirltools.readers.tables.table.read_table`, which reads strictly here.

    Returns
    -------
    CycloneList
        The cyclones and their conditions in SI units, with each row's error and the reader's notes.
    """
    table = read_table(path, columns, **{"strict": True, **options})
    notes = list(table.notes)
    of_grade = GRADE_COLUMNS if "corrected_d50_um" in table.ignored else ()
    if of_grade and rig and "body_diameter" not in table:
        defaults = rig
        notes.append(
            f"{table.source} names no cyclone, so it is taken as a test of the options' one"
        )
    ignored = tuple(name for name in table.ignored if name not in of_grade)
    if ignored:
        notes.append(f"{table.source}: columns not used: {', '.join(ignored)[:300]}")
    if re.fullmatch(
        r"(?i)[dx]p?[ _]?50[ _(\[]+\w+[)\]]?", header := table.headers.get("measured_d50", "")
    ):
        notes.append(
            f"{table.source}: {header} is read as the measured cut size; if it is the dust's "
            "median, name it dust_median"
        )
    given = {*table.headers, *(defaults or {})}
    if lacking := _lacking(given):
        unused = f"; not understood: {', '.join(ignored)[:300]}" if ignored else ""
        own = "; options do not fill a file of runs, so add these columns" if rig else ""
        raise InputError(f"{table.source}: no column for {lacking}{unused}{own}")
    rows = _Rows(table.columns, table.references)
    for name in rows.fill(defaults or {}):
        notes.append(f"{table.source}: its own values are used, not the {name} that you gave")
    for name, usual in _STATED.items():
        blank = [row for row in np.flatnonzero(rows.empty(name)) if row not in table.problems]
        if blank and name in table:
            cause = f"{table.headers[name]} is blank in {len(blank)} rows, which get {usual}"
            notes.append(table.at(int(blank[0]), cause))
    values = rows.completed(table.headers, skip=list(table.problems))
    errors = {row: table.at(row, "; ".join(causes)) for row, causes in rows.causes.items()}
    errors |= table.problems
    error = np.array([errors.get(row, "") for row in range(len(table))], object)
    return CycloneList(values | {"error": error, "line": table.lines}, tuple(notes), ignored)


def one_cyclone(**given: Any) -> CycloneList:
    """A list of one cyclone, from values in SI units under the names of :data:`COLUMNS`."""
    if lacking := _lacking(set(given)):
        raise InputError(f"no value for {lacking}")
    empty = {name: np.array([np.nan]) for name in _UNITS}
    texts = {name: np.array([""], object) for name in _UNITS if _UNITS[name] is None}
    rows = _Rows(empty | texts, {name: empty[name] for name in _GAS_VOLUMES})
    rows.fill(given)
    values = rows.completed({}, skip=[])
    if rows.causes:
        raise InputError("; ".join(rows.causes[0]))
    return CycloneList(values | {"line": np.array([None]), "error": np.array([""], object)})


def _lacking(given: set[str]) -> str:
    lacking = [name for name in ("body_diameter", "particle_density") if name not in given]
    if given.isdisjoint(_SPEEDS):
        lacking.append("inlet_velocity or flow")
    if "family" not in given and (sizes := [name for name in DIMENSIONS[1:] if name not in given]):
        lacking.append(f"a family or {', '.join(sizes)}")
    return "; ".join(lacking)


def _short(family: str) -> str:
    """A family's name with "high efficiency" as "he", and likewise for the other kinds."""
    kinds = r"(?i)\(?(h)igh[ _-]*(?:(e)fficiency|(t)hroughput)\)?|\(?(g)eneral[ _-]*(p)urpose\)?"
    return re.sub(kinds, r"\1\2\3\4\5", family)


class _Rows:
    """Checks whole columns at once, and keeps the causes of each bad row."""

    def __init__(
        self, columns: Mapping[str, np.ndarray], references: Mapping[str, np.ndarray]
    ) -> None:
        self.references = {name: values.copy() for name, values in references.items()}
        self.values = {name: values.copy() for name, values in columns.items()}
        self.sound = np.ones(len(self.values["case"]), bool)
        self.causes: dict[int, list[str]] = defaultdict(list)
        for name in ("family", "gas", "psd"):
            self.values[name][[text in EMPTY for text in self.values[name]]] = ""

    def empty(self, name: str) -> np.ndarray:
        """Where a column has no value."""
        return self.values[name] == "" if _UNITS[name] is None else np.isnan(self.values[name])

    def fill(self, defaults: Mapping[str, Any]) -> list[str]:
        """Put `defaults` into the empty cells, and return the names of those not needed."""
        for name in defaults:
            require_choice("quantity", name, _UNITS)
        open_cells = {name: self.empty(name) for name in defaults}
        for name in open_cells.keys() & _SPEEDS:
            open_cells[name] = np.logical_and.reduce([self.empty(other) for other in _SPEEDS])
        for name, cells in open_cells.items():
            value = defaults[name]
            if isinstance(value, AtReference):  # each row has its own temperature and pressure
                self.references[name][cells], value = value.unit.reference, value.stated
            self.values[name][cells] = value
        return [name for name, cells in open_cells.items() if not cells.any()]

    def _refuse(self, where: Any, cause: str | Callable[[int], str]) -> None:
        for row in np.flatnonzero(where & self.sound).tolist():
            self.causes[row].append(cause if isinstance(cause, str) else cause(row))

    def completed(self, headers: Mapping[str, str], *, skip: list[int]) -> dict[str, np.ndarray]:
        """All columns, filled in. A row that fails one step is left out of the later ones."""
        self.sound[skip] = False
        self.fill(_USUAL)
        for name, unit in _UNITS.items():
            if unit is not None:
                self._check_numbers(name, headers.get(name, name), unit)
        self._to_actual_volumes()
        steps = self._add_families, self._add_gases, self._check_shapes, self._add_velocities
        for step in (*steps, self._check_physics):
            self.sound[list(self.causes)] = False
            step()
        unnamed = np.flatnonzero(self.empty("case"))
        self.values["case"][unnamed] = [str(row + 1) for row in unnamed]
        return self.values

    def _check_numbers(self, name: str, header: str, unit: str) -> None:
        values = self.values[name]

        def refuse(where: np.ndarray, rule: str) -> None:
            self._refuse(where, lambda row: f"{header} {rule}, not {values[row]:g} {unit}".strip())

        if name in ("dust_load", "roughness"):
            refuse(values < 0, "must be zero or more")
        else:
            refuse(values <= 0, "must be positive")
            refuse((values > 0) & (values < _PLAUSIBLE[0]), "must be of a plausible size")
        refuse(values > _PLAUSIBLE[1], "must be of a plausible size")
        if name == "measured_efficiency":
            refuse(values > 1, "must be at most 1 (write % in the header for percentages)")
        if name in ("series", "parallel"):
            refuse(values % 1 > 0, "must be a whole number")
        if name in ("body_diameter", "particle_density"):
            self._refuse(np.isnan(values), f"{header}: no value")

    def _groups(self, name: str) -> dict[str, np.ndarray]:
        groups = defaultdict(list)
        for row in np.flatnonzero(self.sound).tolist():
            groups[self.values[name][row]].append(row)
        return {key: np.array(rows) for key, rows in groups.items()}

    def _to_actual_volumes(self) -> None:
        values = self.values
        for name, power in _GAS_VOLUMES.items():
            with np.errstate(all="ignore"):  # rows that have failed hold anything
                ratio = gas_expansion(
                    self.references[name], values["temperature"], values["pressure"]
                )
                values[name] *= np.where(np.isnan(self.references[name]), 1, ratio**power)

    def _fill_rows(self, name: str, rows: np.ndarray, values: Any) -> None:
        own = self.values[name][rows]
        self.values[name][rows] = np.where(np.isnan(own), values, own)

    def _refuse_rows(self, rows: np.ndarray, error: InputError) -> None:
        for row in rows.tolist():
            self.causes[row].append(str(error))
        self.sound[rows] = False

    def _add_families(self) -> None:
        for family, rows in self._groups("family").items():
            try:
                if family:
                    cyclone = Cyclone.from_family(
                        _short(family), self.values["body_diameter"][rows]
                    )
                    for name, sizes in cyclone.dimensions().items():
                        self._fill_rows(name, rows, sizes)
            except InputError as error:
                self._refuse_rows(rows, error)
        for name in DIMENSIONS:
            self._refuse(self.empty(name), f"{name}: no value")

    def _add_gases(self) -> None:
        values = self.values
        # A gas that is given by both its properties needs no known name.
        described = ~self.empty("gas_density") & ~self.empty("gas_viscosity")
        for name, rows in self._groups("gas").items():
            rows = rows[~described[rows]]
            state = values["temperature"][rows], values["pressure"][rows]
            try:
                liquid = condensation(name or "air", *state) if len(rows) else {}
                for index, cause in liquid.items():
                    self._refuse_rows(rows[[index]], InputError(cause))
                rows, *rest = (np.delete(x, list(liquid)) for x in (rows, *state))
                gas = named_gas(name or "air", *rest)
            except InputError as error:
                self._refuse_rows(rows, InputError(f"{error}, or give its density and viscosity"))
            else:
                self._fill_rows("gas_density", rows, gas.density)
                self._fill_rows("gas_viscosity", rows, gas.viscosity)
        light = values["particle_density"] <= values["gas_density"]
        self._refuse(light, "particle_density must exceed the gas density")

    def _check_shapes(self) -> None:
        sizes = {name: np.where(self.sound, self.values[name], 1.0) for name in DIMENSIONS}
        for fault, where in Cyclone(**sizes, as_printed=True).faults().items():
            self._refuse(where, f"impossible cyclone: {fault}")

    def _add_velocities(self) -> None:
        values = self.values
        with np.errstate(all="ignore"):  # rows that have failed hold anything
            area = values["inlet_height"] * values["inlet_width"] * values["parallel"]
            units, density = values["parallel"], values["gas_density"]
            stated = values["inlet_velocity"]
            factors = 1, 1 / density, units, units / density
            for name, factor in zip(("flow", *OTHER_FLOWS), factors, strict=True):
                implied = values[name] * factor / area
                is_off = abs(implied / stated - 1) > _FLOW_MISMATCH
                for row in np.flatnonzero(self.sound & is_off):
                    self.causes[int(row)].append(
                        f"the {name} means {implied[row]:.4g} m/s at the inlet, not the "
                        f"inlet_velocity of {stated[row]:.4g} m/s"
                    )
                stated = np.where(np.isnan(stated), implied, stated)
            values["inlet_velocity"] = stated
            values["flow"] = values["inlet_velocity"] * area
        self._refuse(self.empty("inlet_velocity"), "inlet_velocity or flow: no value")

    def _check_physics(self) -> None:
        case, choked = _cases(self.values, self.sound), np.zeros_like(self.sound)
        with np.errstate(all="ignore"):
            drop = recommended_pressure_drop(*case) * self.values["series"][self.sound]
            choked[self.sound] = compressibility_flags(*case, drop)[CHOKED]
        speed, pressure = self.values["inlet_velocity"], self.values["pressure"]
        self._refuse(
            choked,
            lambda row: (
                f"at {speed[row]:.4g} m/s and {pressure[row] / 1e3:.4g} kPa {CHOKED}; lower the "
                "flow, or take a larger cyclone or more in parallel"
            ),
        )
