"""What a refusal shows: the first rows as we saw them, what was understood, and what is open."""

import itertools
import re

from swirlbook.errors import InputError
from swirltools.readers.sizes.description import Source
from swirltools.readers.tables.addresses import letters

_ROWS, _COLUMNS, _WIDTH = 6, 8, 16
_PARTS = {
    "cell_range": ("cells", "--range"),
    "size_column": ("sizes in", "--size-column"),
    "amount_column": ("amounts in", "--amount-column"),
    "group_by": ("samples named in", "--group-by"),
    "size_unit": ("size unit", "--size-unit"),
    "kind": ("kind", "--kind"),
    "basis": ("basis", "--basis"),
}


def explain(error: InputError, source: Source) -> None:
    """Add those lines to `error`, as its notes. No option that was given is asked for."""
    found, declared = source.understood, source.declared
    start = re.search(r"\d+", declared.cell_range or found.get("cell_range") or "0")
    below = (row for row in source.sheet.rows() if not start or row[0] >= int(start[0]))
    rows = list(itertools.islice(below, _ROWS)) or list(itertools.islice(source.sheet.rows(), 3))
    if faulty := re.search(r", line (\d+): ", str(error)):
        rows += itertools.islice((row for row in below if row[0] == int(faulty[1])), 1)
    filled = sorted({index for _, cells in rows for index, cell in enumerate(cells) if cell})
    grid = [["", *map(letters, filled[:_COLUMNS])]]
    for line, cells in rows:
        texts = ("".join(cells[index : index + 1]) for index in filled[:_COLUMNS])
        grid.append([str(line), *(t[: _WIDTH - 1] + "…" if t[_WIDTH:] else t for t in texts)])
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    for texts_shown in grid:
        shown = "  ".join(map(str.ljust, texts_shown, widths)) + "  …" * bool(filled[_COLUMNS:])
        error.add_note(f"  {shown}".rstrip())
    given = {name: value for name in _PARTS if (value := getattr(declared, name))}
    known = found | {name: v if isinstance(v, str) else ", ".join(v) for name, v in given.items()}
    told = [f"{_PARTS[name][0]} {known[name]}" for name in _PARTS if known.get(name)]
    error.add_note(f"  Understood: {'; '.join(told) or 'nothing'}.")
    for lead, is_known in ("Still open", False), ("To correct a guess", True):
        names = [name for name in _PARTS if name not in given and (name in known) == is_known]
        if flags := [_PARTS[name][1] for name in names if known.get(name) != ""]:
            error.add_note(f"  {lead}: {', '.join(flags)}")
