"""Guesses at what the user has not said: ``layout`` where the numbers are, ``meaning`` what.

A table with one class a row is described from its extent (``tables``), its ``columns`` and its
``rows``; one with a sample a row from its ``row_header`` and its ``scan_rows``.
"""
