"""Turns what callers pass into the contiguous arrays that the library reads."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Ids: TypeAlias = NDArray[np.int64] | NDArray[np.uint64]
Scalar = TypeVar("Scalar", bound=np.generic)


class SciPyRotation(Protocol):
    """scipy.spatial.transform.Rotation, without a dependency on SciPy."""

    def as_quat(self) -> Any: ...


RotationsLike: TypeAlias = ArrayLike | SciPyRotation | Sequence[SciPyRotation]


def contiguous(array: NDArray[Any], dtype: type[Scalar]) -> NDArray[Scalar]:
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def _as_array(name: str, values: object) -> NDArray[Any]:
    if isinstance(values, (list, tuple)) and values and not np.isscalar(values[0]):
        first_shape = np.shape(values[0])
        for index, value in enumerate(values):
            if np.shape(value) != first_shape:
                raise ValueError(f"{name}[{index}] has shape {np.shape(value)}, and {name}[0] has {first_shape}")
    return np.asarray(values)


def as_floats(name: str, values: object, shape: tuple[int, ...], hint: str = "") -> Floats:
    array = _as_array(name, values)
    if array.dtype.kind not in "fiu":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    if array.shape != shape:
        raise ValueError(f"{name} has shape {array.shape}, and must have {shape}{hint}")
    return contiguous(array, np.float64)


def as_ids(name: str, values: ArrayLike) -> NDArray[np.uint64]:
    array = _as_array(name, values)
    if array.ndim != 1:
        raise ValueError(f"{name} has shape {array.shape}, and must have one dimension")
    if array.dtype.kind in "iu":
        usable = array >= 0
    elif isinstance(values, (list, tuple)) and all(isinstance(value, (int, np.integer)) for value in values):
        # NumPy makes floats of a list that has ids on both sides of 2⁶³.
        array = np.array([int(value) for value in values], dtype=object)
        usable = (array >= 0) & (array < 2**64)
    elif array.dtype.kind == "f":
        # As from np.loadtxt. A larger float may have been rounded from another id.
        usable = (array >= 0) & (array < 2.0 ** (np.finfo(array.dtype).nmant + 1)) & (array == np.floor(array))
    else:
        raise ValueError(f"{name} must hold whole numbers, not {array.dtype}")
    if not usable.all():
        index = int(np.argmin(usable))
        raise ValueError(f"{name}[{index}]: {array[index]} is not an exact whole number from 0 to 2⁶⁴ − 1")
    return array.view(np.uint64) if array.dtype == np.int64 and array.flags.carray else contiguous(array, np.uint64)


def as_edge_indices(edges: ArrayLike, edge_count: int) -> list[int]:
    array = np.atleast_1d(edges)
    if array.dtype == np.bool_:
        if array.shape != (edge_count,):
            raise ValueError(f"the mask has shape {array.shape}, and must have {(edge_count,)}")
        array = np.flatnonzero(array)
    indices: list[int] = as_ids("edges", array).tolist()
    for place, index in enumerate(indices):
        if index >= edge_count:
            raise ValueError(f"edges[{place}]: the graph has no edge {index}")
    return indices


def as_rotations(name: str, rotations: RotationsLike, count: int) -> Floats:
    """Matrices of shape (count, 3, 3), or from SciPy quaternions of shape (count, 4)."""
    quaternions: object = None
    if hasattr(rotations, "as_quat"):
        quaternions = np.atleast_2d(rotations.as_quat())
    elif isinstance(rotations, (list, tuple)) and rotations and all(hasattr(r, "as_quat") for r in rotations):
        quaternions = [rotation.as_quat() for rotation in rotations]
    if quaternions is not None:
        array = _as_array(name, quaternions)
        if len(array) != count:
            raise ValueError(f"{name} has {len(array)} rotations, and must have {count}")
        return as_floats(name, array, (count, 4))
    array = _as_array(name, rotations)
    hint = ". Quaternions come in two orders: pass Rotation.from_quat(xyzw)" if array.shape[1:] == (4,) else ""
    return as_floats(name, array, (count, 3, 3), hint)


def split_poses(name: str, poses: object, count: int) -> tuple[Floats, Floats, bool] | None:
    """The rotations and translations of 4 × 4 matrices or of (x, y, θ), and whether it was the latter.

    None for anything else.
    """
    if isinstance(poses, (list, tuple)):
        shape = np.shape(poses[0]) if poses else ()
    else:
        shape = getattr(poses, "shape", ())[1:]
    if shape not in ((4, 4), (3,)):
        return None
    array = as_floats(name, poses, (count, *shape))
    if array.ndim == 3:
        wrong = ~(np.abs(array[:, 3] - (0, 0, 0, 1)) < 1e-9).all(axis=1)
        if wrong.any():
            raise ValueError(f"{name}[{int(np.argmax(wrong))}]: the last row is not 0, 0, 0, 1")
        return contiguous(array[:, :3, :3], np.float64), contiguous(array[:, :3, 3], np.float64), False
    zeros, half_angles = np.zeros(count), array[:, 2] / 2
    quaternions = np.column_stack([zeros, zeros, np.sin(half_angles), np.cos(half_angles)])
    return quaternions, np.column_stack([array[:, :2], zeros]), True
