"""Checks and wording that the notebooks on the two gas-cyclone papers share."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from swirlbook.cyclone.geometry import DIMENSIONS, Cyclone
from swirlbook.cyclone.registry import Model, Prediction
from swirltools.ledger.claims import compare
from swirltools.plots.cyclone import dimension_table, label
from swirltools.report.notebook import Report
from swirltools.studies.gas_cyclones.published import Case, published_table

#: The forms of the spiral duct, as a claim names them.
FORM_NAMES = {
    "reference": "reference model",
    "revised": "revised model",
    "revised_mean": "second revised form",
}


def friction_note(friction_factor: float | None) -> str:
    """The sentence that says which friction factor stands in for the thesis's unstated one."""
    if friction_factor is None:
        return "Assumed: Mumcu and Avcı's smooth-wall friction factor, as the thesis gives none."
    return f"Assumed: a friction factor of {friction_factor:g}."


def above_zero(low: float, high: float, *, missing: str) -> dict[str, Any]:
    """The outcome of a claim that a difference is positive, from that difference's interval.

    An interval that spans zero decides nothing, and the row then names what is `missing`.
    """
    return {"holds": low > 0} if low > 0 or high < 0 else {"missing": missing}


def faults_in_words(cyclone: Cyclone) -> str:
    """Why a shape cannot exist; empty if it can."""
    faults = [fault for fault, present in cyclone.faults().items() if present]
    return "; ".join(faults).replace("_", " ")


def check_buildable(
    report: Report, item: str, cases: dict[str, Case], *, judge: bool = True
) -> None:
    """Publish a table of conditions. Its first case is as printed; `judge` whether it can exist."""
    table = dimension_table({name: case.cyclone for name, case in cases.items()})
    table["inlet_velocity_m_s"] = [case.conditions.inlet_velocity for case in cases.values()]
    table["particle_density_kg_m3"] = [case.conditions.particle_density for case in cases.values()]
    table["faults"] = [faults_in_words(case.cyclone) for case in cases.values()]
    report.table(item, table)
    report.no_claim(item, "dimensions and conditions", origin="transcribed")
    printed = next(iter(cases.values())).cyclone
    if judge and table["faults"].iloc[0]:
        report.statement(
            item,
            "the slot inlet fits the body",
            published=f"an inlet {1e3 * printed.inlet_width:g} mm wide",
            computed=f"a body {500 * printed.body_diameter:g} mm in radius",
            holds=bool(printed.inlet_width < printed.body_diameter / 2),
            self_check=True,
            check="arithmetic",
            cause="inlet-swapped",
            reason="A tangential slot cannot reach past the axis.",
            on_miss="Most likely the inlet's width and height have changed places, and we run "
            "that cyclone too. But sections 4.2 and 5.3 define a0 as the width, and table 16 uses "
            "it so. A scroll could be this wide, but the thesis treats tangential slots. Our copy "
            "has not shifted the columns, since table 13 or the prose of section 6.3 also makes "
            "the inlet wider than it is tall.",
        )


def ratio_table(cases: dict[str, Case]) -> pd.DataFrame:
    """Each cyclone's dimensions over its body diameter."""
    table = dimension_table({name: case.cyclone for name, case in cases.items()})
    ratios = table.iloc[:, 1:].div(table.iloc[:, 0], axis=0)
    return ratios.set_axis([f"{name}_over_d" for name in DIMENSIONS[1:]], axis=1)


def check_ratios(report: Report, number: str, cases: dict[str, Case]) -> None:
    """Judge the ratios that table `number` prints, in one row for each cyclone."""
    printed = published_table("optimization/ratios.csv", index="cyclone")
    printed = printed[printed.pop("table") == number]
    kind = "arithmetic"
    if number == "13":
        # Tables 11 and 12 are rounded to the millimetre, and lack the outlet pipe's length.
        kind, printed = "rounded", printed.drop(columns="outlet_length")
    for name, row in printed.iterrows():
        ours = ratio_table(cases).loc[name].rename(lambda key: key.removesuffix("_over_d"))
        misses = [
            f"{key.replace('_', ' ')} {ours[key]:.2f} for {published}"
            for key, published in row.items()
            if compare(published, ours[key], kind).verdict != "reproduced"
        ]
        report.statement(
            f"table-{number}",
            f"dimensions over the body diameter ({label(name.removesuffix('_as_printed'))})",
            published=f"{len(row)} ratios",
            computed="; ".join([f"{len(row) - len(misses)} agree", *misses]),
            holds=not misses,
            self_check=True,
            check="arithmetic",
            cause="parker-patterson-dimensions",
            reason="The printed dimensions, divided. Digits that were cut off count as rounded.",
            on_miss="Table 13 does not say which geometry is whose, so we took the pairing that "
            "fits best. Neither pairing, nor any exchange of columns, gives cyclones about four "
            "diameters tall from tables 11 and 12. Each row is complete, plain text in our copy.",
        )


def model_table(models: Sequence[Model], results: Sequence[Prediction]) -> pd.DataFrame:
    """Each model's equation, source and range, with the flags of its result."""
    table = pd.DataFrame([model.summary() for model in models]).drop(columns="id")
    table["flags"] = ["; ".join(result.flags).replace("_", " ") for result in results]
    return table.rename(columns={"name": "model"}).set_index("model")
