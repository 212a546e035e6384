"""Turns what callers pass into checked float arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from singdist.errors import InputError

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

# V is of degree four in the coordinates, so beyond this its value would overflow a double.
LARGEST_NUMBER = 1e60


def real_array(value: Any, name: str, shape: tuple[int | None, ...], expected: str) -> Floats:
    """A fresh C-ordered float64 copy of `value`. `None` in `shape` allows any length."""
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "iufO" or (hasattr(value, "_mask") and np.ma.is_masked(value)):
            raise TypeError
        array = given.astype(np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be {expected}, in real numbers; got {value!r:.80}") from None
    if array.shape != shape and (
        array.ndim != len(shape)
        or any(want not in (None, have) for want, have in zip(shape, array.shape, strict=True))
    ):
        raise InputError(f"{name} must be {expected}; got shape {array.shape}")
    usable = np.abs(array) <= LARGEST_NUMBER
    if not usable.all():
        where = tuple(int(i) for i in np.argwhere(~usable)[0])
        label = f"{name}{list(where)}" if where else name
        raise InputError(
            f"{label} is {array[where]}, but must be finite and within ±{LARGEST_NUMBER:g}"
        )
    return array


def as_pose(pose: Any) -> Floats:
    """One pose, shape (3,). Three plain floats take a short cut, for the sake of control loops."""
    plain = pose.tolist() if type(pose) is np.ndarray else pose
    if type(plain) in (list, tuple) and len(plain) == 3:
        x, y, theta = plain
        floats = isinstance(x, float) and isinstance(y, float) and isinstance(theta, float)
        if floats and abs(x) + abs(y) + abs(theta) <= LARGEST_NUMBER:
            return np.array(plain)
    return real_array(pose, "pose", (3,), "three numbers (x, y, theta)")


def as_poses(poses: Any) -> Floats:
    """Rows of poses, shape (N, 3)."""
    return real_array(poses, "poses", (None, 3), "rows of (x, y, theta), shape (N, 3)")


def as_pose_or_poses(poses: Any) -> Floats:
    """Shape (3,) or (N, 3), as given."""
    try:
        single = np.ndim(poses) < 2
    except ValueError:
        single = False
    return as_pose(poses) if single else as_poses(poses)
