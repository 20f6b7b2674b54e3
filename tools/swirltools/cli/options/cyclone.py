"""The options that ``rate`` and ``design`` share: the gas, the particles and the dust."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.errors import InputError
from swirltools.cli.options.common import (
    add_size_file_options,
    quantity,
    quantity_in,
    read_size_file,
    settle_quantities,
)

if TYPE_CHECKING:
    from swirlbook.particles.size_distribution import SizeDistribution

#: For each option of the gas and particles: its unit and its help.
SHAPE = {
    "family": (None, "standard proportions, such as stairmand_he, swift_gp or lapple"),
    "inlet_height": ("m", "along the axis"),
    "inlet_width": ("m", "along the radius"),
    "outlet_diameter": ("m", "of the gas outlet pipe (vortex finder)"),
    "outlet_length": ("m", "of that pipe, from the roof"),
    "cylinder_height": ("m", "without the cone"),
    "total_height": ("m", "with the cone"),
    "dust_outlet_diameter": ("m", "at the bottom of the cone"),
    "roughness": ("m", "of the wall (default: smooth)"),
    "series": ("", "equal units behind each other (default: 1)"),
    "parallel": ("", "equal units that share the flow (default: 1)"),
}
CONDITIONS = {
    "flow": ("m^3/s", "of gas through all parallel units, such as 500m3/h or 400Nm3/h"),
    "particle_density": ("kg/m^3", "such as 2700kg/m3"),
    "gas": (None, "air (default), nitrogen, oxygen, CO2, argon, helium, hydrogen, methane, steam"),
    "temperature": ("K", "(default: 20degC)"),
    "pressure": ("Pa", "absolute, or gauge as in 2barg (default: 1atm)"),
    "gas_density": ("kg/m^3", "in place of the named gas's"),
    "gas_viscosity": ("Pa*s", "in place of the named gas's, such as 0.018cP"),
    "dust_load": ("kg/m^3", "per volume of gas, such as 5g/m3 (default: none)"),
}


def add_quantities(
    group: Any, options: dict[str, Any], *, required: tuple[str, ...] = (), by_mass: bool = False
) -> None:
    """Add an option for each name of a table like :data:`CONDITIONS`; the flow maybe `by_mass`."""
    for name, (unit, text) in options.items():
        kind: Any = str if unit is None else quantity(unit)
        if by_mass and name == "flow":
            kind, text = quantity_in(unit, "kg/s"), f"{text}, or by mass: 600kg/h"
        group.add_argument(
            "--" + name.replace("_", "-"),
            type=kind,
            required=name in required,
            metavar="NAME" if unit is None else "X" if unit else "N",
            help=text,
        )


def given_values(arguments: argparse.Namespace, names: Any) -> dict[str, Any]:
    """Those of the named options that were given. A flow by mass is called ``mass_flow``."""
    settle_quantities(arguments)
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if isinstance(given.get("flow"), tuple):
        value, unit = given.pop("flow")
        given["mass_flow" if unit == "kg/s" else "flow"] = value
    return given


def add_dust_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that describe the dust's sizes."""
    group = parser.add_argument_group("the dust's sizes: a file, or a log-normal distribution")
    group.add_argument("--psd", type=Path, metavar="FILE", help="any that `swirlbook psd` reads")
    group.add_argument("--dust-median", type=quantity("m"), metavar="X", help="by mass: 10um")
    group.add_argument("--dust-gsd", type=quantity(""), metavar="X", help="geometric deviation")
    add_size_file_options(parser, prefix="psd-")


def read_dust(arguments: argparse.Namespace) -> "SizeDistribution | None":
    """The distribution that the options describe, if any. The reader's notes are printed."""
    formula = given_values(arguments, ("dust_median", "dust_gsd"))
    if arguments.psd is not None and formula:
        raise InputError("give the dust by --psd or by --dust-median and --dust-gsd, not both")
    if dust := read_size_file(arguments.psd, arguments, prefix="psd-"):
        return dust
    if len(formula) == 1:
        raise InputError("--dust-median and --dust-gsd go together")
    if not formula:
        return None
    from swirlbook.particles.size_distribution import LogNormal

    return LogNormal(median=arguments.dust_median, gsd=arguments.dust_gsd, basis="mass")
