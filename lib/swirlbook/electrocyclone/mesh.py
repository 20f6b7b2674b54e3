"""The electro-cyclone's mesh, which is that of every simulated cyclone."""

from swirlbook.vessel._mesh import Mesh, midpoints

__all__ = ["Mesh", "midpoints"]
