"""Dry one droplet in air of constant temperature and humidity.

Prints its diameter, temperature and mean moisture (kg of water per kg of solid) against time.
The history ends when 99 % of the free moisture is gone, or when pure water has vanished.
Pure water has no moisture, and that column stays empty.

example:
  swirlbook droplet --diameter 50um --air-temperature 420K --humidity 34g/kg \\
      --solids 0.3 --temperature 323K --format csv
"""

import argparse

from swirlbook.errors import InputError
from swirltools.cli import output
from swirltools.cli.options.common import quantity
from swirltools.cli.options.drying import (
    BORATE,
    add_material_option,
    humidity,
    progress,
    show_note,
)

_COLUMNS = ("time_s", "diameter_um", "temperature_k", "moisture_kg_kg")
_FORMAT_VERSION = 1
_BORATE_LAWS = {"extrapolate": "", "hold": "_held", "bounded": "_bounded"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    for flag, kind, text in (
        ("--diameter", quantity("m"), "of the droplet at the start, such as 50um"),
        ("--temperature", quantity("K"), "of the droplet at the start, such as 323K or 50degC"),
        ("--solids", quantity(""), "mass fraction of solid, such as 0.3; 0 is pure water"),
        ("--air-temperature", quantity("K"), "such as 420K"),
        ("--humidity", humidity, "vapour per dry air, such as 34g/kg"),
    ):
        parser.add_argument(flag, type=kind, required=True, help=text)
    parser.add_argument(
        "--air-speed", type=quantity("m/s"), default=0.0, help="past the droplet (default: still)"
    )
    parser.add_argument(
        "--pressure", type=quantity("Pa"), default=101325.0, help="absolute (default: 1atm)"
    )
    add_material_option(parser)
    parser.add_argument(
        "--diffusivity",
        choices=tuple(_BORATE_LAWS),
        default="extrapolate",
        help="what the borate's diffusivity does outside its data, 303 to 328 K "
        "(default: %(default)s)",
    )
    end = parser.add_mutually_exclusive_group()
    end.add_argument(
        "--end-point", type=quantity(""), help="stop when this share of the free moisture is gone"
    )
    end.add_argument("--duration", type=quantity("s"), help="stop after this time, such as 2s")
    output.add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Integrate the droplet and print its history."""
    output.check_writable(arguments.output, force=arguments.force)
    if arguments.duration is not None and arguments.duration <= 0:
        raise InputError("--duration must be positive")
    law = _BORATE_LAWS[arguments.diffusivity]
    if law and arguments.material != BORATE:
        raise InputError("--diffusivity picks a law for the borate; another --material has its own")

    from swirlbook.dryer.droplet import dry_droplet
    from swirltools.readers.material import read_material

    material = read_material(arguments.material + law)
    given = ("diameter", "temperature", "solids", "air_temperature", "humidity", "air_speed")
    inputs = {
        name: getattr(arguments, name) for name in (*given, "pressure", "end_point", "duration")
    }
    with progress():
        history = dry_droplet(**inputs, material=material)
    values = (history.time, history.diameter * 1e6, history.temperature, history.moisture)
    columns = [column.values.tolist() for column in values]
    rows = list(zip(*columns, strict=True))
    if arguments.format == "json":
        named = dict(zip(_COLUMNS, columns, strict=True))
        text = output.format_json({"format_version": _FORMAT_VERSION} | named)
    elif arguments.format == "csv":
        text = output.format_csv(_COLUMNS, rows)
    else:
        time, size, _, moisture = rows[-1]
        state = f"is {size:.3g} µm across, with {moisture:.2g} kg of water per kg of solid"
        if arguments.solids == 0:
            state = f"is {size:.3g} µm across" if size > 0.011 * rows[0][1] else "has evaporated"
        text = f"After {time:.3g} s the droplet {state}.\n\n"
        text += output.format_table(_COLUMNS, [*rows[: -1 : len(rows) // 25 + 1], rows[-1]])
    output.write_output(arguments, text)
    show_note(material, arguments.solids)
    return 0
