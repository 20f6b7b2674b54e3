"""The description of a table with one class a row: its samples' rows, and which are classes."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from swirltools.readers.sizes.axis import SCALES, is_pan, looks_like_size
from swirltools.readers.sizes.cross_checks import SAMPLE_MASS, statistic
from swirltools.readers.sizes.description import Block, Cells, Series, Source
from swirltools.readers.sizes.guess import values as shown
from swirltools.readers.sizes.guess.columns import sample_columns, size_columns
from swirltools.readers.sizes.guess.tables import Table, find_tables, holds_numbers
from swirltools.readers.sizes.headers import BASIS_KEYS, NAME_KEYS, Heading, listed, read_heading
from swirltools.readers.tables.addresses import letters
from swirltools.readers.tables.cells import Row, cell, column_cells
from swirltools.readers.tables.facts import key, labelled_values
from swirltools.readers.units.numbers import EMPTY, rough_number
from swirltools.readers.units.spelling import fold

_SUMMARY = re.compile(
    r"(sub ?|grand )?totals?\b|sum\b|toplam|summe|gesamt|σ$|[dx][vx]? ?[(\[]?\d|mean|median|mode|"
    r"span|average|std|loss|kayip|error|recovery|initial|original|fineness|c[uc]\b|mmad|gsd|date|"
    r"operator|note|remark|comment|sample|depth|#\W|[^=].*([:=(\[]|mass|weight)"
)
_ASIDE = re.compile(r"(?i)(?<=[\d%]) ?(±|\+/-) ?[\d.,]+|^(not used|unused|--+)$")
_SPOILT = re.compile(r"#[a-z/0]+[!?]|#n/a|=")  # a spreadsheet's error, which is no comment


def table_blocks(source: Source, whole: list[Row]) -> list[Block]:
    """A block for each table and each name in a long one. `whole` has the rows outside a range."""
    rows = list(source.sheet.rows())
    rows = [(n, [_ASIDE.sub("", t) if _ASIDE.search(t) else t for t in c]) for n, c in rows]
    (line, header), *body = rows
    is_short = {len(c) - len(header) for _, c in body if c[-1]} == {1} and source.sheet.separator
    is_counted = shown.counts_rows(shown.numbers(column_cells(body[:9], 0)))
    if is_short and is_short != "," and (is_counted or not read_heading(0, header[0]).is_size):
        rows[0] = line, ["", *header]  # R writes no header over the names of the rows
    blocks = [block for table in find_tables(source, rows) for block in _blocks(source, table)]
    used = {line for block in blocks for line in block.sizes[0].lines}
    around = [cells for line, cells in whole if line not in used]
    facts = [fact for cells in around for fact in labelled_values(cells)]
    medians = [fact for fact in facts if statistic(fact[0], source.instrument) == "median"]
    settings = [fact for fact in facts if key(fact[0]) in BASIS_KEYS][:9]
    weights = [c for c in around if SAMPLE_MASS.fullmatch(key(c[0]))][:2]  # two are no use
    series = [one for block in blocks for one in block.series]
    # A figure that stands outside the table must be known to be this sample's.
    has_more = source.first_line and any(holds_numbers(cells[:1]) for cells in around)
    is_all = not (has_more or source.declared.amount_column)
    for place, one in enumerate(series):
        own = medians[place : place + 1] if is_all and len(medians) == len(series) else []
        own += [(cells[0], cell(cells, one.columns[0].heading.index)) for cells in weights]
        one.facts = facts if is_all and len(series) == 1 else settings + own
    return blocks


def _blocks(source: Source, table: Table) -> Iterator[Block]:
    given, understood, rows = source.given, source.understood, table.rows
    line = table.line = max(table.line, 1)
    table.headings = list(_under_titles(source, table))
    named = {heading.index: heading for heading in table.headings}
    filled = sorted(
        {*named, *(i for _, cells in rows for i in itertools.compress(range(len(cells)), cells))}
    )
    span = f"{letters(filled[0])}{line}:{letters(filled[-1])}{max(rows, default=(line,))[0]}"
    understood |= {"cell_range": span, "group_by": ""}
    understood["size_column"] = listed(sizes := size_columns(source, table))
    between = rows[1::2]  # printed reports put each amount on a line between its two edges
    if between[1:] and not any(cell(cells, h.index) for _, cells in between for h in sizes):
        pairs = zip(rows[::2], [*between, (0, [])], strict=False)
        every = range(filled[-1] + 1)
        rows = [(n, [cell(a, i) or cell(b, i) for i in every]) for (n, a), (_, b) in pairs]
    classes = [row for row in rows if _has_size(row[1], sizes)]
    header = table.above[-1][1] if table.headings[1:] else rows[0][1]
    is_open = source.sheet.separator and not (source.first_line or given.get("amount_column"))
    for number, cells in classes if is_open else ():
        if extra := cell(cells, width := max(len(header), table.headings[-1].index + 1)):
            is_split = source.sheet.separator == "," and extra.isdecimal()
            guess = "a decimal comma?" if is_split else "a column without a header?"
            cause = f"more cells than the header's {width} ({guess}); mend it, or give"
            raise source.refusal(number, f"{cause} --amount-column")
    taken = {*given.get("ignore", ()), *(heading.index for heading in sizes)}
    others = [named.get(index, Heading(index, "")) for index in filled if index not in taken]
    keys = given.get("group_by") or _key_columns(classes, sizes, others)
    understood["group_by"] = listed(list(map(table.heading, keys)))
    groups = _grouped(rows, keys) if keys else _sections(table, rows, sizes[0].index)
    judged = max(groups.values(), key=len, default=[])
    last = max((i for i, row in enumerate(judged) if _has_size(row[1], sizes)), default=0)
    judged = [r for r in judged[: last + 2] if table.is_class(r[1]) or _has_size(r[1], sizes)]
    worded = (h for h in others if all(t[:1].isalpha() for t in column_cells(rows, h.index) if t))
    unread = {*keys, *(h.index for h in worded if h.index not in given.get("amount_column", ()))}
    others = [heading for heading in others if heading.index not in unread]
    values = {h.index: shown.numbers(column_cells(judged, h.index)) for h in (*others, *sizes)}
    samples = sample_columns(source, line, others, values, values.pop(sizes[0].index))
    if not (classes and (samples := [g for g in samples if any(column_cells(rows, g[0].index))])):
        cause = "no column holds amounts of these sizes; single particles must be put in classes"
        raise source.refusal(line, cause + "; or give --amount-column" * bool(is_open and others))
    mains = [next(h for h in group if h.role != "tare") for group in samples]
    understood["amount_column"], names = listed(mains), _names(table, mains)
    layout = "one class a " + ("row" if source.sheet.counted == "line" else "column")
    for name, group in groups.items():
        (own, pans), series = _class_rows(source, group, sizes, mains), []
        for label, columns in zip(names, samples, strict=True) if own else ():
            cells_of = [Cells.under(replace(h, text=h.text or label), own) for h in columns]
            tare, prefix = cells_of.pop(0) if columns[0].role == "tare" else None, table.name + name
            label = prefix if prefix and len(samples) == 1 else f"{prefix} {label}".strip()
            series.append(Series(label, cells_of, tare))
        if series:
            yield Block(source, layout, line, [Cells.under(h, own) for h in sizes], series, pans)


def _under_titles(source: Source, table: Table) -> Iterator[Heading]:
    """The headings with what the lines above say of the sizes, where they leave that open."""
    above = [] if source.instrument.name else table.above[:-1][:30]
    said = fold(" ".join(text[:200] for _, cells in above for text in cells[:20]))
    for heading in table.headings:
        own = fold(heading.text)
        if heading.unit in ("astm", "mesh") and not re.search(r"\b(astm|us)\b", f"{said} {own}"):
            heading = replace(heading, unit="tyler" if "tyler" in said else heading.unit)
        elif heading.role == "size" and "impactor" in said:
            heading = replace(heading, role="stage")
        is_open = heading.is_size and own.startswith("size") and not heading.is_radius
        if is_open and re.search(r"\bradi(us|i)\b", said) and not source.declared.diameter_kind:
            cause = f"the title speaks of radii; head {heading.text!r} 'radius' if it holds them"
            raise source.refusal(table.line, f"{cause}, or else give --diameter-kind")
        yield heading


def _names(table: Table, mains: list[Heading]) -> list[str]:
    """The samples' headers; or, where those repeat or are blank, the names in a row above."""
    counts = Counter(heading.text for heading in table.headings)
    above = [cells for _, cells in table.above[-2:-60:-1] if sum(map(bool, cells)) > 1]
    rows = [c for c in above if key(c[0]) in NAME_KEYS] + [c for c in above if not holds_numbers(c)]
    for cells in rows if any(counts[heading.text] != 1 for heading in mains) else ():
        if all(own := [str(cell(cells, h.index)) for h in mains]) and len(set(own)) == len(own):
            return own
    return [heading.text or f"column {letters(heading.index)}" for heading in mains]


def _has_size(cells: list[str], sizes: list[Heading]) -> bool:
    return any(looks_like_size(t) and not is_pan(t) for t in (cell(cells, h.index) for h in sizes))


def _grouped(rows: list[Row], keys: list[int]) -> dict[str, list[Row]]:
    """The rows under each name in the columns `keys`. A name holds until the next is typed."""
    groups, spellings, names = dict[str, list[Row]](), dict[str, str](), [""] * len(keys)
    for row in rows:
        names = [cell(row[1], index) or last for index, last in zip(keys, names, strict=True)]
        name = " ".join(filter(None, names))
        groups.setdefault(spellings.setdefault(fold(name), name), []).append(row)
    return groups


def _sections(table: Table, rows: list[Row], column: int) -> dict[str, list[Row]]:
    """The rows cut wherever the first sizes come again, each part under the title above it."""
    sizes, before = column_cells(rows, column), [(0, ["1"]), *table.above, *rows][-len(rows) - 1 :]
    first = [text for text in sizes if looks_like_size(text)][:2]
    starts = [i for i in range(len(rows)) if first[1:] and sizes[i : i + 2] == first]
    parts: dict[str, list[Row]] = {}
    for start, end in itertools.pairwise([*starts, len(rows)] if starts[1:] else []):
        title, *more = [*filter(None, before[start][1])] or ["1"]
        is_title = not (more or title in parts or looks_like_size(title))
        parts[title if is_title else f"line {rows[start][0]}"] = rows[start:end]
    return parts or {"": rows}


def _key_columns(rows: list[Row], sizes: list[Heading], others: list[Heading]) -> list[int]:
    """The fewest of the columns `others` that part `rows` so that no size comes again."""

    def repeats(keys: list[int]) -> int:
        groups = _grouped(rows, keys).values()
        own = ({tuple(cell(c, h.index) for h in sizes) for _, c in group} for group in groups)
        is_split = len(groups) > len(rows) / 3 and min(map(len, groups), default=0) < 2
        runs = (shown.numbers(column_cells(group, sizes[0].index)) for group in groups)
        faults = len(rows) - sum(map(len, own)) + 2 * sum(map(shown.restarts, runs))
        return 3 * len(rows) if is_split else faults

    keys = [h.index for h in others if h.role == "name" and repeats([h.index]) < 3 * len(rows)][:1]
    few = (h for h in others[:30] if len(set(column_cells(rows, h.index))) <= len(rows) / 3)
    rest = [h.index for h in others if not h.is_amount][:30] + [h.index for h in few if h.is_amount]
    while (left := repeats(keys)) > 1 and rest:
        trials = ((repeats([*keys, i]), holds_numbers([cell(rows[0][1], i)]), i) for i in rest)
        fewer, _, index = min(trials, key=lambda trial: trial[:2])  # a name goes before a number
        keys, rest = ([*keys, index], rest) if fewer < left else (keys, [])
    return sorted(keys)


def _class_rows(
    source: Source, rows: list[Row], sizes: list[Heading], amounts: list[Heading]
) -> tuple[list[Row], set[int]]:
    """The rows that are classes, without totals, remarks and summaries; and the place of a pan."""
    if not (kept := [place for place, row in enumerate(rows) if _has_size(row[1], sizes)]):
        return [], set()
    filled = [any(re.match(r"[=.,+-]?\d", cell(c, h.index)) for h in amounts) for _, c in rows]
    beyond = range(max(place for place in kept if filled[place] or place == kept[0]), len(rows) + 1)
    end = min(set(beyond) - set(kept))
    kept = [place for place in kept if place < end]  # a form below may have numbers in this column
    first, last, main, pans = kept[0], kept[-1], amounts[0], list[int]()
    top, bottom = (cell(rows[place][1], sizes[0].index) for place in (first, last))
    falls = ((rough_number(top) or 0) > (rough_number(bottom) or 0)) != (sizes[0].unit in SCALES)
    is_closed = re.match("[>≥]" if sizes[0].unit == "phi" else r"[<≤]|-[^+]*$|[0.,]+$", bottom)
    values, is_share = shown.numbers(column_cells(rows, main.index)), main.unit in ("", "%")
    is_curve = shown.is_curve(values[kept]) and main.role not in ("classes", "retained", "gross")
    for place in sorted(set(range(len(rows))) - set(kept)):
        (line, cells), own = rows[place], cell(rows[place][1], sizes[0].index).strip("-–—")
        labels = [own] if own not in EMPTY else cells[: max(main.index, sizes[-1].index + 2)]
        label = fold(next((t for t in labels[::-1] if t not in EMPTY and t[0].isalpha()), own))
        is_whole, is_end = is_share and shown.whole(values[kept]), not first < place < last
        held, below = np.nansum(values[kept]), shown.known(values[place + 1 :])
        is_sum = abs(values[place] - held) <= 0.005 * values[place]
        is_summary = is_sum or _SUMMARY.match(label)
        is_apart = place > last and (pans or is_closed or line > rows[last][0] + 1)
        is_next = place == last + 1 and (falls or bottom[:1] in "#N") and not (is_apart or is_curve)
        is_last = values[place] < held and (not below.size or below[0] >= held)  # but for a total
        is_rest = source.first_line or is_last or shown.whole(values[[*kept, place]])
        is_rest = is_rest or read_heading(0, label).role == "passing"
        is_spare = is_end and (is_curve or is_whole or is_apart or not values[place])
        is_washed = place == last + 2 and pans and not is_curve and re.match("wash|decant", label)
        is_beside = place in (first - 1, last + 1) or (filled[place] and not is_curve)
        if is_beside and not pans and any(map(is_pan, labels)):
            pans.append(place)
        elif not filled[place]:
            continue
        elif is_next and (label in EMPTY or (is_rest and not is_whole)) and not is_summary:
            source.note(line, "the row without a size is taken as the pan")
            pans.append(place)
        elif (is_summary or is_spare) and not (_SPOILT.match(label) or is_washed):
            source.note(line, f"the {'totals row' if is_sum else 'row without a size'} is left out")
            continue
        else:
            cause = "add it to the pan" if is_washed else "write one, or 'pan' for the finest class"
            right = letters(max(heading.index for heading in (*sizes, *amounts)))
            span = f"A{rows[kept[0]][0]}:{right}{rows[kept[-1]][0]}"
            advice = f"; or leave it out with --range {span}" * (is_end and not source.first_line)
            raise source.refusal(line, f"{own!r} is no size; {cause}{advice}")
        kept = sorted([*kept, place])
    return [rows[place] for place in kept], {kept.index(place) for place in pans}
