"""Readers of tables, instrument exports and stored data."""
