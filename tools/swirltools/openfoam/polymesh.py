"""Write a list of hexahedra as an OpenFOAM mesh, keeping the order of the cells.

Because the order is kept, a solution can be laid back on the structure that made the mesh.
"""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

# Corners 0-3 go anticlockwise round the bottom, seen from above, and 4-7 lie over them.
_OUTWARD_FACES = np.array(
    [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
)


def write_polymesh(
    folder: Path,
    points: np.ndarray,
    hexahedra: np.ndarray,
    patch_types: Mapping[str, str],
    name_patches: Callable[[np.ndarray], np.ndarray],
) -> dict[str, np.ndarray]:
    """Write ``constant/polyMesh``, and return the corners of each patch's faces in their order.

    Parameters
    ----------
    folder
        The case.
    points
        Coordinates, m, shape (n, 3). Points that no cell uses are dropped.
    hexahedra
        Eight point numbers per cell.
    patch_types
        ``"wall"`` or ``"patch"`` for each patch's name.
    name_patches
        Takes the corners of the boundary faces, shape (m, 4, 3), and returns their patches' names.
    """
    used, renumbered = np.unique(hexahedra, return_inverse=True)
    points = points[used]
    faces = renumbered.reshape(-1, 8)[:, _OUTWARD_FACES].reshape(-1, 4)
    owned, shared, outer = _pair_faces(faces)
    names = name_patches(points[faces[outer]])
    patches = {name: outer[names == name] for name in patch_types}
    order = np.concatenate([owned, *patches.values()])

    boundary, start = [], len(owned)
    for name, members in patches.items():
        boundary.append(
            f"{name} {{type {patch_types[name]}; nFaces {len(members)}; startFace {start};}}"
        )
        start += len(members)

    mesh = folder / "constant" / "polyMesh"
    mesh.mkdir(parents=True, exist_ok=True)
    offsets = 4 * np.arange(len(order) + 1)
    _write(mesh / "points", "vectorField", _binary(points))
    _write(mesh / "faces", "faceCompactList", _binary(offsets) + _binary(faces[order].ravel()))
    _write(mesh / "owner", "labelList", _binary(order // 6))
    _write(mesh / "neighbour", "labelList", _binary(shared // 6))
    listed = "\n".join([f"{len(boundary)} (", *boundary, ")\n"])
    _write(mesh / "boundary", "polyBoundaryMesh", listed.encode())
    return {name: points[faces[members]] for name, members in patches.items()}


def _pair_faces(faces: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Inner faces as their owners and their neighbours see them, and the boundary faces."""
    corners = np.sort(faces, axis=1)
    order = np.lexsort(corners.T)  # stable, so the lower cell, the owner, comes first
    twin = np.flatnonzero((corners[order[1:]] == corners[order[:-1]]).all(axis=1))
    owned, shared = order[twin], order[twin + 1]
    outer = np.ones(len(faces), dtype=bool)
    outer[owned] = outer[shared] = False
    upper_triangular = np.lexsort((shared // 6, owned // 6))
    return owned[upper_triangular], shared[upper_triangular], np.flatnonzero(outer)


def _binary(values: np.ndarray) -> bytes:
    stored = values.astype("<f8" if values.dtype.kind == "f" else "<i4")
    return b"%d\n(%b)\n" % (len(values), stored.tobytes())


def _write(path: Path, kind: str, body: bytes) -> None:
    header = (
        'FoamFile {version 2.0; format binary; arch "LSB;label=32;scalar=64"; '
        f"class {kind}; object {path.name};}}\n"
    )
    path.write_bytes(header.encode() + body)
