"""The steps behind :func:`swirltools.readers.sizes.files.read_samples`, in their order.

1. ``instruments`` recognizes the instrument, and says what its files leave unsaid.
2. A layout gathers the cells into the ``blocks`` of sizes and amounts.

   - One class a row (``size_tables``): ``column_header`` finds the headers, ``stacked_tables``
     the rows of each table, and ``columns`` the sizes and the samples among its columns.
   - One sample a row (``scan_rows``): ``row_header`` finds the sizes, and ``scan_fields`` what
     else a row holds.
3. ``meaning`` makes samples of a block of either layout. ``axis`` (with ``sieves``) reads its
   sizes, ``amounts`` its amounts, and ``forms`` puts them into classes. ``cross_checks`` holds
   the result against a cumulative column and against the file's own ``statistics``.
"""
