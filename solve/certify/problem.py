"""The caller's exact problem: the given doubles and the rational Gram matrix, enclosed in balls."""

from dataclasses import dataclass
from functools import cached_property
from types import ModuleType

import numpy as np
from flint import acb, arb

from singdist.arrays import Floats
from singdist.certify.balls import Balls, NoProof, as_balls, root_bounds, solve
from singdist.core.frame import ANCHOR, ELBOWS, PLACEMENT, STILL, TURN, Frame, as_complex
from singdist.core.metrics import check_metric
from singdist.core.model import model_of
from singdist.core.reduction import Reduction, derive
from singdist.robots import RRR, Robot


@dataclass(frozen=True, eq=False)
class Problem:
    """The distance to one variety at one pose. Its arrays hold balls, in units of `scale`."""

    reduction: Reduction
    target: Balls
    scale: float

    @property
    def system(self) -> ModuleType:
        return self.reduction.system

    @cached_property
    def parameters(self) -> list[acb]:
        return list(as_balls(self.reduction.parameters(self.target, self.target.conj())))

    def bounds(self, squared: acb) -> tuple[float, float]:
        """A distance in the caller's unit, from its square in the frame's."""
        return root_bounds(squared.real * arb(self.scale) ** 2)

    def distance(self, coordinates: Balls) -> tuple[float, float]:
        """Encloses the distance of every real configuration within these balls."""
        move = coordinates - self.target
        return self.bounds(move.conj() @ self.reduction.gram @ move)


def _elbow(robot: RRR, frame: Frame, placement: Balls, leg: int) -> acb:
    span = placement[ANCHOR] + placement[TURN] * frame.platform[leg] - frame.base[leg]
    squared = (span * span.conjugate()).real
    first, second = (arb(links[leg]) / frame.scale for links in (robot.proximal, robot.distal))
    along = squared + first * first - second * second
    aside_squared = 4 * first * first * squared - along * along
    if not (aside_squared >= 0 and squared > 0):
        raise NoProof(f"leg {leg + 1} may reach this pose only thanks to rounding")
    turn = acb(along, robot.elbows[leg] * aside_squared.sqrt())
    return frame.base[leg] + span * turn / (2 * squared)


def _placement(robot: Robot, frame: Frame, pose: Floats) -> Balls:
    x, y, theta = pose.tolist()
    placement = as_balls(np.eye(PLACEMENT)[STILL])
    placement[TURN] = turn = acb(0, theta).exp()
    placement[ANCHOR] = (acb(x, y) - frame.origin + turn * frame.pivot) / frame.scale
    if isinstance(robot, RRR):
        placement[ELBOWS:] = [_elbow(robot, frame, placement, leg) for leg in range(3)]
    return placement


def exact_problems(robot: Robot, pose: Floats, metric: str) -> dict[str, Problem]:
    """One for each variety. They share the model's roles, but none of its numbers."""
    described = check_metric(robot, metric)
    gram = as_balls(described["gram"]) / described["denominator"]
    frame = Frame.of(robot, lambda points: as_balls(as_complex(points)))
    placement, problems = _placement(robot, frame, pose), {}
    for name, like in model_of(robot, metric).reductions.items():
        exact = derive(
            like.system, like.roles, like.orientation, frame, gram, described["fixed"], solve
        )
        problems[name] = Problem(exact, exact.target @ placement, frame.scale)
    return problems
