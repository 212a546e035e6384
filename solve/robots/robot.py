"""What every planar three-legged robot has: a base, a platform and optional leg strokes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from functools import cached_property, partial
from math import dist
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from singdist.arrays import LARGEST_NUMBER, Floats, as_pose_or_poses, real_array
from singdist.errors import InputError

# Anchors closer than this share of their coordinates differ by rounding alone.
COLLAPSED = 4 * np.finfo(float).eps


def longest_side(anchors: Floats) -> float:
    """The largest distance between two of a body's three anchors."""
    a, b, c = anchors.tolist()
    return max(dist(a, b), dist(b, c), dist(c, a))


def _body(anchors: ArrayLike, name: str) -> Floats:
    body = real_array(anchors, name, (3, 2), "three points (x, y), shape (3, 2)")
    if longest_side(body) <= max(COLLAPSED * np.abs(body).max(), 1 / LARGEST_NUMBER):
        raise InputError(
            f"the {name} is collapsed to one point, which makes every pose singular; "
            "at least two of its anchors must differ"
        )
    return body


def _stroke(stroke: ArrayLike) -> Floats:
    expected = "(shortest, longest), or one such pair for each of the three legs"
    try:
        limits = np.tile(real_array(stroke, "stroke", (2,), expected), (3, 1))
    except InputError:
        limits = real_array(stroke, "stroke", (3, 2), expected)
    for leg, (low, high) in enumerate(limits, 1):
        if not 0 <= low < high:
            raise InputError(f"stroke of leg {leg} is ({low:g}, {high:g}); need 0 <= low < high")
    return limits


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Robot(ABC):
    """An immutable design. It can be hashed, pickled and shared between threads."""

    kind: ClassVar[str]
    metrics: ClassVar[tuple[str, ...]]
    """The paper's metrics that apply to this kind of robot."""

    base: Floats
    """(3, 2): the base anchors, in the fixed frame."""
    platform: Floats
    """(3, 2): the platform anchors, in the moving frame, whose origin the platform turns about."""
    unit: str | None
    """A label for the unit of length."""
    stroke: Floats | None
    """(3, 2): the least and greatest distance from each base anchor to its platform anchor."""

    def __init__(
        self,
        base: ArrayLike,
        platform: ArrayLike,
        *,
        unit: str | None = None,
        stroke: ArrayLike | None = None,
    ) -> None:
        if unit is not None and not isinstance(unit, str):
            raise InputError(f'unit must be text, such as "mm"; got {unit!r}')
        self._set(
            base=_body(base, "base"),
            platform=_body(platform, "platform"),
            unit=unit,
            stroke=None if stroke is None else _stroke(stroke),
        )

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
            object.__setattr__(self, name, value)

    def _arguments(self) -> dict[str, Any]:
        """The constructor's keyword arguments, as plain Python values."""
        given = ((f.name, getattr(self, f.name)) for f in fields(self))
        return {
            k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in given if v is not None
        }

    @cached_property
    def _models(self) -> dict[Any, Any]:
        """What the engines have prepared for this design. It lives as long as the robot."""
        return {}

    @cached_property
    def size(self) -> float:
        """The longest side of the base or the platform. Tolerances are relative to it."""
        return max(longest_side(self.base), longest_side(self.platform))

    def configuration(self, pose: ArrayLike) -> Floats:
        """The robot's points in the fixed frame: (P, 2) for a pose, (N, P, 2) for rows of poses."""
        return self._configuration(as_pose_or_poses(pose))

    def reachable(self, pose: ArrayLike) -> NDArray[np.bool_]:
        """Whether the legs can span each pose, within their strokes where those are given."""
        spans = self._spans(as_pose_or_poses(pose))
        low, high = self._span_limits().T
        return np.asarray(((low <= spans) & (spans <= high)).all(axis=-1))

    def _span_limits(self) -> Floats:
        """(3, 2): the range of `_spans` in which a pose is reachable."""
        return np.tile([0.0, np.inf], (3, 1)) if self.stroke is None else self.stroke

    def _spans(self, poses: Floats) -> Floats:
        """The distance from each base anchor to its platform anchor."""
        return np.linalg.norm(self._platform_anchors(poses) - self.base, axis=-1)

    def _platform_anchors(self, poses: Floats) -> Floats:
        cos, sin = np.cos(poses[..., 2:]), np.sin(poses[..., 2:])
        x, y = self.platform.T
        return np.stack([cos * x - sin * y, sin * x + cos * y], axis=-1) + poses[..., None, :2]

    @abstractmethod
    def _configuration(self, poses: Floats) -> Floats: ...

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._arguments() == other._arguments()

    def __hash__(self) -> int:
        return hash((self.kind, *self.base.flat, *self.platform.flat))

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._arguments()), ()

    def __repr__(self) -> str:
        return f"{self.kind}({', '.join(f'{k}={v!r}' for k, v in self._arguments().items())})"


def check_robot(robot: Robot) -> Robot:
    """`robot` itself, if it is one."""
    if not isinstance(robot, Robot):
        raise InputError(f"robot must be a singdist.RPR or singdist.RRR; got {robot!r:.80}")
    return robot
