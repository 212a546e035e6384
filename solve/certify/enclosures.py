"""Three ways to enclose the distance to one variety. Each returns doubles (low, high)."""

from itertools import product

import numpy as np
from flint import acb, arb

from singdist.certify.balls import Balls, NoProof
from singdist.certify.candidates import candidates
from singdist.certify.krawczyk import all_roots, is_real
from singdist.certify.problem import Problem

Bounds = tuple[float, float]

# How far to look for a change of sign, in the robot's size: from about the rounding of a pose up
# to the width that the bounds may have.
REACHES = tuple(2.0**-k for k in (50, 46, 42, 38, 35, 33, 32, 31, 30))


def by_roots(problem: Problem) -> Bounds:
    """The least distance of a real root, once all roots are accounted for."""
    system, distances = problem.system, []
    for root in all_roots(problem, candidates(problem)):
        if is_real(system, root):
            coordinates, _ = system.coordinates(root.enclosure, problem.parameters)
            distances.append(problem.distance(np.array(coordinates, object)))
    if not distances:
        raise NoProof("none of the roots is real")
    lows, highs = zip(*distances, strict=True)
    return min(lows), min(highs)


def by_regression(problem: Problem) -> Bounds:
    """A deformable triangle's distance from a line, which needs no root count.

    Its sides, as the rows of a real matrix Y, must drop to rank 1. By Eckart and Young that costs
    the smaller eigenvalue of Yᵀ Q Y, whose eigenvalues have the sum y* Q y and the gap |yᵀ Q y|.
    """
    y, pull = problem.target, problem.reduction.gram @ problem.target
    return problem.bounds((y.conj() @ pull - abs(y @ pull)) / 2)


def _constraint(problem: Problem, coordinates: Balls) -> arb:
    """A positive or negative multiple of V or C. It is the equation of the multiplier."""
    vectors = len(problem.system.VECTORS)
    pairs = [value for y in coordinates[:vectors] for value in (y, y.conjugate())]
    values, _ = problem.system.evaluate(
        [*pairs, *coordinates[vectors:], acb(0)], problem.parameters
    )
    return values[-1].real


def _moved(problem: Problem, coordinate: int, direction: complex, amount: arb) -> Balls:
    """The target, with one vector shifted or one body turned."""
    moved = problem.target.copy()
    if coordinate < len(problem.system.VECTORS):
        moved[coordinate] += acb(direction) * amount
    else:
        moved[coordinate] *= acb(0, amount).exp()
    return moved


def by_sign_change(problem: Problem) -> Bounds | None:
    """From 0 to the length of a short path on which the constraint must vanish, if there is one."""
    if _constraint(problem, problem.target).is_zero():
        return 0.0, 0.0
    ways = [
        *product(range(len(problem.target)), [1 + 0j]),
        *product(range(len(problem.system.VECTORS)), [1j]),
    ]
    for reach, way in product(REACHES, ways):
        back, forth = (_constraint(problem, _moved(problem, *way, arb(s * reach))) for s in (-1, 1))
        if back * forth < 0:
            return 0.0, problem.distance(_moved(problem, *way, arb(0, reach)))[1]
    return None
