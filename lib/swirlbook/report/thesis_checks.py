"""Checks that the optimization thesis's many tables of dimensions share."""

import pandas as pd

from swirlbook.cyclone.geometry import DIMENSIONS
from swirlbook.reading.published import Case, published_table
from swirlbook.report.notebook import Report
from swirlbook.report.plots.cyclone import dimension_table


def check_buildable(report: Report, item: str, cases: dict[str, Case]) -> None:
    """Publish a table of conditions. Its first case is as printed; judge whether it can exist."""
    table = dimension_table({name: case.cyclone for name, case in cases.items()})
    table["inlet_velocity_m_s"] = [case.conditions.inlet_velocity for case in cases.values()]
    table["particle_density_kg_m3"] = [case.conditions.particle_density for case in cases.values()]
    table["faults"] = [
        "; ".join(fault for fault, present in case.cyclone.faults().items() if present)
        for case in cases.values()
    ]
    report.table(item, table)
    report.no_claim(item, "dimensions and conditions", origin="transcribed")
    if faults := table["faults"].iloc[0]:
        report.statement(
            item,
            "the cyclone can exist",
            published="a measured cyclone",
            computed=faults,
            holds=not faults,
            self_check=True,
            reason="The printed dimensions against one another; tables 11 and 12 take the outlet's "
            "length from table 13. We add a buildable reading.",
        )


def ratio_table(cases: dict[str, Case]) -> pd.DataFrame:
    """Each cyclone's dimensions over its body diameter."""
    table = dimension_table({name: case.cyclone for name, case in cases.items()})
    ratios = table.iloc[:, 1:].div(table.iloc[:, 0], axis=0)
    return ratios.set_axis([f"{name}_over_d" for name in DIMENSIONS[1:]], axis=1)


def check_ratios(report: Report, number: str, cases: dict[str, Case]) -> None:
    """Judge the ratios that table `number` prints against the printed dimensions."""
    printed = published_table("optimization/ratios.csv", index="cyclone")
    computed = ratio_table(cases)
    for name, row in printed[printed.pop("table") == number].iterrows():
        for dimension, published in row.items():
            if number == "13" and dimension == "outlet_length":
                continue  # Tables 11 and 12 lack it, so ours comes from this very ratio.
            report.check(
                f"table-{number}",
                f"{dimension} over D, {name}",
                published=published,
                computed=computed.loc[name, f"{dimension}_over_d"],
                # Tables 11 and 12 are rounded to the millimetre; elsewhere the sizes are exact.
                kind="rounded" if number == "13" else "arithmetic",
                reason="From the printed dimensions.",
            )
