"""The signed distance over a grid of poses."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.typing import ArrayLike, NDArray

from singdist.arrays import Floats
from singdist.core.metrics import varieties
from singdist.core.results import Texts
from singdist.core.sweep import sweep
from singdist.decisions.inputs import as_count, as_ranges
from singdist.decisions.reach import assembles
from singdist.decisions.samples import CHUNK, Progress
from singdist.errors import InputError
from singdist.robots import Robot

# 2,000 × 2,000 fits, and its arrays stay below a gigabyte.
MOST_POINTS = 4_000_000
# Poses in one sweep: enough to fill a large cluster.
BATCH = 8 * CHUNK
UNREACHABLE = "unreachable"


@dataclass(frozen=True, eq=False, repr=False)
class WorkspaceMap:
    """Entry [i, j, k] of each array is for the pose (x[i], y[j], theta[k]).

    A map that was asked for with two counts has no index k. Numbers are NaN where not `reachable`.
    """

    x: Floats
    y: Floats
    theta: Floats
    distance: Floats
    signed: Floats
    """`distance`, with the sign of V."""
    parallel: Floats
    """The signed distance to a parallel singularity alone. It is zero on the singular curve."""
    variety: Texts
    """Empty where not reachable."""
    status: Texts
    """As from `distance`, or "unreachable"."""
    reachable: NDArray[np.bool_]
    metric: str

    def __repr__(self) -> str:
        return (
            f"WorkspaceMap({' × '.join(map(str, self.signed.shape))}, metric={self.metric!r}, "
            f"{self.reachable.sum()} reachable, {(self.status == 'upper_bound').sum()} not sure)"
        )


def _boustrophedon(shape: tuple[int, ...]) -> NDArray[np.intp]:
    """Flat indices of a grid (x, y, theta), in an order in which each is next to the last."""
    sheets = np.arange(prod(shape)).reshape(shape[0], shape[1], -1).transpose(2, 0, 1).copy()
    sheets[:, 1::2] = sheets[:, 1::2, ::-1]
    lines = sheets.reshape(len(sheets), -1)
    lines[1::2] = lines[1::2, ::-1]
    return lines.ravel()


def grid_axes(ranges: Floats, shape: Sequence[int]) -> list[Floats]:
    """Even steps over each range, both ends included. A count of one takes the middle."""
    counts = [as_count(count, "each count of shape") for count in shape]
    if prod(counts) > MOST_POINTS:
        raise InputError(f"a map may have {MOST_POINTS:,} points, not {prod(counts):,}; split it")
    return [
        np.linspace(low, high, count) if count > 1 else np.array([(low + high) / 2])
        for (low, high), count in zip(ranges, counts, strict=True)
    ]


def map_grid(
    robot: Robot,
    axes: Sequence[Floats],
    shape: tuple[int, ...],
    metric: str,
    threads: int | None,
    executor: Executor | None,
    progress: Progress,
) -> WorkspaceMap:
    """`workspace_map` at any values of x, y and theta."""
    longest, size = max(map(len, varieties(robot, metric))), prod(shape)
    columns = {name: np.full(size, np.nan) for name in ("distance", "signed", "parallel")}
    columns |= {"variety": np.full(size, "", f"U{longest}"), "status": np.full(size, UNREACHABLE)}
    order = _boustrophedon(shape)
    for start in range(0, size, BATCH):
        rows = order[start : start + BATCH]
        indices = np.unravel_index(rows, [len(axis) for axis in axes])
        poses = np.stack([axis[i] for axis, i in zip(axes, indices, strict=True)], axis=-1)
        within = robot.reachable(poses) & assembles(robot, poses)
        if progress is not None:
            progress(int((~within).sum()))
        result = sweep(robot, poses[within], metric, threads, executor=executor, progress=progress)
        found = vars(result) | {"parallel": result.by_variety["parallel"].signed}
        for name, column in columns.items():
            column[rows[within]] = found[name]
    grids = {name: column.reshape(shape) for name, column in columns.items()}
    x, y, theta = axes
    return WorkspaceMap(
        x, y, theta, reachable=grids["status"] != UNREACHABLE, metric=metric, **grids
    )


def workspace_map(
    robot: Robot,
    bounds: ArrayLike,
    shape: Sequence[int] = (200, 200),
    metric: str = "plate/plate",
    *,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress = None,
) -> WorkspaceMap:
    """The signed distance on a grid over `bounds`, masked where the legs cannot reach.

    `bounds` is ((x_low, x_high), (y_low, y_high), (theta_low, theta_high)). `shape` counts the
    values of x, y and theta, and is the shape of the arrays. For one orientation, give theta_low =
    theta_high and two counts. `threads`, `executor` and `progress` are as in `sweep`.
    """
    ranges = as_ranges(bounds, "bounds")
    if not np.iterable(shape) or len(shape := tuple(shape)) not in (2, 3):
        raise InputError(f"shape must be (nx, ny) or (nx, ny, ntheta); got {shape!r:.80}")
    if len(shape) == 2 and ranges[2, 0] != ranges[2, 1]:
        raise InputError("bounds has a range of theta, so shape needs a third count for it")
    axes = grid_axes(ranges, (*shape, 1)[:3])
    return map_grid(robot, axes, tuple(map(int, shape)), metric, threads, executor, progress)
