"""The ``swirlbook`` program: finds the commands, runs one, and reports a failure briefly."""

import argparse
import importlib
import io
import os
import pkgutil
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from swirlbook.errors import RangeWarning, SwirlbookError
from swirltools.cli import commands
from swirltools.cli.options.common import settle_quantities
from swirltools.cli.output import settle_outputs, tell

__all__ = ["main"]


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a longer option is added.
        super().__init__(**{"allow_abbrev": False, **options})
        # argparse would take "-10degC" for an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        tell("error", f"{message} (see {self.prog} --help)")
        self.exit(2)


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *unused: Any, **also_unused: Any) -> None:
        from importlib.metadata import version

        print(f"swirlbook {version('swirlbook')}")
        parser.exit()


def _build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="swirlbook", description="Models of cyclones, hydrocyclones and spray dryers."
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        if found.name.startswith("_"):
            continue
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        description = module.__doc__ or ""
        command = subparsers.add_parser(
            found.name.replace("_", "-"),
            help=description.partition("\n")[0].replace("%", "%%"),
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        command.set_defaults(_run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the program on `argv` (by default the process's own) and return its exit status.

    The status is 0 for success, 1 for bad input or a failed computation, 2 for bad options.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack µ or ğ
    try:
        arguments = _build_parser().parse_args(argv)
        with warnings.catch_warnings():
            warnings.simplefilter("default", RangeWarning)
            warnings.showwarning = lambda message, *_, **__: tell("warning", str(message))
            settle_quantities(arguments)
            settle_outputs(arguments)
            status = arguments._run(arguments)
        sys.stdout.flush()
        return status
    except SystemExit as stop:
        return int(stop.code or 0)
    except SwirlbookError as error:
        tell("error", str(error), *getattr(error, "__notes__", ()))
    except BrokenPipeError:
        # The reader (such as `head`) has left. Python would complain again at its final flush.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        tell("error", f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        tell("error", "interrupted")
        return 130
    return 1
