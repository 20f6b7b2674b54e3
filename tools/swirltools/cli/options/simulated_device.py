"""The gas cyclone or hydrocyclone that the options of ``simulate`` describe."""

import argparse
import math
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from swirlbook.errors import InputError
from swirltools.cli.options import cyclone as shared
from swirltools.cli.options.common import quantity, quantity_in, reading_options
from swirltools.cli.options.hydrocyclone import DIMENSION_OPTIONS
from swirltools.cli.output import tell

_LIQUID = {
    "liquid_density": ("kg/m^3", "such as 998kg/m3"),
    "viscosity": ("Pa*s", "of the liquid, such as 1cP"),
    "solid_density": ("kg/m^3", "such as 2650kg/m3"),
    "underflow_share": ("", "of the feed, which a valve lets out of the apex (default: 10%%)"),
    "cone_angle": ("deg", "the cone's full angle (default: 20deg)"),
}
_EITHER = ("family", "body_diameter", "inlet_velocity", "flow", "particle_density")
_GAS_ONLY = [name for name in (*shared.SHAPE, *shared.CONDITIONS) if name not in _EITHER]
_LIQUID_ONLY = [*_LIQUID, "air_core", *DIMENSION_OPTIONS]


class Device(NamedTuple):
    """The arguments of :func:`swirltools.openfoam.simulate`."""

    device: Any
    conditions: Any
    options: dict[str, Any]


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of either kind of device."""
    parser.add_argument("file", type=Path, nargs="?", metavar="FILE", help="as for `rate`")
    group = parser.add_argument_group("a gas cyclone")
    add = group.add_argument
    add("--case", metavar="NAME", help="which row of FILE, if it has several")
    add("--body-diameter", "--diameter", type=quantity("m"), metavar="X", help="such as 200mm")
    add("--inlet-velocity", "--velocity", type=quantity("m/s"), metavar="X", help="or give --flow")
    shared.add_quantities(group, {**shared.SHAPE, **shared.CONDITIONS})
    group = parser.add_argument_group(
        "a hydrocyclone",
        "It takes --diameter, and --flow or --velocity. Each dimension is a length or a ratio to\n"
        "the diameter; the defaults are those of --family rietema, or of --family bradley.",
    )
    shared.add_quantities(group, _LIQUID)
    open_to_air = "it is open to the air, so find the core that forms round its axis"
    group.add_argument("--air-core", action="store_true", default=None, help=open_to_air)
    for name, flag in DIMENSION_OPTIONS.items():
        group.add_argument(flag, dest=name, type=quantity_in("m", ""), metavar="SIZE")


def read(arguments: argparse.Namespace) -> Device:
    """A hydrocyclone if any of its options is given, or else a gas cyclone."""
    either, gas, liquid = (
        shared.given_values(arguments, names) for names in (_EITHER, _GAS_ONLY, _LIQUID_ONLY)
    )
    if not liquid:
        return _gas_cyclone(arguments, either | gas)
    if gas or arguments.file:
        other = _flag(next(iter(gas))) if gas else "FILE"
        raise InputError(
            f"{other} describes a gas cyclone, but {_flag(next(iter(liquid)))} a hydrocyclone"
        )
    return _hydrocyclone(either | liquid)


def _flag(name: str) -> str:
    return DIMENSION_OPTIONS.get(name, "--" + name.replace("_", "-"))


def _gas_cyclone(arguments: argparse.Namespace, given: dict[str, Any]) -> Device:
    from swirltools.readers.cyclones import CycloneList, one_cyclone, read_cyclones

    if arguments.file is None:
        if not given or arguments.case:
            raise InputError("give a FILE of cyclones, or one cyclone by options (see --help)")
        cyclones = one_cyclone(**given)
    else:
        cyclones = read_cyclones(arguments.file, defaults=given, **reading_options(arguments))
    for note in cyclones.notes:
        tell("note", note)
    rows = cyclones.rows
    chosen = rows if arguments.case is None else rows[rows["case"] == arguments.case]
    if len(chosen) != 1:
        cases = ", ".join(map(str, rows["case"][:20]))
        raise InputError(f"one cyclone is simulated at a time: with --case name one of {cases}")
    if error := chosen["error"].item():
        raise InputError(error)
    if chosen["series"].item() > 1:
        raise InputError("one cyclone is simulated at a time, so leave out the series")
    cyclone, conditions = CycloneList(chosen).cases()
    return Device(cyclone, conditions, {})


def _hydrocyclone(given: dict[str, Any]) -> Device:
    from swirlbook.hydrocyclone import BRADLEY, RIETEMA, Hydrocyclone, Slurry
    from swirlbook.validation import require_choice, require_positive

    if "particle_density" in given:
        if "solid_density" in given:
            raise InputError("--particle-density and --solid-density are the same; give one")
        given["solid_density"] = given["particle_density"]
    needed = "body_diameter", "liquid_density", "viscosity", "solid_density"
    if missing := [_flag(name) for name in needed if name not in given]:
        raise InputError(f"a hydrocyclone needs {' and '.join(missing)}")
    if ("flow" in given) == ("inlet_velocity" in given):
        raise InputError("a hydrocyclone takes one of --flow and --velocity")
    families, family = {"rietema": RIETEMA, "bradley": BRADLEY}, given.get("family", "rietema")
    require_choice("hydrocyclone family", family.lower(), families)
    diameter = given["body_diameter"]
    require_positive(diameter=diameter)
    sizes = {name: given[name] for name in DIMENSION_OPTIONS if name in given}
    ratios = {name: size / diameter if unit else size for name, (size, unit) in sizes.items()}
    unit = Hydrocyclone(diameter, replace(families[family.lower()], **ratios))
    slurry = Slurry(**{name: given[name] for name in needed[1:]})
    flow = given["flow"] if "flow" in given else given["inlet_velocity"] * unit.inlet_area
    options = {"flow": flow, "underflow": given.get("underflow_share", 0.1)}
    options["air_core"] = "air_core" in given
    if "cone_angle" in given:
        options["cone_angle"] = math.radians(given["cone_angle"])
    return Device(unit, slurry, options)
