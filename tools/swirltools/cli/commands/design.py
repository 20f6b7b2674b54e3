"""Design gas cyclones for a duty: their number, diameter and proportions.

Finds the fewest equal units in parallel that reach the target within the pressure
limit, from 10 m/s and below saltation if they can, and shapes them for the least fan
power. A table shows the other choices; --units picks one. An impossible duty says which
limit binds. The CSV can be given to `swirlbook rate`.

  swirlbook design --flow 1800m3/h --particle-density 2700kg/m3 --cut-size 2um \\
      --max-pressure-drop 1.2kPa
  swirlbook design --flow 2m3/s --particle-density 1500kg/m3 --psd dust.csv \\
      --efficiency 95% --max-pressure-drop 1500Pa --units 1 --plot design.png
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.errors import InputError
from swirltools.cli import output
from swirltools.cli.options import cyclone as shared
from swirltools.cli.options.calibration import add_plant_options, read_calibration
from swirltools.cli.options.common import add_reading_options, quantity

if TYPE_CHECKING:
    from swirlbook.cyclone.design import Design

FORMAT_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    group = parser.add_argument_group("the duty")
    group.add_argument("--cut-size", type=quantity("m"), metavar="X", help="at most, such as 2um")
    group.add_argument(
        "--efficiency", type=quantity(""), metavar="X", help="by mass, at least, such as 95%%"
    )
    group.add_argument(
        "--max-pressure-drop", type=quantity("Pa"), metavar="X", required=True, help="such as 1kPa"
    )
    shared.add_quantities(
        group, shared.CONDITIONS, required=("flow", "particle_density"), by_mass=True
    )
    shared.add_quantities(group, {"roughness": ("m", "of the wall (default: smooth)")})
    group = parser.add_argument_group("the search")
    group.add_argument("--units", type=int, metavar="N", help="exactly so many")
    group.add_argument(
        "--max-units", type=int, default=1000, metavar="N", help="(default: %(default)s)"
    )
    group.add_argument("--family", metavar="NAME", help="keep these standard proportions")
    group.add_argument(
        "--within",
        choices=("measured", "proportions", "buildable"),
        help="keep to the measured sizes, up to 305 mm; to their proportions at up to 3 m "
        "(default); or to wider proportions",
    )
    group.add_argument(
        "--min-velocity",
        type=quantity("m/s"),
        metavar="X",
        help="at the inlet (default: 10m/s, unless the duty needs less)",
    )
    group.add_argument(
        "--model",
        metavar="NAME",
        help="the name or id of the cut-size model that judges the duty, such as Lapple or "
        "leith_licht (default: recommended)",
    )
    group.add_argument(
        "--cautious",
        action="store_true",
        help="meet the target at the unlucky end of its 90 %% interval, not at its centre",
    )
    shared.add_dust_options(parser)
    add_plant_options(parser)
    add_reading_options(parser)
    output.add_output_options(parser)
    group = parser.add_argument_group("more output")
    figure: dict[str, Any] = {"type": output.figure_path, "metavar": "FILE"}
    group.add_argument("--plot", help="the choices beside the design; png, svg or pdf", **figure)
    group.add_argument("--drawing", help="the design with its dimensions", **figure)
    group.add_argument("--choices", type=Path, metavar="FILE", help="CSV of all the choices")


def run(arguments: argparse.Namespace) -> int:
    """Print the design, its dimensions and the other choices."""
    more = arguments.plot, arguments.drawing, arguments.choices
    output.check_writable(arguments.output, *more, force=arguments.force)
    if arguments.cut_size is None and arguments.efficiency is None:
        raise InputError("give a target: --cut-size, or --efficiency with the dust's sizes")
    if arguments.efficiency is not None and not 0 < arguments.efficiency < 1:
        raise InputError("--efficiency must lie between 0 and 100%; write 95% or 0.95")
    found, version = _design(arguments), {"format_version": FORMAT_VERSION}
    alone = arguments.format == "csv" and not (arguments.plot or arguments.choices)
    choices, record = [] if alone else found.choices(), found.record() | version
    records = [one.record() | {"meets_duty": one.meets_duty} for one in choices]
    if arguments.format == "table":
        text = _design_text(found) + "\n" + _choice_text(records, found.units)
    elif arguments.format == "csv":
        text = output.format_csv(list(record), [list(record.values())])
    else:
        text = output.format_json(record | {"choices": records})
    output.write_output(arguments, text)
    if record["warnings"] and (arguments.format != "table" or arguments.output):
        output.tell("warning", f"the chosen design: {record['warnings']}")
    if arguments.choices:
        rows = ([*one.values(), FORMAT_VERSION] for one in records)
        content = output.format_csv([*records[0], *version], rows).encode()
        output.write_file(arguments.choices, content, force=arguments.force)
    if arguments.plot or arguments.drawing:
        _draw(found, choices, arguments)
    return 0


def _design(arguments: argparse.Namespace) -> "Design":
    from dataclasses import replace

    from swirlbook.cyclone.design import design
    from swirlbook.cyclone.registry import list_models
    from swirlbook.gas import named_gas

    feed = shared.read_dust(arguments)
    state = shared.given_values(arguments, ("temperature", "pressure"))
    own = shared.given_values(arguments, ("gas_density", "gas_viscosity"))
    gas = named_gas("air" if len(own) == 2 else arguments.gas or "air", **state)
    gas = replace(gas, **{name.removeprefix("gas_"): value for name, value in own.items()})
    duty = "flow", "particle_density", "max_pressure_drop", "cut_size", "efficiency", "dust_load"
    search = "units", "max_units", "family", "within", "min_velocity", "model", "cautious"
    given = shared.given_values(arguments, (*duty, "roughness", "fan_efficiency", *search))
    if arguments.model:
        ids = {model.name.casefold(): model.id for model in list_models("cut_size")}
        given["model"] = ids.get(arguments.model.casefold().replace("-", "–"), arguments.model)
    if "mass_flow" in given:
        given["flow"] = given.pop("mass_flow") / gas.density
    return design(**given, feed=feed, gas=gas, calibration=read_calibration(arguments, feed))


def _choice_text(records: list[dict[str, Any]], chosen: int) -> str:
    from swirlbook.cyclone.rating.wording import figures, percent

    def with_ends(one: dict[str, Any], pattern: str, text: Any = figures) -> str:
        middle, low, high = (one[pattern.format(end)] for end in ("", "_low", "_high"))
        return text(middle) + ("" if low is None else f" ({text(low)} to {text(high)})")

    rows = []
    for one in records:
        row = {
            "": ">" if one["parallel"] == chosen else "",
            "units": one["parallel"],
            "D (mm)": figures(one["body_diameter_mm"], 3) + ("" if one["in_range"] else "*"),
            "inlet (m/s)": figures(one["inlet_velocity_m_s"])
            + "!" * bool(one["inlet_velocity_m_s"] > one["saltation_velocity_m_s"]),
            "d50 (µm)": with_ends(one, "d50{}_um"),
        }
        if "efficiency" in one:
            row["efficiency (%)"] = with_ends(one, "efficiency{}", percent)
        row["pressure drop (Pa)"] = with_ends(one, "pressure_drop{}_pa")
        row["fan (W)"] = figures(one["fan_power_w"])
        rows.append(row | {"target": "met" if one["meets_duty"] else "MISSED"})
    return (
        "The other choices; --units N designs one\n"
        + output.format_table(list(rows[0]), (list(row.values()) for row in rows))
        + "> chosen.  * outside the model's range.  ! above the saltation velocity.\n"
    )


def _design_text(found: "Design") -> str:
    from swirlbook.cyclone.rating.wording import figures

    sizes, diameter = found.cyclone.dimensions(), found.cyclone.body_diameter
    rows = [(name.replace("_", " "), 1e3 * size, size / diameter) for name, size in sizes.items()]
    others = 1e6 * found.rating().d50.drop(columns="recommended").loc[0]
    return "\n".join(
        [
            *found.answer(),
            "",
            output.format_table(["dimension", "mm", "over D"], rows, digits=3),
            *(f"{label}: {text}" for label, text in found.details().items()),
            f"Published models' cut sizes: {figures(others.min())} to {figures(others.max())} µm",
            f"Limits reached: {'; '.join(found.limits_reached) or 'none'}\n",
        ]
    )


def _draw(found: "Design", choices: "list[Design]", arguments: argparse.Namespace) -> None:
    from swirltools.plots.design import plot_choices, plot_drawing
    from swirltools.plots.style import apply_style

    apply_style()
    if arguments.plot:
        target = {"efficiency": arguments.efficiency, "cut_size": arguments.cut_size}
        figure, _ = plot_choices(choices, found, **target)
        output.write_figure(arguments.plot, figure, force=arguments.force)
    if arguments.drawing:
        output.write_figure(arguments.drawing, plot_drawing(found)[0], force=arguments.force)
