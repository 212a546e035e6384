"""Theorems 1 and 2, Appendix C and the counter-example: the nearest collinear body."""

from collections.abc import Mapping, Sequence
from functools import partial

import sympy as sp

from singdist.symbolic.metrics import Element, Metric
from singdist.symbolic.paper_systems import (
    BASE,
    LAMBDA,
    PLATFORM,
    RIGID,
    dot,
    example_configuration,
    given_configuration,
    moved,
    regular_system,
    rotation,
    symbolic_points,
)
from singdist.symbolic.proofs.algebra import Ideal, gradient, vanishes
from singdist.symbolic.proofs.claims import Claim, require
from singdist.symbolic.robots import RPR
from singdist.symbolic.varieties import Vector, collinearity_polynomial, difference

DEFORMABLE = {"platform": ("plate/bars", "bars/bars"), "base": ("bars/plate", "bars/bars")}
"""The metrics under which a body is made of bars, and the other is not rigid."""

X5, X6, Y6 = RIGID[PLATFORM].design
T = X5**2 - X5 * X6 + X6**2 + Y6**2
ETA = T**2 - 3 * X5**2 * Y6**2
FACTORS = {"plate/bars": sp.Rational(23, 630), "bars/bars": sp.Rational(4, 135)}


def centroid(points: Sequence[Vector]) -> Vector:
    return tuple(sp.Add(*axis) / len(points) for axis in zip(*points, strict=True))


def scatter(points: Sequence[Vector]) -> sp.Matrix:
    """S. A line through the centroid with unit normal n has squared residuals that sum to nᵀSn."""
    centred = sp.Matrix([difference(point, centroid(points)) for point in points])
    return centred.T * centred


def shape_weight(metric: Metric, body: Element) -> sp.Rational:
    """The α > 0 for which, with the other body at its best, D² = α Σ|δᵢ − δ̄|² + γ|δ̄|², γ > 0.

    The δᵢ are the moves of `body`, and δ̄ is their mean. The other body is free, so completing the
    square leaves the Schur complement of the Gram matrix.
    """
    own, rest = list(body), [i for i in range(metric.points) if i not in body]
    block = metric.gram.extract
    schur = block(own, own) - block(own, rest) * block(rest, rest).inv() * block(rest, own)
    alpha, beta = schur[0, 0] - schur[0, 1], schur[0, 1]
    require(schur == alpha * sp.eye(3) + beta * sp.ones(3), "the Schur complement is aI + b11'")
    require(alpha > 0 and alpha + 3 * beta > 0, "the Schur complement is positive definite")
    return alpha


def regression_equations(given: Sequence[Vector], points: Sequence[Vector]) -> list[sp.Expr]:
    """The critical points of ⅓ Σ|k'ᵢ − kᵢ|² + λ₁C, for one body's three anchors."""
    multiplier = sp.Symbol("lam1")
    objective = Metric(3, ((0,), (1,), (2,))).squared_distance(given, points)
    lagrangian = objective + multiplier * collinearity_polynomial(points)
    return gradient(lagrangian, [*sp.flatten(points), multiplier])


def same_critical_points(metric: Metric, body: Element) -> None:
    """The paper's ideals I₃ and I₄ are equal: both problems have the same critical points.

    K enters as K' less a move. That change of variables is invertible, and keeps the bases small.
    """
    points, moves = symbolic_points(6), symbolic_points(6, "u", "v")
    given = symbolic_points(6, "x", "y")
    by_moves = {x: c - u for x, c, u in zip(*map(sp.flatten, (given, points, moves)), strict=True)}
    own_given, own = [given[i] for i in body], [points[i] for i in body]
    rest = [x for i in range(6) if i not in body for x in (*points[i], *moves[i])]

    lagrangian = metric.squared_distance(given, points) + LAMBDA * collinearity_polynomial(own)
    whole = gradient(lagrangian, [*sp.flatten(points), LAMBDA])
    i3, i4 = (
        Ideal((e.xreplace(by_moves) for e in equations), eliminate=unwanted)
        for equations, unwanted in (
            (whole, [*rest, LAMBDA]),
            (regression_equations(own_given, own), [sp.Symbol("lam1")]),
        )
    )
    require(i3.equals(i4), "the two elimination ideals contain each other")


def pedal_points(share: sp.Expr = 1) -> None:
    """Σ|δᵢ − δ̄|² and |δ̄|² are least together at the pedal points on the regression line.

    Put three points anywhere on a line with unit normal n, as their pedal points on the parallel
    through the centroid, plus a slip along it, plus a common shift. Then Σ|δᵢ − δ̄|² is nᵀSn plus
    the squared slips, and δ̄ is the shift. So both are zero at the minimum, and n minimises nᵀSn.
    """
    given, normal = symbolic_points(3, "x", "y"), sp.Matrix(sp.symbols("n:2"))
    along, shift = sp.Matrix([-normal[1], normal[0]]), sp.Matrix(sp.symbols("a:2"))
    first, second = sp.symbols("s:2")
    slips = (first, second, -first - second)
    heights = [dot(normal, difference(point, centroid(given))) for point in given]
    moves = [-share * h * normal + s * along + shift for h, s in zip(heights, slips, strict=True)]
    unit = Ideal([dot(normal, normal) - 1], [*sp.flatten(given), *shift, first, second])

    levels = [dot(normal, sp.Matrix(k) + move) for k, move in zip(given, moves, strict=True)]
    require(unit.contains(*(h - levels[0] for h in levels)), "the pedal points are on one line")
    require(vanishes(*difference(centroid(moves), shift)), "the mean move is the shift")
    residual = dot(normal, scatter(given) * normal)
    require(
        unit.contains(scatter(moves).trace() - residual - sum(s**2 for s in slips)),
        "the moves' spread is the line's residual plus the squared slips",
    )


def pose_independence(stretch: sp.Expr = 1) -> None:
    """The least nᵀSn is an eigenvalue of S, whose trace and determinant no motion changes."""
    cos, sin, *shift = motion = sp.symbols("cos sin a0 a1")
    shape = RIGID[PLATFORM].shape
    before = scatter(shape)
    after = scatter(moved(shape, rotation(cos, sin) * sp.diag(stretch, 1), shift))
    changes = after.trace() - before.trace(), after.det("laplace") - before.det("laplace")
    require(
        Ideal([cos**2 + sin**2 - 1], [*motion, X5, X6, Y6]).contains(*changes),
        "the scatter matrix has the same eigenvalues at every pose",
    )


def regression_theorem(body: str, metrics: Sequence[Metric] | None = None) -> None:
    """Theorems 1 and 2. The nearest collinear `body` is its pedal points on its regression line.

    D² is α times the least eigenvalue of the body's scatter matrix, whatever the pose.
    """
    for metric in metrics or [RPR.metrics[name] for name in DEFORMABLE[body]]:
        require(not metric.rigid, "the other body is free to deform")
        same_critical_points(metric, RPR.bodies[body])
        shape_weight(metric, RPR.bodies[body])
    pedal_points()
    pose_independence()


def closed_form(factors: Mapping[str, sp.Rational] = FACTORS, eta: sp.Expr = ETA) -> None:
    """Appendix C, corrected. D² = k(T − √η), for the platform, and for the base in its own terms.

    k(T ± √η) are the eigenvalues of αS.
    """
    value, spread = sp.Symbol("value"), scatter(RIGID[PLATFORM].shape)
    for name, k in factors.items():
        mirrored = "/".join(reversed(name.split("/")))
        for metric, body in ((name, PLATFORM), (mirrored, BASE)):
            alpha = shape_weight(RPR.metrics[metric], body)
            characteristic = (value * sp.eye(2) - alpha * spread).det("laplace")
            require(
                vanishes(characteristic - ((value - k * T) ** 2 - k**2 * eta)),
                f"the critical values of {metric} are {k} (T +- sqrt(eta))",
            )


def counter_example(metric: str = "rigid/bars") -> None:
    """With a rigid base, the example's nearest collinear platform at φ = π/2 is no pedal points.

    A triangle's pedal points do not all coincide, so they are a regular point of C = 0. A nearest
    configuration with them would solve both the regression equations and the Lagrange system. But
    the two have no root in common.
    """
    given = example_configuration(sp.pi / 2)
    require(collinearity_polynomial(given[3:]) != 0, "the given platform is not collinear")
    placements = sp.solve(sp.Matrix(given_configuration()) - sp.Matrix(given), dict=True)
    values = next(placement for placement in placements if placement[X5] > 0)
    system = regular_system(metric, "platform_collinear")
    equations = [equation.xreplace(values) for equation in system.polynomials()]
    pedal = regression_equations(given[3:], system.configuration[3:])
    require(Ideal(pedal + equations).contains(1), "no critical point has the pedal points")


_METHOD = "elimination ideals equal by Groebner bases; Schur complement; sum of squares"
CLAIMS = (
    *(
        Claim(
            f"Theorem {number}",
            f"the nearest collinear {body} is its pedal points on its regression line, "
            "at a distance independent of the pose",
            _METHOD,
            partial(regression_theorem, body),
            uses=("Gram matrices",),
        )
        for number, body in ((1, "platform"), (2, "base"))
    ),
    Claim(
        "Appendix C",
        "that distance squared is k (T - sqrt(eta)), with k = 23/630 or 4/135",
        "characteristic polynomial of the scatter matrix",
        closed_form,
        uses=("Theorem 1", "Theorem 2"),
    ),
    Claim(
        "Counter-example",
        "with a rigid base, the nearest collinear platform need not be the pedal points",
        "the Groebner basis of both systems together is {1}",
        counter_example,
    ),
)
