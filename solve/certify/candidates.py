"""Finds a system's roots to high precision. The proof trusts nothing that happens here."""

import numpy as np
from flint import acb

from singdist.arrays import Complexes
from singdist.certify.krawczyk import RADIUS, Point, box_around, linearise, mirror, overlap
from singdist.certify.problem import Problem
from singdist.engines import native

# Quadratic convergence takes five from double precision. The rest are for a rough start.
NEWTON_STEPS = 12

# Multiplying the Gram matrix by one of these does the same to the multiplier and changes nothing
# else, but it sends every path another way. Any numbers off the real line would do.
DETOURS = (1, 0.6 + 0.8j, 0.28 - 0.96j)

# No more missing roots than this are worth the engine's slow retries. Special designs lack more.
FEW = 4


def refine(problem: Problem, x: Point) -> Point | None:
    """Newton's method, until a step is so short that the next would be lost in the root's box."""
    for _ in range(NEWTON_STEPS):
        values, jacobian = linearise(problem, x)
        step = jacobian.mid().solve(values.mid(), nonstop=True, algorithm="approx").entries()
        x = [(value - change).mid() for value, change in zip(x, step, strict=True)]
        lengths, sizes = np.abs(np.array([step, x], complex))
        if not np.isfinite([lengths, sizes]).all():
            return None
        if (lengths < RADIUS**0.75 * (1 + sizes)).all():
            return x
    return None


def _tracked(problem: Problem, factor: complex, insist: bool) -> Complexes:
    """The roots that arrive in double precision."""
    system, first = problem.system, 2 * len(problem.target)
    parameters = np.array(problem.parameters, complex)
    parameters[first : first + len(system.GRAM_ENTRIES)] *= factor
    roots = native.find_roots(system, parameters, insist=insist)
    roots[:, -1] /= factor
    return roots


def candidates(problem: Problem) -> list[Point]:
    """Distinct approximate roots. Other routes are tried while some are missing."""
    system = problem.system
    centres: list[Point] = []
    boxes: list[Point] = []

    def add(start: Point) -> None:
        if len(centres) < system.ROOTS and (centre := refine(problem, start)):
            box = box_around(centre)
            if not any(overlap(box, other) for other in boxes):
                centres.append(centre)
                boxes.append(box)

    def gather(factor: complex, insist: bool) -> None:
        for root in _tracked(problem, factor, insist).tolist():
            add([acb(value) for value in root])
        for centre in list(centres):
            add(mirror(system, centre))

    for factor in DETOURS:
        if len(centres) < system.ROOTS:
            gather(factor, insist=False)
    if 0 < system.ROOTS - len(centres) <= FEW:
        gather(1, insist=True)
    return centres
