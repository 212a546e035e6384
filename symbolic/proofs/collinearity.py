"""Theorems 7, 8 and 9: the singular points of C = 0."""

from functools import partial

import sympy as sp

from singdist.symbolic.paper_systems import RIGID, RigidBody, symbolic_points, variety_polynomial
from singdist.symbolic.proofs.algebra import Ideal, gradient, in_one_point
from singdist.symbolic.proofs.claims import Claim, require
from singdist.symbolic.proofs.lemmas import affine_invariance
from singdist.symbolic.proofs.rigid_bodies import euclidean_invariance
from singdist.symbolic.robots import RPR

_POINTS = symbolic_points(6)
_COORDINATES = sp.flatten(_POINTS)


def collapsed_body(coincident: int = 3) -> None:
    """Theorem 7. The singular points of C = 0 are affinely invariant: a body in one point."""
    for name in ("base_collinear", "platform_collinear"):
        affine_invariance(name, power=1)
        anchors = [_POINTS[i] for i in RPR.varieties[name].points]
        polynomial = variety_polynomial(RPR.varieties[name], _POINTS)
        singular = Ideal([polynomial, *gradient(polynomial, _COORDINATES)], _COORDINATES)
        require(
            singular.equals(Ideal(in_one_point(anchors[:coincident]), _COORDINATES)),
            f"the singular points of {name} are where {coincident} anchors coincide",
        )


def collapsed_beside_rigid(variety: str, body: RigidBody, coincident: int = 3) -> None:
    """Theorems 8 and 9. With the other body rigid, C = 0 is singular where its body is one point.

    Necessity uses no derivative by the design, so these two hold for each fixed design as well.
    """
    euclidean_invariance(variety, [body])

    own, *others = multipliers = sp.symbols("lam:4")
    conditions = body.conditions(_POINTS)
    equations = [variety_polynomial(RPR.varieties[variety], _POINTS), *conditions]
    combination = sum(m * f for m, f in zip(multipliers, equations, strict=True))
    collapsed = in_one_point([_POINTS[i] for i in RPR.varieties[variety].points[:coincident]])

    nonzero_side = sp.Symbol("reciprocal") * body.design[0] - 1
    dependent = Ideal([*gradient(combination, [*_COORDINATES, *multipliers]), nonzero_side])
    require(dependent.contains(*others), "only C has a nonzero multiplier")
    require(dependent.contains(*(own * g for g in collapsed)), "a singular point is collapsed")

    unknowns = [*_COORDINATES, *body.design, *multipliers]
    require(
        Ideal([*collapsed, *conditions, *others], unknowns).contains(
            *gradient(combination, unknowns)
        ),
        "a collapsed body is a singular point",
    )


CLAIMS = (
    Claim(
        "Theorem 7",
        "the singular points of C = 0 are affinely invariant, and are the body in one point",
        "C picks up det A; ideals equal by Groebner bases",
        collapsed_body,
    ),
    *(
        Claim(
            f"Theorem {number}",
            f"with a rigid {rigid}, the singular points of C = 0 are the {free} in one point, "
            "invariant under Euclidean motions",
            "Euclidean invariance; Groebner bases both ways",
            partial(collapsed_beside_rigid, f"{free}_collinear", RIGID[RPR.bodies[rigid]]),
            uses=("Lemma 2",),
        )
        for number, rigid, free in ((8, "base", "platform"), (9, "platform", "base"))
    ),
)
