"""Checks on the arguments that the decisions share."""

from numbers import Integral
from typing import Any

import numpy as np

from singdist.arrays import Floats, as_pose_or_poses, real_array
from singdist.errors import InputError


def as_path(poses: Any) -> Floats:
    """Shape (N, 3) with N >= 2. A single pose is a path that stands still."""
    path = as_pose_or_poses(poses).reshape(-1, 3)
    if not len(path):
        raise InputError("the path has no poses")
    return path if len(path) > 1 else np.repeat(path, 2, axis=0)


def as_ranges(value: Any, name: str, axes: tuple[str, ...] = ("x", "y", "theta")) -> Floats:
    """A row (low, high) for each axis."""
    expected = f"({', '.join(f'({axis}_low, {axis}_high)' for axis in axes)})"
    ranges = real_array(value, name, (len(axes), 2), expected)
    for axis, (low, high) in zip(axes, ranges, strict=True):
        if low > high:
            raise InputError(f"{name}: {axis} runs from {low:g} down to {high:g}; put low first")
    return ranges


def as_number(value: Any, name: str, least: float) -> float:
    """A finite number from `least` up."""
    if (number := float(real_array(value, name, (), "one number"))) < least:
        raise InputError(f"{name} must be at least {least:g}; got {number:g}")
    return number


def as_count(value: Any, name: str, least: int = 1) -> int:
    """A whole number from `least` up."""
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{name} must be a whole number from {least} up; got {value!r:.80}")
    return int(value)
