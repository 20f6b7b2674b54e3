"""Which columns of a size table hold its sizes, and which its samples.

A header's words only raise a suspicion. A column is left out, subtracted or joined to another
where its numbers bear that out, or where its unit shows it to be another quantity.
"""

import re
from dataclasses import replace

import numpy as np

from swirltools.readers.sizes.axis import SCALES, looks_like_size
from swirltools.readers.sizes.classes import CUMULATIVE, CURVES
from swirltools.readers.sizes.cross_checks import ONLY_STATISTICS, names_statistic
from swirltools.readers.sizes.description import Source
from swirltools.readers.sizes.guess import values as shown
from swirltools.readers.sizes.guess.tables import Table
from swirltools.readers.sizes.headers import STATISTIC, Heading, listed, names_quantity
from swirltools.readers.tables.cells import cell, column_cells

Values = dict[int, np.ndarray]  # by the column's index

_STAGES = re.compile(r"(?i)(?<![a-z])(stage|impactor|kademe|stufe|[eé]tage|etapa)(?![a-z])")
_SIDE = re.compile(r"(?i)(?<![a-z])(low(er)?|upper|high)(?![a-z])")
_NEAR = 8  # how many columns from a sample its other forms and its statistics may stand


def size_columns(source: Source, table: Table) -> list[Heading]:
    """The lower and upper column, or else the one column of sizes."""
    rows, unit = table.rows, (source.declared.size_unit or "").lower()

    def rank(heading: Heading) -> tuple[bool, ...]:
        texts = list(filter(looks_like_size, column_cells(rows, heading.index)))
        has_length = heading.unit not in ("", *SCALES) or any(t.endswith("m") for t in texts)
        counts = heading.unit in ("", "astm", "mesh") and shown.counts_rows(shown.numbers(texts))
        is_named = heading.unit == unit if unit in SCALES else has_length
        is_sparse = len(set(texts)) < min(len(rows) / 2, 3)
        # A long table may be keyed by another length, such as "Spigot diameter (mm)".
        is_key = len(set(texts)) < len(texts) / 3 and len(heading.label) > 1
        return is_sparse, counts, not is_named, not heading.unit, heading.is_radius, is_key

    usable = [table.heading(index).as_size() for index in source.given.get("size_column", ())]
    if not usable:
        taken = {index for indices in source.given.values() for index in indices}
        ranks = {h: rank(h) for h in table.headings if h.is_size and h.index not in taken}
        if not ranks:
            raise source.refusal(table.line, "no column of sizes is left; give --size-column")
        best = min(ranks.values())
        usable = [heading for heading in ranks if ranks[heading] == best]
        if sum(bool(re.match(r"(?i)[dx][vxn]?[ _]?\(?\d\d", h.text)) for h in usable) > 1:
            raise source.refusal(table.line, ONLY_STATISTICS)
        usable = usable if usable[0].unit else usable[:1]  # "Cyclone D" may be a sample
        near = [h for h in ranks if h in usable or abs(h.index - usable[0].index) == 1]
        pair = [h for role in ("lower", "upper") for h in [h for h in near if h.role == role][:1]]
        if pair[1:] and set(pair) & set(usable) and pair[0].unit not in SCALES[1:]:
            return pair
    elif usable[1:]:
        return usable
    size = min(usable, key=lambda h: (h.role not in ("stage", "sieve"), h.role == "midpoints"))
    sized = [row for row in rows if looks_like_size(cell(row[1], usable[0].index))]
    own = usable[0].index
    for other in () if source.declared.sizes else (own + 1, abs(own - 1), own + 2):
        first, second = column_cells(sized, own), column_cells(sized, other)
        is_chain = first[1:] == second[:-1] or first[:-1] == second[1:]
        if is_chain and sized[2:] and all(first[1:-1]):
            return [replace(usable[0], index=index) for index in sorted((own, other))]  # both edges
    twins = [h for h in usable if (h.role, h.unit) == (size.role, size.unit)]
    if len({tuple(column_cells(rows, heading.index)) for heading in twins}) > 1:
        cause = f"several columns give sizes ({listed(twins)}); choose one with --size-column"
        raise source.refusal(table.line, cause)
    labels = (h.text for h in table.headings if h.index <= size.index or h.role == "unused")
    is_impactor = any(map(_STAGES.search, labels))
    if size.role == "size" and (is_impactor or re.search(r"(?i)\bdp?50(\b|_)", size.text)):
        return [replace(size, role="stage")]
    return [replace(size, diameter_kind="aerodynamic") if is_impactor else size]


def sample_columns(
    source: Source, line: int, headings: list[Heading], values: Values, sizes: np.ndarray
) -> list[list[Heading]]:
    """For each sample among `headings`, its columns: any tare, and each form of it."""
    given, kind = source.given.get("amount_column", []), source.declared.kind
    kept = [h for h in headings if h.index in given or _may_hold_amounts(h, values, sizes)]
    tares = _weighings([h for h in kept if not given or h.index in given], values)
    values = values | {index: values[index] - values[tare.index] for index, tare in tares.items()}
    series = any(re.match(r"(?i)[pq](1|[4-9])", heading.text) for heading in kept)
    kept = [h for h in kept or [h for h in headings if h.is_amount] if h not in tares.values()]
    kept = [h if h.index in tares else _by_values(source, h, values, sizes, series) for h in kept]
    if not given:
        kept = [h for place, h in enumerate(kept) if not _is_statistic(kept, place, values)]
        kept = _without_holders(source, line, kept, values)
    groups = _joined(_with_unknown(kept, values, given, kind), values)
    if given:  # a running sum beside a given column may still show which edge the sizes are
        own = {h.index: [h, *(o for o in g if o.role in CURVES)] for g in groups for h in g}
        groups = [own[i][: 1 if own[i][0].role in CURVES else None] for i in given if i in own]
    else:  # of a sample on several bases, the one that is asked for or usual is read
        wanted = source.declared.basis or source.instrument.basis
        alike = {"mass", "volume"} if wanted in ("mass", "volume") else {wanted or "any"}
        labels = {group[0].label for group in groups if group[0].basis in alike}
        groups = [g for g in groups if g[0].basis in (None, *alike) or g[0].label not in labels]
    groups = [[*([tares[g[0].index]] if g[0].index in tares else []), *g] for g in groups]
    read = {heading.index for group in groups for heading in group}
    unread = [h for h in headings if h.index not in read and not (h.is_size and h.unit)]
    unread = [heading for heading in unread if not given or heading.role == "tare"]
    if unread := [heading for heading in unread if shown.known(values[heading.index]).size > 1]:
        source.note(line, f"not read as samples: {listed(unread)}; otherwise give --amount-column")
    return groups


def _may_hold_amounts(heading: Heading, values: Values, sizes: np.ndarray) -> bool:
    own = shown.known(values[heading.index])
    is_constant = own.size > 1 and not np.ptp(own) and not (own[0] in (0, 100) and heading.label)
    if heading.is_amount or heading.role in ("tare", "gross"):
        return not is_constant or heading.role == "tare"
    if not own.size or is_constant or shown.counts_rows(own) or names_quantity(heading):
        return False
    # A sieve's number is about the inverse of its opening.
    is_mesh = heading.role == "sieve" and shown.is_flat(values[heading.index] * sizes)
    return not (heading.role and (is_mesh or shown.follows(values[heading.index], sizes)))


def _weighings(kept: list[Heading], values: Values) -> dict[int, Heading]:
    """The tare column of each gross one. Empty holders weigh about alike, and less than full."""
    tares = [h for h in kept if h.role == "tare" and shown.is_flat(values[h.index])]
    grosses, pairs = [heading for heading in kept if heading.role == "gross"], {}
    tares = tares * len(grosses) if len(tares) in (1, len(grosses)) else []
    for gross, tare in zip(grosses, tares, strict=False):
        gains = shown.known(values[gross.index] - values[tare.index]) >= 0
        # Under plain headers, a loss is an error in a weighing, and no sign of two samples.
        if gains.any() and gains.mean() >= (1 if tare.label or gross.label else 0.5):
            pairs[gross.index] = tare
    return pairs


def _by_values(
    source: Source, heading: Heading, values: Values, sizes: np.ndarray, is_series: bool
) -> Heading:
    """The heading, without a role that its numbers contradict. In a series, "Q3" is a name."""
    kind, own = source.declared.kind, values[heading.index]
    rising = shown.trend(own) * np.sign(np.sign(np.diff(shown.known(sizes))).sum())
    if heading.role in ("tare", "gross"):
        is_holder = shown.is_flat(own) and not (heading.label or source.declared.amount_column)
        return replace(heading, role="tare" if is_holder else "classes")
    left = (values.get(heading.index - step, own) for step in (1, 2, 3) if rising)
    sums = (shown.is_curve(own) and not shown.trend(v) and shown.agree(v, own) for v in left)
    if heading.role in ("", "classes") and kind not in CUMULATIVE and any(sums):
        return replace(heading, role="cumulative")  # a running sum, in any language
    if not heading.is_amount or (is_series and re.match(r"(?i)[pq]\d", heading.text)):
        return Heading(heading.index, heading.text, unit=heading.unit * (not heading.is_size))
    if kind in CUMULATIVE and shown.is_curve(own) and rising == (1 if kind == "passing" else -1):
        return replace(heading, role=kind)
    if re.match(r"(?i)q[0-3]\W*%\W*$", heading.text):  # only a capital tells Q3 from q3
        is_sum = shown.is_curve(own) or np.nansum(own) > 150
        return replace(heading, role="cumulative" if is_sum else "classes")
    if heading.role in CURVES and not rising and len(set(shown.known(own))) > 2:
        is_hump = heading.unit != "%" and (
            heading.label or np.fmax(*own[[0, -1]]) < np.nanmax(own) / 2
        )
        if is_hump or shown.whole(own) or kind == "classes":  # as for a stream named "Oversize"
            return replace(heading, role="classes")
    return heading


def _is_statistic(kept: list[Heading], place: int, values: Values) -> bool:
    """Whether a column behaves as the band, scatter or limit of a sample beside it."""
    heading, own = kept[place], values[kept[place].index]
    around = [h for h in kept[max(place - _NEAR, 0) : place + _NEAR] if h is not heading]
    near, word = [h for h in around if not STATISTIC.search(h.text)], STATISTIC.search(heading.text)
    limits = (h for h in around if (other := STATISTIC.search(h.text)) and other["limit"])
    edges = [values[h.index] for h in (limits if word else near)]
    if not word:  # a band under any name misses the whole that its sample makes, or lies close
        is_loose = heading.unit in ("", "%") and not (shown.whole(own) or shown.trend(own))
        bound = [values[h.index] for h in near if is_loose and h.unit == "%"]
        sided = (values[h.index] for h in near if _SIDE.search(heading.text))
        close = [one for one in sided if not any(abs(own - one) > np.nanmax(own) / 10)]
        return any(shown.encloses(own, one, edges) for one in [*filter(shown.whole, bound), *close])
    is_spec = word["round"] and not (own % 1 > 0).any()
    edges += [values[h.index].copy() for h in near if word["band"]]  # "+2 S.D." needs no partner
    if word["limit"] and any(is_spec or shown.encloses(own, values[h.index], edges) for h in near):
        return True
    near = [h for h in near if word["limit"] or names_statistic(heading.text, h.text)]
    unlike = (shown.unlike(own, values[h.index], heading.unit != h.unit) for h in near)
    return bool(near) and all(unlike)


def _without_holders(
    source: Source, line: int, kept: list[Heading], values: Values
) -> list[Heading]:
    """`kept` without the weights of sieves or filters, which must not pass for a sample."""
    masses = (h for h in kept if h.role in ("classes", "tare") and h.unit not in ("", "%"))
    flat = [heading for heading in masses if shown.is_flat(values[heading.index])]
    holders, cause = [heading for heading in kept if heading.role == "tare"], ""
    if any(h.role in ("retained", "gross") and h.unit != "%" for h in kept):
        holders += [heading for heading in flat if not heading.label]
    elif len(kept) == len(flat) == 2 and shown.sign(values[flat[0].index] - values[flat[1].index]):
        cause = f"{listed(flat)} look like two weighings of each sieve; head them tare and gross"
    elif holders and holders == kept:
        cause = f"{listed(kept)} includes the sieve or filter itself; add the other weighing"
    if cause and not source.declared.kind:
        raise source.refusal(line, f"{cause}; or, for net masses, give --kind classes")
    return [replace(h, role="classes") if cause else h for h in kept if cause or h not in holders]


def _with_unknown(
    kept: list[Heading], values: Values, given: list[int], kind: str | None
) -> list[Heading]:
    """A column under a bare name is a sample, unless its numbers are unlike the stated samples'."""
    assays = [h for h in kept if (h.role, h.unit, h.basis) == ("classes", "%", None) and h.label]
    has_lead = any(h.basis and (h.role, h.unit) == ("classes", "%") for h in kept)
    doubtful = {h.index for h in assays if has_lead or not shown.whole(values[h.index])}  # "Fe %"
    stated, samples = [h for h in kept if h.role and h.index not in doubtful], []
    has_units = any(h.unit or "density" in h.role or h.role == "gross" for h in stated)
    if not stated or (stated != kept and not has_units and (kind or all(h.label for h in stated))):
        return [Heading(h.index, h.text, unit=h.unit) for h in kept]
    model = stated[0]
    for heading in kept:
        model = heading if heading.role and heading.index not in doubtful else model
        spread = {model.unit: 2, "": 2 if heading.text else 100, "%": 1.25}.get(heading.unit, 1)
        if heading is model or shown.same_form(values[heading.index], values[model.index], spread):
            samples.append(replace(model, index=heading.index, text=heading.text))
        elif heading.index in given:
            samples.append(heading)
    return samples


def _joined(kept: list[Heading], values: Values) -> list[list[Heading]]:
    """The columns by sample. One joins an earlier one that it gives in another form."""

    def takes(group: list[Heading], new: Heading) -> bool:
        bases = {one.basis for one in (new, *group)} - {None}
        is_new = all(one.role and (one.role, one.unit) != (new.role, new.unit) for one in group)
        is_sum = new.role in CURVES and group[0].role not in CURVES and new.label not in by_label
        is_alike = is_sum or len({new.label, group[0].label} - {()}) < 2
        is_like = len(bases) < 2 or bases == {"mass", "volume"}
        return is_new and is_alike and is_like and new.role not in ("gross", "")

    groups, by_label = list[list[Heading]](), dict[tuple[str, ...], list[Heading]]()
    for new in kept:
        near = [g for g in (by_label.get(new.label), *groups[:-_NEAR:-1]) if g and takes(g, new)]
        agreeing = [g for g in near if shown.agree(values[g[0].index], values[new.index])]
        # Under one name, columns that disagree are a fault, which the cross-check reports.
        forms = (g for g in near if g[0].unit != new.unit or {g[0].role, new.role} & {*CURVES})
        if not (found := agreeing or [group for group in forms if group[0].label == new.label]):
            groups += (found := [[]])
            by_label[new.label] = found[0]
        found[0].append(new)
    return groups
