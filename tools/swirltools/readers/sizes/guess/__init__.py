"""Guesses at what the user has not said about a size table.

``layout`` tells which way the table runs. ``class_tables`` describes one with a class a row, from
its ``header``, extent (``tables``), ``columns`` and ``rows``; ``scan_rows`` one with a sample a
row, from its ``row_header`` and ``scan_fields``. ``meaning`` says what the numbers are.
"""
