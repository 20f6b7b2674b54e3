"""Rietema's hydrocyclone."""
