"""The phcpy engine: PHCpack tracks the roots, from the start solutions that the native engine uses.

PHCpack joins two systems by γ(1 − t)F₀ + tF₁. That is a parameter homotopy if the coefficients are
linear in what changes. They are linear in Q, Qy₀ and ȳ₀Q, which amount to the Gram matrix and the
target. They are not in the design, so while that changes it is among the variables, each of its
numbers with a linear equation.
"""

from cmath import rect
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from types import ModuleType
from typing import Any

import numpy as np

from singdist.arrays import Complexes
from singdist.engines import native
from singdist.engines.phcpy_process import borrowed
from singdist.engines.polynomials import Polynomials
from singdist.engines.systems import start_solutions
from singdist.errors import SingdistError

SAME_ROOT = 1e-6  # far above a refined root's error; to merge two true roots only loses one
SEEDS = 256  # designs whose seed is kept, at about 10 kB each


@dataclass(frozen=True)
class Route:
    """One of PHCpack's trackers, the angle of γ, and changes to the tracker's settings."""

    tracker: str
    angle: float
    tuning: Mapping[int, float]


# Tried in turn. Any angles without a symmetry would do. Parameters 19 and 20 limit a step's
# corrections, and fewer make shorter steps. PHCpack 2.4.86 overwrites any step size or tolerance.
# Its algorithmic tracker is faster but crashes on some systems, so only the benchmark uses that.
ROUTES = (
    Route("standard", 0.3, {19: 4, 20: 4}),
    Route("standard", -0.7, {19: 3, 20: 4}),
    Route("standard", 1.1, {19: 3, 20: 4}),
)


def available() -> bool:
    """Whether PHCpack loads. If not, `find_roots` raises an error that says how to install it."""
    try:
        return bool(version())
    except SingdistError:
        return False


def version() -> str:
    """PHCpack's own line on its version."""
    with borrowed() as worker:
        return worker.version


def _ask(system: ModuleType, **request: Any) -> tuple[Complexes, float]:
    with borrowed() as worker:
        answer = worker.ask(request)
    parts = np.array(answer["roots"], float).reshape(-1, len(request["variables"]), 2)
    return parts.view(complex)[:, : len(system.UNKNOWNS), 0], answer["seconds"]


def track(
    system: ModuleType, start: Complexes, roots: Complexes, end: Complexes, route: Route
) -> tuple[Complexes, float]:
    """Where PHCpack's paths from these roots stop, arrived or not, and its seconds of tracking."""
    design = slice(len(system.PARAMETERS) - 2 * system.DESIGN, None)
    lifted = () if np.array_equal(start[design], end[design]) else system.PARAMETERS[design]
    # The algorithmic tracker of PHCpack 2.4.86 takes no step if a variable is squared.
    first, last = (
        Polynomials.of(system, p, lifted=lifted, multilinear=route.tracker == "algorithmic")
        for p in (start, end)
    )
    if not len(roots) or not all(any(equation) for equation in last.equations):
        return roots[:0], 0.0  # with an equation that is constant, no root is isolated
    gamma, extended = rect(1, route.angle), first.extended(roots)
    return _ask(
        system,
        task=route.tracker,
        variables=first.variables,
        start=first.texts(),
        end=last.texts(),
        roots=np.stack([extended.real, extended.imag], axis=-1).tolist(),
        gamma=[gamma.real, gamma.imag],
        tuning=list(route.tuning.items()),
    )


def _gather(system: ModuleType, start: Complexes, roots: Complexes, end: Complexes) -> Complexes:
    """The distinct roots that arrive. Routes permute the roots, so each one tracks them all."""
    found = roots[:0]
    # One configuration with two multipliers is not two isolated roots.
    compared = [k for k, name in enumerate(system.UNKNOWNS) if name != "lam"]
    for route in ROUTES:
        arrived, _ = native.sort_out(system, end, track(system, start, roots, end, route)[0])
        gaps = np.abs(arrived[:, None] - found) / (1 + np.abs(found))
        known = (gaps[..., compared] < SAME_ROOT).all(axis=2).any(axis=1)
        found = np.concatenate([found, arrived[~known]])
        # A second route that adds nothing means a special design or pose, with fewer roots.
        if len(found) >= len(roots) or (len(found) and known.all()):
            break
    # More roots than there can be means that some are not isolated, and none can be trusted.
    return found if len(found) <= system.ROOTS else found[:0]


@lru_cache(SEEDS)
def _seed(system: ModuleType, design: bytes) -> tuple[Complexes, Complexes]:
    """The roots for one Gram matrix and design, at the start solutions' complex target."""
    start, roots = start_solutions(system.NAME)
    rest = np.frombuffer(design, complex)
    parameters = np.concatenate([start[: -len(rest)], rest])
    return parameters, _gather(system, start, roots, parameters)


def find_roots(system: ModuleType, parameters: Complexes) -> Complexes:
    """The distinct roots that arrive, by way of the design's seed. No earlier call matters."""
    parameters = np.ascontiguousarray(parameters, complex)
    targets = 2 * (len(system.VECTORS) + len(system.TURNS))
    return _gather(system, *_seed(system, parameters[targets:].tobytes()), parameters)


def solve_ab_initio(system: ModuleType, parameters: Complexes) -> Complexes:
    """What PHCpack's blackbox solver finds with no start solutions, just as it reports them."""
    polynomials = Polynomials.of(system, parameters)
    return _ask(
        system, task="blackbox", variables=polynomials.variables, polynomials=polynomials.texts()
    )[0]
