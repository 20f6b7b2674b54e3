"""The linear maps between the cells and the faces of a mesh, as sparse matrices.

A vector in the cells is raveled from [component, cell].
"""

import functools

import numpy as np
from scipy import sparse

from swirlbook.flow.mesh import HALF, Mesh


class Operators:
    """Interpolation, differences and gradients. Get them from :func:`operators`."""

    def __init__(self, mesh: Mesh) -> None:
        faces, boundary, count = mesh.faces, mesh.boundary, mesh.cell_count
        each = sparse.eye_array(count, format="csr")
        own, other, edge = each[faces.owner], each[faces.neighbour], each[boundary.owner]

        def by_component(parts: np.ndarray, matrix: sparse.csr_array) -> sparse.csr_array:
            return _lean(sparse.hstack([sparse.diags_array(part) @ matrix for part in parts.T]))

        #: Across each face, the neighbour's value less the owner's.
        self.rise = _lean(other - own)
        #: What fluxes through the inner faces take out of each cell.
        self.outflow = _lean(-self.rise.T)
        #: Cell values interpolated linearly to the faces.
        self.on_faces = _lean(own + sparse.diags_array(faces.weight) @ self.rise)
        #: The part of a vector that is normal to each face.
        self.normal = by_component(np.eye(2)[faces.direction], self.on_faces)
        #: The rise across each face that a gradient accounts for.
        self.along = by_component(faces.offset, self.on_faces)
        # A halved cell's gradient is mostly the wall's. In the transposed stress it would drive
        # the cell's own velocity into the wall, so its faces take the whole neighbour's.
        whole = (mesh.fill[mesh.index >= 0] != HALF)[faces.neighbour]
        shifted = own + sparse.diags_array(faces.weight * whole) @ self.rise
        self.stress_normal = by_component(np.eye(2)[faces.direction], shifted)
        inner = by_component(faces.owner_fit, own) + by_component(faces.neighbour_fit, other)
        outer = by_component(boundary.fit, edge)
        #: The gradient that best fits the rises across the inner faces, then the boundary faces.
        self.fit = _lean(sparse.hstack([inner.T, outer.T]))
        #: The same from the cells' values, followed by the rises across the boundary faces.
        self.gradient = _lean(sparse.hstack([inner.T @ self.rise, outer.T]))


@functools.lru_cache(maxsize=2)
def operators(mesh: Mesh) -> Operators:
    """The operators of a mesh, kept while it is in use."""
    return Operators(mesh)


class _Map(sparse.csr_array):
    """A matrix that takes only vectors. scipy's checks would cost as much as the product."""

    __matmul__ = getattr(sparse.csr_array, "_matmul_vector", sparse.csr_array.__matmul__)


def _lean(matrix: sparse.sparray) -> sparse.csr_array:
    rows = sparse.csr_array(matrix)
    rows.eliminate_zeros()
    indices = rows.indices.astype(np.int32), rows.indptr.astype(np.int32)
    return _Map((rows.data, *indices), shape=rows.shape)
