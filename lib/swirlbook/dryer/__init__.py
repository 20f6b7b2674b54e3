"""The spray dryer: humid air, drying droplets, the chamber and their coupling."""
