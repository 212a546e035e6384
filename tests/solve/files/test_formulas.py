import math
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from singdist import SingdistError
from singdist.files.formulas import FUNCTIONS, Formula, number
from singdist.files.limits import DEEPEST_FORMULA, LONGEST_FORMULA


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("15*sqrt(3)", 15 * math.sqrt(3)),
        ("2^3", 8),
        ("1 + 2^3*2", 17),  # in Python, ^ would bind after +
        ("2**3**2", 512),
        ("-2^2", -4),
        ("2^-1", 0.5),
        ("1-2-3", -4),
        ("8/4/2", 1),
        ("2.^3./4.*5", 10),
        ("-1e-3", -0.001),
        ("+.5E1", 5),
        ("010", 10),
        ("−2×π", -2 * math.pi),
        ("PI/2", math.pi / 2),
        ("cosd(60)", 0.5),
        ("atan2(1, -1)", 3 * math.pi / 4),
        ("mod(-1, 3) + max(1, 2)", 4),
        ("log(e)", 1),
        ("(" * DEEPEST_FORMULA + "1" + ")" * DEEPEST_FORMULA, 1),
        ("+".join("1" * (LONGEST_FORMULA // 2)), LONGEST_FORMULA // 2),
    ],
    ids=lambda value: str(value)[:20],
)
def test_value(text, value):
    assert number(text) == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("9**9**9**9", "no finite real value"),
        ("1/0", "no finite real value"),
        ("sqrt(-1)", "no finite real value"),
        ("(-8)^(1/3)", "no finite real value"),
        ("1e999", "no finite real value"),
        ("nan", "unknown name"),
        ("t", "unknown name 't'"),
        ("sqr(2)", "did you mean 'sqrt'"),
        ("2 pi", "operator such as \\* at character 3"),
        ("1,5", "decimals with a point"),
        ("sin 1", "after sin"),
        ("sin(1, 2)", "one argument"),
        ("atan2(1)", "two arguments"),
        ("(1", "it ends where"),
        ("", "it ends where"),
        ("__import__('os')", "unknown name"),
        ("(1).real", "expected an operator"),
        ("[1][0]", "expected a number"),
        ("1 if 1 else 2", "expected an operator"),
        ("(" * 2000 + "1" + ")" * 2000, "nested"),
        ("-" * 2000 + "1", "nested"),
        ("2^" * 2000 + "1", "nested"),
        ("1+" * LONGEST_FORMULA + "1", "at most 5,000"),
        (True, "expected a number"),
        (None, "expected a number"),
        (math.inf, "finite"),
        (10**400, "too large"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refused(value, cause):
    with pytest.raises(SingdistError, match=cause):
        number(value)


def test_variable_over_many_values():
    t = np.linspace(0, 7, 40_000)
    assert np.array_equal(Formula("(11 - 6*sin(t))/2", "t")(t), (11 - 6 * np.sin(t)) / 2)
    assert np.array_equal(Formula("3", "t")(t), np.full(len(t), 3))


def test_names_the_value_at_which_it_fails():
    with pytest.raises(SingdistError, match=r"at t = 2$"):
        Formula("1/(t - 2)", "t")(np.arange(5.0))


EXPRESSIONS = st.recursive(
    st.floats(0.1, 9).map(repr),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from(["+", " - ", "*", "/"]), inner).map("".join),
        st.tuples(st.sampled_from(["(", "-(", "abs("]), inner, st.just(")")).map("".join),
    ),
    max_leaves=10,
)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(EXPRESSIONS)
def test_precedence_is_pythons(text):
    with suppress(ZeroDivisionError):
        assert eval(text) == number(text)


PIECES = st.sampled_from([*"0123456789.eE+-*/^(), tπ²", "**", "pi", *FUNCTIONS])


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.text() | st.lists(PIECES).map("".join))
def test_any_text_gives_numbers_or_our_error(text):
    with suppress(SingdistError):
        assert np.isfinite(Formula(text, "t")(np.arange(3.0))).all()
