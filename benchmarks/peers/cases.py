"""One pose as a peer gets it, and the peer's answer."""

from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any

import numpy as np

import singdist
from singdist.core.model import model_of
from singdist.engines import native

ARRIVED = 1e-5  # a path that ends this near a root, relative to its size, has found it


@dataclass(frozen=True)
class Answer:
    seconds: float
    distance: float
    """Infinite if no singular configuration was found."""
    roots: int | None = None


class Case:
    """The distance to V = 0 at a pose, which may come after another along a motion."""

    def __init__(self, robot: singdist.RPR, metric: str, pose: Any, before: Any = None) -> None:
        self.robot, self.model, self.before = robot, model_of(robot, metric), before
        self.reduction = self.model.reductions["parallel"]
        self.system: ModuleType = self.reduction.system
        self.placement = self.model.placement(robot, np.array(pose, float))
        self.target = self.reduction.target @ self.placement
        self.parameters = self.reduction.parameters(self.target, self.target.conj())

    @cached_property
    def seed(self) -> tuple[Any, Any]:
        """The complex seed pose that the native engine starts from, and the roots there."""
        parameters = self.model.struct[0]["problem"][0]["seed"]["parameters"][
            : len(self.parameters)
        ].copy()
        return parameters, native.find_roots(self.system, parameters)

    @cached_property
    def neighbour(self) -> tuple[Any, Any]:
        """The pose before, and the roots there."""
        parameters = Case(self.robot, self.model.metric, self.before).parameters
        return parameters, native.find_roots(self.system, parameters)

    def distance(self, y: Any) -> float:
        move = y - self.target
        return self.model.frame.scale * float(
            np.sqrt(abs(move.conj() @ self.reduction.gram @ move))
        )

    def judge(self, ends: Any, seconds: float) -> Answer:
        """Counts the roots that paths arrived at. Refining them and choosing one are not timed."""
        roots, real = native.sort_out(self.system, self.parameters, ends)
        gaps = (np.abs(ends[:, None] - roots) / (1 + np.abs(roots))).max(axis=2)
        arrived = (gaps < ARRIVED).any(axis=0)
        distances = (
            self.distance(np.array(self.system.coordinates(root, self.parameters)[0]))
            for root in roots[arrived & real]
        )
        return Answer(seconds, min(distances, default=np.inf), int(arrived.sum()))
