"""Tables as a reader sees them: headings in words with units, in blocks that fit a page."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

_UNITS = {
    "w_m2_k": "W/(m² K)", "kg_m3_s": "kg/(m³ s)", "kg_m3": "kg/m³", "g_m3": "g/m³",
    "kg_kg": "kg/kg", "g_kg": "g/kg", "kg_s": "kg/s", "kg_h": "kg/h", "m3_s": "m³/s",
    "m3_h": "m³/h", "m2_s": "m²/s", "mm_s": "mm/s", "m_s": "m/s", "l_min": "L/min",
    "kv_m": "kV/m", "kv_cm": "kV/cm", "pa_s": "Pa s", "t_day": "t/day", "um2": "µm²", "um": "µm",
    "nm": "nm", "mm": "mm", "cm": "cm", "m2": "m²", "m": "m", "kpa": "kPa", "pa": "Pa",
    "bar": "bar", "atm": "atm", "kw": "kW", "w": "W", "k": "K", "ms": "ms", "s": "s", "deg": "°",
    "percent": "%", "pct": "%",
}  # fmt: skip
_PHRASES = {
    "avci_karagoz": "Avcı–Karagöz", "iozia_leith": "Iozia–Leith", "leith_licht": "Leith–Licht",
    "li_wang": "Li–Wang", "moore_mcfarland": "Moore–McFarland",
    "shepherd_lapple": "Shepherd–Lapple", "muschelknautz_kambrock": "Muschelknautz–Kambrock",
    "coelho_medronho": "Coelho–Medronho", "medronho_rietema": "Medronho–Rietema",
    "fassani_goldstein": "Fassani–Goldstein", "plitt_king": "Plitt–King",
    "stairmand_he": "Stairmand HE", "swift_he": "Swift HE", "over_d": "/ D", "gsd": "GSD",
    "plus_minus_95": "± (95 %)", "y_plus": "y⁺", "openfoam": "OpenFOAM", "g1": "G1",
    "cy50": "Cy50",
}  # fmt: skip
_PEOPLE = (
    "alexander barth casal clift hoffmann lapple muschelknautz ogawa parker patterson plitt "
    "rankine reynolds rietema sproull stairmand stokes"
)
_PHRASES |= {name: name.capitalize() for name in _PEOPLE.split()}
_CODE_NAME = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9.]+)+")
#: What a page holds, in characters of the tables' type.
PAGE_WIDTH = 100


def in_words(name: str) -> str:
    """A code name as words, with people's names spelled out.

    >>> in_words("iozia_leith_error")
    'Iozia–Leith error'
    """
    for phrase in sorted(_PHRASES, key=len, reverse=True):
        name = re.sub(rf"(?<![^_]){phrase}(?![^_])", _PHRASES[phrase], name)
    return name.replace("_", " ")


def heading(column: str) -> str:
    """A column's name as a heading.

    >>> heading("outlet_length_mm"), heading("d50_um"), heading("time_to_90_percent_s")
    ('Outlet length (mm)', 'd50 (µm)', 'Time to 90 percent (s)')
    """
    suffix = next((unit for unit in _UNITS if column.endswith((f"_{unit}", f" {unit}"))), None)
    words = in_words(column[: -len(suffix) - 1] if suffix else column)
    if re.match(r"[a-z]{2}", words):  # A lone letter is a symbol, and keeps its case.
        words = words[0].upper() + words[1:]
    return f"{words} ({_UNITS[suffix]})" if suffix else words


def flat(data: pd.DataFrame) -> pd.DataFrame:
    """`data` with a named index as its first columns."""
    return data.reset_index() if any(data.index.names) else data


def table_views(
    data: pd.DataFrame, headings: Mapping[str, str] | None = None, *, rows: int | None = 60
) -> dict[str, str]:
    """`data` as text and as HTML. A wide table is cut into blocks that repeat its first columns."""
    blocks = table_blocks(data, headings)
    return {
        "text/plain": "\n\n".join(b.to_string(index=False, max_rows=rows) for b in blocks),
        "text/html": "\n".join(b.to_html(index=False, max_rows=rows, border=0) for b in blocks),
    }


def table_blocks(data: pd.DataFrame, headings: Mapping[str, str] | None) -> list[pd.DataFrame]:
    """`data` as text under its headings, in blocks that fit a page."""
    named = headings or {}
    shown = flat(data).astype(object).map(lambda value: _cell(value, named))
    parts = [column if isinstance(column, tuple) else (column,) for column in shown.columns]
    shown.columns = [
        ", ".join(named.get(part) or heading(str(part)) for part in column if part != "")
        for column in parts
    ]
    keys = data.index.nlevels if any(data.index.names) else 1
    return [shown.iloc[:, columns] for columns in _blocks(column_widths(shown), keys)]


def column_widths(shown: pd.DataFrame) -> list[int]:
    """The least room that each column of text needs, in characters, with the gap to the next."""
    widths = []
    for position, title in enumerate(shown.columns):
        cells = shown.iloc[:, position]
        # Text wraps, so a column needs its longest word, and prose some room beyond that.
        longest = max(map(len, " ".join([title, *cells]).split()), default=0)
        widths.append(3 + max(longest, min(max(map(len, cells), default=0), 16)))
    return widths


def _cell(value: Any, named: Mapping[str, str]) -> str:
    if isinstance(value, str):
        return named.get(value) or (in_words(value) if _CODE_NAME.fullmatch(value) else value)
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "–"
    return f"{float(f'{value:.4g}'):g}" if pd.api.types.is_float(value) else str(value)


def _blocks(widths: list[int], keys: int) -> list[list[int]]:
    first, others = list(range(keys)), range(keys, len(widths))
    room = max(PAGE_WIDTH - sum(widths[:keys]), 30)
    for count in range(1, len(others) + 1):
        size = -(-len(others) // count)
        groups = [others[start : start + size] for start in range(0, len(others), size)]
        if size == 1 or all(sum(widths[column] for column in group) <= room for group in groups):
            return [[*first, *group] for group in groups]
    return [first]
