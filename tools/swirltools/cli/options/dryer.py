"""The inputs of ``swirlbook dryer``: its air, feed, spray, chamber and cyclone."""

import argparse
import math
import re
from pathlib import Path
from typing import Any

from swirlbook.errors import InputError
from swirltools.cli.options.common import quantity, reading_options
from swirltools.cli.options.drying import add_material_option, humidity


def _angle(text: str) -> float:
    found = re.fullmatch(r"\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*(°|deg|degrees?|rad)\s*", text)
    if not found:
        raise argparse.ArgumentTypeError(f"{text!r} needs a number with deg or rad, such as 20deg")
    return float(found[1]) if found[2] == "rad" else math.radians(float(found[1]))


def _turning(text: str) -> float:
    # Unit libraries take 1 Hz for 1 rad/s, which would slow the wheel by 2π.
    factors = {"rpm": math.pi / 30, "hz": 2 * math.pi, "rad/s": 1.0}
    found = re.fullmatch(r"\s*(\d+\.?\d*(?:e\d+)?)\s*(rpm|hz|rad/s)\s*", text.lower())
    if not found:
        raise argparse.ArgumentTypeError(f"{text!r} needs a number with rpm, Hz or rad/s")
    return float(found[1]) * factors[found[2]]


# By group, each input of `simulate_dryer`: its type, what it is, and the pilot's value as typed.
INPUTS: dict[str, dict[str, tuple[Any, str, str]]] = {
    "air": {
        "air_flow": (quantity("kg/s"), "mass flow, with its vapour", "80kg/h"),
        "air_temperature": (quantity("K"), "at the slot", "483K"),
        "humidity": (humidity, "vapour per dry air", "10g/kg"),
        "swirl_angle": (_angle, "of the inlet vanes, from the axis", "0deg"),
        "pressure": (quantity("Pa"), "in the chamber, absolute", "101225Pa"),
    },
    "feed": {
        "feed_rate": (quantity("kg/s"), "mass flow", "2.8kg/h"),
        "outlet_temperature": (quantity("K"), "of the air; finds the feed rate", ""),
        "feed_temperature": (quantity("K"), "at the atomizer", "323K"),
        "solids": (quantity(""), "mass fraction; 0 is pure water", "0.3"),
        "sticky_moisture": (quantity(""), "wetter particles stick to walls, dry basis", "0.2"),
    },
    "spray": {
        "median_diameter": (quantity("m"), "mass median of the droplets", "50um"),
        "log_spread": (quantity(""), "standard deviation of ln d", "0.6"),
        "feed_viscosity": (quantity("Pa*s"), "for --atomizer wheel (default: an estimate)", ""),
        "surface_tension": (quantity("N/m"), "of the feed, for --atomizer wheel", "68mN/m"),
        "nozzle_pressure": (quantity("Pa"), "the drop across --atomizer nozzle", "50bar"),
        "spray_angle": (_angle, "the full angle of its hollow cone", "60deg"),
        "wheel_diameter": (quantity("m"), "of the atomizer", "50mm"),
        "wheel_thickness": (quantity("m"), "of its rim", "10mm"),
        "wheel_depth": (quantity("m"), "of its mid-plane below the roof", "50mm"),
        "wheel_speed": (_turning, "its rate of turning", "15000rpm"),
    },
    "chamber": {
        "diameter": (quantity("m"), "of the cylinder", "0.8m"),
        "cylinder_height": (quantity("m"), "from the roof to the cone", "0.62m"),
        "cone_angle": (_angle, "the full angle", "60deg"),
        "slot_inner_diameter": (quantity("m"), "of the air slot in the roof", "70mm"),
        "slot_outer_diameter": (quantity("m"), "of the air slot", "100mm"),
        "outlet_diameter": (quantity("m"), "of the pipe under the cone", "70mm"),
        "outlet_length": (quantity("m"), "of that pipe", "50mm"),
        "wall_heat_transfer": (quantity("W/m^2/K"), "from the walls to the room", "1W/m2/K"),
        "ambient_temperature": (quantity("K"), "of the room", "20degC"),
    },
}


_OF_ATOMIZER = {
    "wheel": ("feed_viscosity", "surface_tension"),
    "nozzle": ("nozzle_pressure", "spray_angle"),
}
_OF_DESIGN = {"cyclone_efficiency": "efficiency", "cyclone_pressure_drop": "max_pressure_drop"}


def add_dryer_options(parser: argparse.ArgumentParser) -> None:
    """Declare the inputs."""
    groups = {title: parser.add_argument_group(title) for title in (*INPUTS, "cyclone")}
    groups["spray"].add_argument(
        "--atomizer",
        choices=tuple(_OF_ATOMIZER),
        help="take the droplets' median from a wheel or a pressure nozzle, unless you give one",
    )
    for title, inputs in INPUTS.items():
        for name, (kind, text, default) in inputs.items():
            words = f"{text} (default: {default})" if default else text
            groups[title].add_argument(_flag(name), type=kind, metavar="VALUE", help=words)
    add_material_option(groups["feed"])
    groups["spray"].add_argument("--psd", type=Path, metavar="FILE", help="measured droplet sizes")
    add = groups["cyclone"].add_argument
    add("--cyclone", type=Path, metavar="design|FILE", help="collect the powder in a cyclone")
    for flag, unit, text in (
        ("--cyclone-efficiency", "", "the least that a design collects (default: what it can)"),
        ("--cyclone-pressure-drop", "Pa", "the most that a design takes (default: 1500Pa)"),
    ):
        add(flag, type=quantity(unit), metavar="VALUE", help=text)


def dryer_inputs(
    arguments: argparse.Namespace, *, glassy: bool
) -> tuple[dict[str, Any], list[str]]:
    """The numbers for ``simulate_dryer``, and the options that were assumed for them."""
    from swirlbook.dryer.scaling import SCALED, scaled_inputs

    table = {name: entry for group in INPUTS.values() for name, entry in group.items()}
    given = {
        name: float(value) for name in table if (value := getattr(arguments, name)) is not None
    }
    unused = _unused(arguments, glassy)
    if refused := next((name for name in given if name in unused), None):
        raise InputError(f"{_flag(refused)} has no effect {unused[refused]}; leave it out")
    scaled = scaled_inputs(**{name: given.get(name) for name in SCALED})
    inputs, assumed = dict(given), []
    for name, (kind, _, default) in table.items():
        if name in given or name in unused or not default:
            continue
        if name == "median_diameter" and arguments.atomizer:
            continue
        pilot = float(kind(default))
        inputs[name] = scaled.get(name, pilot)
        if not math.isclose(inputs[name], pilot):
            number, unit = re.findall(r"([\d.]+)(.*)", default)[0]
            default = f"{float(f'{float(number) * inputs[name] / pilot:.3g}'):g}{unit}"
        assumed.append(f"{_flag(name)} {default}")
    return inputs, assumed


def cyclone_inputs(arguments: argparse.Namespace) -> dict[str, Any] | None:
    """The keywords for ``collect_powder``, or None without ``--cyclone``."""
    limits = {
        key: v for name, key in _OF_DESIGN.items() if (v := getattr(arguments, name)) is not None
    }
    if str(arguments.cyclone) == "design":
        if not (0 < limits.get("efficiency", 0.5) < 1 and limits.get("max_pressure_drop", 1) > 0):
            raise InputError("a design needs an efficiency below 100% and a positive pressure drop")
        return limits
    if limits:
        raise InputError("--cyclone-efficiency and --cyclone-pressure-drop need --cyclone design")
    if arguments.cyclone is None:
        return None
    from swirltools.readers.dryer import read_collector

    return read_collector(arguments.cyclone, **reading_options(arguments))


def _unused(arguments: argparse.Namespace, glassy: bool) -> dict[str, str]:
    """The inputs that the other options leave idle, and why."""
    unused = {
        name: f"without --atomizer {kind}"
        for kind, names in _OF_ATOMIZER.items()
        for name in names
        if kind != arguments.atomizer
    }
    for name, idle, why in (
        ("wheel_speed", arguments.atomizer == "nozzle", "on a nozzle"),
        ("feed_rate", arguments.outlet_temperature is not None, "with --outlet-temperature"),
        ("sticky_moisture", glassy, "where the material's glass transition decides what sticks"),
        ("median_diameter", arguments.psd, "with --psd"),
        ("log_spread", arguments.psd, "with --psd"),
    ):
        unused |= {name: why} if idle else {}
    return unused


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
