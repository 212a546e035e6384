"""Proves that given points stand for all roots of a system, and decides which of them are real."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from types import ModuleType

from flint import acb, acb_mat, arb

from singdist.certify.balls import PRECISION, NoProof
from singdist.certify.problem import Problem

Point = list[acb]
"""A value for each of a system's unknowns."""

# A box's half-width, relative to its centre. The test needs it above the rounding and below 1, each
# by about the root's condition number, so the middle of the precision serves best.
RADIUS = 2.0 ** -(PRECISION // 2)


@dataclass(frozen=True, eq=False)
class Root:
    """`box` holds exactly one root, which is simple and lies in the much smaller `enclosure`."""

    box: Point
    enclosure: Point


def box_around(centre: Point) -> Point:
    """A root's unknowns can differ by twenty orders of magnitude, so each has its own width."""
    widths = (arb(0, RADIUS * (1 + abs(complex(x)))) for x in centre)
    return [x + acb(width, width) for x, width in zip(centre, widths, strict=True)]


def overlap(first: Point, second: Point) -> bool:
    return all(a.overlaps(b) for a, b in zip(first, second, strict=True))


def inside(inner: Point, outer: Point) -> bool:
    return all(a.is_finite() and b.contains_interior(a) for a, b in zip(inner, outer, strict=True))


def linearise(problem: Problem, x: Point) -> tuple[acb_mat, acb_mat]:
    """The equations as a column, and their Jacobian."""
    values, jacobian = problem.system.evaluate(x, problem.parameters)
    return acb_mat(len(x), 1, values), acb_mat(len(x), len(x), jacobian)


def krawczyk(problem: Problem, centre: Point) -> Root | None:
    """The root in the box X around the point c, if the test proves that there is just one.

    It does if c − Y F(c) + (1 − Y F′(X)) (X − c) lies in the interior of X, for any matrix Y.
    """
    size, box = len(centre), box_around(centre)
    (values, _), (_, slopes) = linearise(problem, centre), linearise(problem, box)
    identity = acb_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])
    inverse = slopes.mid().solve(identity, nonstop=True, algorithm="approx").mid()
    middle = acb_mat(size, 1, centre)
    offsets = acb_mat(size, 1, box) - middle
    image = (middle - inverse * values + (identity - inverse * slopes) * offsets).entries()
    return Root(box, image) if inside(image, box) else None


def all_roots(problem: Problem, centres: Sequence[Point]) -> list[Root]:
    """Proves that the centres stand for distinct simple roots, as many as the generic count."""
    expected, roots = problem.system.ROOTS, []
    if len(centres) != expected:
        raise NoProof(
            f"{len(centres)} simple roots were found where a generic problem has {expected}, "
            "as happens at or near a special design or pose"
        )
    for centre in centres:
        if (root := krawczyk(problem, centre)) is None:
            raise NoProof("a root failed the Krawczyk test")
        roots.append(root)
    if any(overlap(a.box, b.box) for a, b in combinations(roots, 2)):
        raise NoProof("two roots could not be told apart")
    return roots


def mirror(system: ModuleType, x: Point) -> Point:
    """The conjugation that permutes a real problem's roots, and fixes just the real ones.

    It swaps each vector with its partner's conjugate, and reflects each turn in the unit circle.
    """
    paired = 2 * len(system.VECTORS)
    *turns, multiplier = x[paired:]
    swapped = [*(x[k ^ 1] for k in range(paired)), *(1 / turn for turn in turns), multiplier]
    return [value.conjugate() for value in swapped]


def is_real(system: ModuleType, root: Root) -> bool:
    """The root's mirror image is a root too. Inside the box, it can only be the root itself."""
    image = mirror(system, root.enclosure)
    if inside(image, root.box):
        return True
    if overlap(image, root.enclosure):
        raise NoProof("a root could not be shown to be either real or complex")
    return False
