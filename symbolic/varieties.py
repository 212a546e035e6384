"""The polynomials whose zero sets are the singular configurations."""

from collections.abc import Callable, Sequence

import sympy as sp

Vector = Sequence[sp.Expr]
Cross = Callable[[Vector, Vector], sp.Expr]


def cross(a: Vector, b: Vector) -> sp.Expr:
    """det(a, b) in Cartesian coordinates (x, y)."""
    return a[0] * b[1] - a[1] * b[0]


def isotropic_cross(a: Vector, b: Vector) -> sp.Expr:
    """det(a, b) in isotropic coordinates (z, w) = (x + iy, x − iy)."""
    return sp.Mul(sp.I / 2, cross(a, b))


def difference(a: Vector, b: Vector) -> tuple[sp.Expr, sp.Expr]:
    """a − b."""
    return a[0] - b[0], a[1] - b[1]


def singularity_matrix(points: Sequence[Vector]) -> sp.Matrix:
    """The paper's matrix V: column i holds the Plücker coordinates of the line from kᵢ to kᵢ₊₃."""
    legs = [difference(points[i + 3], points[i]) for i in range(3)]
    return sp.Matrix([[*leg, cross(points[i], leg)] for i, leg in enumerate(legs)]).T


def singularity_polynomial(points: Sequence[Vector], det: Cross = cross) -> sp.Expr:
    """V = det `singularity_matrix`, unexpanded, with moments taken about the first point.

    This form shows that V is linear in each leg and in the base's sides, taken together.
    """
    legs = [difference(points[i + 3], points[i]) for i in range(3)]
    moments = [det(difference(points[i], points[0]), legs[i]) for i in (1, 2)]
    return moments[0] * det(legs[2], legs[0]) + moments[1] * det(legs[0], legs[1])


def collinearity_polynomial(points: Sequence[Vector], det: Cross = cross) -> sp.Expr:
    """C: twice the signed area of a triangle."""
    return det(difference(points[1], points[0]), difference(points[2], points[0]))
