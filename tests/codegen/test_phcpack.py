"""The expanded systems are current, and equal the exact ones and the numpy evaluators."""

import json

import numpy as np
import pytest
import sympy as sp

from singdist.codegen.phcpack import expanded
from singdist.engines.polynomials import Polynomials
from singdist.engines.systems import GENERATED, evaluator
from singdist.symbolic.systems import SYSTEMS

pytestmark = pytest.mark.parametrize("system", SYSTEMS, ids=lambda system: system.name)


def stored(system):
    return (GENERATED / "phcpack" / f"{system.name}.json").read_text(encoding="utf-8")


def test_the_file_regenerates_byte_for_byte(system):
    assert stored(system) == expanded(system)


def test_the_terms_sum_to_the_exact_polynomials(system):
    ring = sp.ring(system.variables + system.parameters, sp.QQ_I)[0]
    names = {str(x): x for x in ring.gens} | {"": ring.one}
    polynomials = json.loads(stored(system))["polynomials"]
    for terms, exact in zip(polynomials, system.polynomials(), strict=True):
        total = ring.zero
        for real, imaginary, product in terms:
            term = ring(sp.Rational(real) + sp.I * sp.Rational(imaginary))
            for name in product.split("*"):
                term *= names[name]
            total += term
        assert total == ring(exact)


def test_no_variable_has_a_name_that_phcpack_reserves(system):
    content = json.loads(stored(system))
    assert not {name[0].lower() for name in content["variables"] + content["parameters"]} & {*"eit"}


@pytest.mark.parametrize("multilinear", [False, True])
@pytest.mark.parametrize("lift", [False, True])
def test_the_text_for_phcpack_has_the_evaluators_values(system, lift, multilinear):
    module, random = evaluator(system.name), np.random.default_rng(1)
    x, p = (
        random.normal(size=2 * len(names)).view(complex)
        for names in (module.UNKNOWNS, module.PARAMETERS)
    )
    lifted = [name for name in module.PARAMETERS if lift and name[0] in "ab"]
    polynomials = Polynomials.of(module, p, lifted=lifted, multilinear=multilinear)
    point = dict(zip(polynomials.variables, polynomials.extended(x[None])[0], strict=True))
    values = [eval(text, {"i": 1j}, point) for text in polynomials.texts()]
    expected = np.zeros(len(polynomials.variables), complex)
    expected[: len(x)] = module.evaluate(x, p)[0]
    np.testing.assert_allclose(values, expected, rtol=1e-11, atol=1e-11)
    if multilinear:
        assert all(len(set(m)) == len(m) for equation in polynomials.equations for m in equation)
