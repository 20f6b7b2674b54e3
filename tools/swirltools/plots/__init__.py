"""Drawings and plots that notebooks and commands share."""
