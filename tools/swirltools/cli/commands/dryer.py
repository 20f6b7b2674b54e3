"""Solve a co-current spray dryer with a wheel atomizer.

Prints the outlet air, the product's moisture and sizes, the wall deposit and the balances. Every
input that you leave out takes its value from the pilot dryer of Özdemir and Nasün Saygılı (2009),
or from our assumptions about it, and a note lists those. A run takes from seconds to minutes.

example:
  swirlbook dryer --air-flow 80kg/h --air-temperature 210degC --humidity 10g/kg \\
      --feed-rate 2.8kg/h --solids 30% --median-diameter 50um --diameter 0.8m \\
      --resolution coarse --plot dryer.png --netcdf dryer.nc
"""

import argparse
import contextlib
import logging
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.errors import InputError
from swirltools.cli import output
from swirltools.cli.options.common import add_reading_options, quantity, reading_options
from swirltools.cli.options.drying import add_material_option, humidity, show_note

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_FORMAT_VERSION = 1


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


# By group, each input of `simulate_dryer`: its type, what it is, and its default as one types it.
_INPUTS: dict[str, dict[str, tuple[Any, str, str]]] = {
    "air": {
        "air_flow": (quantity("kg/s"), "mass flow, with its vapour", "80kg/h"),
        "air_temperature": (quantity("K"), "at the slot", "483K"),
        "humidity": (humidity, "vapour per dry air", "10g/kg"),
        "swirl_angle": (_angle, "of the inlet vanes, from the axis", "0deg"),
        "pressure": (quantity("Pa"), "in the chamber, absolute", "101225Pa"),
    },
    "feed": {
        "feed_rate": (quantity("kg/s"), "mass flow", "2.8kg/h"),
        "feed_temperature": (quantity("K"), "at the wheel", "323K"),
        "solids": (quantity(""), "mass fraction; 0 is pure water", "0.3"),
        "sticky_moisture": (quantity(""), "wetter particles stick to walls, dry basis", "0.2"),
    },
    "spray": {
        "median_diameter": (quantity("m"), "mass median of the droplets", "50um"),
        "log_spread": (quantity(""), "standard deviation of ln d", "0.6"),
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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    for title, inputs in _INPUTS.items():
        group = parser.add_argument_group(title)
        for name, (kind, text, default) in inputs.items():
            words = f"{text} (default: {default})"
            group.add_argument(_flag(name), type=kind, metavar="VALUE", help=words)
        if title == "feed":
            add_material_option(group)
    add = parser.add_argument_group("solving and showing").add_argument
    add(
        "--resolution",
        choices=("coarse", "standard", "fine"),
        default="standard",
        help="of the mesh and the spray (default: %(default)s)",
    )
    add("--seed", type=int, default=0, help="of the random eddies (default: 0)")
    add("--measurements", type=Path, metavar="FILE", help="your points, to compare and to plot")
    add("--plot", type=output.figure_path, metavar="FILE", help="profiles and maps: png, svg, pdf")
    add("--netcdf", type=Path, metavar="FILE", help="save the whole result")
    add("--quiet", action="store_true", help="show no progress")
    add_reading_options(parser)
    output.add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Solve the dryer and report it."""
    files = arguments.output, arguments.plot, arguments.netcdf
    output.check_writable(*files, force=arguments.force)
    read = {Path(path).resolve() for path in (arguments.measurements, arguments.material) if path}
    if any(path and path.resolve() in read for path in files):
        raise InputError("an output would replace an input file")
    inputs = _inputs(arguments)
    measured = _measurements(arguments, inputs) if arguments.measurements else None

    from swirlbook.dryer.probing import compare_measurements, measured_levels
    from swirlbook.dryer.simulation import simulate_dryer
    from swirltools.readers.material import read_material

    material = read_material(arguments.material)
    numerics = {"resolution": arguments.resolution, "seed": arguments.seed}
    with contextlib.nullcontext() if arguments.quiet else _progress():
        result = simulate_dryer(
            **inputs, **numerics, material=material, levels=measured_levels(measured)
        )
    compared = None if measured is None else compare_measurements(result, measured)
    record = inputs | numerics | {"material": arguments.material, "note": material.note}
    output.write_output(arguments, _text(arguments.format, result, record, compared))
    show_note(material, inputs["solids"])
    described = result.assign_attrs(material=arguments.material, note=material.note)
    _save(arguments, described, measured)
    return 0


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _inputs(arguments: argparse.Namespace) -> dict[str, Any]:
    inputs, assumed = {}, []
    for group in _INPUTS.values():
        for name, (kind, _, default) in group.items():
            inputs[name] = getattr(arguments, name)
            if inputs[name] is None:
                inputs[name] = kind(default)
                assumed.append(f"{_flag(name)} {default}")
    if assumed:
        output.tell("note", f"assumed {' '.join(assumed)}")
    return {name: float(value) for name, value in inputs.items()}


def _measurements(arguments: argparse.Namespace, inputs: dict[str, Any]) -> "pd.DataFrame":
    """Read the points, and refuse any outside the chamber before the long solve."""
    from swirlbook.dryer.chamber import Chamber
    from swirlbook.dryer.chamber_flow import layered_mesh
    from swirlbook.dryer.probing import require_in_air
    from swirltools.readers.dryer import read_profiles

    options = reading_options(arguments)
    measured = read_profiles(arguments.measurements, pressure=inputs["pressure"], **options)
    chamber = Chamber(**{name: inputs[name] for name in Chamber.__dataclass_fields__})
    require_in_air(layered_mesh(chamber, 0.5), measured)
    return measured


@contextlib.contextmanager
def _progress() -> Iterator[None]:
    log, handler = logging.getLogger("swirlbook"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("swirlbook: %(message)s"))
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    log.info("solving; the first run after installing also compiles, for about a minute")
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def _text(
    form: str, result: "xr.Dataset", inputs: dict[str, Any], compared: "pd.DataFrame | None"
) -> str:
    from swirltools.cli.reports.dryer import measured_rows, points, totals

    rows = totals(result)
    values = {key: value for key, _, value, _ in rows}
    measured = measured_rows(compared) if compared is not None else []
    if form == "json":
        parts = {"inputs_si": inputs, "points": points(result), "measured": measured}
        return output.format_json({"format_version": _FORMAT_VERSION} | values | parts)
    if form == "csv":
        return output.format_csv(list(values), [list(values.values())])
    text = output.format_table(["result", "value", "unit"], [row[1:] for row in rows])
    if measured:
        text += "\n" + output.format_table(list(measured[0]), [list(m.values()) for m in measured])
    return text


def _save(
    arguments: argparse.Namespace, result: "xr.Dataset", measured: "pd.DataFrame | None"
) -> None:
    if arguments.netcdf:
        import io

        content = io.BytesIO()
        result.to_netcdf(content, engine="h5netcdf")
        output.write_file(arguments.netcdf, content.getvalue(), force=arguments.force)
    if arguments.plot:
        import matplotlib as mpl

        mpl.use("agg")
        from swirltools.plots.dryer import plot_dryer
        from swirltools.plots.style import apply_style

        apply_style()
        output.write_figure(arguments.plot, plot_dryer(result, measured), force=arguments.force)
