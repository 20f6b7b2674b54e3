"""Builds the static site from the executed notebooks, the ledger and the docs."""
