"""Regenerate the papers' tables, figures and ledger into a folder.

OUT_DIR/figures receives the outputs and claims.csv; OUT_DIR/notebooks the executed notebooks,
each with the record of its run.
"""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="OUT_DIR", type=Path, help="a new or empty folder")
    parser.add_argument(
        "--study", metavar="NAME", action="append", help="only this study; may be repeated"
    )
    parser.add_argument("--jobs", metavar="N", type=int, default=1, help="notebooks run at once")
    parser.add_argument("--force", action="store_true", help="write into a folder that has files")


def run(arguments: argparse.Namespace) -> int:
    from swirltools.ledger.collect import summarize
    from swirltools.runner.publish import find_notebooks
    from swirltools.runner.reproduce import claimed, reproduce

    notebooks = find_notebooks(*arguments.study or ())
    with claimed(arguments.folder, f"reproduce {arguments.study}", force=arguments.force):
        counts = reproduce(notebooks, arguments.folder, jobs=arguments.jobs)
    print(summarize(arguments.folder / "figures", counts))
    return 0
