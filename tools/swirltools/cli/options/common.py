"""Options that several commands share."""

import argparse
from collections.abc import Callable
from typing import Any

from swirlbook.errors import InputError
from swirltools.cli.output import tell

BASIS_NAMES = ("number", "length", "surface", "volume", "mass")


class _Typed(float):
    """A quantity that keeps its `text` and possible `units` until its option's name is known."""

    text: str
    units: tuple[str, ...]


def quantity_in(*units: str) -> Callable[[str], tuple[float, str]]:
    """An argparse type for a quantity of several possible kinds, such as a mass or volume flow.

    It gives the value in the first of `units` that fits, and that unit.
    """

    def parse(text: str) -> tuple[float, str]:
        from swirltools.readers.units.convert import read_quantity

        try:
            value, target, _ = read_quantity(text, units)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        typed = _Typed(value)
        typed.text, typed.units = text, units
        return typed, target

    return parse


def quantity(unit: str) -> Callable[[str], float]:
    """An argparse type that reads a number with its unit and gives a float in `unit`.

    The unit "" takes a plain number or a ratio such as ``5%`` or ``10g/kg``.
    :func:`settle_quantities` completes the reading once all options are known.

    >>> quantity("Pa")("4atm")
    405300.0
    """
    parse = quantity_in(unit)
    return lambda text: parse(text)[0]


def settle_quantities(arguments: argparse.Namespace) -> None:
    """Read each quantity again as what its option's name says, and state the conventions applied.

    The name tells a pressure from a pressure drop, and what values are plausible. A normal or
    standard ``flow`` is converted at ``temperature`` and ``pressure``, and an ``air_flow`` at
    ``air_temperature``. A second call changes nothing.
    """
    referred_last = sorted(vars(arguments), key=lambda name: "flow" in name or "load" in name)
    for name in referred_last:
        setattr(arguments, name, _settled(getattr(arguments, name), name, arguments))


def _settled(given: Any, name: str, arguments: argparse.Namespace) -> Any:
    if type(given) in (list, tuple):
        return type(given)(_settled(part, name, arguments) for part in given)
    if not isinstance(given, _Typed):
        return given
    from swirltools.readers.units.convert import (
        AtReference,
        gas_expansion,
        read_quantity,
        to_actual_volume,
    )

    flag = "--" + name.replace("_", "-")
    try:
        value, _, unit = read_quantity(given.text, given.units, name)
        if unit.reference is not None and (state := _gas_state(name, arguments)):
            actual = AtReference(value * gas_expansion(unit.reference, *state) ** unit.volume_power)
            actual.stated, actual.unit, value = value, unit, actual
        else:
            to_actual_volume(given.text, unit)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None
    if unit.convention:
        tell("note", f"{flag} {given.text}: {unit.convention}")
    return value


def _gas_state(name: str, arguments: argparse.Namespace) -> tuple[float, float] | None:
    """The temperature and pressure of the gas that the option `name` is about, if there is one."""
    from swirlbook.gas import ROOM_TEMPERATURE, STANDARD_PRESSURE
    from swirlbook.validation import require_positive

    given = vars(arguments)
    own = f"{name.partition('_')[0]}_temperature"
    if given.get(own) is None and (own in given or "temperature" not in given):
        return None
    temperature, pressure = given.get(own, given.get("temperature")), given.get("pressure")
    temperature = ROOM_TEMPERATURE if temperature is None else temperature
    pressure = STANDARD_PRESSURE if pressure is None else pressure
    require_positive(temperature=temperature, pressure=pressure)
    return temperature, pressure


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that settle what an input file leaves open."""
    group = parser.add_argument_group("ambiguous files")
    group.add_argument("--encoding", help="text encoding, such as cp1254 (default: detected)")
    group.add_argument(
        "--decimal", choices=("point", "comma"), help="decimal mark (default: detected)"
    )
    group.add_argument("--sheet", help="worksheet name (default: the one that holds the table)")
    group.add_argument(
        "--ignore-column", action="append", metavar="HEADER", help="leave out; may be repeated"
    )


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options of :func:`add_reading_options`, as keywords for a reader."""
    options = {name: getattr(arguments, name) for name in ("encoding", "decimal", "sheet")}
    ignore = getattr(arguments, "ignore_column", None)
    return options | ({"ignore": tuple(ignore)} if ignore else {})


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
    group.add_argument(
        "--size-unit", metavar="UNIT", help="um, mm or another length; phi; astm or tyler numbers"
    )
    group.add_argument(
        "--no-cross-check",
        action="store_true",
        help="read the classes even if the file's own median or cumulative column disagrees",
    )


def size_table_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options of :func:`add_size_table_options`, as keywords for a size reader."""
    names = "basis", "kind", "sizes", "diameter_kind", "size_unit"
    options = {name: getattr(arguments, name, None) for name in names}
    return options | {"cross_check": not getattr(arguments, "no_cross_check", False)}
