"""The spray dryer: humid air, drying droplets, the chamber and their coupling.

Start from ``droplet.dry_droplet`` for one droplet, ``simulation.simulate_dryer`` for the whole
dryer, and ``sorption`` for a material of your own.
"""
