"""The options with which ``rate`` and ``design`` take a user's measured runs and fan."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.errors import InputError
from swirltools.cli.options.common import quantity, reading_options
from swirltools.cli.output import tell

if TYPE_CHECKING:
    from swirlbook.cyclone.recommended.calibration import RigCalibration
    from swirlbook.particles.size_distribution import SizeDistribution


def add_plant_options(parser: argparse.ArgumentParser) -> None:
    """Add ``--calibrate``, ``--calibrate-sheet`` and ``--fan-efficiency``."""
    group = parser.add_argument_group("your own plant")
    group.add_argument(
        "--calibrate",
        type=Path,
        metavar="RUNS",
        help="update the recommended model: a table of cyclones as for `swirlbook rate`, with "
        "measured_d50, measured_efficiency or measured_pressure_drop; or the CSV of "
        "`swirlbook grade`",
    )
    group.add_argument("--calibrate-sheet", metavar="NAME", help="the worksheet of RUNS")
    group.add_argument(
        "--fan-efficiency",
        type=quantity(""),
        default=1.0,
        metavar="X",
        help="such as 70%% (default: 100%%, which gives the power that the gas takes)",
    )


def read_calibration(
    arguments: argparse.Namespace,
    feed: "SizeDistribution | None",
    rig: dict[str, Any] | None = None,
) -> "RigCalibration | None":
    """The calibration that the options ask for. How far it moves the model is printed.

    The `rig` completes a CSV of ``swirlbook grade`` that names no cyclone.
    """
    if arguments.calibrate is None:
        if arguments.calibrate_sheet:
            raise InputError("--calibrate-sheet needs --calibrate")
        return None
    from swirlbook.cyclone.recommended.calibration import calibrate_to
    from swirltools.readers.measured_runs import read_runs

    options = reading_options(arguments)
    if arguments.calibrate_sheet or getattr(arguments, "file", None):
        options["sheet"] = arguments.calibrate_sheet
    runs, notes = read_runs(arguments.calibrate, feed=feed, rig=rig, **options)
    for note in notes:
        tell("note", note)
    calibration = calibrate_to(runs)
    tell("note", calibration.summary())
    return calibration
