"""The distance at one pose."""

from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from singdist.arrays import as_pose
from singdist.core import rows
from singdist.core.model import model_of, refuse
from singdist.core.results import Result
from singdist.engines import native
from singdist.robots import Robot


def distance(
    robot: Robot,
    pose: ArrayLike,
    metric: str = "plate/plate",
    engine: str = "native",
    certify: bool = False,
) -> Result:
    """The least D(K, K') over all singular configurations K', for the configuration K at a pose.

    `pose` is (x, y, theta), with theta in radians. `metric` is one of `robot.metrics` or, for a
    3-RPR, "pose". `engine` is "native" or "phcpy". With `certify`, interval arithmetic proves the
    result where it can; where it cannot, `reason` says why. Rely on the result as far as its
    `status` says.
    """
    model, pose = model_of(robot, metric), as_pose(pose)
    table = np.empty((1, rows.width(model)))
    rows.solve(robot, model, pose[None], engine, table)
    result = rows.as_result(model, pose, table[0])
    if certify:
        from singdist.certify import certified

        result = certified(robot, result)
    if result.status == "upper_bound":
        rows.warn_not_sure(f"the distance at {pose.tolist()} is", metric)
    return result


class Monitor:
    """`distance` for a stream of poses, each tracked from the one before where that is near.

    Every root is followed and counted at every pose, so a jump or a change of the nearest
    singularity costs time, not accuracy. Calls from several threads take turns.
    """

    def __init__(self, robot: Robot, metric: str = "plate/plate") -> None:
        self._robot, self._model = robot, model_of(robot, metric)
        self._width, self._memory, self._lock = rows.width(self._model), rows.new_memory(), Lock()

    def update(self, pose: ArrayLike) -> Result:
        """The same result as `distance(robot, pose, metric)`."""
        model, pose, row = self._model, as_pose(pose), np.empty(self._width)
        with self._lock:
            done = model.solve(pose, native.TRACK, self._memory, row, rows.NEVER)
        if not done:
            refuse(self._robot, pose)
        result = rows.as_result(model, pose, row)
        if result.status == "upper_bound":
            rows.warn_not_sure(f"the distance at {pose.tolist()} is", model.metric)
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return Monitor, (self._robot, self._model.metric)

    def __repr__(self) -> str:
        return f"Monitor({self._robot!r}, {self._model.metric!r})"
