"""Options that several commands share. pint loads only when a quantity is really given."""

import argparse
from collections.abc import Callable
from typing import Any

from swirlbook.errors import InputError

BASIS_NAMES = ("number", "length", "surface", "volume", "mass")


def quantity_in(*units: str) -> Callable[[str], tuple[float, str]]:
    """An argparse type for a quantity of several possible kinds, such as a mass or volume flow.

    It gives the value in the first of `units` that fits, and that unit.
    """

    def parse(text: str) -> tuple[float, str]:
        from swirlbook.reading.units import parse_quantity

        try:
            return parse_quantity(text, *units)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parse


def quantity(unit: str) -> Callable[[str], float]:
    """An argparse type that reads a number with its unit and gives a float in `unit`.

    The unit "" takes a plain number or a ratio such as ``5%`` or ``10g/kg``.

    >>> quantity("Pa")("4atm")
    405300.0
    """
    parse = quantity_in(unit)
    return lambda text: parse(text)[0]


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that settle what an input file leaves open."""
    group = parser.add_argument_group("ambiguous files")
    group.add_argument("--encoding", help="text encoding, such as cp1254 (default: detected)")
    group.add_argument(
        "--decimal", choices=("point", "comma"), help="decimal mark (default: detected)"
    )
    group.add_argument("--sheet", help="worksheet name (default: the one that holds the table)")


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options of :func:`add_reading_options`, as keywords for a reader."""
    return {name: getattr(arguments, name) for name in ("encoding", "decimal", "sheet")}


def add_size_table_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that settle what the header of a size table leaves open."""
    group = parser.add_argument_group("what a size table's header leaves open")
    group.add_argument("--basis", choices=BASIS_NAMES, help="what the amounts count")
    group.add_argument(
        "--kind",
        choices=("classes", "passing", "oversize", "log-density", "density"),
        help="amounts per class, cumulative passing or retained, per log size, or per size",
    )
    group.add_argument(
        "--sizes", choices=("lower", "upper", "midpoints"), help="what a class's one size is"
    )
    group.add_argument("--diameter-kind", choices=("geometric", "aerodynamic", "mobility"))


def size_table_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options of :func:`add_size_table_options`, as keywords for a size reader."""
    return {name: getattr(arguments, name) for name in ("basis", "kind", "sizes", "diameter_kind")}
