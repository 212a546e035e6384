"""Theorems 4, 5 and 6: the singular points of V = 0 when a body is rigid.

As in the paper, a point is singular where the gradients of the defining equations are dependent.
"""

from collections.abc import Sequence
from functools import partial

import sympy as sp

from singdist.symbolic.metrics import Element
from singdist.symbolic.paper_systems import (
    BASE,
    PLATFORM,
    RIGID,
    RigidBody,
    dot,
    moved,
    rotation,
    symbolic_points,
    variety_polynomial,
)
from singdist.symbolic.proofs.algebra import Ideal
from singdist.symbolic.proofs.claims import Claim, require
from singdist.symbolic.proofs.singular_points import CASES, POINTS, Case
from singdist.symbolic.robots import RPR
from singdist.symbolic.varieties import Vector, cross, difference, singularity_polynomial

_POINTS = symbolic_points(6)
_COORDINATES = sp.flatten(_POINTS)


def euclidean_invariance(variety: str, bodies: Sequence[RigidBody], stretch: sp.Expr = 1) -> None:
    """A Euclidean motion keeps V or C and each E, and turns each pair of F's by its rotation.

    That recombines the equations invertibly, so it keeps their gradients dependent or independent.
    """
    cos, sin, *shift = motion = sp.symbols("cos sin a0 a1")
    turn = rotation(cos, sin)
    images = moved(_POINTS, turn * stretch, shift)
    before, after = (variety_polynomial(RPR.varieties[variety], k) for k in (_POINTS, images))
    changes = [after - before]
    for body in bodies:
        expected = sp.diag(1, turn) * sp.Matrix(body.conditions(_POINTS))
        changes += list(sp.Matrix(body.conditions(images)) - expected)
    design = [x for body in bodies for x in body.design]
    circle = Ideal([cos**2 + sin**2 - 1], [*motion, *_COORDINATES, *design])
    require(circle.contains(*changes), "a Euclidean motion keeps the equations")


def same_four_cases(*bodies: RigidBody, factor: int = -2) -> None:
    """Theorems 4, 5 and 6. With rigid bodies, V = 0 has the singular points of Theorem 3.

    The design is among the unknowns. V does not depend on it, and the Jacobian of (E, F, F) by a
    body's design has determinant −2x₂³ or −2x₅³, which is not zero by Lemma 2. So in a dependence
    among the gradients only V has a nonzero multiplier, and ∇V = 0. Conversely, ∇V = 0 is one.
    """
    euclidean_invariance("parallel", bodies)

    design = [x for body in bodies for x in body.design]
    conditions = [f for body in bodies for f in body.conditions(_POINTS)]
    require(not singularity_polynomial(_POINTS).has(*design), "V is free of the design")
    determinant = sp.Matrix(conditions).jacobian(design).det("laplace")
    expected = sp.Mul(*(factor * body.design[0] ** 3 for body in bodies))
    require(
        Ideal(conditions, _COORDINATES).contains(determinant - expected),
        f"the Jacobian by the design has determinant {expected}",
    )


def fixed_design_counter_example(anchors: Sequence[Vector], *bodies: RigidBody) -> None:
    """With the design held fixed, this configuration is singular, yet in none of the four cases."""
    at = dict(zip(_COORDINATES, sp.flatten(anchors), strict=True))
    for body in bodies:
        first, second, third = (anchors[i] for i in body.anchors)
        side, other = difference(second, first), difference(third, first)
        length = sp.sqrt(dot(side, side))
        design = (length, dot(side, other) / length, cross(side, other) / length)
        at |= dict(zip(body.design, design, strict=True))
    conditions = (f for body in bodies for f in body.conditions(_POINTS))
    equations = sp.Matrix([singularity_polynomial(_POINTS), *conditions])
    require(equations.subs(at).expand().is_zero_matrix, "the configuration is on the variety")
    jacobian = equations.jacobian(_COORDINATES).subs(at).expand()
    require(jacobian.to_DM(extension=True).rank() < len(equations), "the gradients are dependent")
    require(not jacobian[0, :].is_zero_matrix, "it is a regular point of V = 0")


_PINCHED, _OPPOSITE = [(0, 0), (1, 0), (0, 0)], [(0, 1), (2, 0), (0, 2)]
EXAMPLES = (
    (_PINCHED + _OPPOSITE, [BASE]),
    (_OPPOSITE + _PINCHED, [PLATFORM]),
    ([(0, 0), (4, 0), (0, 4), (2, 2), (4, 2), (2, 4)], [BASE, PLATFORM]),
)
"""A configuration for each of Theorems 4, 5 and 6, and its rigid bodies."""


def fixed_designs(
    examples: Sequence[tuple[Sequence[Vector], Sequence[Element]]] = EXAMPLES,
) -> None:
    """Theorems 4, 5 and 6 speak of the family of all designs, and fail for some single ones."""
    for anchors, rigid in examples:
        fixed_design_counter_example(anchors, *(RIGID[body] for body in rigid))


def design_conditions(cases: Sequence[Case] = CASES) -> None:
    """What each case asks of two rigid bodies, as the end of Theorem 6's proof says.

    Case 1: both are collinear. Case 2: an equal height. Case 3: an equal side. Case 4: angles that
    are equal or supplementary.
    """

    def measures(body: Sequence[Vector], i: int) -> tuple[sp.Expr, ...]:
        """Twice the area, the product of the sides at vertex i, and the squared side opposite."""
        a, b = (difference(body[n], body[i]) for n in range(3) if n != i)
        return cross(a, b), dot(a, b), dot(difference(a, b), difference(a, b))

    for case in cases:
        (i,) = {0, 1, 2} - set(case.zero_legs) if case.number == 3 else case.zero_legs or (0,)
        area, corner, side = measures(POINTS[:3], i)
        area_p, corner_p, side_p = measures(POINTS[3:], i)
        conditions = {
            1: [area, area_p],
            2: [area**2 * side_p - area_p**2 * side],
            3: [side - side_p],
            4: [area * corner_p - area_p * corner],
        }[case.number]
        require(case.ideal.contains(*conditions), f"{case} has its condition on the design")


_BY_DESIGN = "Euclidean invariance; the Jacobian by the design is regular, so Theorem 3 applies"
CLAIMS = (
    *(
        Claim(
            f"Theorem {number}",
            f"with a rigid {what}, the singular points of V = 0 are the same four cases, "
            "invariant under Euclidean motions",
            _BY_DESIGN,
            partial(same_four_cases, *bodies),
            uses=("Lemma 2", "Theorem 3"),
        )
        for number, what, bodies in (
            (4, "base", [RIGID[BASE]]),
            (5, "platform", [RIGID[PLATFORM]]),
            (6, "base and platform", list(RIGID.values())),
        )
    ),
    Claim(
        "Design conditions",
        "the four cases need collinear bodies, an equal height, an equal side, or an angle equal "
        "modulo pi",
        "reduction modulo each case's ideal",
        design_conditions,
    ),
    Claim(
        "Fixed designs",
        "for one fixed design, Theorems 4, 5 and 6 can each miss singular points",
        "the Jacobian's rank at three configurations",
        fixed_designs,
        uses=("Theorem 3",),
    ),
)
