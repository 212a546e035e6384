"""The ab-initio phase: all roots of a system at one random complex parameter point.

Newton's method from random points finds a few roots. Monodromy finds the rest: a loop in parameter
space permutes the roots. The search stops when loops stop yielding, not at the expected count, so
reaching exactly that count is a check.
"""

import json
from itertools import pairwise
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from singdist.codegen.printing import NOTICE

Complexes = NDArray[np.complex128]

SEED = 2023
LOOPS = 10  # loops tracked at once; the search ends when none of them yields a new root
CONVERGED = 1e-11  # a Newton step this small leaves an error at rounding level
SAME_ROOT = 1e-6  # far above that error, far below the gaps between generic roots
PREDICTION = 1e-2  # the largest correction that a step along a path may need
STEPS = 150  # a path that needs more is dropped; a later loop finds its root


def _table(values: list[Any], rows: int) -> Complexes:
    return np.stack([np.broadcast_to(value, rows) for value in values], axis=-1).astype(complex)


def _solve(
    module: ModuleType, x: Complexes, p: Complexes, dp: Complexes | None = None
) -> Complexes:
    """Newton's step for each row of x or, given dp, its tangent."""
    residual, jacobian = module.evaluate(x.T, p.T)
    side = _table(residual if dp is None else module.rate(x.T, p.T, dp.T), len(x))
    matrix = _table(jacobian, len(x)).reshape(*x.shape, -1)
    usable = np.isfinite(scale := np.linalg.det(matrix)) & (scale != 0)
    steps = np.full_like(x, np.nan)
    steps[usable] = -np.linalg.solve(matrix[usable], side[usable, :, None])[..., 0]
    return steps


def _size(step: Complexes, x: Complexes) -> NDArray[np.float64]:
    return np.asarray((np.abs(step) / (1e-2 + np.abs(x))).max(axis=-1))


def _converged(module: ModuleType, x: Complexes, p: Complexes, iterations: int) -> Complexes:
    for _ in range(iterations):
        x = x + _solve(module, x, p)
    return x[_size(_solve(module, x, p), x) < CONVERGED]


def _track(module: ModuleType, x: Complexes, start: Complexes, end: Complexes) -> Complexes:
    """Runge–Kutta and Newton, each row on its own straight segment. Lost paths end as NaN."""
    x = x.copy()
    time, pace = np.zeros((len(x), 1)), np.full((len(x), 1), 0.05)
    for _ in range(STEPS):
        if not (live := np.flatnonzero((time < 1) & np.isfinite(x[:, :1]))).size:
            break
        here, t, origin, dp = x[live], time[live], start[live], (end - start)[live]
        h = np.minimum(pace[live], 1 - t)
        slope, change = np.zeros_like(here), np.zeros_like(here)
        for share, weight in ((0, 1), (0.5, 2), (0.5, 2), (1, 1)):
            slope = _solve(module, here + share * h * slope, origin + (t + share * h) * dp, dp)
            change += weight / 6 * h * slope
        p = origin + (t + h) * dp
        correction = _solve(module, here + change, p)
        good = _size(correction, here) < PREDICTION
        there = here + change + correction
        x[live[good]] = (there + _solve(module, there, p))[good]
        time[live[good]] += h[good]
        pace[live] = np.where(good[:, None], 1.5 * h, h / 2)
    return np.where(time >= 1, x, np.nan)


def _merge(known: Complexes, found: Complexes) -> Complexes:
    for root in found:
        if (_size(known - root, root) > SAME_ROOT).all():
            known = np.vstack([known, root])
    return known


def find(module: ModuleType) -> tuple[Complexes, Complexes]:
    """A parameter point and every root there."""
    random = np.random.default_rng([SEED, *module.NAME.encode()])

    def draw(*shape: int) -> Complexes:
        return random.uniform(0.5, 1, shape) * np.exp(2j * np.pi * random.random(shape))

    # Near a real metric, so that the way to one is short.
    offset = 2 * (len(module.VECTORS) + len(module.TURNS))
    parameters = draw(len(module.PARAMETERS))
    for k, (i, j) in enumerate(module.GRAM_ENTRIES):
        parameters[offset + k] = (i == j) + 0.4 * parameters[offset + k]
    with np.errstate(all="ignore"):
        guesses = draw(200, len(module.UNKNOWNS))
        roots = _merge(guesses[:0], _converged(module, guesses, parameters, 60))
        before = 0
        while len(roots) > before:
            before, moved = len(roots), np.tile(roots, (LOOPS, 1))
            home = np.tile(parameters, (len(moved), 1))
            away = (np.repeat(draw(LOOPS, len(parameters)), before, axis=0) for _ in range(2))
            for start, end in pairwise([home, *away, home]):
                moved = _track(module, moved, start, end)
            roots = _merge(roots, _converged(module, moved, parameters, 4))
    if len(roots) != module.ROOTS:
        raise ArithmeticError(f"{module.NAME}: found {len(roots)} roots, expected {module.ROOTS}")
    return parameters, roots[np.argsort(-np.abs(roots).max(axis=1))]


def text(parameters: Complexes, roots: Complexes) -> str:
    """JSON, a root a line, each complex number as its real and imaginary part in turn."""
    rows = ",\n  ".join(json.dumps(root.view(float).tolist()) for root in roots)
    start = json.dumps(parameters.view(float).tolist())
    return f'{{"notice": "{NOTICE}",\n "parameters": {start},\n "roots": [\n  {rows}\n ]}}\n'
