"""A correction that moves whole blocks of cells, where diffusion is too strong for the smoother."""

import numpy as np
from scipy.linalg import lapack

from swirlbook.flow.equation import Equation
from swirlbook.flow.mesh import Mesh

_ALONG, _ACROSS = 8, 6  # cells in a block
_MOST_ROWS = 100  # on a mesh with more, the blocks grow, so that their dense matrix stays small


class Blocks:
    """The mesh's cells in a few dozen rectangles, each of which gets one additive correction."""

    def __init__(self, mesh: Mesh) -> None:
        (rows, columns), (height, width) = np.nonzero(mesh.index >= 0), mesh.index.shape
        growth = 1 + height // _MOST_ROWS
        places = rows // (growth * _ALONG) * width + columns // (growth * _ACROSS)
        used, self.block = np.unique(places, return_inverse=True)
        self.count = used.size
        self.pairs = (self.block[:, None] * self.count + self.block[mesh.stencil]).ravel()

    def balanced(self, equation: Equation, inertia: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The `values` of ``equation.improve``, shifted until each block balances as a whole."""
        block, count, diagonal = self.block, self.count, equation.diagonal + inertia
        residual = equation.right + inertia * equation.values - diagonal * values
        residual += np.einsum("ij,ij->i", equation.links, values[equation.stencil])
        links = np.bincount(self.pairs, equation.links.ravel(), count**2).reshape(count, count)
        matrix = np.diag(np.bincount(block, diagonal)) - links
        return values + lapack.dgesv(matrix, np.bincount(block, residual))[2][block]
