"""The Lagrange systems that the engines solve, in reduced isotropic coordinates.

Each coordinate y = x + iy has a partner ȳ = x − iy, an independent unknown. A turn is a pair (r, s)
with rs = 1, and contributes r ∂L/∂r = s ∂L/∂s without a multiplier. The objective is
(ȳ − ȳ₀)ᵀ Q (y − y₀), with the reduced Gram matrix Q as a parameter, so one system serves every
metric with the same rigid bodies.
"""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from singdist.symbolic.layouts import LAYOUTS, Layout
from singdist.symbolic.varieties import Vector, isotropic_cross

Pair = tuple[sp.Expr, sp.Expr]


def _pairs(first: str, second: str, count: int) -> tuple[Pair, ...]:
    return tuple((sp.Symbol(f"{first}{k}"), sp.Symbol(f"{second}{k}")) for k in range(count))


@dataclass(frozen=True)
class System:
    """The critical points of the objective, with the coordinates confined to one variety."""

    name: str
    summary: str
    layout_name: str
    roots: int
    """How many there are for generic parameters."""
    coordinates: tuple[Pair, ...]
    """The layout's coordinates, in terms of the unknowns."""
    vectors: tuple[Pair, ...] = ()
    scalars: tuple[sp.Symbol, ...] = ()
    turns: tuple[Pair, ...] = ()
    design: tuple[Pair, ...] = ()
    constraint: sp.Expr | None = None

    @property
    def layout(self) -> Layout:
        return LAYOUTS[self.layout_name]

    @property
    def multipliers(self) -> tuple[sp.Symbol, ...]:
        return () if self.constraint is None else (sp.Symbol("lam"),)

    @property
    def target(self) -> tuple[Pair, ...]:
        """The coordinates of the given configuration. They alone depend on the pose."""
        return _pairs("u", "v", self.layout.size)

    @cached_property
    def gram(self) -> sp.Matrix:
        """Q. It is symmetric among the vectors; a turn's row and column are independent."""
        vectors = len(self.layout.vectors)

        def entry(i: int, j: int) -> sp.Symbol:
            return sp.Symbol(f"q{j}{i}" if j < i < vectors else f"q{i}{j}")

        return sp.Matrix(self.layout.size, self.layout.size, entry)

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """The target, its partners, the entries of Q, and the design."""
        target = (pair[k] for k in (0, 1) for pair in self.target)
        return (*target, *dict.fromkeys(self.gram), *sp.flatten(self.design))

    @property
    def real_parameters(self) -> set[sp.Symbol]:
        """The entries of Q that are real for a real robot, whose Q is Hermitian."""
        return {q for q, mirrored in zip(self.gram, self.gram.T, strict=True) if q == mirrored}

    @property
    def unknowns(self) -> tuple[sp.Symbol, ...]:
        """What a root lists. Each turn's s is left out, being 1/r."""
        turns = (r for r, _ in self.turns)
        return (*sp.flatten(self.vectors), *self.scalars, *turns, *self.multipliers)

    @property
    def variables(self) -> tuple[sp.Symbol, ...]:
        """The unknowns of `polynomials`: `unknowns`, then each turn's s."""
        return (*self.unknowns, *(s for _, s in self.turns))

    @cached_property
    def lagrangian(self) -> sp.Expr:
        moves = [
            (y[0] - t[0], y[1] - t[1]) for y, t in zip(self.coordinates, self.target, strict=True)
        ]
        objective = sum(
            partner * sum(self.gram[i, j] * move for j, (move, _) in enumerate(moves))
            for i, (_, partner) in enumerate(moves)
        )
        return objective + sum(lam * self.constraint for lam in self.multipliers)

    def equations(self) -> list[sp.Expr]:
        """One stationarity condition for each of `unknowns`."""
        inverse, slope = dict(self.turns), self.lagrangian.diff
        return [
            x * slope(x) - inverse[x] * slope(inverse[x]) if x in inverse else slope(x)
            for x in self.unknowns
        ]

    def polynomials(self) -> list[sp.Expr]:
        """The square polynomial system in `variables`."""
        return [*self.equations(), *(r * s - 1 for r, s in self.turns)]


def _regular(name: str, layout_name: str, roots: int, summary: str) -> System:
    """Regular points of V = 0 or C = 0, with a multiplier."""
    layout = LAYOUTS[layout_name]
    vectors, turns = _pairs("z", "w", len(layout.vectors)), _pairs("r", "s", len(layout.turns))
    sides = _pairs("a", "b", layout.sides)
    z, w = (layout.places([y[k] for y in vectors + turns], [a[k] for a in sides]) for k in (0, 1))
    # Doubling each determinant clears its denominator, and only rescales the multiplier.
    points: dict[int, Vector] = {i: (z[i], w[i]) for i in z}
    constraint = layout.polynomial(points, lambda a, b: 2 * isotropic_cross(a, b))
    design = tuple(side for side in sides if constraint.has(side[0]))
    return System(
        name, summary, layout_name, roots, vectors + turns, vectors, (), turns, design, constraint
    )


def _aligned(name: str, layout_name: str) -> System:
    """All six anchors on a line of direction r.

    Each vector is a real multiple of r. A rigid body must be collinear, and turns by r over its own
    direction, whose reciprocal is the design. With no rigid body, r and −r give one configuration.
    """
    layout = LAYOUTS[layout_name]
    ((r, s),) = _pairs("r", "s", 1)
    lengths = sp.symbols(f"d:{len(layout.vectors)}")
    design = _pairs("a", "b", len(layout.turns))
    coordinates = (*((r * d, s * d) for d in lengths), *((r * a, s * b) for a, b in design))
    summary = "All six anchors on one line."
    return System(name, summary, layout_name, 4, coordinates, (), lengths, ((r, s),), design)


def _collapsed() -> System:
    """One body in a single point while the other stays rigid: a Procrustes problem."""
    turns, zero = _pairs("r", "s", 1), (sp.Integer(0), sp.Integer(0))
    summary = "One body collapsed to a point, the other rigid."
    return System(
        "collapsed_rigid", summary, "triangle_rigid", 2, (zero, zero, *turns), turns=turns
    )


SYSTEMS = (
    _regular("parallel_deformable", "deformable", 50, "V = 0, with no rigid body."),
    _regular("parallel_one_rigid", "one_rigid", 80, "V = 0, with one rigid body."),
    _regular("parallel_two_rigid", "two_rigid", 88, "V = 0, with two rigid bodies."),
    _regular(
        "parallel_fixed_base", "fixed_base", 32, "V = 0, with a rigid platform on a fixed base."
    ),
    _regular("collinear_deformable", "triangle", 2, "C = 0, with no rigid body."),
    _regular("collinear_rigid", "triangle_rigid", 8, "C = 0 for one body, the other rigid."),
    _aligned("aligned_deformable", "deformable"),
    _aligned("aligned_one_rigid", "one_rigid"),
    _aligned("aligned_two_rigid", "two_rigid"),
    _collapsed(),
)
