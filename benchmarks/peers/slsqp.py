"""scipy's SLSQP in the reduced coordinates, with analytic gradients. It finds local minima only."""

import time
from typing import Any

import numpy as np
from multistart import polynomial
from scipy.optimize import minimize

from peers.cases import Answer, Case

SINGULAR = 1e-8  # a result counts if V = 0 is this near, to first order, for a robot of size 1


class Problem:
    """The unknowns move each vector and turn each body, scaled so that the metric starts as I."""

    def __init__(self, case: Case) -> None:
        self.case, self.vectors = case, len(case.system.VECTORS)
        self.points = case.model.frame.place @ case.placement
        self.turns, unit = case.target[self.vectors :], np.eye(len(case.target))
        free = unit[:, : self.vectors]
        tangents = np.hstack([free, 1j * free, 1j * unit[:, self.vectors :] * self.turns])
        metric = (tangents.conj().T @ case.reduction.gram @ tangents).real
        whitening = np.linalg.inv(np.linalg.cholesky(metric)).T
        self.shifts, self.angles = (
            (tangents @ whitening)[: self.vectors],
            whitening[2 * self.vectors :],
        )
        self.x: Any = None

    def at(self, x: Any) -> "Problem":
        """Evaluates everything once for each point, however many callbacks ask."""
        if x.tobytes() != self.x:
            reduction, turned = self.case.reduction, self.turns * np.exp(1j * (self.angles @ x))
            self.move = np.concatenate([self.shifts @ x, turned - self.turns])
            jacobian = np.concatenate([self.shifts, 1j * turned[:, None] * self.angles])
            pull = (reduction.gram @ self.move).conj()
            self.squared = (pull @ self.move).real, np.array((2 * pull @ jacobian).real)
            self.value, slope = polynomial("parallel", self.points + reduction.lift @ self.move)
            self.normal, self.x = (slope.conj() @ reduction.lift @ jacobian).real, x.tobytes()
        return self

    def descend(self, start: Any) -> float:
        condition = {
            "type": "eq",
            "fun": lambda x: self.at(x).value,
            "jac": lambda x: self.at(x).normal,
        }
        end = minimize(
            lambda x: self.at(x).squared,
            start,
            jac=True,
            method="SLSQP",
            constraints=condition,
            options={"ftol": 1e-12, "maxiter": 100},
        ).x
        singular = abs(self.at(end).value) <= SINGULAR * np.linalg.norm(self.normal)
        return self.case.distance(self.case.target + self.move) if singular else np.inf


def _solve(case: Case, starts: int) -> Answer:
    """Starts at the given configuration, then at random about as far as the best so far."""
    problem, random = Problem(case), np.random.default_rng(0)
    size, began = problem.shifts.shape[1], time.perf_counter()
    best = problem.descend(np.zeros(size))
    for _ in range(starts - 1):
        radius = min(best / case.model.frame.scale, 1) * random.uniform(0.5, 2)
        best = min(best, problem.descend(radius * random.normal(size=size) / np.sqrt(size)))
    return Answer(time.perf_counter() - began, best)


def solve(cases: list[Case], starts: int) -> list[Answer]:
    return [_solve(case, starts) for case in cases]
