"""The options that ``rate`` and ``design`` share: the gas, the particles and the dust."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.errors import InputError
from swirltools.cli.options.common import quantity, settle_quantities
from swirltools.cli.output import tell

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

_READING = {
    "basis": ("number", "length", "surface", "volume", "mass"),
    "kind": ("classes", "passing", "oversize", "log-density", "density"),
    "sizes": ("lower", "upper", "midpoints"),
    "diameter_kind": ("geometric", "aerodynamic", "mobility"),
    "size_unit": None,
    "decimal": ("point", "comma"),
    "encoding": None,
    "sheet": None,
}


def add_quantities(group: Any, options: dict[str, Any], *, required: tuple[str, ...] = ()) -> None:
    """Add an option for each name of a table like :data:`CONDITIONS`."""
    for name, (unit, text) in options.items():
        group.add_argument(
            "--" + name.replace("_", "-"),
            type=str if unit is None else quantity(unit),
            required=name in required,
            metavar="NAME" if unit is None else "X" if unit else "N",
            help=text,
        )


def given_values(arguments: argparse.Namespace, names: Any) -> dict[str, Any]:
    """Those of the named options that were given."""
    settle_quantities(arguments)
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def add_dust_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that describe the dust's sizes."""
    group = parser.add_argument_group("the dust's sizes: a file, or a log-normal distribution")
    group.add_argument("--psd", type=Path, metavar="FILE", help="any that `swirlbook psd` reads")
    group.add_argument("--psd-sample", metavar="NAME", help="where the file holds several")
    for name, choices in _READING.items():
        flag = name.replace("_", "-")
        group.add_argument(
            f"--psd-{flag}", choices=choices, metavar="X", help=f"as --{flag} of `swirlbook psd`"
        )
    group.add_argument("--psd-ignore-column", action="append", metavar="X", help="likewise")
    group.add_argument("--psd-no-cross-check", action="store_const", const=True, help="likewise")
    group.add_argument("--dust-median", type=quantity("m"), metavar="X", help="by mass: 10um")
    group.add_argument("--dust-gsd", type=quantity(""), metavar="X", help="geometric deviation")


def read_dust(arguments: argparse.Namespace) -> "SizeDistribution | None":
    """The distribution that the options describe, if any. The reader's notes are printed."""
    formula = given_values(arguments, ("dust_median", "dust_gsd"))
    names = "sample", "ignore_column", "no_cross_check", *_READING
    reading = given_values(arguments, (f"psd_{name}" for name in names))
    if arguments.psd is not None:
        from swirltools.readers.sizes.files import read_distribution

        if formula:
            raise InputError("give the dust by --psd or by --dust-median and --dust-gsd, not both")
        options = {name.removeprefix("psd_"): value for name, value in reading.items()}
        options["ignore"] = options.pop("ignore_column", ())
        options["cross_check"] = not options.pop("no_cross_check", False)
        try:
            dust, notes = read_distribution(arguments.psd, **options)
        except InputError as error:
            # The reader's advice names the options of `swirlbook psd`.
            advice = str(error).replace(" --", " --psd-").replace("(--", "(--psd-")
            raise InputError(advice.replace(": name one", ": with --psd-sample name one")) from None
        for note in notes:
            tell("note", note.replace(" --", " --psd-"))
        return dust
    if reading:
        raise InputError(f"--{next(iter(reading)).replace('_', '-')} needs --psd")
    if len(formula) == 1:
        raise InputError("--dust-median and --dust-gsd go together")
    if not formula:
        return None
    from swirlbook.particles.size_distribution import LogNormal

    return LogNormal(median=arguments.dust_median, gsd=arguments.dust_gsd, basis="mass")
