"""One module per command, found by name.

A module's docstring is its help. It defines ``add_arguments(parser)`` and
``run(arguments) -> int``, and imports nothing heavy until it runs.
"""
