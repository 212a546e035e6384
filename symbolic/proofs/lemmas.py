"""Lemmas 1 and 2."""

from itertools import combinations, product

import sympy as sp

from singdist.symbolic.paper_systems import moved, symbolic_points, variety_polynomial
from singdist.symbolic.proofs.algebra import vanishes
from singdist.symbolic.proofs.claims import Claim, require
from singdist.symbolic.robots import RPR
from singdist.symbolic.varieties import singularity_polynomial


def affine_invariance(variety: str = "parallel", power: int = 2) -> None:
    """Lemma 1. The singular points of V = 0 are invariant under affine maps.

    k ↦ A k + a multiplies V by (det A)². By the chain rule a regular A then keeps both V = 0 and
    ∇V = 0. The same holds for C, with det A.
    """
    points, matrix = symbolic_points(6), sp.Matrix(2, 2, sp.symbols("A:4"))
    before, after = (
        variety_polynomial(RPR.varieties[variety], configuration)
        for configuration in (points, moved(points, matrix, sp.symbols("a:2")))
    )
    require(
        vanishes(after - matrix.det() ** power * before),
        f"an affine map multiplies the polynomial by (det A)^{power}",
    )


def distinct_pair(pairs: tuple[tuple[int, ...], ...] = tuple(combinations(range(3), 2))) -> None:
    """Lemma 2. Unless it is architecturally singular, a 3-RPR has two legs that share no anchor.

    A body collapsed to a point makes every pose singular. Otherwise only which anchors coincide
    matters, and there are few such patterns.
    """
    points = symbolic_points(6)
    for collapsed in ([points[0]] * 3 + points[3:], points[:3] + [points[3]] * 3):
        require(vanishes(singularity_polynomial(collapsed)), "a collapsed body is always singular")

    patterns = [labels for labels in product(range(3), repeat=3) if len(set(labels)) > 1]
    for base, platform in product(patterns, repeat=2):
        require(
            any(base[i] != base[j] and platform[i] != platform[j] for i, j in pairs),
            f"two legs share no anchor when the anchors coincide as {base} and {platform}",
        )


CLAIMS = (
    Claim(
        "Lemma 1",
        "the singular points of V = 0 are invariant under affine maps",
        "V picks up the factor (det A)^2",
        affine_invariance,
    ),
    Claim(
        "Lemma 2",
        "unless architecturally singular, a 3-RPR has two legs that share no anchor",
        "every pattern of coincident anchors",
        distinct_pair,
    ),
)
