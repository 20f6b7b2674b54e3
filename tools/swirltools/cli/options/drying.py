"""The options that the droplet and dryer commands share."""

import argparse
import atexit
import contextlib
import gc
import logging
from collections.abc import Iterator
from typing import TYPE_CHECKING

from swirltools.cli import output
from swirltools.cli.options.common import quantity

if TYPE_CHECKING:
    from swirlbook.dryer.material import Material

BORATE = "disodium_octaborate"


def humidity(text: str) -> float:
    """An argparse type for vapour per dry air."""
    value = quantity("")(text)
    # Both slips would otherwise give a plausible result for the wrong air.
    if "%" in text or "percent" in text.lower():
        raise argparse.ArgumentTypeError(
            "give vapour per dry air, such as 34g/kg, not a percentage"
        )
    if value >= 1 and "/" not in text:
        raise argparse.ArgumentTypeError(f"{text!r} needs a unit, g/kg or kg/kg")
    return value


def add_material_option(parser: argparse._ActionsContainer) -> None:
    """Add ``--material``."""
    parser.add_argument(
        "--material",
        default=BORATE,
        metavar="NAME|FILE",
        help=f"the solid: {BORATE} (the default), {BORATE}_bounded, {BORATE}_held, "
        "maltodextrin, sodium_chloride, or a material file",
    )


@contextlib.contextmanager
def progress(*, quiet: bool = False) -> Iterator[None]:
    """Show on standard error that the library compiles and, unless `quiet`, each of its passes."""
    log = logging.getLogger("swirlbook.compiled" if quiet else "swirlbook")
    handler, level = logging.StreamHandler(), log.level
    handler.setFormatter(logging.Formatter("swirlbook: %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    # The compiler's objects stay anyway. Searching them, now and at the exit, takes a second.
    collecting = gc.isenabled()
    gc.disable()
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        if collecting:
            gc.enable()
        log.removeHandler(handler)
        log.setLevel(level)


def show_note(material: "Material", solids: float) -> None:
    """Say what a result for this material rests on, if the feed holds any of it."""
    if material.note and solids > 0:
        output.tell("note", material.note)
