"""Particle physics and size distributions, shared by all devices."""
