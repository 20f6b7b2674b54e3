"""Which columns of a size table hold its sizes, and which its samples.

A header's words only raise a suspicion. A column is left out, subtracted or joined to another
where its numbers bear that out, or where its unit shows it to be another quantity.
"""

import re
from dataclasses import replace

import numpy as np

from swirltools.readers.sizes.axis import SCALES, looks_like_size
from swirltools.readers.sizes.description import Source
from swirltools.readers.sizes.forms import CUMULATIVE
from swirltools.readers.sizes.guess import values as shown
from swirltools.readers.sizes.guess.tables import SizeTable
from swirltools.readers.sizes.headers import STATISTIC, Heading, names_quantity
from swirltools.readers.sizes.statistics import ONLY_STATISTICS
from swirltools.readers.tables.addresses import letters
from swirltools.readers.tables.table import column_cells
from swirltools.readers.units.convert import words
from swirltools.readers.units.numbers import is_number
from swirltools.readers.units.spelling import fold

Values = dict[int, np.ndarray]  # by the column's index

CURVES = ("cumulative", *CUMULATIVE)
_STAGES = frozenset(("stage", "impactor", "kademe", "stufe", "etage", "etapa"))
_NEIGHBOURS = 8  # how far from a sample its other forms and its statistics may stand


def size_columns(source: Source, table: SizeTable, headings: list[Heading]) -> list[Heading]:
    """The lower and upper column, or else the one column of sizes."""
    rows, unit = table.rows, (source.declared.size_unit or "").lower()
    if given := source.given.get("size_column"):
        own = [next((h for h in headings if h.index == i), Heading(i, "")) for i in given]
        usable = [h if h.is_size else Heading(h.index, h.text, "size") for h in own]
        if usable[1:]:
            return usable
    else:
        taken = source.given.get("amount_column", ()) or source.given.get("group_by", ())
        sized = [h for h in headings if h.is_size and h.index not in taken]
        if not sized:
            raise source.refusal(table.line, "no column of sizes is left; give --size-column")

        def rank(heading: Heading) -> tuple[bool, ...]:
            texts = list(filter(looks_like_size, column_cells(rows, heading.index)))
            has_length = heading.unit not in ("", *SCALES) or any(t.endswith("m") for t in texts)
            counts = heading.unit in ("", "astm", "mesh") and shown.counts_rows(texts)
            is_named = heading.unit == unit if unit in SCALES else has_length
            is_sparse = len(set(texts)) < min(len(rows) / 2, 3)
            return is_sparse, counts, not is_named, not heading.unit, heading.is_radius

        ranks = [rank(heading) for heading in sized]
        best = min(ranks)
        usable = [heading for heading, own in zip(sized, ranks, strict=True) if own == best]
        if sum(bool(re.match(r"(?i)[dx][vxn]?[ _]?\(?\d\d", h.text)) for h in usable) > 1:
            raise source.refusal(table.line, ONLY_STATISTICS)
        usable = usable if usable[0].unit else usable[:1]  # "Cyclone D" may be a sample
        near = [h for h in sized if h in usable or abs(h.index - usable[0].index) == 1]
        by_role = {heading.role: heading for heading in reversed([*usable, *near])}
        pair = [by_role[role] for role in ("lower", "upper") if role in by_role]
        if pair[1:] and set(pair) & set(usable) and pair[0].unit not in SCALES[1:]:
            return pair
    if edges := _adjacent_edges(source, usable[0], table):
        return edges
    chosen = min(usable, key=lambda h: (h.role not in ("stage", "sieve"), h.role == "midpoints"))
    twins = [h for h in usable if (h.role, h.unit) == (chosen.role, chosen.unit)]
    if len({tuple(column_cells(rows, heading.index)) for heading in twins}) > 1:
        names = ", ".join(f"{letters(heading.index)} {heading.text!r}" for heading in twins[:6])
        cause = f"several columns give sizes ({names}); choose one with --size-column"
        raise source.refusal(table.line, cause)
    labels = (h.text for h in headings if h.index <= chosen.index or h.role == "unused")
    is_impactor = any(_STAGES.intersection(words(text)) for text in labels)
    if chosen.role == "size" and (is_impactor or {"d50", "dp50"} & set(words(chosen.text))):
        return [replace(chosen, role="stage")]
    return [replace(chosen, diameter_kind="aerodynamic") if is_impactor else chosen]


def _adjacent_edges(source: Source, size: Heading, table: SizeTable) -> list[Heading]:
    """Two columns of which one repeats the other a row later, whatever their headers say."""
    rows = [row for row in table.rows if looks_like_size("".join(row[1][size.index :][:1]))]
    for left in () if source.declared.sizes else (size.index, size.index - 1):
        first, second = column_cells(rows, left), column_cells(rows, left + 1)
        chained = first[1:] == second[:-1] or first[:-1] == second[1:]
        if left >= 0 and len(rows) > 2 and chained and all(map(is_number, first[1:-1])):
            return [replace(size, index=index) for index in (left, left + 1)]
    return []


def sample_columns(
    source: Source, line: int, headings: list[Heading], values: Values, sizes: np.ndarray
) -> list[list[Heading]]:
    """For each sample among `headings`, its columns: any tare, and each form that it is given in.

    `values` are the numbers under the headings, and `sizes` those of the size column.
    """
    given = source.given.get("amount_column")
    kept = [h for h in headings if h.index in (given or ()) or _may_hold_amounts(h, values, sizes)]
    tares = _weighings([h for h in kept if not given or h.index in given], values)
    holders = {tare.index for tare in tares.values()}
    net = values | {index: values[index] - values[tare.index] for index, tare in tares.items()}
    kept = [
        replace(h, role="gross", basis="mass")
        if h.index in tares
        else _by_values(source, h, net, sizes)
        for h in kept
        if h.index not in holders
    ]
    if not given:
        kept = _without_holders(source, line, _without_statistics(kept, net), net)
    groups = _joined(_with_unknown(source, kept, net), net)
    if given:  # a running sum beside a given column may still show which edge the sizes are
        sums = {h.index: [o for o in g if o.role in CURVES] for g in groups for h in g}
        groups = [
            [h, *(sums[h.index] if h.role not in (*CURVES, "") else ())]
            for h in (heading for group in groups for heading in group if heading.index in given)
        ]
        groups.sort(key=lambda group: given.index(group[0].index))
    else:
        groups = _on_one_basis(source, groups)
        read = holders | {heading.index for group in groups for heading in group}
        unread = [h for h in headings if h.index not in read and not (h.is_size and h.unit)]
        if unread := [h for h in unread if shown.known(values[h.index]).size > 1]:
            names = ", ".join(f"{letters(h.index)} {h.text!r}" for h in unread[:6])
            more = f" and {len(unread) - 6} more" if unread[6:] else ""
            source.note(line, f"not read as samples: {names}{more}; otherwise give --amount-column")
    return [[*([tares[g[0].index]] if g[0].index in tares else []), *g] for g in groups]


def _may_hold_amounts(heading: Heading, values: Values, sizes: np.ndarray) -> bool:
    own = shown.known(values[heading.index])
    if heading.is_amount or heading.role in ("tare", "gross"):
        is_setting = own.size > 1 and not np.ptp(own) and heading.role != "tare"
        return not is_setting or (own[0] in (0, 100) and bool(heading.label)) or len(values) == 1
    if not own.size or (heading.is_size and heading.unit) or names_quantity(heading):
        return False
    counts = own.size > 2 and set(np.diff(own)) in ({1}, {-1}) and own.min() <= 1
    if counts or (own.size > 1 and not np.ptp(own) and own[0] not in (0, 100)):
        return False
    products = shown.known(values[heading.index] * sizes)  # a mesh is the inverse of its opening
    is_mesh = heading.role == "sieve" and shown.is_flat(products) and shown.trend(own)
    return not (heading.role and (is_mesh or shown.follows(values[heading.index], sizes)))


def _weighings(kept: list[Heading], values: Values) -> dict[int, Heading]:
    """The tare column of each gross one. Empty holders weigh about alike, and less than full."""
    tares = [h for h in kept if h.role == "tare" and shown.is_flat(values[h.index])]
    grosses = [heading for heading in kept if heading.role == "gross"]
    if len(tares) not in (1, len(grosses)):
        return {}
    pairs = {}
    for gross, tare in zip(grosses, tares * len(grosses), strict=False):
        gains = shown.known(values[gross.index] - values[tare.index])
        is_plain = not (tare.label or gross.label)  # then a loss is an error, not a second sample
        if gains.size and (gains >= 0).mean() >= (0.5 if is_plain else 1):
            pairs[gross.index] = tare
    return pairs


def _by_values(source: Source, heading: Heading, values: Values, sizes: np.ndarray) -> Heading:
    """The heading, without a role that its numbers contradict."""
    own, kind = values[heading.index], source.declared.kind
    rising = shown.trend(own) * np.sign(np.sign(np.diff(shown.known(sizes))).sum())
    if heading.role in ("tare", "gross"):
        is_holder = shown.is_flat(own) and not source.given.get("amount_column")
        return replace(heading, role="tare" if is_holder and not heading.label else "classes")
    if not heading.is_amount:
        return Heading(heading.index, heading.text, unit="%" * (heading.unit == "%"))
    if re.match(r"(?i)q[0-3]\W*%\W*$", heading.text):  # only a capital tells Q3 from q3
        is_sum = shown.is_curve(own) or np.nansum(own) > 150
        return replace(heading, role="cumulative" if is_sum else "classes")
    if kind in CUMULATIVE and shown.is_curve(own) and rising == (1 if kind == "passing" else -1):
        return replace(heading, role=kind)
    is_name = shown.whole(own) or kind == "classes" or (heading.label and heading.unit != "%")
    if heading.role in CURVES and not shown.trend(own) and np.ptp(np.nan_to_num(own)) and is_name:
        return replace(heading, role="classes")
    return heading


def _without_statistics(kept: list[Heading], values: Values) -> list[Heading]:
    """`kept` without the error bands, scatter and limits that stand beside a sample."""
    marked = [STATISTIC.search(fold(heading.text)) for heading in kept]

    def is_statistic(place: int, word: re.Match[str]) -> bool:
        own = values[kept[place].index]
        for other in range(max(place - _NEIGHBOURS, 0), min(place + _NEIGHBOURS, len(kept))):
            sample = values[kept[other].index]
            gaps = shown.known(own - sample).round(9)
            if marked[other] or not gaps.size:
                continue
            if word["limit"] and ((gaps >= 0).all() or (gaps <= 0).all() or word["round"]):
                return True
            if not shown.same_form(own, sample, spread=1.05):
                return True
        return False

    return [h for i, h in enumerate(kept) if not ((word := marked[i]) and is_statistic(i, word))]


def _without_holders(
    source: Source, line: int, kept: list[Heading], values: Values
) -> list[Heading]:
    """`kept` without the weights of sieves or filters, which must not pass for a sample."""
    masses = [h for h in kept if h.role in ("classes", "tare") and h.unit not in ("", "%")]
    flat = [h for h in masses if shown.is_flat(values[h.index])]
    holders = [h for h in kept if h.role == "tare"]
    if any(h.role in ("retained", "gross") and h.unit != "%" for h in kept):
        holders += [h for h in flat if h.role == "classes" and not h.label]
    elif len(kept) == len(masses) == len(flat) == 2 and not source.declared.kind:
        gaps = shown.known(values[flat[0].index] - values[flat[1].index])
        if gaps.any() and ((gaps >= 0).all() or (gaps <= 0).all()):
            cause = f"{flat[0].text!r} and {flat[1].text!r} look like two weighings of each sieve"
            advice = "head them 'tare' and 'gross'; or, for two samples, give --kind classes"
            raise source.refusal(line, f"{cause}; {advice}")
    if holders and len(holders) == len(kept):
        if source.declared.kind:
            return [replace(heading, role="classes") for heading in kept]
        cause = f"{kept[0].text!r} includes the sieve or filter itself; add the other weighing"
        raise source.refusal(line, f"{cause}; or, for net masses, give --kind classes")
    return [heading for heading in kept if heading not in holders]


def _with_unknown(source: Source, kept: list[Heading], values: Values) -> list[Heading]:
    """A column under a bare name is a sample, unless its numbers are unlike the stated samples'."""
    given = source.given.get("amount_column", ())
    stated = [heading for heading in kept if heading.role]
    has_units = any(h.unit or "density" in h.role or h.role == "gross" for h in stated)
    are_names = source.declared.kind or all(heading.label for heading in stated)
    if len(stated) < len(kept) and not has_units and are_names:
        return [Heading(h.index, h.text, unit=h.unit) for h in kept]
    samples, model = [], next(iter(stated), None)
    for heading in kept:
        if heading.role or not model:
            samples.append(model := heading)
            continue
        own, theirs = values[heading.index], values[model.index]
        is_full = shown.known(own).size >= shown.known(theirs).size / 2
        if is_full and shown.same_form(own, theirs, spread=2 if heading.text else 100):
            samples.append(replace(model, index=heading.index, text=heading.text))
        elif heading.index in given:
            samples.append(heading)
    return samples


def _joined(kept: list[Heading], values: Values) -> list[list[Heading]]:
    """The columns by sample. One joins an earlier one that it gives in another form."""
    groups: list[list[Heading]] = []
    by_label: dict[tuple[str, ...], list[Heading]] = {}
    for heading in kept:

        def takes(group: list[Heading], new: Heading = heading) -> bool:
            bases = {one.basis for one in (new, *group)} - {None}
            is_new = all((one.role, one.unit) != (new.role, new.unit) for one in group)
            is_open = new.role not in ("gross", "") and group[0].role
            return bool(is_new and is_open) and (len(bases) < 2 or bases == {"mass", "volume"})

        namesake = [by_label[heading.label]] if heading.label in by_label else []
        near = list(filter(takes, namesake + groups[: -_NEIGHBOURS - 1 : -1]))
        own = values[heading.index]
        alike = (g for g in near if not (g[0].label and heading.label) or g in namesake)
        agreeing = (group for group in alike if shown.agree(values[group[0].index], own))
        # Under one name, columns that disagree are a fault, which the cross-check reports.
        group = next(agreeing, None) or next(filter(takes, namesake), None)
        if group is None:
            groups.append(group := [])
            by_label[heading.label] = group
        group.append(heading)
    return groups


def _on_one_basis(source: Source, groups: list[list[Heading]]) -> list[list[Heading]]:
    """Of a sample that is given on several bases, the one asked for or usual for the instrument."""
    wanted = source.declared.basis or source.instrument.basis
    alike = {"mass", "volume"} if wanted in ("mass", "volume") else {wanted}
    labels = {group[0].label for group in groups if group[0].basis in alike}
    return [g for g in groups if g[0].basis in (None, *alike) or g[0].label not in labels]
