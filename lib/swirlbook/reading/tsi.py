"""Exports of TSI's aerodynamic (APS) and mobility (SMPS) sizers, with scans in rows or columns."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import Binned
from swirlbook.reading.cells import Row, Sheet
from swirlbook.reading.numbers import decimal_mark, is_number, marks_shown, parse_number
from swirlbook.reading.samples import Sample, edges_around
from swirlbook.reading.table import HEADER_SEARCH_ROWS, column_cells, data_rows, numbers_in
from swirlbook.reading.units import fold

_SCAN_LABEL = re.compile(r"(?i)sample\s?#|scan[\s_]?number")
_WEIGHTS = {
    "number": r"number|count|\bdn",
    "surface": r"surface|\bds",
    "volume": r"volume|\bdv",
    "mass": r"mass|\bdm",
    "length": r"diameter|\bdd",
}
# The APS's "<0.523" channel has no stated lower edge. Its own totals count the channel as eight
# of its 32 channels a decade.
_UNDERSIZE_DECADES = 8 / 32


@dataclass(frozen=True)
class _Layout:
    """Where a scan's fields stand among its labels, and the channels' edges."""

    fields: dict[str, int]
    channels: list[int]
    undersize: int | None
    edges: np.ndarray
    diameter_kind: str
    marks: set[str]
    decimal: str | None
    total_unit: str


def is_tsi_export(sheet: Sheet) -> bool:
    """Whether the sheet has the row that numbers the scans, and the instrument's own labels."""
    top = [cells for _, cells in itertools.islice(sheet.rows(), HEADER_SEARCH_ROWS)]
    text = fold(" ".join(cell for cells in top for cell in cells[:400] if not cell[:1].isdigit()))
    own_labels = re.search(
        "aerodynamic diameter|diameter midpoint|by midpoint|channels/decade", text
    )
    return bool(own_labels) and any(_is_header(cells) for cells in top)


def read_tsi_export(
    sheet: Sheet, notes: list[str], *, basis: str | None, decimal: str | None
) -> list[Sample]:
    """Every scan of an export, or of several pasted one below another.

    A scan that cannot be read comes back with its `problem`. One that disagrees with the
    instrument's own geometric mean by more than 1 % is noted.
    """
    samples, disagreeing = [], []
    for layout, settings, lines, cells in _scans(sheet, notes, decimal):
        sample = _read_scan(sheet, layout, settings, lines, cells, basis)
        samples.append(sample)
        stated = _field(layout, cells, "geomean")
        if sample.distribution is not None and is_number(stated):
            scale = 1e-6 if layout.diameter_kind == "aerodynamic" else 1e-9
            theirs = parse_number(stated, "," if "," in stated else ".")[0] * scale
            if abs(theirs / sample.distribution.geometric_mean - 1) > 0.01:
                disagreeing.append(sample.name)
    if not samples:
        raise InputError(f"{sheet.source}: the export holds no scans")
    if disagreeing:
        notes.append(
            f"{sheet.source}: the instrument's own geometric mean is more than 1 % off that of the "
            f"channels in {len(disagreeing)} scans, first in scan {disagreeing[0]}; its "
            "statistics may cover a narrower range of sizes, or another weight"
        )
    return samples


def _is_header(cells: list[str]) -> bool:
    return any(map(_SCAN_LABEL.fullmatch, (*cells[:3], *cells[-3:])))


def _key(label: str) -> str:
    return re.sub(r"[^a-z#]", "", fold(label).partition("(")[0])


def _scans(
    sheet: Sheet, notes: list[str], decimal: str | None
) -> Iterator[tuple[_Layout, dict[str, str], Sequence[int], list[str]]]:
    """For each scan: its layout, the export's settings, and the line and text of each field."""
    settings: dict[str, str] = {}
    layout = None
    block: list[Row] = []  # the rows of an export whose scans stand in columns

    def columns() -> Iterator[tuple[_Layout, dict[str, str], Sequence[int], list[str]]]:
        if block:
            lines, start = [line for line, _ in block], _first_filled(block[0][1])
            own = _layout(sheet, lines[0], column_cells(block, start), decimal)
            for index in range(start + 1, max(len(cells) for _, cells in block)):
                cells = column_cells(block, index)
                if cells[0] or any(is_number(cells[channel]) for channel in own.channels):
                    yield own, settings, lines, cells
            block.clear()

    for line, cells in data_rows(sheet, 0, notes):
        if _is_header(cells):
            yield from columns()
            in_rows = any(re.match("(?i)date|start time|.*diameter", cell) for cell in cells)
            layout = _layout(sheet, line, cells, decimal) if in_rows else None
            block += [] if in_rows else [(line, cells)]
            continue
        filled = [cell for cell in cells[:8] if cell] or [""]
        if layout and (is_number(filled[0]) or sum(map(is_number, cells)) > 4):
            yield layout, settings, [line] * len(cells), cells
        elif block and _key(filled[0]) not in ("samplefile", "aimversion"):
            block.append((line, cells))
        else:
            yield from columns()
            if len(filled) > 1:
                settings[_key(filled[0])] = filled[1]
    yield from columns()


def _first_filled(cells: list[str]) -> int:
    return next(index for index, cell in enumerate(cells) if cell)


def _layout(sheet: Sheet, line: int, labels: list[str], decimal: str | None) -> _Layout:
    # The first run of sizes holds the channels; raw counts may follow under sizes or times.
    runs = itertools.groupby(range(len(labels)), lambda index: is_number(labels[index]))
    channels = next((run for sized, group in runs if sized and len(run := list(group)) > 2), [])
    texts = [labels[index] for index in channels]
    marks = marks_shown(texts)
    mark = decimal_mark(marks, separator=sheet.separator, decimal=decimal)
    sizes, faults = numbers_in(texts, "", "", mark)
    if sizes.size and sizes[0] > sizes[-1]:
        channels, sizes = channels[::-1], sizes[::-1]
    if not channels or faults or sizes[0] <= 0 or (np.diff(sizes) <= 0).any():
        cause = next(iter(faults.values()), "no run of rising channel sizes")
        if sheet.separator == ",":
            cause += "; with decimal commas, export with tabs or semicolons"
        raise InputError(sheet.at(line, cause))
    for end, outward in ((min(channels), -1), (max(channels), 1)):
        gap, beyond = end + outward, end + 2 * outward
        resumes = 0 <= beyond < len(labels) and is_number(labels[beyond].lstrip("<"))
        if resumes and not re.search("raw|count", fold(labels[gap])):
            raise InputError(sheet.at(line, f"the channel size {labels[gap]!r} is not a number"))
    fields: dict[str, int] = {}
    for index, label in enumerate(labels):
        fields.setdefault("scan" if _SCAN_LABEL.fullmatch(label) else _key(label), index)
    aerodynamic = "aerodynamicdiameter" in fields
    total = next((label for label in labels if _key(label).startswith("totalconc")), "")
    return _Layout(
        fields=fields,
        channels=channels,
        undersize=next((i for i, label in enumerate(labels) if label.startswith("<")), None),
        edges=edges_around(sizes * (1e-6 if aerodynamic else 1e-9)),
        diameter_kind="aerodynamic" if aerodynamic else "mobility",
        marks=marks,
        decimal=decimal,
        total_unit=_bracketed_unit(total),
    )


def _bracketed_unit(text: str) -> str:
    match = re.search(r"\((.*)\)", text)
    return re.sub(r"/cm.{1,2}$", "/cm³", match[1]) if match else ""


def _field(layout: _Layout, cells: list[str], key: str) -> str:
    index = layout.fields.get(key, len(cells))
    return cells[index] if index < len(cells) else ""


@lru_cache(maxsize=64)
def _meaning(units: str, weight: str) -> tuple[str | None, float | None, bool, bool]:
    """The basis; the density's log unit in decades, if any; cumulative; a concentration."""
    units = fold(units)
    basis = next(
        (b for text in (units, fold(weight)) for b, p in _WEIGHTS.items() if re.search(p, text)),
        None,
    )
    if "/dlog" in units or "/dln" in units:
        return basis, 1.0 if "/dlog" in units else 1 / np.log(10), False, True
    if "/dd" in units or not re.search(
        r"conc|count|%|cum|^d[wndsvm]\b|^(number|surface|volume|mass)", units
    ):
        raise InputError(f"the export's units {units!r} are missing or unknown")
    return basis, None, "cum" in units, not re.search("count|%", units)


def _read_scan(
    sheet: Sheet,
    layout: _Layout,
    settings: dict[str, str],
    lines: Sequence[int],
    cells: list[str],
    basis: str | None,
) -> Sample:
    units = _field(layout, cells, "aerodynamicdiameter") or settings.get("units", "")
    when = (_field(layout, cells, key) for key in ("date", "starttime", "datetimesamplestart"))
    sample = Sample(
        name=str(_field(layout, cells, "scan")),
        time=" ".join(filter(None, when)),
        basis=basis or "",
        diameter_kind=layout.diameter_kind,
    )

    def failed(index: int, cause: str) -> Sample:
        line = lines[min(index, len(lines) - 1)]
        return replace(sample, problem=sheet.at(line, f"scan {sample.name}: {cause}"))

    if len(cells) <= max(layout.channels):
        if sheet.separator:
            return failed(0, "the row ends before its last channel")
        cells = cells + [""] * (max(layout.channels) + 1)  # a workbook stores no empty cells
    try:
        own_basis, decades, cumulative, concentration = _meaning(units, settings.get("weight", ""))
    except InputError as error:
        if layout.diameter_kind == "mobility":  # an SMPS states them once for all scans
            raise InputError(f"{sheet.source}: {error}") from None
        return failed(0, str(error))
    if basis and own_basis and basis != own_basis:
        raise InputError(f"{sheet.source}: the export is by {own_basis}, not by {basis}")
    if not (basis or own_basis):
        raise InputError(f"{sheet.source}: the export names no weight; give --basis")
    sample = replace(sample, basis=basis or own_basis or "")

    places = layout.channels + ([] if layout.undersize is None else [layout.undersize])
    texts = [cells[index] for index in places]
    # A spreadsheet may have rewritten the numbers and left the sizes, which it took for text.
    evidence = marks_shown(texts), layout.marks
    mark = decimal_mark(*evidence, separator=sheet.separator, decimal=layout.decimal)
    values, faults = numbers_in(texts, "", "", mark)
    for channel, fault in faults.items():
        return failed(places[channel], fault)
    amounts, undersize = values[: len(layout.channels)], np.nansum(values[len(layout.channels) :])
    # Channels outside the scanned range are blank; a blank between others is a loss.
    scanned = np.flatnonzero(~np.isnan(amounts))
    if not scanned.size:
        return sample
    first, end = scanned[0], scanned[-1] + 1
    amounts, edges = amounts[first:end], layout.edges[first : end + 1]
    if cumulative:
        amounts = np.diff(amounts, prepend=undersize)
    if (bad := np.flatnonzero(~(amounts >= 0))).size:
        return failed(places[first + bad[0]], "a channel is blank or negative")
    if decades:
        amounts = amounts * np.diff(np.log10(edges)) / decades
        undersize *= _UNDERSIZE_DECADES / decades
    if concentration:
        unit = layout.total_unit or _bracketed_unit(_field(layout, cells, "totalconc"))
        sample = replace(sample, total=float(amounts.sum() + undersize), total_unit=unit)
    if not amounts.any():
        return sample
    binned = Binned(
        edges=edges, fractions=amounts, basis=sample.basis, diameter_kind=sample.diameter_kind
    )
    return replace(sample, distribution=binned)
