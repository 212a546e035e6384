"""Each system in expanded form, which is how PHCpack takes polynomials."""

import json

import sympy as sp

from singdist.codegen.printing import NOTICE
from singdist.symbolic.systems import System


def _terms(polynomial: sp.Expr, symbols: tuple[sp.Symbol, ...]) -> str:
    ring = sp.ring(symbols, sp.QQ_I)[0]
    rows = []
    for powers, coefficient in sorted(ring(polynomial).items(), reverse=True):
        factors = [str(x) for x, power in zip(symbols, powers, strict=True) for _ in range(power)]
        rows.append(json.dumps([float(coefficient.x), float(coefficient.y), "*".join(factors)]))
    return "[" + ",\n   ".join(rows) + "]"


def expanded(system: System) -> str:
    """JSON, a term a line: its coefficient's real and imaginary part, and its factors.

    The variables are the system's unknowns, then the `reciprocals` of those that are turns.
    """
    head = {
        "notice": NOTICE,
        "variables": [str(x) for x in system.variables],
        "reciprocals": {str(s): str(r) for r, s in system.turns},
        "parameters": [str(p) for p in system.parameters],
    }
    facts = ",\n ".join(f'"{name}": {json.dumps(value)}' for name, value in head.items())
    symbols = system.variables + system.parameters
    polynomials = ",\n  ".join(_terms(polynomial, symbols) for polynomial in system.polynomials())
    return f'{{{facts},\n "polynomials": [\n  {polynomials}\n ]}}\n'
