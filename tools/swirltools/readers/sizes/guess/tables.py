"""Where the tables with one class a row stand: their headers, of several rows, and their ends."""

import itertools
import re
from bisect import bisect_right
from dataclasses import dataclass, field, replace

from swirltools.readers.sizes.axis import looks_like_size
from swirltools.readers.sizes.cross_checks import ONLY_STATISTICS, statistic
from swirltools.readers.sizes.description import Source
from swirltools.readers.sizes.guess.values import counts_rows, numbers
from swirltools.readers.sizes.headers import NAME_KEYS, STATISTIC, Heading, is_unit, read_heading
from swirltools.readers.tables.addresses import letters
from swirltools.readers.tables.cells import Row, cell, column_cells
from swirltools.readers.tables.facts import key, labelled_values
from swirltools.readers.units.numbers import EMPTY, is_number, rough_number

_MOST_HEADER_ROWS, _LOOK_BACK, _MOST_TABLES = 5, 16, 1000


@dataclass
class Table:
    """A header's last `line`, its first `column` of sizes, and the `count` of sizes below."""

    line: int
    headings: list[Heading]
    column: int
    count: int = 0
    rows: list[Row] = field(default_factory=list)
    above: list[Row] = field(default_factory=list)
    name: str = ""

    @property
    def merit(self) -> tuple[int, bool, bool, int]:
        """A title may mention sizes too, but the table's header has a unit, amounts and rows."""
        has_unit = any(heading.is_size and heading.unit for heading in self.headings)
        return min(self.count, 2), has_unit, any(h.is_amount for h in self.headings), self.count

    def heading(self, index: int) -> Heading:
        """The heading of a column, which may be blank."""
        return next((one for one in self.headings if one.index == index), Heading(index, ""))

    def is_class(self, cells: list[str]) -> bool:
        """Whether a row has a size, and something beside it."""
        return looks_like_size(cell(cells, self.column)) and len(cells) - cells.count("") > 1


def holds_numbers(cells: list[str]) -> bool:
    """Whether any of `cells` is a number."""
    return any(is_number(text.rstrip("% ")) for text in cells if text)


def find_headers(rows: list[Row]) -> list[Table]:
    """Each header that names a size over a column of sizes, in order."""
    found, floor = list[Table](), 0
    for place, ((_, above), (_, cells)) in enumerate(itertools.pairwise(rows), 1):
        window = rows[max(floor, place - _LOOK_BACK) : place]
        sized = (i for i, text in enumerate(cells) if looks_like_size(text))
        starts = (i for i in sized if not looks_like_size(cell(above, i)))
        named = (i for i in starts if any(map(_names_size, column_cells(window, i))))
        headers = (_header(window, index, named=True) for index in itertools.islice(named, 3))
        if header := next(filter(None, headers), None):
            found, floor = [*found, header], place
        for last in found[-1:]:
            last.count += last.is_class(cells)
    return found


def _names_size(text: str) -> bool:
    return bool(text) and not looks_like_size(text) and read_heading(0, text).is_size


def _header(rows: list[Row], column: int, *, named: bool) -> Table | None:
    """The fewest `rows`, stacked, that say most about the table below, and name its sizes."""

    def may_head(row: Row) -> bool:  # samples may be numbered, and a form may stand beside
        return not holds_numbers(row[1]) or (_names_size(t := cell(row[1], column)) and len(t) > 1)

    rows = [*itertools.takewhile(lambda r: not looks_like_size(cell(r[1], column)), rows[::-1])]
    groups = [list(own) for heads, own in itertools.groupby(rows, may_head) if heads]
    options: list[tuple[tuple[int, ...], Table]] = []
    for texts in groups if named else [*groups[:1], rows[:1]]:
        for end, (line, _) in enumerate(texts):
            names: list[str] = []
            is_last = not any(sum(map(bool, c)) > 1 or any(map(is_unit, c)) for _, c in texts[:end])
            for _, cells in texts[end : end + _MOST_HEADER_ROWS]:
                is_group = read_heading(0, t := "".join(cells)).is_amount or STATISTIC.search(t)
                if names and sum(map(bool, cells)) < 2 and (cells[0] or not is_group):
                    break  # at a title
                names = _stacked(cells, names)
                table = Table(line, [read_heading(i, t) for i, t in enumerate(names) if t], column)
                own = table.heading(column)
                others = [heading for heading in table.headings if heading is not own]
                roles = {(h.role, h.basis) for h in others if h.is_amount or h.role == "gross"}
                says = table.merit[1], bool(roles), bool(roles - {("classes", None)})
                has_bands = any(STATISTIC.search(heading.text) for heading in others)
                if others and (own.is_size or not named):
                    more = not is_unit(own.text), is_last, has_bands, len(dict(roles))
                    options.append(((*says, *more), table))
        if options:
            return max(options, key=lambda option: option[0])[1]
    return None


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Two header rows as one. A name spans the blank cells to its right that have one below."""
    names, spanning = [], ""
    for above, below in itertools.zip_longest(upper, lower, fillvalue=""):
        below = "" if below in EMPTY or below == above else below
        spanning = above or (spanning if below else "")
        below = f"({below.strip('()[]')})" if spanning and is_unit(below) else below
        names.append(f"{spanning} {below}".strip())
    return names


def find_tables(source: Source, rows: list[Row]) -> list[Table]:
    """Every table whose header is like the main one's; or the one in the user's range."""
    first, lines, headers = source.first_line, [line for line, _ in rows], find_headers(rows)
    if first:  # a range without a header has the one above it
        lowest = max([first, *lines[bisect_right(lines, first) :][:8]])
        inside = [header for header in headers if first <= header.line <= lowest]
        headers = inside or [header for header in headers if header.line < first][-1:]
    given = source.given.get("size_column", [])[:1]
    headers = [h for h in headers if all(h.heading(index).text for index in given)]
    headers = headers or [_unnamed(source, rows)]
    main, tables, end = max(headers, key=lambda header: header.merit), list[Table](), 0
    for place, table in enumerate(headers):
        start = bisect_right(lines, table.line)
        if _outline(table) != _outline(main) or start < end:
            if table.merit[:3] == (2, True, True) or (table.count and table.line > main.line):
                source.note(table.line, "this table is left out; to read it, give --range")
            continue
        later = (bisect_right(lines, headers[i].line) - 1 for i in range(place + 1, len(headers)))
        stop = next((i for i in later if not table.is_class(rows[i][1])), len(rows))
        table.above, start = rows[end:start], max(start, bisect_right(lines, first - 1))
        for i in range(start + 1, 0 if first else stop):
            own, cells = cell(rows[i][1], table.column), rows[i][1]
            is_heading = own and sum(map(bool, cells)) > 1 and not looks_like_size(own)
            if is_heading and lines[i] > lines[i - 1] + 1 and not holds_numbers(cells):
                source.note(lines[stop := i], "the table from here on holds no sizes")
                break
        table.rows, table.name = rows[start:stop], _name_above(table) if headers[1:] else ""
        end = max((i + 1 for i in range(start, stop) if table.is_class(rows[i][1])), default=start)
        parts = _side_by_side(source, table)
        for part in parts[::-1] if parts[1:] and _carries_on(parts[1], parts[0]) else parts:
            if tables and _carries_on(last := tables[-1], part):
                shift, (edge, size) = part.column - last.column, _sizes(last)[-1]
                if size == _sizes(part)[0][1]:  # the edge that both blocks print
                    last.rows.remove(edge)
                last.rows += [(n, [""] * -shift + cells[max(shift, 0) :]) for n, cells in part.rows]
            else:
                tables.append(part)
    is_named = len({table.name for table in tables}) > 1
    return [table if is_named else replace(table, name="") for table in tables]


def _unnamed(source: Source, rows: list[Row]) -> Table:
    """A table in which no header names a size. That is the given column, or the first in order."""
    given, first, found = source.given.get("size_column"), source.first_line, []
    filled = {i for _, cells in rows[:300] + rows[-9:] for i, text in enumerate(cells) if text}
    for column in given or sorted(filled)[:8]:
        table, runs = Table(0, [], column), list[list[int]]([[]])
        for place, (line, cells) in enumerate(rows):
            if line >= first and table.is_class(cells) and holds_numbers(cells):
                runs[-1].append(place)
            elif not first and sum(map(bool, cells)) > 1 and not holds_numbers(cells):
                runs.append([])
        texts = [rows[place][1][column] for place in max(runs, key=len)]
        if texts[1:] and (given or sum(map(str.__ne__, texts, texts[1:])) > len(texts) / 2 - 1):
            start = max(runs, key=len)[0]
            while start and looks_like_size(cell(rows[start - 1][1], column)):
                start -= 1
            header = _header(rows[max(start - _LOOK_BACK, 0) : start], column, named=False)
            found.append((header or replace(table, line=rows[start][0] - 1), texts))
    if not found:
        cause = "no header names a size and an amount, as in 'size (µm), passing (%)'"
        cause += "; write sizes across a header as in '4.75 mm'"
        cause += ", or give --amount-column if they are bare numbers" * (not source.given)
        if any(statistic(t, source.instrument) for _, c in rows[:300] for t in c[:100]):
            cause = ONLY_STATISTICS
        cause = f"column {letters(given[0])} holds fewer than two sizes" if given else cause
        raise source.refusal(first or rows[0][0], "; ".join([cause, *source.sheet.notes]))
    is_index = found[2:] and found[0][0].headings and counts_rows(numbers(found[0][1]))
    table, texts = found[bool(is_index)]
    own, unit, line = table.heading(table.column), source.declared.size_unit, table.line or 1
    if not (given or unit or any(re.search('["#m]', text) for text in texts[:9])):
        cause = f"no header names a size; if they are in {letters(own.index)}, give --size-unit"
        if own.role == "unused":
            cause = f"{own.text!r} is no diameter of the classes; add them, or give --size-column"
        raise source.refusal(line, cause)
    headings = [own.as_size(), *(heading for heading in table.headings if heading is not own)]
    return replace(table, headings=sorted(headings, key=lambda heading: heading.index))


def _outline(table: Table) -> set[tuple[str, bool]]:
    return {(h.role, bool(h.unit)) for h in table.headings if h.unit or h.index == table.column}


def _name_above(table: Table) -> str:
    rows = [cells for _, cells in table.above[:-1]]
    named = [v for cells in rows for k, v in labelled_values(cells) if key(k) in NAME_KEYS]
    titles = ["".join(cells)[:80] for cells in rows[-4:] if sum(map(bool, cells)) == 1]
    return "".join((named or titles)[-1:])


def _side_by_side(source: Source, table: Table) -> list[Table]:
    """A table cut wherever a size heading like its first comes again, with amounts of its own."""
    headings, size, starts = table.headings, table.heading(table.column), [table.column]
    for before, own, after in zip(headings, headings[1:], [*headings[2:], size], strict=False):
        is_like = own.unit and (own.role, own.unit) == (size.role, size.unit) and not after.is_size
        is_like = is_like and not before.is_size and any(column_cells(table.rows[2:], own.index))
        is_apart = own.is_size and own.unit and own.index > before.index + 1 and after.is_amount
        between = (holds_numbers(cells[starts[-1] + 1 : own.index]) for _, cells in table.rows)
        if (is_like or is_apart or _stem(own) == _stem(size)) and any(between):
            starts.append(own.index)
    sizes, amounts = (source.given.get(name, []) for name in ("size_column", "amount_column"))
    if len(starts) < 2 or (sizes and amounts):
        return [table]
    if starts[_MOST_TABLES:]:
        cause = f"more than the limit of {_MOST_TABLES:,} tables stand side by side; give --range"
        raise source.refusal(table.line, cause)
    lead, parts = table.column - headings[0].index, []
    edges = [*(start - lead for start in starts), headings[-1].index + 1]
    titles = (cells for _, cells in table.above[-2:-5:-1] if sum(map(bool, cells)) > 1)
    title = next((c for c in titles if len({cell(c, index) for index in edges[:-1]}) > 1), [])
    for start, end in itertools.pairwise(edges):
        if not sizes + amounts or any(start <= index < end for index in sizes + amounts):
            rows = [(n, [""] * start + c[start:end]) for n, c in table.rows if any(c[start:end])]
            inside = (heading for heading in headings if start <= heading.index < end)
            own_headings = [h.as_size() if h.index == start + lead else h for h in inside]
            name = " ".join(filter(None, title[start:end])) or table.name
            parts.append(Table(table.line, own_headings, start + lead, 0, rows, table.above, name))
    return parts


def _stem(heading: Heading) -> str:
    """A header without the number that a program adds to a repeated one."""
    return re.sub(r"(?<=^[xX])\d$|[._]\d+$", "", heading.text)


def _sizes(table: Table) -> list[tuple[Row, float]]:
    sized = (row for row in table.rows if looks_like_size(cell(row[1], table.column)))
    return [(row, rough_number(row[1][table.column]) or 0.0) for row in sized]


def _carries_on(first: Table, second: Table) -> bool:
    """Whether `second` goes on with the sizes of `first`, as over a page break."""
    before, after = ([size for _, size in _sizes(table)] for table in (first, second))
    stems = [list(map(_stem, table.headings)) for table in (first, second)]
    if first.name != second.name or stems[0] != stems[1] or len(before) < 2 or not after:
        return False
    trend = before[-1] - before[0]
    return (after[0] - before[-1]) * trend >= 0 and (after[-1] - after[0]) * trend >= 0
