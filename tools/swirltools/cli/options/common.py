"""Options that several commands share."""

import argparse
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.errors import InputError
from swirltools.cli.output import tell

if TYPE_CHECKING:
    from swirlbook.particles.size_distribution import Binned

BASIS_NAMES = ("number", "length", "surface", "volume", "mass")

_COLUMNS = {"action": "append", "metavar": "COLUMN"}
_READING: dict[str, dict[str, Any]] = {
    "encoding": {"metavar": "NAME", "help": "text encoding, such as cp1254 (default: detected)"},
    "decimal": {"choices": ("point", "comma"), "help": "decimal mark (default: detected)"},
    "sheet": {"metavar": "NAME", "help": "worksheet (default: the one that holds the table)"},
    "ignore-column": {**_COLUMNS, "help": "leave out the column with this header; may be repeated"},
}
_PLACES: dict[str, dict[str, Any]] = {
    "range": {"metavar": "A2:D6", "help": "the table's cells, with its header if it has one"},
    "size-column": {**_COLUMNS, "help": "letter or header of the sizes; twice for both edges"},
    "amount-column": {**_COLUMNS, "help": "letter or header of a sample; may be repeated, or C:F"},
    "group-by": {**_COLUMNS, "help": "letter or header that names the samples of a long table"},
}
_MEANINGS: dict[str, dict[str, Any]] = {
    "basis": {"choices": BASIS_NAMES, "help": "what the amounts count"},
    "kind": {
        "choices": ("classes", "passing", "oversize", "log-density", "density"),
        "help": "amounts per class, cumulative passing or retained, per log size, or per size",
    },
    "sizes": {"choices": ("lower", "upper", "midpoints"), "help": "what a class's one size is"},
    "diameter-kind": {"choices": ("geometric", "aerodynamic", "mobility")},
    "size-unit": {"metavar": "UNIT", "help": "um, mm or another length; phi; astm or tyler"},
    "no-cross-check": {
        "action": "store_const",
        "const": False,
        "help": "read the classes even if the file's own median or cumulative column disagrees",
    },
}
_SAMPLE = {"sample": {"metavar": "NAME", "help": "which sample, where the file holds several"}}
_SIZE_FILE = _SAMPLE | _PLACES | _MEANINGS | _READING
_KEYWORDS = {"range": "cell_range", "ignore-column": "ignore", "no-cross-check": "cross_check"}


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


def _add(group: Any, options: dict[str, dict[str, Any]], prefix: str) -> None:
    for name, settings in options.items():
        flags = [f"--{prefix}{name}"]
        if prefix and name in _PLACES:  # no other file of a command has these
            flags.append(f"--{name}")
        group.add_argument(*flags, **settings)


def _given(arguments: argparse.Namespace, names: Iterable[str], prefix: str) -> dict[str, Any]:
    """Those of the options `names` that were given, under their Python keywords."""
    values = {name: getattr(arguments, (prefix + name).replace("-", "_"), None) for name in names}
    return {
        _KEYWORDS.get(name, name.replace("-", "_")): value
        for name, value in values.items()
        if value is not None
    }


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that settle what an input file leaves open."""
    _add(parser.add_argument_group("ambiguous files"), _READING, "")


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options of :func:`add_reading_options`, as keywords for a reader."""
    return dict.fromkeys(("encoding", "decimal", "sheet")) | _given(arguments, _READING, "")


def add_size_table_options(parser: argparse.ArgumentParser, prefix: str = "") -> None:
    """Add the options that say where a size table stands and what it means."""
    group = parser.add_argument_group("where a size table stands, and what it means")
    _add(group, _PLACES | _MEANINGS, prefix)


def size_table_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options of :func:`add_size_table_options`, as keywords for a size reader."""
    return _given(arguments, _PLACES | _MEANINGS, "")


def add_size_file_options(parser: argparse.ArgumentParser, *, prefix: str = "") -> None:
    """Add every option for a size file, with ``--sample`` and the reading options.

    A command whose main file is another kind of table gives a `prefix`, such as "psd-".
    """
    group = parser.add_argument_group("where a size table stands, and what it means")
    _add(group, _SIZE_FILE, prefix)


def size_file_options(arguments: argparse.Namespace, *, prefix: str = "") -> dict[str, Any]:
    """Those options of :func:`add_size_file_options` that were given, as keywords."""
    return _given(arguments, _SIZE_FILE, prefix)


def read_size_file(
    path: Path | None, arguments: argparse.Namespace, *, prefix: str = "", **overrides: Any
) -> "Binned | None":
    """The one distribution in `path`, or None without a path. The reader's notes are printed.

    `overrides` are keywords of ``read_distribution``, which go before the options.
    """

    def as_typed(text: str) -> str:
        return re.sub(rf"(?<![\w-])--(?=({'|'.join(_SIZE_FILE)})\b)", f"--{prefix}", text)

    if path is None:
        for name in _SIZE_FILE:
            if _given(arguments, [name], prefix) and (prefix or name not in _READING):
                raise InputError(f"--{prefix}{name} needs --{prefix.rstrip('-') or 'psd'}")
        return None
    from swirltools.readers.sizes.files import read_distribution

    options = size_file_options(arguments, prefix=prefix) | overrides
    try:
        distribution, notes = read_distribution(path, **options)
    except InputError as error:
        error.args = (as_typed(str(error)),)
        error.__notes__ = list(map(as_typed, getattr(error, "__notes__", ())))
        raise
    for note in notes:
        tell("note", as_typed(note))
    return distribution
