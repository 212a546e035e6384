"""A generated system with numbers for its parameters, in the form that outside solvers take."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import prod
from types import ModuleType
from typing import Any

import numpy as np

from singdist.arrays import Complexes
from singdist.engines.systems import GENERATED

Polynomial = dict[tuple[str, ...], complex]
"""The coefficient of each product of variables."""


@cache
def expanded(name: str) -> dict[str, Any]:
    """The contents of generated/phcpack/<name>.json."""
    return json.loads((GENERATED / "phcpack" / f"{name}.json").read_bytes())


@dataclass(frozen=True)
class Polynomials:
    """A square system. Its first variables are the generated system's unknowns."""

    variables: tuple[str, ...]
    equations: tuple[Polynomial, ...]
    reciprocals: dict[str, str]
    constants: dict[str, complex]
    copies: dict[str, str]
    """These three give each further variable's value at a root."""

    @classmethod
    def of(
        cls,
        system: ModuleType,
        parameters: Complexes,
        *,
        lifted: Sequence[str] = (),
        multilinear: bool = False,
    ) -> "Polynomials":
        """The system at these parameters.

        A `lifted` parameter becomes a variable, with an equation that sets it. In a `multilinear`
        system a square is the product of a variable and a copy of it.
        """
        stored = expanded(system.NAME)
        values = dict(zip(stored["parameters"], map(complex, parameters), strict=True))
        constants = {name: values.pop(name) for name in lifted}
        copies: dict[str, str] = {}
        equations: list[Polynomial] = []
        for terms in stored["polynomials"]:
            equation: Polynomial = defaultdict(complex)
            for real, imaginary, product in terms:
                factors = product.split("*") if product else []
                monomial = []
                for x, power in Counter(x for x in factors if x not in values).items():
                    others = [f"{x}c{k}" if multilinear else x for k in range(1, power)]
                    copies |= {other: x for other in others if other != x}
                    monomial += [x, *others]
                number = prod(values[x] for x in factors if x in values)
                equation[tuple(monomial)] += complex(real, imaginary) * number
            equations.append({monomial: c for monomial, c in equation.items() if c})
        equations += [{(x,): 1, (): -value} for x, value in constants.items()]
        equations += [{(copy,): 1, (x,): -1} for copy, x in copies.items()]
        variables = (*stored["variables"], *constants, *copies)
        return cls(variables, tuple(equations), stored["reciprocals"], constants, copies)

    def texts(self) -> list[str]:
        """Each equation's left side as PHCpack reads it, exact to the last bit."""
        return [
            "+".join(
                "*".join([f"({c.real:.17e}{c.imag:+.17e}*i)", *monomial])
                for monomial, c in equation.items()
            )
            for equation in self.equations
        ]

    def extended(self, roots: Complexes) -> Complexes:
        """The values of all variables, from roots that list the unknowns."""
        columns = dict(zip(self.variables, roots.T, strict=False))
        columns |= {s: 1 / columns[r] for s, r in self.reciprocals.items()}
        columns |= {x: np.full(len(roots), value) for x, value in self.constants.items()}
        columns |= {copy: columns[x] for copy, x in self.copies.items()}
        return np.stack([columns[x] for x in self.variables], axis=1)
