"""Tables with one class a row: from a sheet to blocks of sizes and amounts."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from swirltools.readers.sizes.axis import is_pan
from swirltools.readers.sizes.description import Block, Cells, Series, Source
from swirltools.readers.sizes.guess import values as shown
from swirltools.readers.sizes.guess.columns import sample_columns, size_columns
from swirltools.readers.sizes.guess.header import cell
from swirltools.readers.sizes.guess.rows import (
    class_rows,
    grouped,
    has_size,
    key_columns,
    unstaggered,
)
from swirltools.readers.sizes.guess.tables import NAME_KEYS, SizeTable, find_tables
from swirltools.readers.sizes.headers import Heading, read_heading
from swirltools.readers.sizes.statistics import is_sample_mass, statistic
from swirltools.readers.tables.addresses import letters
from swirltools.readers.tables.cells import Row
from swirltools.readers.tables.facts import key, labelled_values
from swirltools.readers.tables.table import column_cells
from swirltools.readers.units.convert import words
from swirltools.readers.units.numbers import is_number


def table_blocks(source: Source, whole: list[Row]) -> list[Block]:
    """A block for each table and each name in a long one. `whole` is the sheet, range or no."""
    rows = list(source.sheet.rows())
    if source.sheet.separator in ("\t", " ", ";") and _lacks_corner(rows):
        rows[0] = rows[0][0], ["", *rows[0][1]]
    blocks = [block for table in find_tables(source, rows) for block in _blocks(source, table)]
    used = {line for block in blocks for line in block.sizes[0].lines}
    around = [cells for line, cells in whole if line not in used]
    facts = [fact for cells in around for fact in labelled_values(cells)]
    medians = [fact for fact in facts if statistic(fact[0], source.instrument) == "median"]
    settings = [
        f for f in facts if not statistic(f[0], source.instrument) and not is_sample_mass(f[0])
    ]
    weights = [cells for cells in around if is_sample_mass(next(filter(None, cells)))]
    series = [one for block in blocks for one in block.series]
    # A figure that stands outside the table must be known to be this sample's.
    has_more = any(line not in used and is_number(cells[0]) for line, cells in whole)
    is_all = not source.given.get("amount_column") and not (source.declared.cell_range and has_more)
    for place, one in enumerate(series):
        index = one.columns[0].heading.index
        weighed = [(next(filter(None, cells)), cell(cells, index)) for cells in weights]
        own = medians[place : place + 1] if is_all and len(medians) == len(series) else []
        one.facts = facts if is_all and len(series) == 1 else settings + weighed + own
    return blocks


def _lacks_corner(rows: list[Row]) -> bool:
    """Whether the header has no cell over the names of the rows, as R writes it."""
    (_, header), *body = rows
    is_short = {len(cells) - len(header) for _, cells in body} == {1} and all(
        c[-1] for _, c in body
    )
    names_size = read_heading(0, header[0]).is_size
    return is_short and (shown.counts_rows(column_cells(body, 0)) or not names_size)


def _blocks(source: Source, table: SizeTable) -> Iterator[Block]:
    line, given, understood = max(table.line, 1), source.given, source.understood
    if not table.rows:
        raise source.refusal(line, "no data rows follow the header")
    table.line, named = line, {heading.index: heading for heading in _under_titles(source, table)}
    filled = {index for _, cells in table.rows for index, text in enumerate(cells) if text}
    indices = sorted(
        (filled | {*named, *given.get("amount_column", ())}) - {*given.get("ignore", ())}
    )
    headings = [named.get(index, Heading(index, "")) for index in indices]
    span = f"{letters(indices[0])}{line}:{letters(indices[-1])}{table.rows[-1][0]}"
    understood |= {"cell_range": span, "group_by": ""}
    sizes = size_columns(source, table, headings)
    understood["size_column"] = _listed(sizes)
    rows = unstaggered(table.rows, sizes)
    classes = [row for row in rows if has_size(row[1], sizes)]
    if not classes:
        raise source.refusal(line, f"column {_listed(sizes)} holds no sizes")
    _check_widths(source, table, classes)
    others = [h for h in headings if all(h.index != size.index for size in sizes)]
    keys = given.get("group_by") or key_columns(classes, sizes, others)
    understood["group_by"] = _listed([h for h in headings if h.index in keys])
    groups = grouped(rows, keys)
    longest = max(groups.values(), key=len)
    judged = [row for row in longest if has_size(row[1], sizes)]
    after = [row for row in longest if judged and row[0] > judged[-1][0]][:1]
    judged += [row for row in after if any(map(is_pan, row[1][: sizes[-1].index + 1]))]
    others = [heading for heading in others if heading.index not in keys]
    values = {h.index: shown.numbers(column_cells(judged, h.index)) for h in others}
    own_sizes = shown.numbers(column_cells(judged, sizes[0].index))
    samples = sample_columns(source, line, others, values, own_sizes)
    samples = [g for g in samples if any(any(column_cells(rows, h.index)) for h in g)] or samples
    if not samples:
        cause = (
            "no column holds the amounts of these sizes; single particles must be put in classes"
        )
        raise source.refusal(line, cause)
    mains = [next(h for h in group if h.role != "tare") for group in samples]
    understood["amount_column"] = _listed(mains)
    names = _names(table, mains)
    layout = "one class a " + ("row" if source.sheet.counted == "line" else "column")
    layout += f", in {table.pieces} blocks" if table.pieces > 1 else ""
    for name, group in groups.items():
        own, pans = class_rows(source, group, sizes, mains)
        series = []
        for label, columns in zip(names, samples, strict=True) if own else ():
            cells = [Cells.under(replace(h, text=h.text or label), own) for h in columns]
            tare = cells.pop(0) if columns[0].role == "tare" else None
            prefix = f"{table.name} {name}".strip()
            label = prefix if prefix and len(samples) == 1 else f"{prefix} {label}".strip()
            series.append(Series(label, cells, tare))
        if series:
            yield Block(source, layout, line, [Cells.under(h, own) for h in sizes], series, pans)


def _listed(headings: list[Heading]) -> str:
    named = (f"{letters(h.index)} {h.text!r}" if h.text else letters(h.index) for h in headings[:4])
    return ", ".join(named) + (f" and {len(headings) - 4} more" if headings[4:] else "")


def _names(table: SizeTable, mains: list[Heading]) -> list[str]:
    """The samples' headers; or, where those repeat or are blank, the names in a row above."""
    counts = Counter(heading.text for heading in table.headings)
    names = [heading.text or f"column {letters(heading.index)}" for heading in mains]
    if all(counts[heading.text] == 1 for heading in mains):
        return names
    above = [cells for line, cells in table.above[-30:] if line < table.line][::-1]
    for cells in sorted(above, key=lambda cells: key(cells[0]) not in NAME_KEYS):
        own = [str(cell(cells, heading.index)) for heading in mains]
        if all(own) and len(set(own)) == len(own) and sum(map(bool, cells)) > 1:
            return own
    return names


def _under_titles(source: Source, table: SizeTable) -> Iterator[Heading]:
    """The headings with what the lines above say of the sizes, where they leave that open."""
    above = [] if source.instrument.name else [r for r in table.above[:30] if r[0] < table.line]
    said = {word for _, cells in above for text in cells[:20] for word in words(text[:200])}
    for heading in table.headings:
        own = words(heading.text) if heading.is_size else []
        if heading.unit in ("astm", "mesh") and not {"astm", "us"} & {*own, *said}:
            heading = replace(heading, unit="tyler" if "tyler" in said else heading.unit)
        elif heading.role == "size" and "impactor" in said:
            heading = replace(heading, role="stage")
        is_open = heading.role in ("size", "midpoints") and own[:1] == ["size"]
        is_open &= not (heading.is_radius or source.declared.diameter_kind)
        if is_open and {"radius", "radii"} & said:
            cause = f"the title speaks of radii; head {heading.text!r} 'radius' if it holds them"
            raise source.refusal(table.line, f"{cause}, or else give --diameter-kind")
        yield heading


def _check_widths(source: Source, table: SizeTable, rows: list[Row]) -> None:
    """Refuse a row of text that runs past the header, unless a blank cell sets the rest apart."""
    header = table.above[-1][1] if table.headings[1:] else rows[0][1]
    width = max(len(header), table.headings[-1].index + 1)
    is_given = source.declared.cell_range or source.declared.amount_column
    for line, cells in rows if source.sheet.separator and not is_given else ():
        if extra := cell(cells, width):
            split = source.sheet.separator == "," and extra.isdecimal()
            guess = "a decimal comma?" if split else "a column without a header?"
            cause = f"more cells than the header's {width} ({guess})"
            raise source.refusal(line, f"{cause}; mend the row, or give --amount-column")
