"""Tracks paths with Bertini 2, in the interpreter that has it: JSON in, JSON out.

The input lists homotopies, each with its variables, start roots and equations. A term is its
coefficient at the start, its coefficient at the end, and its variables. Complex numbers are pairs.
"""

import json
import sys
import time
from functools import reduce
from operator import add, mul
from typing import Any

import bertini
import numpy as np
from bertini import tracking

INFINITY = 1e10  # far beyond the largest root


def _number(value: complex) -> Any:
    return bertini.coefficient(bertini.multiprec.complex_mp(repr(value.real), repr(value.imag)))


def _homotopy(variables: list[str], equations: list[Any], bend: float) -> Any:
    """A parameter homotopy from t = 1 to 0, in which only the coefficients that change hold t."""
    symbols, t = {name: bertini.Variable(name) for name in variables}, bertini.Variable("t")
    share = t + _number(1j * bend) * t * (1 - t) if bend else t
    system = bertini.System()
    system.add_variable_group(bertini.VariableGroup(list(symbols.values())))
    system.add_path_variable(t)
    for terms in equations:
        products = []
        for first, last, monomial in terms:
            start, end = complex(*first), complex(*last)
            factor = _number(end) if start == end else _number(end) + _number(start - end) * share
            products.append(reduce(mul, (symbols[name] for name in monomial), factor))
        system.add_function(reduce(add, products))
    return system


def track(
    variables: list[str], equations: list[Any], roots: list[Any], bend: float, setup: dict[str, Any]
) -> dict[str, Any]:
    """The ends of the paths, and the seconds of tracking alone."""
    system = _homotopy(variables, equations, bend)
    stepping, newton = tracking.SteppingConfig(), tracking.NewtonConfig()
    stepping.update(**setup["stepping"])
    newton.update(**setup["newton"])
    tracker = tracking.DoublePrecisionTracker(system)
    predictor = getattr(tracking.Predictor, setup["predictor"])
    tracker.setup(predictor, setup["tolerance"], INFINITY, stepping, newton)
    starts = np.array(roots).view(complex)[..., 0]
    ends = np.zeros_like(starts)
    tracker.track_path(ends[0], 1 + 0j, 0j, starts[0])  # compiles the system, which is not timed
    began = time.perf_counter()
    for start, end in zip(starts, ends, strict=True):
        tracker.track_path(end, 1 + 0j, 0j, start)
    seconds = time.perf_counter() - began
    return {"roots": np.stack([ends.real, ends.imag], axis=-1).tolist(), "seconds": seconds}


if __name__ == "__main__":
    answers = [track(**homotopy) for homotopy in json.load(sys.stdin)]
    print("\n" + json.dumps({"version": bertini.__version__, "answers": answers}))
