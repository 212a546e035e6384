import random

import pytest
import sympy as sp

from singdist.symbolic.layouts import LAYOUTS
from singdist.symbolic.systems import SYSTEMS
from singdist.symbolic.varieties import cross, singularity_matrix


def gaussian(source):
    return source.randint(-9, 9) + sp.I * source.randint(1, 9)


def real_points(places):
    return {i: sp.expand(place).as_real_imag() for i, place in places.items()}


@pytest.mark.parametrize("system", SYSTEMS, ids=lambda s: s.name)
def test_systems_are_square(system):
    polynomials = system.polynomials()
    assert len(polynomials) == len(system.variables)
    assert set().union(*(p.free_symbols for p in polynomials)) <= {
        *system.variables,
        *system.parameters,
    }


@pytest.mark.parametrize(
    "system", [s for s in SYSTEMS if s.name.startswith("parallel")], ids=lambda s: s.name
)
def test_the_isotropic_constraint_is_four_times_the_determinant(system):
    source = random.Random(1)
    y, sides = ([gaussian(source) for _ in group] for group in (system.coordinates, system.design))
    values = {}
    for (z, w), number in zip(system.coordinates + system.design, y + sides, strict=True):
        values |= {z: number, w: number.conjugate()}
    points = real_points(system.layout.places(y, sides))
    determinant = singularity_matrix([points[i] for i in range(6)]).det()
    assert sp.expand(system.constraint.subs(values)) == 4 * determinant != 0


@pytest.mark.parametrize("name", [name for name, layout in LAYOUTS.items() if layout.angles])
def test_fixed_angles_leave_a_quadratic_of_the_stated_degree(name):
    """The lower bound interpolates on this many samples, and would be unsound with too few."""
    layout, source = LAYOUTS[name], random.Random(2)
    turn = sp.symbols("e:2")
    directed = {angle.directs: e for angle, e in zip(layout.angles, turn, strict=False)}
    free, y, partner = [], [], []
    for k in range(layout.size):
        if k in directed or k >= len(layout.vectors):
            factors = [
                e for a, e in zip(layout.angles, turn, strict=False) if k in (a.directs, *a.turns)
            ]
            pair = (sp.Mul(*factors), 1 / sp.Mul(*factors))
        else:
            free += (pair := sp.symbols(f"z{k} w{k}"))
        y.append(pair[0])
        partner.append(pair[1])
    sides = [gaussian(source) for _ in range(layout.sides)]
    z, w = layout.places(y, sides), layout.places(partner, [side.conjugate() for side in sides])
    value = sp.expand(layout.polynomial({i: (z[i], w[i]) for i in z}, cross))
    assert sp.Poly(value, *free).total_degree() == 2
    for angle, e in zip(layout.angles, turn, strict=False):
        assert (
            max(abs(term.as_coeff_exponent(e)[1]) for term in sp.Add.make_args(value))
            <= angle.degree
        )
