"""Reduced coordinates: the fewest complex numbers that a variety's polynomial depends on.

A coordinate is a vector from one point to another, or the turn of a rigid body. Whatever else a
robot has (its translation, the base of a 3-RRR) is unconstrained, so a Schur complement of the
Gram matrix eliminates it. Points are numbered by role: 0, 1, 2 for one body, 3, 4, 5 for the other.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from singdist.symbolic.varieties import (
    Cross,
    Vector,
    collinearity_polynomial,
    singularity_polynomial,
)

FIRST, SECOND = (0, 1, 2), (3, 4, 5)
LEGS = ((0, 3), (1, 4), (2, 5))
SIDES = ((0, 1), (0, 2))


@dataclass(frozen=True)
class Angle:
    """One of the angles that, held fixed, leave a single quadratic constraint.

    It is the direction of the vector `directs`, or a rotation of the coordinates `turns`.
    `degree` bounds the trigonometric degree in it of the metric and of the constraint.
    """

    directs: int | None = None
    turns: tuple[int, ...] = ()
    degree: int = 1


@dataclass(frozen=True)
class Layout:
    """The coordinates are `vectors`, then `turns`.

    A body in `turns` or `fixed` has two constant sides, from its first point to the other two.
    """

    condition: str
    vectors: tuple[tuple[int, int], ...]
    turns: tuple[tuple[int, ...], ...] = ()
    fixed: tuple[tuple[int, ...], ...] = ()
    angles: tuple[Angle, ...] = ()

    @property
    def size(self) -> int:
        return len(self.vectors) + len(self.turns)

    @property
    def sides(self) -> int:
        return 2 * (len(self.turns) + len(self.fixed))

    def places(
        self, coordinates: Sequence[sp.Expr], sides: Sequence[sp.Expr]
    ) -> dict[int, sp.Expr]:
        """Where the points that are joined to point 0 lie, as complex numbers, with it at zero."""
        edges = dict(zip(self.vectors, coordinates, strict=False))
        rotations = [*coordinates[len(self.vectors) :], *[1] * len(self.fixed)]
        for k, (body, turn) in enumerate(zip(self.turns + self.fixed, rotations, strict=True)):
            for j in (0, 1):
                edges[body[0], body[j + 1]] = turn * sides[2 * k + j]
        places = {0: sp.Integer(0)}
        for (tail, head), vector in sorted(edges.items()):
            if tail in places:
                places[head] = places[tail] + vector
        return places

    def polynomial(self, points: dict[int, Vector], det: Cross) -> sp.Expr:
        """V or C on the points that `places` gives."""
        condition = {"concurrent": singularity_polynomial, "collinear": collinearity_polynomial}
        return condition[self.condition]([points[i] for i in sorted(points)], det)


LAYOUTS = {
    # V is linear in each leg, so two legs' directions leave it bilinear in the rest.
    "deformable": Layout("concurrent", SIDES + LEGS, angles=(Angle(directs=2), Angle(directs=3))),
    "one_rigid": Layout("concurrent", LEGS, (FIRST,), angles=(Angle(directs=0), Angle(turns=(3,)))),
    # The second angle is the relative one, on which alone special designs degenerate.
    "two_rigid": Layout(
        "concurrent",
        LEGS[:1],
        (FIRST, SECOND),
        angles=(Angle(turns=(1, 2), degree=2), Angle(turns=(2,), degree=2)),
    ),
    "fixed_base": Layout(
        "concurrent", LEGS[:1], (SECOND,), (FIRST,), angles=(Angle(turns=(1,), degree=2),)
    ),
    "triangle": Layout("collinear", SIDES),
    "triangle_rigid": Layout("collinear", SIDES, (SECOND,), angles=(Angle(turns=(2,)),)),
}
