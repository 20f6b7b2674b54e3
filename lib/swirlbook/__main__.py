"""``python -m swirlbook`` is the ``swirlbook`` program."""

from swirlbook.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
