"""Compiled C, numpy and the exact expressions agree, and the start solutions are all the roots."""

import random
from functools import cache

import numpy as np
import pytest
import symengine as se
import sympy as sp

from singdist.engines import _native
from singdist.engines.systems import evaluator, start_solutions
from singdist.symbolic.systems import SYSTEMS

BY_NAME = {system.name: system for system in SYSTEMS}
KERNELS = (*_native.INSTRUCTION_SETS, "pivoted")
each_system = pytest.mark.parametrize("name", BY_NAME)


@cache
def exact(name):
    """A point x, p, dp, and there the exact F, its Jacobian and its derivative by p."""
    system, source = BY_NAME[name], random.Random(name)

    def draw(symbols):
        return [
            se.Rational(source.randint(3, 40), 16) + se.I * se.Rational(source.randint(-30, 30), 16)
            for _ in symbols
        ]

    x, p, dp = draw(system.unknowns), draw(system.parameters), draw(system.parameters)
    equations = sp.Matrix(system.equations()).subs({s: 1 / r for r, s in system.turns})
    equations = se.Matrix(equations.tolist())
    at = dict(zip(system.unknowns + system.parameters, x + p, strict=True))

    def numbers(matrix):
        return np.array([[complex(se.expand(e.subs(at))) for e in row] for row in matrix.tolist()])

    slopes = (
        numbers(equations.jacobian(se.Matrix(list(by))))
        for by in (system.unknowns, system.parameters)
    )
    return (
        *(np.array([complex(v) for v in part]) for part in (x, p, dp)),
        numbers(equations)[:, 0],
        *slopes,
    )


@each_system
def test_numpy_equals_the_exact_expressions(name):
    x, p, dp, residual, jacobian, by_parameter = exact(name)
    module = evaluator(name)
    values, slopes = module.evaluate(x, p)
    np.testing.assert_allclose(values, residual, rtol=1e-12)
    np.testing.assert_allclose(np.reshape(slopes, jacobian.shape), jacobian, rtol=1e-12, atol=1e-12)
    np.testing.assert_allclose(module.rate(x, p, dp), by_parameter @ dp, rtol=1e-12)


@each_system
@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("moving", ["pose", "any"])
def test_c_solves_the_exact_linear_systems(name, kernel, moving):
    x, p, dp, residual, jacobian, by_parameter = exact(name)
    if moving == "pose":
        dp = np.where(np.arange(len(dp)) < 2 * BY_NAME[name].layout.size, dp, 0)
    step, tangent = np.empty_like(x), np.empty_like(x)
    _native.newton(KERNELS.index(kernel), evaluator(name).INDEX, x, p, dp, step, tangent)
    np.testing.assert_allclose(step, -np.linalg.solve(jacobian, residual), rtol=1e-9)
    np.testing.assert_allclose(tangent, -np.linalg.solve(jacobian, by_parameter @ dp), rtol=1e-9)


@each_system
def test_start_solutions_are_complete_and_distinct_roots(name):
    parameters, roots = start_solutions(name)
    assert len(roots) == BY_NAME[name].roots
    for root in roots:
        residual, jacobian = evaluator(name).evaluate(root, parameters)
        step = np.linalg.solve(np.reshape(jacobian, (len(root), -1)), residual)
        assert np.abs(step).max() < 1e-10 * np.abs(root).max()
    gaps = np.abs(roots[:, None] - roots).max(axis=-1) + np.eye(len(roots))
    assert gaps.min() > 1e-3
