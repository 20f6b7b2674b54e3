"""Size distributions from any file that holds them."""

from pathlib import Path
from typing import Any, NamedTuple

from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import BASES, DIAMETER_KINDS, Binned
from swirlbook.reading.cells import choose_sheet, read_sheets
from swirlbook.reading.samples import Sample
from swirlbook.reading.size_classes import KINDS
from swirlbook.reading.size_headers import find_size_header
from swirlbook.reading.size_rows import Declared
from swirlbook.reading.size_tables import read_size_table
from swirlbook.reading.tsi import is_tsi_export, read_tsi_export
from swirlbook.validation import require_choice


class SizeFile(NamedTuple):
    """The samples of a file, and notes on what was assumed. Show the notes to the user."""

    samples: list[Sample]
    notes: tuple[str, ...]


def read_samples(
    path: str | Path,
    *,
    basis: str | None = None,
    kind: str | None = None,
    sizes: str | None = None,
    diameter_kind: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> SizeFile:
    """Read a class, sieve, cumulative or density table, or a TSI APS or SMPS export.

    Every option states what the file itself leaves open.

    Parameters
    ----------
    basis : "number", "volume", "mass", "surface" or "length"
    kind : what a table's amounts are: "classes", "passing", "oversize" (cumulative retained),
        "log-density" (such as dN/dlogDp) or "density" (dN/dDp)
    sizes : whether a table's one size per class is its "lower" or "upper" edge, or "midpoints"
    diameter_kind : "geometric", "aerodynamic" or "mobility"
    encoding, decimal, sheet : as for :func:`swirlbook.reading.table.read_table`
    """
    for name, value, choices in (
        ("basis", basis, BASES),
        ("kind", kind, KINDS),
        ("sizes", sizes, ("lower", "upper", "midpoints")),
        ("diameter_kind", diameter_kind, DIAMETER_KINDS),
    ):
        if value is not None:
            require_choice(name, value, choices)
    sheets = read_sheets(path, encoding=encoding, sheet=sheet)
    chosen = choose_sheet(sheets, lambda one: is_tsi_export(one) or bool(find_size_header(one)))
    notes = list(chosen.notes)
    if is_tsi_export(chosen):
        if kind or sizes or diameter_kind:
            raise InputError(f"{path}: an instrument's export states its own sizes and amounts")
        samples = read_tsi_export(chosen, notes, basis=basis, decimal=decimal)
    else:
        declared = Declared(basis=basis, kind=kind, sizes=sizes, diameter_kind=diameter_kind)
        samples = read_size_table(chosen, notes, declared, decimal=decimal)
    return SizeFile(samples, tuple(dict.fromkeys(notes)))


def read_distribution(
    path: str | Path, *, sample: str | None = None, **options: Any
) -> tuple[Binned, tuple[str, ...]]:
    """The one distribution in a file, or the `sample` named, and the reader's notes.

    The `options` are those of :func:`read_samples`.
    """
    samples, notes = read_samples(path, **options)
    chosen = [one for one in samples if sample in (None, one.name)]
    if len(chosen) != 1:
        names = ", ".join(one.name for one in samples[:8]) + (", ..." if len(samples) > 8 else "")
        raise InputError(f"{path}: name one of its {len(samples)} samples: {names}")
    if chosen[0].distribution is None:
        raise InputError(chosen[0].problem or f"{path}: sample {chosen[0].name} is empty")
    return chosen[0].distribution, notes
