"""The paper's slips. Each check confirms the correction, and that the printed version is wrong."""

from collections.abc import Callable, Mapping, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Decimal
from itertools import combinations

import sympy as sp

from singdist.symbolic.paper_systems import dot, example_configuration, symbolic_points
from singdist.symbolic.proofs.algebra import Ideal, gradient, vanishes
from singdist.symbolic.proofs.claims import NUMERICAL, Claim, NotProved, require
from singdist.symbolic.proofs.regression import (
    ETA,
    X5,
    X6,
    Y6,
    centroid,
    closed_form,
    regression_equations,
    scatter,
)
from singdist.symbolic.proofs.singular_points import CASES, COORDINATES, POINTS
from singdist.symbolic.varieties import (
    Vector,
    collinearity_polynomial,
    cross,
    difference,
    singularity_matrix,
    singularity_polynomial,
)

# Three times the digits of any printed figure, so that evaluating cannot change how it rounds.
DIGITS = 30


def rounds_to(value: sp.Expr | float, figure: str, rounding: str = ROUND_HALF_EVEN) -> bool:
    """Whether `figure` is the value, to as many decimals as it shows."""
    return Decimal(str(sp.N(value, DIGITS))).quantize(Decimal(figure), rounding) == Decimal(figure)


def printed_as(value: sp.Expr | float, figure: str) -> bool:
    """The paper rounds some figures, and cuts others off."""
    return rounds_to(value, figure) or rounds_to(value, figure, ROUND_DOWN)


def corrects(value: sp.Expr | float, printed: str, right: str) -> None:
    """The value rounds to `right`, and `printed` is not the value."""
    require(rounds_to(value, right), f"{sp.N(value, 12)} rounds to {right}")
    require(not printed_as(value, printed), f"the printed {printed} is wrong")


def example_angle(pose: int) -> sp.Expr:
    """φ at one of the example's 90 poses, counted from 0."""
    return 2 * sp.pi * pose / 89


def _zeros_on_motion(function: Callable[[Sequence[Vector]], sp.Expr]) -> list[sp.Expr]:
    """Every φ in [0, 2π) at which a polynomial of the configuration is zero."""
    phi, t = sp.symbols("phi t")
    along = function(example_configuration(phi))
    half_angle = {sp.cos(phi): (1 - t**2) / (1 + t**2), sp.sin(phi): 2 * t / (1 + t**2)}
    roots = sp.real_roots(sp.numer(sp.cancel(along.subs(half_angle))), t)
    angles = {2 * sp.atan(root.n(DIGITS)) + (2 * sp.pi if root < 0 else 0) for root in roots}
    return sorted(angles | ({sp.pi} if along.subs(phi, sp.pi) == 0 else set()))


def matrix_row(printed: Sequence[int] = (3, 3, 3)) -> None:
    """The third row of V needs k'₄, k'₅, k'₆. With k'₄ throughout, concurrent legs seem regular."""
    through_one_point: list[Vector] = [(3, 1), (1, 4), (-1, -1), (2, 1), (1, 2), (0, 0)]
    matrix = singularity_matrix(through_one_point)
    require(matrix.det() == 0, "legs through (1, 1) are singular")
    for i, end in enumerate(printed):
        start = through_one_point[i]
        matrix[2, i] = cross(start, difference(through_one_point[end], start))
    require(matrix.det() != 0, "the printed matrix misses them")


def second_singularity(right: str = "3.0675630436") -> None:
    """The motion is singular at 0 and at one more φ. The printed φ is one of the 90 poses."""
    zeros = _zeros_on_motion(singularity_polynomial)
    require(len(zeros) == 2 and zeros[0] == 0, "the motion is singular at 0 and once more")
    corrects(zeros[1], "3.0356972", right)
    require(rounds_to(example_angle(43) - sp.Rational("3.0356972"), "0.00000"), "that is pose 43")


def parallel_legs(right: str = "4.3857609") -> None:
    """Where legs 1 and 2 are parallel."""
    printed = "4.385748"
    zeros = _zeros_on_motion(lambda k: cross(difference(k[3], k[0]), difference(k[4], k[1])))
    corrects(min(zeros, key=lambda phi: abs(phi - sp.Rational(printed))), printed, right)


def regression_line(
    right: Sequence[str] = ("0.9570920265", "-0.2897841487", "-0.9336136273"),
) -> None:
    """The counter-example's regression line, as ax + by + c = 0 with a unit normal."""
    platform = example_configuration(sp.pi / 2)[3:]
    _, _, (normal,) = min(scatter(platform).eigenvects(), key=lambda eigen: eigen[0])
    normal = normal.normalized() * sp.sign(normal[0])
    printed = ("0.9570920262", "-0.2897841482", "-0.9336136247")
    for figures in zip((*normal, -dot(normal, centroid(platform))), printed, right, strict=True):
        corrects(*figures)


def regression_sum(printed: Sequence[int] = (0, 1, 2)) -> None:
    """The regression problem sums over 4, 5, 6. Over 1, 2, 3, any collinear platform solves it."""
    points, given = symbolic_points(6), symbolic_points(6, "x", "y")
    multiplier, collinear = sp.Symbol("lam1"), collinearity_polynomial(points[3:])
    moves = [difference(points[i], given[i]) for i in printed]
    lagrangian = sum(dot(move, move) for move in moves) / 3 + multiplier * collinear
    any_collinear = Ideal([collinear, multiplier], sp.flatten(points + given))
    require(
        any_collinear.contains(*gradient(lagrangian, [*sp.flatten(points[3:]), multiplier])),
        "the printed sum makes every collinear platform critical",
    )
    right = regression_equations(given[3:], points[3:])
    require(not any_collinear.contains(*right), "the corrected sum does not")


def appendix_c(printed_factor: str = "4/15", power: int = 2) -> None:
    """The closed form gives D², its second factor is 4/135, and a term of γ has x₆² for x₆."""
    try:
        closed_form({"bars/bars": sp.Rational(printed_factor)})
    except NotProved:
        pass
    else:
        require(False, f"the printed factor {printed_factor} is wrong")

    printed_eta = "x5**4 - 2*x5**3*x6 + 3*x5**2*x6**2 - x5**2*y6**2 - 2*x5*x6**3"
    printed_eta += " - 2*x5*x6*y6**2 + x6**4 + 2*x6**2*y6**2 + y6**4"
    require(vanishes(sp.sympify(printed_eta) - ETA), "the printed eta is right")

    # γ depends on (e₀, e₁) through the rotation alone, so e₀² and e₁² have opposite coefficients.
    def of_e0(exponent: int) -> sp.Expr:
        return X5**2 * Y6 + 2 * X5 * X6 * Y6 - 2 * X6**exponent * Y6 - 2 * Y6**3

    of_e1 = -(X5**2) * Y6 - 2 * X5 * X6 * Y6 + 2 * X6**2 * Y6 + 2 * Y6**3
    require(vanishes(of_e0(power) + of_e1), "the corrected gamma is a function of the rotation")
    require(not sp.Poly(of_e0(1)).is_homogeneous, "the printed gamma mixes units")


RATIOS = {
    ("2.160", "236.861", "651.200", "2.152"): "2.724",
    ("4.258", "315.413", "5152.523", "17.244"): "16.118",
}
"""The columns A, B, C and C/(A + B) of two rows of the run-time table, and the right ratios."""


def run_times(ratios: Mapping[tuple[str, str, str, str], str] = RATIOS) -> None:
    """Two ratios in the run-time table do not follow from their rows."""
    for (*seconds, printed), right in ratios.items():
        a, b, c = map(sp.Rational, seconds)
        corrects(c / (a + b), printed, right)


def lemma_indices(printed: int = 1) -> None:
    """Lemma 2's proof needs kᵢ₊₃ ≠ kⱼ₊₃. The printed kᵢ₊₁ ≠ kⱼ₊₁ says nothing of the platform."""
    collapsed_platform = [(0, 0), (1, 0), (0, 1), (2, 2), (2, 2), (2, 2)]
    require(
        any(first != second for first, second in combinations(collapsed_platform[printed:][:3], 2)),
        "the printed condition holds even for a collapsed platform",
    )


def supplementary_angle(legs: Sequence[Vector] = ((0, 0), (1, 0), (-3, -3))) -> None:
    """Case 4 also occurs when the base's and the platform's angles are supplementary."""
    at = dict(zip(COORDINATES, sp.flatten([*legs, (1, 0), (1, 1)]), strict=True))
    (case,) = (case for case in CASES if (case.number, case.zero_legs) == (4, (0,)))
    require(not any(g.subs(at) for g in case.ideal.basis), "the configuration is in case 4")
    anchors = sp.Matrix(POINTS).subs(at)
    base, platform = (
        anchors[i, :].normalized().dot(anchors[i + 1, :].normalized()) for i in (1, 4)
    )
    require(base == -platform != 0, "the angles at leg 1 are supplementary, and not equal")


def equilateral(squared_height: int = 3) -> None:
    """An equilateral body has η = 0: every line through its centroid is a regression line."""
    apex = sp.sqrt(squared_height)
    spread = scatter([(0, 0), (2, 0), (1, apex)])
    require(ETA.subs({X5: 2, X6: 1, Y6: apex}) == 0, "eta is zero")
    require(spread.expand() == spread[0, 0] * sp.eye(2), "every direction has the same residual")


def incircle_limit(share: sp.Rational = sp.S.Half) -> None:
    """As two legs become parallel, the incircle's radius tends to half the gap between them.

    Take the lines y = 0 and y = gap − slope·x, and a third through the origin and (lean, 1).
    """
    gap, slope = sp.symbols("gap slope", positive=True)
    lean = sp.Symbol("lean", real=True)
    height = gap / (1 + slope * lean)
    # A small slope keeps the height positive, and the long side's run too.
    run = gap / slope - lean * height
    sides = gap / slope + height * sp.sqrt(1 + lean**2) + run * sp.sqrt(1 + slope**2)
    radius = sp.cancel(gap * height) / sp.expand(sp.cancel(slope * sides))
    require(sp.simplify(radius.subs(slope, 0) - share * gap) == 0, f"the limit is {share} the gap")


CLAIMS = (
    Claim(
        "Erratum matrix",
        "the third row of the matrix V needs k4, k5, k6, not k4 three times",
        "concurrent legs that the printed matrix misses",
        matrix_row,
    ),
    Claim(
        "Erratum singularity",
        "the motion's second singularity is at 3.0675630436, not 3.0356972",
        f"isolated real roots, to {DIGITS} digits",
        second_singularity,
        kind=NUMERICAL,
    ),
    Claim(
        "Erratum parallel legs",
        "legs 1 and 2 are parallel at 4.3857609, not 4.385748",
        f"isolated real roots, to {DIGITS} digits",
        parallel_legs,
        kind=NUMERICAL,
    ),
    Claim(
        "Erratum regression line",
        "the counter-example's line is 0.9570920265 x - 0.2897841487 y - 0.9336136273 = 0",
        f"an exact eigenvector, to {DIGITS} digits",
        regression_line,
        kind=NUMERICAL,
    ),
    Claim(
        "Erratum regression sum",
        "the regression problem in Theorem 1's proof sums over 4 to 6, not 1 to 3",
        "ideal membership",
        regression_sum,
    ),
    Claim(
        "Erratum closed form",
        "Appendix C gives D squared, with 4/135 for 4/15, and x6^2 for x6 in a term of gamma",
        "polynomial identities",
        appendix_c,
        uses=("Appendix C",),
    ),
    Claim(
        "Erratum run times",
        "the ratios 2.152 and 17.244 should be 2.724 and 16.118",
        "rational arithmetic",
        run_times,
    ),
    Claim(
        "Erratum indices",
        "Lemma 2's proof needs i+3 and j+3, not i+1 and j+1",
        "a collapsed platform that meets the printed condition",
        lemma_indices,
    ),
    Claim(
        "Erratum angle",
        "in Theorem 6's proof the corresponding angles may be supplementary",
        "a configuration in the fourth case",
        supplementary_angle,
    ),
    Claim(
        "Equilateral body",
        "an equilateral body has no unique regression line",
        "its scatter matrix is a multiple of the identity",
        equilateral,
    ),
    Claim(
        "Incircle limit",
        "the incircle's radius tends to half the gap between two parallel legs",
        "twice the area over the perimeter",
        incircle_limit,
    ),
)
