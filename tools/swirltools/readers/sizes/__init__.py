"""The size reader, which first guesses a description of a table and then reads by it.

``description`` says where a table's cells, sizes and amounts are, and what they mean. The package
``guess`` fills in what the user has not given. ``read`` makes samples by the description and
imports nothing from ``guess``. ``files`` joins the two, and ``refusal`` explains a failure.
"""
