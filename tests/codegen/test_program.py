import numpy as np
import pytest
import sympy as sp

from singdist.codegen.calculus import directional, gradient, rounding, solve_symmetric
from singdist.codegen.functions import Function
from singdist.codegen.printing import listing, python
from singdist.codegen.program import Program

X = sp.symbols("x:3")
POLYNOMIAL = 3 * (X[0] - X[1]) ** 2 * X[2] - sp.I * (X[1] - X[0]) / 4 + 5 * X[2] + 7


def run(outputs, x):
    namespace = {"Any": object, "fabs": abs}
    exec(python(Function("f", "", ("x",), {"out": outputs})), namespace)
    return namespace["f"](x)


def lowered(expression):
    program = Program()
    x = program.inputs("x", 3)
    return program.lower(expression, dict(zip(X, x, strict=True))), x


def test_values_and_both_kinds_of_derivative_are_exact():
    value, x = lowered(POLYNOMIAL)
    at = dict(zip(X, (2, -3, 5), strict=True))
    slopes = [complex(POLYNOMIAL.diff(symbol).subs(at)) for symbol in X]
    along = directional([value], {x[0]: x[2], x[1]: -x[2]})
    expected = [complex(POLYNOMIAL.subs(at)), *slopes, 5 * (slopes[0] - slopes[1])]
    assert run([value, *gradient(value, x), *along], [2, -3, 5]) == expected


def test_equal_terms_are_computed_once():
    value, _ = lowered((X[0] - X[1]) * X[2] + (X[1] - X[0]) * X[0])
    terms = listing(Function("f", "", ("x",), {"out": [value]})).terms.values()
    assert [term.operands for term in terms if term.operation == "sub"].count((1, 2)) == 1
    assert [term.operation for term in terms].count("sub") == 2


def test_an_inexact_constant_is_refused():
    with pytest.raises(ValueError, match="not exact"):
        lowered(X[0] / 3)


def test_the_rounding_bound_covers_cancellation():
    expression = X[0] * X[1] - X[2] ** 2
    value, _ = lowered(expression)
    x = [1 / 3, 3 * 0.7**2, 0.7]
    computed, bound = run([value, *rounding([value])], x)
    error = abs(
        sp.Rational(computed) - expression.subs(dict(zip(X, map(sp.Rational, x), strict=True)))
    )
    assert 0 < error <= bound * 2**-53 < 1e-15


def test_the_block_factorisation_solves_a_system_with_a_zero_diagonal():
    random, program = np.random.default_rng(0), Program()
    numbers = random.normal(size=30) + 1j * random.normal(size=30)
    x, matrix = program.inputs("x", 30), np.zeros((5, 5), complex)
    lower = [
        [x[5 * i + j] if i != j or i in (2, 3) else program.constant(0) for j in range(i + 1)]
        for i in range(5)
    ]
    for i, row in enumerate(lower):
        for j, entry in enumerate(row):
            matrix[i, j] = matrix[j, i] = numbers[5 * i + j] if entry else 0
    (solution,) = solve_symmetric(lower, [x[25:]], [(0, 1), (2, 3), (4,)])
    np.testing.assert_allclose(matrix @ run(solution, numbers), numbers[25:], atol=1e-12)
