"""Root counts by Gröbner bases modulo a prime: `python -m singdist.symbolic.counts`.

Singular counts the roots of each of the paper's systems, and of each that the engines solve, with
no homotopy involved. The parameters are random residues, so a count is strong evidence for the
generic one over the complex numbers, but no proof.
"""

import random
import subprocess
import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from os import cpu_count

import sympy as sp
from sympy.polys.rings import PolyRing

from singdist.symbolic.paper_systems import PaperSystem, paper_systems
from singdist.symbolic.proofs.claims import MODULAR, Claim, NotProved, require, settle
from singdist.symbolic.systems import SYSTEMS, System

# Large, so that random residues are generic; and 1 modulo 4, so that −1 has a square root for i.
PRIME = 1073741833
# Seconds. Far more than any count takes: it only keeps a broken system from hanging the run.
TIME_LIMIT = 300


def _residues(symbols: Iterable[sp.Symbol], seed: int) -> dict[sp.Expr, sp.Integer]:
    draw = random.Random(seed).randrange
    values = {symbol: sp.Integer(draw(1, PRIME)) for symbol in symbols}
    return values | {sp.I: sp.Integer(sp.sqrt_mod(-1, PRIME))}


def _ideal(polynomials: Iterable[sp.Expr], variables: Sequence[sp.Symbol]) -> str:
    """Singular's declaration of the ideal I, in the variables x(1), x(2), …"""
    ring = PolyRing(variables, sp.QQ)

    def text(polynomial: sp.Expr) -> str:
        terms = (
            str(int(c.numerator) * pow(int(c.denominator), -1, PRIME) % PRIME)
            + "".join(f"*x({i})^{power}" for i, power in enumerate(monomial, 1) if power)
            for monomial, c in ring.from_expr(polynomial).items()
        )
        return "+".join(terms) or "0"

    generators = ",\n".join(map(text, polynomials))
    return f"ring R = {PRIME}, x(1..{len(variables)}), dp;\nideal I = {generators};\n"


def _singular(script: str) -> int:
    """The integer that a script prints."""
    try:
        done = subprocess.run(
            ["Singular", "--quiet", "--no-rc", "--no-tty"],
            input=f"{script}\nquit;\n",
            capture_output=True,
            text=True,
            timeout=TIME_LIMIT,
        )
    except FileNotFoundError:
        raise NotProved("Singular is not on the PATH; Debian's package is singular-ui") from None
    try:
        return int(done.stdout)
    except ValueError:
        raise NotProved(f"Singular gave no count: {(done.stdout + done.stderr).strip()}") from None


def count_roots(system: PaperSystem | System, seed: int = 0) -> int:
    """The number of roots, with multiplicity, or −1 if there are infinitely many."""
    values = _residues(system.parameters, seed)
    polynomials = (p.xreplace(values) for p in system.polynomials())
    return _singular(_ideal(polynomials, system.variables) + "vdim(std(I));")


def count_configurations(system: PaperSystem, seed: int = 0) -> int:
    """How many different K' the roots give: the values that a random linear form of K' takes."""
    coordinates, value = sp.flatten(system.configuration), sp.Dummy()
    weights = [sp.Dummy() for _ in coordinates]
    form = sum(w * x for w, x in zip(weights, coordinates, strict=True))
    values = _residues([*system.parameters, *weights], seed)
    polynomials = (p.xreplace(values) for p in (value - form, *system.polynomials()))
    others = "*".join(f"x({i + 2})" for i in range(len(system.variables)))
    return _singular(
        _ideal(polynomials, [value, *system.variables])
        + f"poly f = eliminate(I, {others})[1]; deg(f) - deg(gcd(f, diff(f, x(1))));"
    )


def _repeats(system: PaperSystem | System) -> int:
    return system.repeats if isinstance(system, PaperSystem) else 1


def _check(system: PaperSystem | System) -> None:
    found = count_roots(system)
    require(found == system.roots, f"there are {system.roots} roots; Singular counts {found}")
    if isinstance(system, PaperSystem) and system.repeats > 1:
        found = count_configurations(system)
        require(
            found * system.repeats == system.roots,
            f"each configuration is {system.repeats} roots; Singular counts {found} of them",
        )


def claim(system: PaperSystem | System) -> Claim:
    """That the system has as many roots as it says."""
    source = "paper" if isinstance(system, PaperSystem) else "engine"
    statement = f"{system.roots} roots"
    if _repeats(system) > 1:
        statement += f", which are {system.roots // _repeats(system)} configurations"
    method = f"Groebner basis, p = {PRIME}"
    return Claim(
        f"{source} {system.name}", statement, method, partial(_check, system), kind=MODULAR
    )


def main(systems: Sequence[PaperSystem | System] | None = None) -> int:
    """Print a line for each system. Return the exit status: 1 if any count differs."""
    claims = [claim(system) for system in systems or (*paper_systems(), *SYSTEMS)]
    agree = 0
    with ThreadPoolExecutor(cpu_count()) as pool:
        for outcome in pool.map(settle, claims):
            print(outcome, flush=True)
            agree += outcome.passed
    print(f"{agree} of {len(claims)} counts agree. A count modulo a prime is evidence, not proof.")
    return int(agree < len(claims))


if __name__ == "__main__":
    sys.exit(main())
