"""Design gas cyclones for a duty: their number, diameter and proportions.

Finds the fewest equal units in parallel that reach the target within the pressure
limit, and shapes them for the least pressure drop. The recommended cut size and Barth's
pressure drop judge the duty. An impossible duty says which limit binds. The CSV can be
given to `swirlbook rate`.

  swirlbook design --flow 1800m3/h --particle-density 2700kg/m3 --cut-size 2um \\
      --max-pressure-drop 1.2kPa
  swirlbook design --flow 2m3/s --particle-density 1500kg/m3 --psd dust.csv \\
      --efficiency 95% --max-pressure-drop 1500Pa --within proportions
"""

import argparse
from typing import TYPE_CHECKING, Any

from swirlbook.cli import output
from swirlbook.cli.commands import _cyclone_options as shared
from swirlbook.cli.options import quantity
from swirlbook.errors import InputError

if TYPE_CHECKING:
    from swirlbook.cyclone.design import Design
    from swirlbook.cyclone.rating import Rating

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
    shared.add_quantities(group, shared.CONDITIONS, required=("flow", "particle_density"))
    group = parser.add_argument_group("the search")
    group.add_argument(
        "--max-units", type=int, default=1000, metavar="N", help="(default: %(default)s)"
    )
    group.add_argument("--family", metavar="NAME", help="keep these standard proportions")
    group.add_argument(
        "--within",
        choices=("measured", "proportions", "buildable"),
        default="measured",
        help="the range of the measurements, up to 250 mm (default); their proportions at up to "
        "3 m; or wider proportions too",
    )
    group.add_argument(
        "--cautious",
        action="store_true",
        help="meet the target at the top of the cut size's 90 %% interval, not at its centre",
    )
    shared.add_dust_options(parser)
    output.add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Print the design and its rating."""
    output.check_writable(arguments.output, force=arguments.force)
    if arguments.cut_size is None and arguments.efficiency is None:
        raise InputError("give a target: --cut-size, or --efficiency with the dust's sizes")
    if arguments.efficiency is not None and not 0 < arguments.efficiency < 1:
        raise InputError("--efficiency must lie between 0 and 100%; write 95% or 0.95")

    from dataclasses import replace

    from swirlbook.cyclone.design import design
    from swirlbook.cyclone.rating import rate
    from swirlbook.gas import named_gas

    dust = shared.read_dust(arguments)
    state = shared.given_values(arguments, ("temperature", "pressure"))
    own = shared.given_values(arguments, ("gas_density", "gas_viscosity"))
    gas = named_gas("air" if len(own) == 2 else arguments.gas or "air", **state)
    duty = "flow", "particle_density", "max_pressure_drop", "cut_size", "efficiency"
    found = design(
        **shared.given_values(arguments, (*duty, "max_units", "family", "within", "cautious")),
        dust=dust,
        gas=replace(gas, **{name.removeprefix("gas_"): value for name, value in own.items()}),
        dust_concentration=arguments.dust_load or 0.0,
    )
    rating = rate(found.cyclone, found.conditions, dust=dust)
    record = _record(found, rating, arguments.flow)
    if arguments.format == "table":
        text = _readable(found, rating)
    elif arguments.format == "csv":
        text = output.format_csv(list(record), [list(record.values())])
    else:
        text = output.format_json(record)
    output.write_output(arguments, text)
    if record["warnings"]:
        output.tell("warning", f"out of the models' range: {record['warnings']}")
    return 0


def _record(found: "Design", rating: "Rating", flow: float) -> dict[str, Any]:
    conditions, gas = found.conditions, found.conditions.gas
    results = rating.table().set_index("model").loc["recommended"]
    return {
        "parallel": found.units,
        **{f"{name}_mm": 1e3 * size for name, size in found.cyclone.dimensions().items()},
        "flow_m3_s": flow,
        "inlet_velocity_m_s": conditions.inlet_velocity,
        "particle_density_kg_m3": conditions.particle_density,
        "temperature_k": gas.temperature,
        "pressure_pa": gas.pressure,
        "gas_density_kg_m3": gas.density,
        "gas_viscosity_pa_s": gas.viscosity,
        "dust_load_kg_m3": conditions.dust_concentration,
        **results.to_dict(),
        "limits_reached": "; ".join(found.limits_reached),
        "format_version": FORMAT_VERSION,
    }


def _readable(found: "Design", rating: "Rating") -> str:
    from swirlbook.cli.commands._rating_text import summary

    sizes, diameter = found.cyclone.dimensions(), found.cyclone.body_diameter
    rows = [(name.replace("_", " "), 1e3 * size, size / diameter) for name, size in sizes.items()]
    number = "1 cyclone" if found.units == 1 else f"{found.units} cyclones in parallel"
    others = 1e6 * rating.d50.drop(columns="recommended").loc[0]
    return "\n".join(
        [
            f"{number}, with {found.conditions.inlet_velocity:.3g} m/s at the inlet\n",
            output.format_table(["dimension", "mm", "over D"], rows),
            summary(rating, 0) + f"Published models' cut sizes: {others.min():.3g} to "
            f"{others.max():.3g} µm\nLimits reached: {'; '.join(found.limits_reached) or 'none'}\n",
        ]
    )
