"""``python -m swirlbook`` is the ``swirlbook`` program."""

from swirltools.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
