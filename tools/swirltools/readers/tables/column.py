"""What a reader of tables looks for."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Column:
    """A column to look for, by `name` or one of its `aliases`, in any case and word spacing.

    `unit` is the unit wanted, "" for a plain number or ratio, and None for text. The file must
    name its own unit unless `default_unit` is given. A `required` column must be there and filled.

    One of the `symbols` may follow the name, as in "Inlet height a", or stand alone with a unit.
    An unknown column whose name holds a word of `resembles` is suspected of being this one, and so
    is a text column with such a word in its cells. A `gas_volume` may be given in normal or
    standard units, which the caller converts with :attr:`Table.references`.
    """

    name: str
    unit: str | None = None
    required: bool = field(default=False, kw_only=True)
    aliases: tuple[str, ...] = field(default=(), kw_only=True)
    default_unit: str | None = field(default=None, kw_only=True)
    symbols: tuple[str, ...] = field(default=(), kw_only=True)
    resembles: tuple[str, ...] = field(default=(), kw_only=True)
    gas_volume: bool = field(default=False, kw_only=True)


def column(name: str, unit: str | None, aliases: str = "", **more: Any) -> Column:
    """A :class:`Column` whose lists are given as words set apart by spaces."""
    more |= {key: tuple(value.split()) for key, value in more.items() if isinstance(value, str)}
    return Column(name, unit, aliases=tuple(aliases.split()), **more)
